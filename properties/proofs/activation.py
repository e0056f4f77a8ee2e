"""The description of a round, for any scheduler that activates each node once: `model.play_round`."""

from __future__ import annotations

from ...model import spans
from ..logic.facts import Theory, lemma
from ..logic.graphs import NETWORKS, graph, is_best, ranks, sink
from ..logic.meanings import NETWORK_READINGS, Readings
from ..logic.schemas import is_linear_order, rounds_played
from ..logic.terms import Symbol, Term, define, differ, exists, if_else, iff, implies, relation, same, u, v, w, x

T = graph("T")
"""The routing graph when the round begins."""
after = T.next
in_T = define("in-T", [v], T.leads(v, sink))

before = relation("before", 2)
"""Of u and v: u is activated before v. The sink, which never is, counts as last."""
on_new_path = relation("on-new-path", 2)
"""Of v and x: x is on the path that v took when it was activated."""
seen = define("seen", [v, w, x], if_else(before(w, v), on_new_path(w, x), T.leads(w, x)))
"""When v is activated, x is on the path of w."""
packet = relation("packet")
"""An undelivered packet may be at this node when the round begins."""
imperfect_rounds = Symbol("imperfect-rounds", (), "Int")()
"""How many of the rounds before this one ended with a routing graph that does not span."""

with Theory("Activate", within=NETWORKS) as ACTIVATE:
    in_turn = ACTIVATE.axiom("nodes are activated one at a time", is_linear_order(before(u, v)))
    sink_is_idle = ACTIVATE.axiom("the sink is not activated", ~before(sink, v))
    sink_has_no_arc = ACTIVATE.axiom("the sink takes no arc", same(after(sink), sink))
    extends_path = ACTIVATE.axiom(
        "a node's new path is itself and then its choice's path",
        implies(differ(after(v), v), iff(on_new_path(v, x), same(x, v) | seen(v, after(v), x))),
    )
    forwarding = ACTIVATE.axiom(
        "an undelivered packet may end anywhere on the cycle or dead end that its arcs lead to",
        iff(packet.next(v), differ(v, sink) & after.loops(v) & exists([u], packet(u) & after.leads(u, v))),
    )
    tally = ACTIVATE.axiom(
        "imperfect rounds are counted",
        implies(same(rounds_played, 0), same(imperfect_rounds, 0))
        & same(imperfect_rounds.next, if_else(after.spans, imperfect_rounds, imperfect_rounds + 1)),
    )


READINGS: Readings = {
    **NETWORK_READINGS,
    T.hop: lambda call: call.result.before.routing,
    before: lambda call: call.result.order,
    on_new_path: lambda call: call.notes["paths"][0],
    packet: lambda call: call.result.before.packets.nodes,
    imperfect_rounds: lambda call: sum(not spans(call.network, each.result.after.routing) for each in call.earlier),
}


def has_a_path(clear: Symbol) -> Symbol:
    """Of v and w: when v is activated, w has a path. It is a new one if w has had its turn, else the verified one."""
    return define("has-a-path", [v, w], if_else(before(w, v), differ(after(w), w), clear(w)))


def takes_best_of(valid: Symbol) -> Term:
    """That a node with a valid choice takes the best. What is valid depends on the filters."""
    return implies(ranks(v, w) & valid(v, w), is_best(v, after(v), valid(v, w)))


undelivered_packets = lemma(
    "a packet is left undelivered only if it began and ends outside the sink component",
    implies(packet.next(v), ~after.leads(v, sink) & exists([u], packet(u) & ~after.leads(u, sink))),
    *(forwarding, sink_has_no_arc, after.no_cycle_at_sink, after.arrives_onwards),
)
