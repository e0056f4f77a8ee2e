# pyright: reportUnknownLambdaType=false, reportUnknownArgumentType=false
"""A formula of the first-order language as gates over an unknown network. Quantifiers are written out in full."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

from ....properties.logic.syntax import Expr, Key
from ...solvers.cnf import FALSE, TRUE, Lit
from .coordinate import first_class_network
from .forests import Forest, SinkTree, leading_to
from .network import AnyNetwork
from .relations import SINK, Nodes, Relation, column, constant, look_up

Bound = Mapping[Key, int]
"""The node that each bound variable stands for."""


class Graph:
    """An unknown routing graph. `leads[u][v]`: following arcs from u reaches v."""

    def __init__(self, network: AnyNetwork, hop: Relation, leads: Relation) -> None:
        self.hop, self.leads = hop, leads
        self.next = [
            tuple(-network.cnf.any_of(row) if w == v else row[w] for w in network.everyone) for v, row in enumerate(hop)
        ]
        """For each node its next hop, or itself, as a set of one."""

    @classmethod
    def spanning(cls, tree: Forest) -> Graph:
        """Of a forest that is known to span."""
        graph = cls(tree.network, tree.hop, tree.below)
        graph.next = [tuple(row) if v != SINK else graph.next[v] for v, row in enumerate(tree.hop)]
        return graph

    @classmethod
    def of(cls, routing: Forest | SinkTree) -> Graph:
        forest = routing if isinstance(routing, Forest) else routing.whole
        network, cnf, below = forest.network, forest.cnf, forest.below
        if isinstance(routing, SinkTree):
            leads = [
                [cnf.both(routing.members[u], x) if u != v else TRUE for v, x in enumerate(row)]
                for u, row in enumerate(below)
            ]
            return cls(network, routing.hop, leads)
        # A node leads to its ancestors, and to the cycle that its root is on.
        everyone = network.everyone
        related = [
            [cnf.any_of(cnf.both(below[u][x], below[v][x]) for x in everyone) for v in everyone] for u in everyone
        ]
        leads = [
            [cnf.either(below[u][v], cnf.both(related[u][v], forest.at_the_end[v])) for v in everyone] for u in everyone
        ]
        return cls(network, forest.hop, leads)


class Sum(NamedTuple):
    """A number: a constant, and one more for each of the literals that is true."""

    constant: int
    literals: tuple[Lit, ...]

    def times(self, factor: int) -> Sum:
        if factor >= 0:
            return Sum(self.constant * factor, self.literals * factor)
        return Sum(-self.constant - len(self.literals), tuple(-literal for literal in self.literals)).times(-factor)

    def plus(self, other: Sum) -> Sum:
        return Sum(self.constant + other.constant, self.literals + other.literals)


class Grounding:
    """A formula becomes a literal, a set a literal for each node, and a node the set that holds it alone."""

    def __init__(self, network: AnyNetwork) -> None:
        self.network, self.cnf = network, network.cnf
        self.given: dict[Key, Graph | Nodes | Relation] = {}
        """The unknowns that the free variables stand for."""
        self._known: dict[object, Any] = {}
        self._each = [tuple(constant(v == w) for w in network.everyone) for v in network.everyone]

    def __call__(self, expr: Expr, bound: Bound) -> Any:
        if expr.op == "var":
            return self._each[bound[expr.key]] if expr.key in bound else self.given[expr.key]
        if expr.meaning is not None:
            return self(expr.meaning, bound)
        key = id(expr), *map(bound.get, expr.free)
        if key not in self._known:
            self._known[key] = self._new(expr, bound), expr  # while it is kept, no other has its id
        return self._known[key][0]

    @cached_property
    def first_class(self) -> Forest:
        return first_class_network(self.network, numbered=False)

    def _new(self, expr: Expr, bound: Bound) -> Any:
        cnf, op, args = self.cnf, expr.op, expr.args
        if op in ("forall", "exists", "where"):
            each = tuple(self(args[1], {**bound, args[0].key: v}) for v in self.network.everyone)
            return each if op == "where" else cnf.all_of(each) if op == "forall" else cnf.any_of(each)
        if op in ("and", "or", "implies"):
            return self._joined(expr, bound)
        if op == "number":
            return Sum(int(expr.key), ())
        return self._applied(op, [self(arg, bound) for arg in args])

    def _joined(self, expr: Expr, bound: Bound) -> Lit:
        """What follows a part that settles the matter is not built."""
        sign, parts = 1 if expr.op == "and" else -1, list[Lit]()
        for position, arg in enumerate(expr.args):
            parts.append(self(arg, bound) * (1 if (expr.op, position) == ("implies", 0) else sign))
            if parts[-1] == FALSE:
                break
        return sign * self.cnf.all_of(parts)

    def _applied(self, op: str, values: list[Any]) -> Any:
        network, cnf = self.network, self.cnf
        match op, values:
            case "not", [truth]:
                return -truth
            case "iff", [one, other]:
                return cnf.iff(one, other)
            case "same" | "member", [node, nodes]:
                return self._look_up(node, nodes)
            case "sink", []:
                return self._each[SINK]
            case "first choices", []:
                return self._once(op, lambda: Graph.of(self.first_class))
            case "hop", [graph, node]:
                return tuple(self._look_up(node, column(graph.next, w)) for w in network.everyone)
            case "leads", [graph, *nodes]:
                return self._at(nodes, lambda u, v: graph.leads[u][v])
            case "earlier", [before, *nodes]:
                return self._at(nodes, lambda u, v: before[u][v])
            case "ranks", nodes:
                return self._at(nodes, lambda v, w: network.arc[v][w])
            case "prefers", nodes:
                return self._prefers(*nodes)
            case "avoids", nodes:
                return self._at(nodes, lambda v, w, x: FALSE if v == SINK else network.own_list(v, w)[x])
            case "subtree", [graph, root, within]:
                return tuple(
                    self._at([root], lambda v, u=u: self._subtree(graph, v, within)[u]) for u in network.everyone
                )
            case "size", [nodes]:
                return Sum(0, tuple(nodes))
            case "plus", [one, other]:
                return one.plus(other)
            case "times", [factor, number]:
                return number.times(factor.constant)
            case "at most", [small, large]:
                gap = large.plus(small.times(-1))
                return cnf.k_or_more(gap.literals, -gap.constant)
            case _:
                raise ValueError(f"{op} has no grounding")

    def _prefers(self, node: Nodes, better: Nodes, worse: Nodes) -> Lit:
        """Strangers come last in a ranking, so the better node is a neighbour if the worse one is."""
        network = self.network
        higher = self._at([node, better, worse], lambda v, w, x: FALSE if v == SINK else network.prefers[v][w][x])
        return self.cnf.both(higher, self._at([node, worse], lambda v, x: network.arc[v][x]))

    def _subtree(self, graph: Graph, root: int, within: Nodes) -> Nodes:
        def build() -> Nodes:
            # The arcs of nodes that lead to the root, but for its own, have no cycle.
            descendants = column(graph.leads, root)
            passable = [self.cnf.all_of(pair) for pair in zip(within, descendants, strict=True)]
            return leading_to(self.cnf, graph.hop, root, passable)

        return self._once((graph, root, tuple(within)), build)

    def _at(self, nodes: list[Nodes], entry: Any) -> Lit:
        """An entry of a table, at nodes that may be unknown."""
        if not nodes:
            return entry()
        first, *rest = nodes
        row = [
            FALSE if chosen == FALSE else self._at(rest, lambda *later, v=v: entry(v, *later))
            for v, chosen in enumerate(first)
        ]
        return self._look_up(first, row)

    def _look_up(self, node: Nodes, values: Nodes) -> Lit:
        pairs = tuple(pair for pair in zip(node, values, strict=True) if pair[0] != FALSE)
        if len({value for _, value in pairs}) == 1 or TRUE in node:
            return next((value for chosen, value in pairs if chosen == TRUE), pairs[0][1])
        if (
            all(chosen == value or value == FALSE for chosen, value in pairs)
            or sum(value != FALSE for _, value in pairs) == 1
        ):
            return self.cnf.any_of(map(self.cnf.all_of, pairs))
        return self._once(pairs, lambda: look_up(self.cnf, node, values))

    def _once(self, key: object, build: Any) -> Any:
        if key not in self._known:
            self._known[key] = build()
        return self._known[key]
