"""Routing graphs and trees, held as an ancestor order so that no loop has to be unrolled."""

from __future__ import annotations

from functools import cached_property
from itertools import permutations

from ...solvers.cnf import FALSE, TRUE, Cnf, Lit
from .network import AnyNetwork
from .relations import SINK, Nodes, Relation, column, constant, look_up


class Forest:
    """A routing graph with one arc of each cycle cut, so that every component is a tree with a root.

    Which arc is cut is left to the solver. If `numbered`, the nodes must be numbered in depth-first order from
    the roots, the sink's tree first. Every instance has such a numbering, so a formula may ask it of one forest.
    """

    def __init__(self, network: AnyNetwork, hop: Relation, *, acyclic: bool = False, numbered: bool = False) -> None:
        self.network = network
        self.cnf = cnf = network.cnf
        self.hop = hop
        everyone = network.everyone
        cut = [FALSE if acyclic or v == SINK else cnf.fresh() for v in everyone]
        self.parent: Relation = [
            [FALSE if numbered and w > v else cnf.both(hop[v][w], -cut[v]) for w in everyone] for v in everyone
        ]
        self.root: Nodes = [-cnf.any_of(row) for row in self.parent]
        self.below: Relation = [
            [constant(u == v) if u in (v, SINK) or (numbered and u < v) else cnf.fresh() for v in everyone]
            for u in everyone
        ]
        """`below[u][v]`: u is v, or a descendant of v."""
        self._define_below()
        for v in network.nodes:
            cnf.require([cut[v]], *hop[v])
            for w in everyone:
                cnf.require([hop[v][w]], self.parent[v][w], cut[v])
                cnf.require([hop[v][w], cut[v]], self.below[w][v])
                if numbered:
                    cnf.require([self.parent[v][w]], self.below[v - 1][w])

    @property
    def sink_component(self) -> Nodes:
        return column(self.below, SINK)

    @property
    def spans(self) -> Lit:
        return self.cnf.all_of(self.sink_component)

    @cached_property
    def at_the_end(self) -> Nodes:
        """The roots and the nodes on cycles: where a walk along the arcs comes to stay."""
        cnf, everyone = self.cnf, self.network.everyone
        entered = [cnf.any_of(cnf.both(self.root[v], self.hop[v][w]) for v in everyone) for w in everyone]
        return [cnf.either(self.root[x], *(cnf.both(entered[w], self.below[w][x]) for w in everyone)) for x in everyone]

    @cached_property
    def deeper(self) -> Relation:
        """`deeper[u][v]`: u is more hops from its root than v is from its own."""
        cnf, everyone = self.cnf, self.network.everyone
        levels: list[Nodes] = [[TRUE] * self.network.n]
        for _ in self.network.nodes:
            levels.append([look_up(cnf, row, levels[-1]) for row in self.parent])
        deeper = [[cnf.any_of(cnf.both(far[u], -far[v]) for far in levels) for v in everyone] for u in everyone]
        for u, v in permutations(everyone, 2):
            cnf.require([self.below[u][v]], deeper[u][v])  # implied, and spares the solver the counting
        return deeper

    def components_of(self, nodes: Nodes) -> Nodes:
        """The components that hold one of the nodes, the sink's left out."""
        cnf, network = self.cnf, self.network
        whole = [FALSE, *(cnf.fresh() for _ in network.nodes)]
        for v in network.nodes:
            cnf.require([self.root[v], whole[v]], *(cnf.both(nodes[u], self.below[u][v]) for u in network.nodes))
            cnf.require([nodes[v]], whole[v], self.below[v][SINK])
            for w in network.everyone:
                for related in (self.hop[v][w], self.below[v][w]):
                    cnf.require([related, whole[v]], whole[w])
                    cnf.require([related, whole[w]], whole[v])
        return whole

    def subtree(self, root: int, within: Nodes) -> Nodes:
        """The Q-subtree of `root`, for Q = `within`."""
        descendants = column(self.below, root)
        passable = [FALSE if descendants[u] == FALSE else within[u] for u in self.network.everyone]
        inside = leading_to(self.cnf, self.parent, root, passable)
        for member, descendant in zip(inside, descendants, strict=True):
            self.cnf.require([member], descendant)  # implied
        return inside

    def _define_below(self) -> None:
        cnf, below = self.cnf, self.below
        for u, v in permutations(self.network.everyone, 2):
            look_up(cnf, self.parent[u], column(below, v), below[u][v])
            cnf.add(-below[u][v], -below[v][u])
        for u, v, w in permutations(self.network.everyone, 3):
            cnf.require([below[u][v], below[v][w]], below[u][w])
            if v < w:
                cnf.require([below[u][v], below[u][w]], below[v][w], below[w][v])


def leading_to(cnf: Cnf, hop: Relation, end: int, through: Nodes) -> Nodes:
    """`end`, and the nodes that reach it without leaving `through`. Exact if the arcs of those have no cycle."""
    inside = [constant(u == end) if u in (end, SINK) or may == FALSE else cnf.fresh() for u, may in enumerate(through)]
    for u, may in enumerate(through):
        if inside[u] not in (TRUE, FALSE):
            cnf.require([inside[u]], may)
            cnf.require([inside[u]], *hop[u])
            for taken, onward in zip(hop[u], inside, strict=True):
                cnf.require([may, taken, onward], inside[u])
                cnf.require([inside[u], taken], onward)
    return inside


def some_hops(network: AnyNetwork, *, numbered: bool = False) -> Relation:
    """One of its arcs for each node; if `numbered`, to a lower number."""
    cnf = network.cnf
    hop = [
        [FALSE if v in (SINK, w) or (numbered and w > v) else cnf.fresh() for w in network.everyone]
        for v in network.everyone
    ]
    for v in network.nodes:
        cnf.exactly_one([taken for taken in hop[v] if taken != FALSE])
        for w in network.everyone:
            cnf.require([hop[v][w]], network.arc[v][w])
    return hop


def some_spanning_tree(network: AnyNetwork, *, numbered: bool = False) -> Forest:
    tree = Forest(network, some_hops(network, numbered=numbered), acyclic=True, numbered=numbered)
    for member in tree.sink_component:
        network.cnf.add(member)  # implied
    return tree


class SinkTree:
    """Any tree rooted at the sink. Each is the top of some spanning tree, and is held as that."""

    def __init__(self, whole: Forest) -> None:
        cnf, network = whole.cnf, whole.network
        self.whole = whole
        self.members: Nodes = [TRUE, *(cnf.fresh() for _ in network.nodes)]
        self.hop: Relation = [[cnf.both(self.members[v], taken) for taken in whole.hop[v]] for v in network.everyone]
        for u, v in permutations(network.nodes, 2):
            cnf.require([self.members[u], whole.below[u][v]], self.members[v])
