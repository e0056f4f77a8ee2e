"""One round of Fair-Stabilise (Procedure 7)."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise, permutations

from ...solvers.cnf import FALSE, Lit
from .forests import Forest, SinkTree, some_hops
from .network import AnyNetwork
from .relations import (
    Nodes,
    Relation,
    column,
    complement,
    difference,
    known_order,
    look_up,
    put_before,
    some_order,
    union,
)
from .rounds import Paths, control_phase
from .stability import find_stable


@dataclass(frozen=True)
class Stage:
    """What Fair-Stabilise has before or after a round."""

    routing: Forest | SinkTree
    spanning: Forest
    """S."""
    held: Nodes
    """𝕆."""


def numbered_for_find_stable(network: AnyNetwork) -> tuple[SinkTree, Relation]:
    """Any sink tree, and the order of leaves for one call of FindStable on it. A formula may ask this once.

    The tree's nodes are numbered first, parents before children, then the others in the reverse of the order in
    which FindStable takes them. Every run has such a numbering, and under it that order is a constant.
    """
    tree = SinkTree(Forest(network, some_hops(network, numbered=True), acyclic=True))
    for lower, higher in pairwise(tree.members):
        network.cnf.require([higher], lower)
    return tree, known_order(network.n, network.nodes[::-1])


def fair_stabilise(stage: Stage, leaves: Relation | None = None) -> tuple[Stage, Relation]:
    """The stage after the round, and the order that was played. `leaves` is FindStable's order, if it is known."""
    network, cnf = stage.spanning.network, stage.spanning.cnf
    paths = Paths.verified(stage.routing)
    leaves = leaves or some_order(cnf, network.n, network.nodes)
    spanning = find_stable(stage.routing.hop, paths.clear, stage.spanning, leaves)
    held = union(cnf, stage.held, complement(paths.clear))
    before = _outwards_then_inwards(spanning, held)
    routing = control_phase(network, paths, before)
    free = [FALSE, *complement(held)[1:]]
    deepest = [cnf.both(free[v], -cnf.any_of(difference(cnf, column(before, v), held))) for v in network.everyone]
    cnf.at_most(deepest, 1)  # implied, like the next
    for v in network.nodes:
        cnf.require([free[v]], *deepest)
    return Stage(routing, _with_new_arc(spanning, routing, deepest), union(cnf, held, deepest)), before


def _outwards_then_inwards(spanning: Forest, held: Nodes) -> Relation:
    """BFS on the held nodes, then reverse BFS on the others, with ties in any order."""
    network, cnf = spanning.network, spanning.cnf
    before = some_order(cnf, network.n, network.nodes)
    put_before(cnf, before, held, complement(held))
    for u, v in permutations(network.nodes, 2):
        cnf.require([held[u], held[v], spanning.deeper[u][v]], before[v][u])
        cnf.require([-held[u], -held[v], spanning.deeper[u][v]], before[u][v])
    return before


def _with_new_arc(spanning: Forest, routing: Forest, deepest: Nodes) -> Forest:
    """S with the arc that v* chose, unless it chose none or S would no longer be a tree."""
    network, cnf = spanning.network, spanning.cnf
    hop: list[list[Lit]] = []
    for v in network.everyone:
        moves = cnf.both(deepest[v], look_up(cnf, routing.hop[v], complement(column(spanning.below, v))))
        hop.append([cnf.if_else(moves, new, old) for new, old in zip(routing.hop[v], spanning.hop[v], strict=True)])
    return Forest(network, hop)
