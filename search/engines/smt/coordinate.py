"""Coordinate: its colouring by a certificate, and its activation order by the rules that the order obeys."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import permutations

from ...solvers.cnf import FALSE, TRUE, Lit
from .forests import Forest
from .network import AnyNetwork
from .relations import (
    SINK,
    Nodes,
    Relation,
    are_equal,
    column,
    complement,
    difference,
    intersection,
    put_before,
    some_order,
    some_order_with_ties,
    union,
)


def first_class_network(network: AnyNetwork, *, numbered: bool = True) -> Forest:
    anyone = [TRUE] * network.n
    hop = [[FALSE] * network.n, *(network.best(v, anyone) for v in network.nodes)]
    return Forest(network, hop, numbered=numbered)


@dataclass(frozen=True)
class Colouring:
    first_class: Forest
    clear: Nodes
    first_blues: Nodes
    """B₀."""
    red: Nodes

    @property
    def blue(self) -> Nodes:
        return complement(self.red)

    @property
    def clear_outside_sink_class(self) -> Nodes:
        """K − F₀."""
        return difference(self.first_class.cnf, self.clear, self.first_class.sink_component)

    @property
    def clear_set_is_seeded(self) -> Lit:
        return are_equal(self.first_class.cnf, self.clear_outside_sink_class, self.first_blues)


def colour(first_class: Forest, clear: Nodes) -> Colouring:
    """Procedure 3, certified by one order with ties: when each red joined, and in which pass each blue was lost.

    The reds' part shows that the last pass keeps them all, and the blues' part that no pass could have kept more.
    """
    network, cnf = first_class.network, first_class.cnf
    first_blues = first_class.components_of(intersection(cnf, clear, first_class.at_the_end))
    red = [TRUE, *(cnf.fresh() for _ in network.nodes)]
    blue = complement(red)
    earlier = some_order_with_ties(cnf, network.n)
    for v in network.nodes:
        cnf.require([first_blues[v]], blue[v])
        joined = intersection(cnf, red, column(earlier, v))
        cnf.require([red[v]], *intersection(cnf, joined, network.down_to(v, union(cnf, blue, clear))))
        lost_before = intersection(cnf, blue, column(earlier, v))
        for w, in_reach in enumerate(network.down_to(v, union(cnf, lost_before, clear))):
            cnf.require([blue[v], -first_blues[v], in_reach], blue[w])
            cnf.require([blue[v], -first_blues[v], in_reach], -earlier[v][w])
    return Colouring(first_class, clear, first_blues, red)


def coordination_order(colouring: Colouring) -> tuple[Relation, Lit]:
    """Any order that Coordinate may take, and whether its greedy rules reach every node, which is not assumed."""
    network, clear, blue = colouring.first_class.network, colouring.clear, colouring.blue
    cnf, sink_class = network.cnf, colouring.first_class.sink_component
    done = union(cnf, sink_class, colouring.first_blues)
    other_blues, other_reds = difference(cnf, blue, done), difference(cnf, colouring.red, done)
    before = some_order(cnf, network.n, network.nodes)
    put_before(cnf, before, sink_class, complement(sink_class))
    put_before(cnf, before, done, complement(done))
    put_before(cnf, before, other_blues, other_reds)
    _component_by_component(colouring, done, before)
    given = union(cnf, clear, done)
    blue_needs = {v: intersection(cnf, blue, network.down_to(v, given)) for v in network.nodes}
    red_needs = {v: network.down_to(v, union(cnf, blue, clear)) for v in network.nodes}
    return before, cnf.both(
        _greedily(network, other_blues, blue_needs, given, before),
        _greedily(network, other_reds, red_needs, sink_class, before),
    )


def _component_by_component(colouring: Colouring, done: Nodes, before: Relation) -> None:
    """F₀ goes outwards from the sink, and each component of B₀ from a clear node on its cycle, which goes last."""
    network, cnf = colouring.first_class.network, colouring.first_class.cnf
    anchored = Forest(network, colouring.first_class.hop)
    for root in network.everyone:
        anchor = cnf.both(anchored.root[root], done[root])
        cnf.require([anchor], colouring.clear[root])
        members = column(anchored.below, root)
        others = [v for v in network.nodes if v != root]
        for u, v in permutations(others, 2):
            cnf.require([anchor, members[u], members[v], anchored.deeper[u][v]], before[v][u])
            if root != SINK:
                cnf.require([anchor, members[u], before[u][v], before[v][root]], members[v])
        for u in others if root != SINK else ():
            cnf.require([anchor, members[u]], before[u][root])


def _greedily(network: AnyNetwork, waiting: Nodes, needs: dict[int, Nodes], given: Nodes, before: Relation) -> Lit:
    """Each waiting node needs one that is given or goes before it, or else is stuck. True if none is stuck."""
    cnf = network.cnf
    stuck = [FALSE, *(cnf.both(waiting[v], cnf.fresh()) for v in network.nodes)]
    placed = difference(cnf, waiting, stuck)
    for v in network.nodes:
        ready = union(cnf, given, intersection(cnf, placed, column(before, v)))
        cnf.require([placed[v]], *intersection(cnf, needs[v], ready))
        for needed, available in zip(needs[v], union(cnf, given, placed), strict=True):
            cnf.require([stuck[v], needed], -available)
    return -cnf.any_of(stuck)
