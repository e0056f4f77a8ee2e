"""The description of a round, for any scheduler that activates each node once: `model.play_round`."""

from __future__ import annotations

from ..logic.facts import Fact, Trust, lemma, trusted
from ..logic.graphs import Graph, is_best, ranks, sink
from ..logic.schemas import is_linear_order
from ..logic.terms import Symbol, define, differ, exists, if_else, implies, relation, same, u, v, w

before = relation("before", 2)
"""Of u and v: u is activated before v. The sink, which never is, counts as last."""
packet = relation("packet")
"""An undelivered packet may be at this node when the round begins."""

in_turn = trusted(Trust.ACTIVATION, "nodes are activated one at a time", is_linear_order(before(u, v)))
sink_is_idle = trusted(Trust.ACTIVATION, "the sink is not activated", ~before(sink, v))


def has_a_path(clear: Symbol, after: Graph) -> Symbol:
    """Of v and w: when v is activated, w has a path. It is a new one if w has had its turn, else the verified one."""
    return define("has-a-path", [v, w], if_else(before(w, v), differ(after(w), w), clear(w)))


def best_valid_choice(after: Graph, valid: Symbol) -> Fact:
    takes_best = implies(ranks(v, w) & valid(v, w), is_best(v, after(v), valid(v, w)))
    return trusted(Trust.ACTIVATION, "a node takes its best valid choice", takes_best)


def sink_has_no_arc(after: Graph) -> Fact:
    return trusted(Trust.ACTIVATION, "the sink takes no arc", same(after(sink), sink))


def forwarding(after: Graph) -> Fact:
    ends_here = differ(v, sink) & after.loops(v) & exists([u], packet(u) & after.leads(u, v))
    return trusted(Trust.FORWARDING, "where packets end", implies(packet.next(v), ends_here))


def undelivered_packets(after: Graph) -> Fact:
    return lemma(
        "a packet is left undelivered only if it began and ends outside the sink component",
        implies(packet.next(v), ~after.leads(v, sink) & exists([u], packet(u) & ~after.leads(u, sink))),
        *(forwarding(after), sink_has_no_arc(after), after.no_cycle_at_sink, after.arrives_onwards),
    )
