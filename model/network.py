"""Networks: the all-choice graph, with each node's ranking and filtering lists."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from string import ascii_lowercase
from typing import Literal, TypeAlias

from .errors import InputError
from .paths import Node as Node
from .paths import Path

Routing: TypeAlias = Mapping[Node, Node]
"""A routing graph, or a tree: each node's next hop. A node with no arc is absent."""

Filters: TypeAlias = Literal["empty", "not-me"] | Mapping[Node, Iterable[Node] | Mapping[Node, Iterable[Node]]]
"""A named class, or for each node either one list D(v) or a list D(v, w) for each neighbour."""

_NOBODY: frozenset[Node] = frozenset()
_LETTERS = ascii_lowercase.replace("r", "")


def node_names(n: int) -> tuple[Node, ...]:
    """Names for all nodes but the sink: the letters other than r, then a2, b2 and so on."""
    laps = (divmod(position, len(_LETTERS)) for position in range(n - 1))
    return tuple(f"{_LETTERS[letter]}{lap + 1 if lap else ''}" for lap, letter in laps)


class Network:
    """A sink, every other node's out-neighbours (best first), and filtering lists. Treat it as immutable.

    `nodes` leaves out the sink, because only they activate; `n` counts it, as the paper does.
    """

    def __init__(self, sink: Node, rankings: Mapping[Node, Sequence[Node]], filters: Filters = "empty") -> None:
        if rankings.get(sink):
            raise InputError(f"rankings.{sink}: the sink may have no arcs")
        self.sink = sink
        self.rankings: Mapping[Node, tuple[Node, ...]] = {
            node: tuple(ranking) for node, ranking in rankings.items() if node != sink
        }
        self.nodes = tuple(self.rankings)
        self.n = len(self.nodes) + 1
        self.everyone = frozenset((sink, *self.nodes))
        self.filters: dict[Node, frozenset[Node]] = {}
        """The non-empty lists D(v)."""
        self.arc_filters: dict[tuple[Node, Node], frozenset[Node]] = {}
        """The non-empty per-neighbour lists D(v, w)."""
        self._check_rankings()
        self._read_filters(filters)

    def best(self, node: Node, accept: Callable[[Node], object]) -> Node | None:
        """The neighbour that `node` likes best among those accepted.

        The model reads rankings through this method and the next three, since each asks for no more than it needs.
        That is what lets a search leave the rest of a ranking undecided.
        """
        return next(filter(accept, self.rankings[node]), None)

    def best_first(self, node: Node) -> Iterator[Node]:
        """The node's ranking, for a reader that may stop early."""
        return iter(self.rankings[node])

    def has_arc(self, node: Node, neighbour: Node) -> bool:
        return neighbour in self.rankings[node]

    def any_neighbour(self, node: Node, choose: Callable[[Sequence[Node]], int]) -> Node:
        """The neighbour that the chooser takes."""
        ranking = tuple(self.best_first(node))
        return ranking[choose(ranking)]

    def avoids(self, node: Node, neighbour: Node) -> frozenset[Node]:
        """The nodes that `node` will not accept on a path through `neighbour`."""
        return self.filters.get(node) or self.arc_filters.get((node, neighbour), _NOBODY)

    def filters_out(self, node: Node, neighbour: Node, path: Path) -> bool:
        """Whether the neighbour's path holds a node that `node` avoids."""
        return path.meets(self.filters.get(node) or self.arc_filters.get((node, neighbour), _NOBODY))

    def with_filters(self, filters: Filters) -> Network:
        """The same graph and rankings with other filtering lists."""
        return Network(self.sink, self.rankings, filters)

    def check_routing(self, routing: Routing, place: str = "start") -> None:
        """Refuse a routing graph that uses an arc the network lacks."""
        for node, hop in routing.items():
            if node == self.sink:
                raise InputError(f"{place}.{node}: the sink may have no arcs")
            self._check_known((node, hop), f"{place}.{node}")
            if not self.has_arc(node, hop):
                raise InputError(f"{place}.{node}: the network has no arc from {node!r} to {hop!r}")

    @cached_property
    def arcs(self) -> int:
        return sum(map(len, self.rankings.values()))

    @cached_property
    def filter_entries(self) -> int:
        return sum(map(len, (*self.filters.values(), *self.arc_filters.values())))

    @cached_property
    def filter_class(self) -> Literal["empty", "not-me", "lists"]:
        if not self.filter_entries:
            return "empty"
        return "not-me" if all(self.filters.get(node) == frozenset([node]) for node in self.nodes) else "lists"

    @cached_property
    def watched(self) -> frozenset[Node]:
        """The nodes on some filtering list: no other node's presence on a path affects any choice."""
        return _NOBODY.union(*self.filters.values(), *self.arc_filters.values())

    @cached_property
    def in_neighbours(self) -> Mapping[Node, Sequence[Node]]:
        found: dict[Node, list[Node]] = {node: [] for node in (self.sink, *self.nodes)}
        for node, ranking in self.rankings.items():
            for neighbour in ranking:
                found[neighbour].append(node)
        return found

    @cached_property
    def shortest_tree(self) -> Routing:
        """A spanning tree of shortest paths to the sink."""
        tree: dict[Node, Node] = {}
        reached = [self.sink]
        for parent in reached:
            for node in self.in_neighbours[parent]:
                if node not in tree:
                    tree[node] = parent
                    reached.append(node)
        return tree

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Network) and self._parts() == other._parts()

    def __hash__(self) -> int:
        return hash((self.sink, frozenset(self.rankings.items())))

    def __repr__(self) -> str:
        rankings = {node: list(ranking) for node, ranking in self.rankings.items()}
        return f"Network({self.sink!r}, {rankings!r}, {self.describe_filters()!r})"

    def describe_filters(self) -> Filters:
        """The filtering lists in the form that the constructor and network files take."""
        if self.filter_class != "lists":
            return self.filter_class
        by_node: dict[Node, list[Node]] = {node: sorted(names) for node, names in self.filters.items()}
        by_arc: dict[Node, dict[Node, list[Node]]] = {}
        for (node, neighbour), names in self.arc_filters.items():
            by_arc.setdefault(node, {})[neighbour] = sorted(names)
        return {**by_node, **by_arc}

    def _parts(self) -> tuple[object, ...]:
        return self.sink, self.rankings, self.filters, self.arc_filters

    def _check_known(self, names: Iterable[Node], place: str) -> None:
        for name in names:
            if name not in self.everyone:
                raise InputError(f"{place}: unknown node {name!r}")

    def _check_rankings(self) -> None:
        if not self.nodes:
            raise InputError("rankings: a network needs at least one node besides the sink")
        for node, ranking in self.rankings.items():
            self._check_known(ranking, f"rankings.{node}")
            if node in ranking:
                raise InputError(f"rankings.{node}: {node!r} ranks itself")
            if len(set(ranking)) < len(ranking):
                [(repeated, _)] = Counter(ranking).most_common(1)
                raise InputError(f"rankings.{node}: neighbour {repeated!r} is repeated")
        for node in self.nodes:
            if node not in self.shortest_tree:
                raise InputError(f"rankings.{node}: {node!r} has no path to the sink {self.sink!r}")

    def _read_filters(self, filters: Filters) -> None:
        if isinstance(filters, str):
            if filters not in ("empty", "not-me"):
                raise InputError(f'filters: expected "empty", "not-me" or a list for each node, not {filters!r}')
            filters = {node: [node] for node in self.nodes if filters == "not-me"}
        for node, entry in filters.items():
            self._check_known([node], "filters")
            if node == self.sink and entry:
                raise InputError(f"filters.{node}: the sink chooses no path, so it has no filtering list")
            if not isinstance(entry, Mapping):
                if names := self._read_list(entry, f"filters.{node}"):
                    self.filters[node] = names
                continue
            for neighbour, listed in entry.items():  # pyright: ignore[reportUnknownVariableType]
                self.check_routing({node: neighbour}, "filters")
                if names := self._read_list(listed, f"filters.{node}.{neighbour}"):  # pyright: ignore[reportUnknownArgumentType]
                    self.arc_filters[node, neighbour] = names

    def _read_list(self, listed: Iterable[Node], place: str) -> frozenset[Node]:
        names = tuple(listed)
        self._check_known(names, place)
        return frozenset(names)
