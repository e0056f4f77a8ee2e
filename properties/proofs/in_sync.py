"""Forwarding in sync is equivalent: a packet hops only along arcs that are final, so it ends where they lead."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

from ...model import Node, Packets, any_order
from ...model.rounds import control_phase
from ..appendix import IN_SYNC
from ..logic.facts import Fact, Theory, lemma
from ..logic.graphs import sink
from ..logic.meanings import Call, Meaning, Setting
from ..logic.schemas import along_order, along_paths
from ..logic.terms import Symbol, Term, differ, exists, function, if_else, iff, implies, same, u, v, w, x
from .activation import ACTIVATE, READINGS, after, before, in_turn, packet

previous = function("previous")
"""The node that is activated just before this one. For the first, it is that node itself."""
place = Symbol("place", ("Node", "Node"), "Node")
"""Of v and x: where a packet that began the round at x is when v's turn comes. The sink's turn ends the activations."""


def _ends_at(node: Term, start: Term) -> Term:
    return differ(node, sink) & after.loops(node) & exists([x], packet(x) & after.leads(start, node))


_last = place(previous(v), x)

with Theory("Forwarding in sync", within=ACTIVATE) as IN_STEP:
    turns = IN_STEP.axiom(
        "each turn but the first has one before it",
        if_else(same(previous(v), v), ~before(u, v) & same(place(v, x), x), before(previous(v), v)),
    )
    hops = IN_STEP.axiom(
        "after each activation a packet makes one hop, if its node has had its turn",
        implies(differ(previous(v), v), same(place(v, x), if_else(before(_last, v), after(_last), _last))),
    )
    goes_on = IN_STEP.axiom(
        "it then ends anywhere on the cycle or dead end that the arcs lead to",
        iff(packet.next(v), _ends_at(v, place(sink, x))),
    )


def _turns(call: Call) -> tuple[Node, ...]:
    return *call.result.order, call.network.sink


def _places(call: Call) -> Meaning:
    network, played = call.network, call.result
    found = {(turn, network.sink): network.sink for turn in _turns(call)}
    for origin in network.nodes:
        alone = replace(played.before, packets=Packets.made_at([origin]))
        states = (alone, *control_phase(network, alone, played.order, set(), call.case.variant))
        for turn, state in zip(_turns(call), states, strict=True):
            [found[turn, origin]] = state.packets.nodes or [network.sink]

    def place_at(turn: Node, origin: Node) -> Node:
        return found[turn, origin]

    return place_at


SETTING = Setting(
    IN_STEP,
    IN_SYNC,
    {**READINGS, previous: lambda call: {one: other for other, one in pairwise(_turns(call))}, place: _places},
    scheduler=any_order,
)

on_its_way = along_order(
    "a packet stays on the final path of the node where it began",
    before(u, v),
    after.leads(x, place(v, x)),
    *(in_turn, turns, hops, after.reflexive, after.one_hop, after.transitive),
)
same_end = along_paths(
    "all nodes of a path lead to the same cycle or dead end",
    after.leads,
    implies(after.loops(w), iff(after.leads(u, w), after.leads(v, w))),
    after.unfolds,
)


def forwarding_equivalent() -> Fact:
    return lemma(
        "a packet ends where the final arcs would have taken it",
        iff(packet.next(v), _ends_at(v, x)),
        *(goes_on, on_its_way, same_end),
    )
