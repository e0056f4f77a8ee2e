"""An unknown network on n nodes: its arcs, rankings and filtering lists are all left to the solver."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import permutations

from ....model import Network, Node, Routing
from ...solvers.calls import Model
from ...solvers.cnf import FALSE, Cnf, Lit
from .relations import SINK, Nodes, Relation, constant, some_order

_LETTERS = "abcdefghijklmnopqstuvwxyz"


class AnyNetwork:
    """Every network with filters `empty`, `not-me` or `size:1`. A spanning tree on it makes it reach the sink."""

    def __init__(self, n: int, filters: str, names: Sequence[Node] = ()) -> None:
        self.cnf = cnf = Cnf()
        self.n = n
        self.names = ("r", *(names or _LETTERS[: n - 1]))
        self.everyone = range(n)
        self.nodes = range(1, n)
        self.arc: Relation = [[FALSE if v in (SINK, w) else cnf.fresh() for w in range(n)] for v in range(n)]
        self.prefers = {v: self._ranking(v) for v in self.nodes}
        """`prefers[v][a][b]`: v ranks a above b. The nodes that are not v's neighbours come last."""
        self.avoids = {v: self._filtering_list(v, filters) for v in self.nodes}

    def down_to(self, node: int, stops: Nodes) -> Nodes:
        """The node's ranking, as far as its first neighbour in the set."""
        cnf, prefers = self.cnf, self.prefers[node]
        return [
            cnf.both(self.arc[node][w], *(-cnf.both(stops[x], prefers[x][w]) for x in self.everyone))
            for w in self.everyone
        ]

    def best(self, node: int, among: Nodes) -> Nodes:
        """The neighbour in the set that the node likes best, as a set of one or none."""
        cnf = self.cnf
        best = [cnf.all_of(pair) for pair in zip(among, self.down_to(node, among), strict=True)]
        # Both follow from the ranking being an order, which a solver would be slow to find out.
        cnf.at_most(best, 1)
        for w in self.everyone:
            cnf.require([among[w], self.arc[node][w]], *best)
        return best

    def read(self, model: Model) -> Network:
        rankings = {self.names[v]: self._read_ranking(model, v) for v in self.nodes}
        lists = {self.names[v]: self.read_nodes(model, self.avoids[v]) for v in self.nodes}
        return Network(self.names[SINK], rankings, lists)

    def read_nodes(self, model: Model, nodes: Nodes) -> frozenset[Node]:
        return frozenset(name for name, member in zip(self.names, nodes, strict=True) if model[member])

    def read_routing(self, model: Model, hop: Relation) -> Routing:
        return {self.names[v]: name for v in self.nodes for name in self.read_nodes(model, hop[v])}

    def _read_ranking(self, model: Model, node: int) -> list[Node]:
        neighbours = [w for w in self.everyone if model[self.arc[node][w]]]
        neighbours.sort(key=lambda w: sum(model[row[w]] for row in self.prefers[node]))
        return [self.names[w] for w in neighbours]

    def _ranking(self, node: int) -> Relation:
        others = [w for w in self.everyone if w != node]
        prefers, arc = some_order(self.cnf, self.n, others), self.arc[node]
        for a, b in permutations(others, 2):
            self.cnf.require([prefers[a][b], arc[b]], arc[a])
            if a < b:
                self.cnf.require([-arc[a], -arc[b]], prefers[a][b])  # the order of strangers means nothing
        return prefers

    def _filtering_list(self, node: int, filters: str) -> list[Lit]:
        if filters != "size:1":
            return [constant({"empty": False, "not-me": x == node}[filters]) for x in self.everyone]
        listed = [FALSE if x == SINK else self.cnf.fresh() for x in self.everyone]
        self.cnf.at_most(listed, 1)
        return listed
