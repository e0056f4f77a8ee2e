"""One unfair round of `wake_opaque` delivers every packet. The description is true of empty and of Not-me filters."""

from __future__ import annotations

from ...model.unfair import wake_opaque
from ..appendix import UNFAIR
from ..logic.facts import Fact, Theory, lemma
from ..logic.graphs import NETWORKS, connected, no_stray_arcs, ranks, shortest, sink
from ..logic.meanings import Setting
from ..logic.schemas import along_order, along_paths, is_strict_order, rounds_played
from ..logic.terms import define, differ, forall, if_else, implies, relation, same, u, v, w
from .activation import READINGS, T, after, before, in_T, packet

awake = relation("awake")
"""The node is activated in this round."""
offers = define("offers", [v, w], if_else(awake(w) & before(w, v), differ(after(w), w), in_T(w)))
"""When v is activated in round 1, w has a path."""
is_leaf = define("is-leaf", [v], forall([u], implies(in_T(u) & same(T(u), v), same(u, v))))

_at_first = same(rounds_played, 0)

with Theory("Waking the opaque", within=NETWORKS) as WAKE_OPAQUE:
    in_turn = WAKE_OPAQUE.axiom("nodes are activated one at a time", is_strict_order(before(u, v)))
    who_wakes = WAKE_OPAQUE.axiom(
        "the opaque nodes are activated, or else one leaf",
        implies(_at_first, ~awake(sink) & implies(~in_T(v), awake(v)))
        & implies(_at_first & awake(v) & in_T(v), is_leaf(v) & implies(awake(u), same(u, v))),
    )
    outwards = WAKE_OPAQUE.axiom(
        "they go nearest the sink first", implies(awake(v) & awake(shortest(v)), before(shortest(v), v))
    )
    others_stay = WAKE_OPAQUE.axiom(
        "the others keep their arcs", implies(~awake(v), same(after(v), T(v))) & same(after(sink), sink)
    )
    takes_an_offer = WAKE_OPAQUE.axiom(
        "a node that is on no other's path takes a neighbour with a path, if there is one",
        implies(
            _at_first & awake(v) & (~in_T(v) | is_leaf(v)) & ranks(v, w) & offers(v, w),
            ranks(v, after(v)) & offers(v, after(v)),
        ),
    )
    forwarding = WAKE_OPAQUE.axiom(
        "an undelivered packet ends on a cycle or at a dead end",
        implies(packet.next(v), differ(v, sink) & after.loops(v)),
    )

SETTING = Setting(WAKE_OPAQUE, UNFAIR, {**READINGS, awake: lambda call: set(call.result.order)}, scheduler=wake_opaque)

sleepers_arrive = along_paths(
    "a node that is not activated keeps its path",
    T.leads,
    implies(_at_first & ~awake(u), after.leads(u, sink)),
    *(who_wakes, others_stay, after.unfolds),
    to=sink,
)
has_a_parent = lemma(
    "every node has a neighbour that is nearer the sink",
    implies(differ(v, sink), ranks(v, shortest(v))),
    *(connected, shortest.acyclic),
)
joins = lemma(
    "an activated node takes one that slept or went before it",
    implies(
        _at_first & awake(v) & forall([u], implies(awake(u) & before(u, v), differ(after(u), u))),
        differ(after(v), v) & implies(awake(after(v)), before(after(v), v)),
    ),
    *(who_wakes, outwards, takes_an_offer, has_a_parent, no_stray_arcs),
)
all_arrive = along_order(
    "so every node leads to the sink",
    before(u, v),
    implies(_at_first, after.leads(v, sink) & implies(awake(v), differ(after(v), v))),
    *(in_turn, joins, sleepers_arrive, who_wakes, after.unfolds),
)


def unfair_delivers() -> Fact:
    return lemma(
        "one unfair round delivers every packet",
        implies(_at_first, ~packet.next(v)),
        *(all_arrive, forwarding, others_stay, after.no_cycle_at_sink),
    )
