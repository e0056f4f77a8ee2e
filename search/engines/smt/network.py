"""An unknown network on n nodes: its arcs, rankings and filtering lists are all left to the solver."""

from __future__ import annotations

from collections.abc import Container, Sequence
from functools import cached_property
from itertools import pairwise, permutations

from ....model import Network, Node, Routing, Variant
from ....model.network import node_names
from ...solvers.calls import Model
from ...solvers.cnf import FALSE, Cnf, Lit
from .relations import SINK, Nodes, Relation, column, constant, some_order


class AnyNetwork:
    """Every network with this class of filters. A spanning tree on it makes it reach the sink."""

    def __init__(self, n: int, filters: str, names: Sequence[Node] = (), *, as_printed: bool = False) -> None:
        """`as_printed`: a path is held against the list of the neighbour that offers it, not the chooser's."""
        self.cnf = cnf = Cnf()
        self.n = n
        self.names = ("r", *(names or node_names(n)))
        self._variant, self._as_printed = Variant(filters=filters), as_printed
        self.everyone = range(n)
        self.nodes = range(1, n)
        self.arc: Relation = [[FALSE if v in (SINK, w) else cnf.fresh() for w in range(n)] for v in range(n)]
        self.prefers = {v: self._ranking(v) for v in self.nodes}
        """`prefers[v][a][b]`: v ranks a above b. The nodes that are not v's neighbours come last."""
        per_arc = self._variant.per_neighbour
        self.avoids = {v: self._filtering_list(v, constant(not per_arc)) for v in self.nodes}
        """D(v)."""
        self.arc_avoids = {
            (v, w): self._filtering_list(v, self.arc[v][w]) for v in self.nodes for w in self.everyone if per_arc
        }
        """D(v, w), if the class has such lists."""

    def own_list(self, node: int, neighbour: int) -> Nodes:
        """The nodes that `node` will not accept on a path through the neighbour."""
        return self.arc_avoids.get((node, neighbour), self.avoids[node])

    def filtered(self, node: int, neighbour: int) -> Nodes:
        """The list that the neighbour's path is held against."""
        return self.avoids.get(neighbour, [FALSE] * self.n) if self._as_printed else self.own_list(node, neighbour)

    @property
    def lists(self) -> Relation:
        return [*self.avoids.values(), *self.arc_avoids.values()]

    @cached_property
    def watched(self) -> Nodes:
        """The nodes on some list."""
        return [self.cnf.any_of(column(self.lists, x)) for x in self.everyone]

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
        by_arc: dict[Node, dict[Node, frozenset[Node]]] = {}
        for (v, w), listed in self.arc_avoids.items():
            if model[self.arc[v][w]]:
                by_arc.setdefault(self.names[v], {})[self.names[w]] = self.read_nodes(model, listed)
        lists = {self.names[v]: self.read_nodes(model, self.avoids[v]) for v in self.nodes}
        return Network(self.names[SINK], rankings, by_arc or lists)

    def is_exactly(self, network: Network) -> Lit:
        """Whether this is the known network, which has the same names."""
        number, facts = self.names.index, list[Lit]()
        for v, name in enumerate(self.names[1:], start=1):
            ranking = network.rankings[name]
            facts += self.pinned(self.arc[v], ranking)
            facts += (self.prefers[v][number(a)][number(b)] for a, b in pairwise(ranking))
            for hop in ranking:
                facts += self.pinned(self.own_list(v, number(hop)), network.avoids(name, hop))
        return self.cnf.all_of(facts)

    def pinned(self, nodes: Nodes, members: Container[Node | None]) -> list[Lit]:
        """Literals that together say that the set holds exactly these members."""
        return [member if name in members else -member for name, member in zip(self.names, nodes, strict=True)]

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

    def _filtering_list(self, node: int, exists: Lit) -> list[Lit]:
        if exists == FALSE or self._variant.filters in ("empty", "not-me"):
            return [constant(self._variant.filters == "not-me" and x == node) for x in self.everyone]
        listed = [FALSE if x == SINK else self.cnf.both(exists, self.cnf.fresh()) for x in self.everyone]
        self.cnf.at_most(listed, self._variant.list_size)
        return listed
