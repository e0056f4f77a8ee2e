"""One round of Fair-Stabilise (Procedure 7), or of Stabilise-in-Pairs."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise, permutations

from ...solvers.cnf import FALSE, Cnf, Lit
from .forests import Forest, SinkTree, some_hops
from .network import AnyNetwork
from .relations import (
    Nodes,
    Relation,
    column,
    complement,
    difference,
    intersection,
    known_order,
    look_up,
    put_before,
    some_order,
    union,
)
from .rounds import Paths, activations
from .stability import find_stable


@dataclass(frozen=True)
class Stage:
    """What Fair-Stabilise has before or after a round."""

    routing: Forest | SinkTree
    spanning: Forest
    """S."""
    held: Nodes
    """𝕆."""
    stale: Paths | None = None
    """What the nodes believe, unless their paths have just been verified."""


def numbered_for_find_stable(network: AnyNetwork) -> tuple[SinkTree, Relation]:
    """Any sink tree, and the order of leaves for one call of FindStable on it. A formula may ask this once.

    The tree's nodes are numbered first, parents before children, then the others in the reverse of the order in
    which FindStable takes them. Every run has such a numbering, and under it that order is a constant.
    """
    tree = SinkTree(Forest(network, some_hops(network, numbered=True), acyclic=True))
    for lower, higher in pairwise(tree.members):
        network.cnf.require([higher], lower)
    return tree, known_order(network.n, network.nodes[::-1])


def fair_stabilise(stage: Stage, leaves: Relation | None = None, *, verified: bool = True) -> tuple[Stage, Relation]:
    """The stage after the round, and the order that was played. `leaves` is FindStable's order, if it is known."""
    opened, before = _open_round(stage, leaves)
    return _play(opened, before, [_first_outside(opened.spanning.cnf, before, opened.held)], verified), before


def stabilise_pairs(stage: Stage, leaves: Relation | None = None, *, verified: bool = True) -> tuple[Stage, Relation]:
    """Likewise. The held nodes below v* give way to it and to the other held nodes."""
    opened, usual = _open_round(stage, leaves)
    cnf, held = opened.spanning.cnf, opened.held
    first = _first_outside(cnf, usual, held)
    second = _first_outside(cnf, usual, union(cnf, held, first))
    late = intersection(cnf, held, [look_up(cnf, first, ancestors) for ancestors in opened.spanning.below])
    early = union(cnf, difference(cnf, held, late), first)
    before = [
        [cnf.either(cnf.both(early[u], late[v]), cnf.both(x, -cnf.both(late[u], early[v]))) for v, x in enumerate(row)]
        for u, row in enumerate(usual)
    ]
    return _play(opened, before, [first, second], verified), before


def _open_round(stage: Stage, leaves: Relation | None) -> tuple[Stage, Relation]:
    """The stage after FindStable, which reads the real sink component whatever is believed, and Procedure 7's order."""
    network, cnf, reached = stage.spanning.network, stage.spanning.cnf, Paths.verified(stage.routing).clear
    leaves = leaves or some_order(cnf, network.n, network.nodes)
    spanning = find_stable(stage.routing.hop, reached, stage.spanning, leaves)
    held = union(cnf, stage.held, complement(reached))
    return Stage(stage.routing, spanning, held, stage.stale), _outwards_then_inwards(spanning, held)


def _play(opened: Stage, before: Relation, joining: list[Nodes], verified: bool) -> Stage:
    """Each of `joining` is a set of one node or none."""
    spanning, held = opened.spanning, opened.held
    routing, believed = activations(spanning.network, opened.stale or Paths.verified(opened.routing), before)
    for node in joining:
        spanning, held = _with_new_arc(spanning, routing, node), union(spanning.cnf, held, node)
    return Stage(routing, spanning, held, None if verified else believed)


def _first_outside(cnf: Cnf, before: Relation, taken: Nodes) -> Nodes:
    free = [FALSE, *complement(taken)[1:]]
    first = [cnf.both(free[v], -cnf.any_of(difference(cnf, column(before, v), taken))) for v in range(len(free))]
    cnf.at_most(first, 1)  # implied, like the next
    for each in free:
        cnf.require([each], *first)
    return first


def _outwards_then_inwards(spanning: Forest, held: Nodes) -> Relation:
    """BFS on the held nodes, then reverse BFS on the others, with ties in any order."""
    network, cnf = spanning.network, spanning.cnf
    before = some_order(cnf, network.n, network.nodes)
    put_before(cnf, before, held, complement(held))
    for u, v in permutations(network.nodes, 2):
        cnf.require([held[u], held[v], spanning.deeper[u][v]], before[v][u])
        cnf.require([-held[u], -held[v], spanning.deeper[u][v]], before[u][v])
    return before


def _with_new_arc(spanning: Forest, routing: Forest, joining: Nodes) -> Forest:
    """S with the arc that the joining node chose, unless it chose none or S would no longer be a tree."""
    network, cnf = spanning.network, spanning.cnf
    hop: list[list[Lit]] = []
    for v in network.everyone:
        moves = cnf.both(joining[v], look_up(cnf, routing.hop[v], complement(column(spanning.below, v))))
        hop.append([cnf.if_else(moves, new, old) for new, old in zip(routing.hop[v], spanning.hop[v], strict=True)])
    return Forest(network, hop)
