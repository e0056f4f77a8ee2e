"""Whether some schedule of a few rounds delivers on one sparse Not-me network, asked of a solver.

The formulas of `engines/smt` range over all networks, and so relate every three nodes. Here only neighbours are
ordered, and a path is followed only where it could lead back, which takes a hundred nodes in place of eight.
"""

from __future__ import annotations

from collections.abc import Mapping
from graphlib import TopologicalSorter
from itertools import combinations
from typing import TypeAlias

import networkx as nx
from networkx.algorithms.approximation import treewidth_min_degree

from ...model import Node, real_paths
from ...model.path_policies import policies_of
from ...properties import Case
from ..solvers.calls import Model, Sat
from ..solvers.cnf import FALSE, TRUE, Cnf, Lit
from .dynamics import TooLarge, Unsupported

MOST_NODES, MOST_ARCS = 150, 600
MOST_TRIANGLES = 50_000
MOST_CONFLICTS = 200_000

Beliefs: TypeAlias = Mapping[int, Mapping[int, Lit]]
"""For each node, whether each node that could be offered its path is on that path. With the sink: that it is clear."""

Arcs: TypeAlias = dict[tuple[int, int], Lit]
SINK = 0


def schedule_within(case: Case, most: int) -> list[list[Node]] | None:
    """A shortest schedule that delivers every packet, or None if `most` rounds are too few. May raise `Undecided`."""
    network = case.network
    if policies_of(network) != "next-hop" or network.filter_class != "not-me":
        raise Unsupported("the solver takes only Not-me filters")
    if flag := case.variant.beyond({"filters": ("not-me",)}):
        raise Unsupported(f"the solver does not take {flag}")
    if network.n > MOST_NODES or network.arcs > MOST_ARCS:
        raise TooLarge(f"the solver takes only up to {MOST_NODES} nodes and {MOST_ARCS} arcs")
    formula = _Rounds(case)
    solver = Sat(formula.cnf, "cadical", limit=MOST_CONFLICTS)
    for _ in range(most):
        formula.add_round()
        if model := solver.solve(-place for place in formula.packets.values()):
            return formula.schedule(model)
    return None


class _Rounds:
    """Every schedule of the rounds added so far. A packet may be said to be in too many places, but never too few."""

    def __init__(self, case: Case) -> None:
        network, self.cnf = case.network, Cnf()
        self.names = (network.sink, *network.nodes)
        number = {name: node for node, name in enumerate(self.names)}
        self.rankings = {number[name]: [number[hop] for hop in network.rankings[name]] for name in network.nodes}
        graph: nx.DiGraph[int] = nx.DiGraph((node, hop) for node, hops in self.rankings.items() for hop in hops)
        self.watched = {
            node: [SINK, *sorted(part)] for part in nx.strongly_connected_components(graph) for node in part
        }
        graph.remove_node(SINK)
        self.triangles = _triangles(graph.to_undirected())
        paths = real_paths(network, case.start)
        self.beliefs: Beliefs = {number[name]: {number[on]: TRUE for on in paths.get(name, ())} for name in number}
        self.packets = dict.fromkeys(self.rankings, TRUE)
        self.orders: list[Arcs] = []
        self._unverified: tuple[Arcs, Mapping[int, Lit]] | None = None

    def add_round(self) -> None:
        if self._unverified:
            self.beliefs = self._verified(*self._unverified)
        hops = self._activations()
        passed = self._off_cycles(hops)
        visited = {node: self.cnf.fresh() for node in (SINK, *self.rankings)}
        for (node, hop), taken in hops.items():
            self.cnf.require([taken, visited[node]], visited[hop])
        for node, place in self.packets.items():
            self.cnf.require([place], visited[node])
        self.packets = {node: self.cnf.both(visited[node], -passed[node]) for node in self.rankings}
        self._unverified = hops, passed

    def schedule(self, model: Model) -> list[list[Node]]:
        def order(before: Arcs) -> list[Node]:
            sorter = TopologicalSorter[int](dict.fromkeys(self.rankings, ()))
            for (earlier, later), literal in before.items():
                if model[literal]:
                    sorter.add(later, earlier)
            return [self.names[node] for node in sorter.static_order()]

        return list(map(order, self.orders))

    def _activations(self) -> Arcs:
        """Procedure 1 at each node, which sees the new path of a neighbour that went before it, and else the old."""
        cnf, old, new, before = self.cnf, self.beliefs, self._some_beliefs(), self._some_order()
        self.orders.append(before)
        hops: Arcs = {}
        for node, ranking in self.rankings.items():
            has_none = TRUE
            for hop in ranking:
                is_new = before.get((hop, node), FALSE)
                clear, loops = (
                    cnf.if_else(is_new, new[hop].get(on, FALSE), old[hop].get(on, FALSE)) for on in (SINK, node)
                )
                valid = cnf.both(clear, -loops)
                hops[node, hop], has_none = cnf.both(has_none, valid), cnf.both(has_none, -valid)
                self._extend(new, node, new[hop], given=[hops[node, hop], is_new])
                self._extend(new, node, old[hop], given=[hops[node, hop], -is_new])
            cnf.require([has_none], -new[node][SINK])
        return hops

    def _off_cycles(self, hops: Arcs) -> dict[int, Lit]:
        """Nodes that a packet only passes. Each has an arc, and the arcs into them descend some order."""
        cnf, above = self.cnf, self._some_order()
        passed = {node: cnf.fresh() for node in self.rankings}
        for node, ranking in self.rankings.items():
            cnf.require([passed[node]], *(hops[node, hop] for hop in ranking))
        for (node, hop), taken in hops.items():
            if hop != SINK:
                cnf.require([taken, passed[hop]], passed[node])
                cnf.require([taken, passed[hop]], above[node, hop])
        return passed

    def _verified(self, hops: Arcs, passed: Mapping[int, Lit]) -> Beliefs:
        real = self._some_beliefs()
        for node in self.rankings:
            self.cnf.require([real[node][SINK]], passed[node])
        for (node, hop), taken in hops.items():
            self._extend(real, node, real[hop], given=[taken, real[hop][SINK]])
            self.cnf.require([taken, real[node][SINK]], real[hop][SINK])
        return real

    def _extend(self, beliefs: Beliefs, node: int, offer: Mapping[int, Lit], *, given: list[Lit]) -> None:
        """If all that is given is true, the node's path is itself and then the offer."""
        for other, is_on in beliefs[node].items():
            if other != node:
                self.cnf.require([*given, offer.get(other, FALSE)], is_on)
                self.cnf.require([*given, is_on], offer.get(other, FALSE))

    def _some_beliefs(self) -> Beliefs:
        return {
            node: {on: TRUE if on == node else self.cnf.fresh() for on in own} for node, own in self.watched.items()
        }

    def _some_order(self) -> Arcs:
        """Of any two neighbours, which is first. In a chordal graph, no cycle of three means no cycle."""
        first: Arcs = {}
        arcs = ((node, hop) for node, ranking in self.rankings.items() for hop in ranking if hop != SINK)
        for one, other in (*arcs, *(pair for triangle in self.triangles for pair in combinations(triangle, 2))):
            if (one, other) not in first:
                first[one, other] = self.cnf.fresh()
                first[other, one] = -first[one, other]
        for a, b, c in self.triangles:
            self.cnf.add(first[a, b], first[b, c], first[c, a])
            self.cnf.add(first[b, a], first[c, b], first[a, c])
        return first


def _triangles(graph: nx.Graph[int]) -> list[tuple[int, int, int]]:
    """Those of a chordal graph that holds this one."""
    triangles: set[tuple[int, int, int]] = set()
    for bag in treewidth_min_degree(graph)[1]:
        triangles.update(combinations(sorted(bag), 3))
        if len(triangles) > MOST_TRIANGLES:
            raise TooLarge("the network is too dense for the solver")
    return sorted(triangles)
