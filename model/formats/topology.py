"""A graph as GraphML, GML, an edge list, CAIDA or networkx gives it, and how it becomes a network."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

from ..errors import InputError
from ..network import Filters, Network, Node, Routing
from ..policies import Relation, rank_neighbours
from .document import filters_from
from .reach import connected_part, hops_to_sink
from .syntax import parse_document
from .text import Warn
from .values import as_name, clean, shown, some_of, unexpected

ATTRIBUTES = ("label", "rank", "chosen", "sink", "filters")
"""The attributes of nodes, edges and graphs that mean something here. Files have many more."""


@dataclass
class Topology:
    """Readers fill it in: the nodes first, then the edges and the graph's own attributes."""

    arcs: dict[Node, dict[Node, float | None]] = field(default_factory=dict[Node, dict[Node, float | None]])
    """Every node's out-neighbours, each with its rank if the file gives one."""
    labels: dict[Node, str] = field(default_factory=dict[Node, str])
    relations: dict[Node, dict[Node, Relation]] = field(default_factory=dict[Node, dict[Node, Relation]])
    start: dict[Node, Node] = field(default_factory=dict[Node, Node])
    sink: Node | None = None
    filters: Filters = "empty"
    directed: bool = False
    ranked: bool = False

    def add_node(self, id: object, attributes: Mapping[str, object], place: str) -> None:
        if (node := as_name(id, place)) in self.arcs:
            raise InputError(f"{place}: duplicate node {node!r}")
        self.arcs[node] = {}
        if (label := clean(str(attributes.get("label", "")))) not in ("", "None", node):
            self.labels[node] = label

    def add_edge(
        self, source: object, target: object, attributes: Mapping[str, object], place: str, *, directed: bool
    ) -> None:
        """Parallel edges count once and loops not at all, unless they carry ranks: then they are mistakes."""
        tail, head = as_name(source, place), as_name(target, place)
        for end in (tail, head):
            if end not in self.arcs:
                raise InputError(f"{place}: unknown node {end!r}")
        rank = _rank(attributes["rank"], place) if "rank" in attributes else None
        self.directed |= directed
        self.ranked |= rank is not None
        self._add_arc(tail, head, rank, place)
        if not directed:
            self._add_arc(head, tail, rank, place)
        chosen = str(attributes.get("chosen")).strip().lower() in ("1", "true")
        if chosen and self.start.setdefault(tail, head) != head:
            raise InputError(f"{place}: {tail!r} has a second chosen arc")

    def describe(self, attributes: Mapping[str, object]) -> None:
        """Take the sink and the filtering lists from the graph's attributes. Lists come as JSON text."""
        if "sink" in attributes:
            self.sink = as_name(attributes["sink"], "sink")
        filters = attributes.get("filters", "empty")
        if isinstance(filters, str) and filters.lstrip().startswith("{"):
            try:
                filters = parse_document(filters, "json")
            except InputError as error:
                raise InputError(f"filters: {error}") from None
        self.filters = filters_from(filters)

    def _add_arc(self, tail: Node, head: Node, rank: float | None, place: str) -> None:
        if tail == head:
            if rank is not None:
                raise InputError(f"{place}: {tail!r} ranks itself")
        elif head in self.arcs[tail] and (rank, self.arcs[tail][head]) != (None, None):
            raise InputError(f"{place}: neighbour {head!r} of {tail!r} is repeated")
        else:
            self.arcs[tail][head] = rank


def network_from_topology(
    topology: Topology, *, sink: object, filters: Filters | None, policy: str | None, seed: int, warn: Warn
) -> tuple[Network, Routing, str | None]:
    """The network, its start, and the policy that made the rankings if the topology has none."""
    if not any(topology.arcs.values()):
        raise InputError("the graph has no edges")
    root = _sink_of(topology, sink, warn)
    neighbours = {**topology.arcs, root: {}}
    hops = hops_to_sink(root, neighbours)
    if len(hops) == 1:
        raise InputError(
            f"no node has a path to the sink {root!r}; choose another with --sink, {_suggestion(topology)}"
        )
    if topology.ranked:
        policy, rankings = None, {node: _by_rank(node, ranks) for node, ranks in neighbours.items()}
    else:
        policy = policy or ("customer-first" if topology.relations else "shortest-path")
        rankings = rank_neighbours(policy, neighbours, hops, topology.relations, seed)
    lists = topology.filters if filters is None else filters
    if root != topology.sink and not isinstance(lists, str):
        lists = {node: entry for node, entry in lists.items() if node != root}
    start = {node: hop for node, hop in topology.start.items() if node != root}
    return *connected_part(root, rankings, lists, start, warn, topology.labels), policy


def topology_of(network: Network, start: Routing) -> Topology:
    """A network taken apart again, so that it can be given another sink."""
    arcs: dict[Node, dict[Node, float | None]] = {
        node: {hop: rank for rank, hop in enumerate(ranking)} for node, ranking in network.rankings.items()
    }
    return Topology({**arcs, network.sink: {}}, start=dict(start), filters=network.describe_filters(), ranked=True)


def find_node(name: str, nodes: Collection[Node], labels: Mapping[Node, str], place: str) -> Node:
    """The node with this id or, failing that, the only one with this label."""
    if name in nodes:
        return name
    labelled = [node for node, label in labels.items() if label == name]
    if len(labelled) > 1:
        raise InputError(f"{place}: {len(labelled)} nodes have the label {name!r}; use an id: {some_of(labelled)}")
    if not labelled:
        alike = sorted(node for node in nodes if name.casefold() in labels.get(node, node).casefold())
        hint = (
            f"did you mean {some_of(alike, 5, labels)}?" if alike else f"there are {some_of(sorted(nodes), 5, labels)}"
        )
        raise InputError(f"{place}: unknown node {shown(name)}; {hint}")
    return labelled[0]


def _sink_of(topology: Topology, wanted: object, warn: Warn) -> Node:
    arcs, labels = topology.arcs, topology.labels
    if wanted is not None:
        name = as_name(wanted, "--sink")
        if name in arcs and (others := [node for node, label in labels.items() if label == name]):
            warn(f"--sink {name} was taken as an id; it is also the label of node {some_of(others)}")
        return find_node(name, arcs, labels, "--sink")
    if topology.sink is None:
        raise InputError(f"the file names no sink; give one with --sink, {_suggestion(topology)}")
    topology.sink = find_node(topology.sink, arcs, labels, "sink")
    if topology.ranked and topology.directed and arcs[topology.sink]:
        raise InputError(f"node {topology.sink!r}: the sink may have no arcs")
    return topology.sink


def _suggestion(topology: Topology) -> str:
    arriving = Counter(head for heads in topology.arcs.values() for head in heads)
    return f"such as {some_of([max(topology.arcs, key=arriving.__getitem__)], 1, topology.labels)}"


def _rank(value: object, place: str) -> float:
    try:
        rank = float(str(value))
    except ValueError:
        rank = math.nan
    if not math.isfinite(rank):
        raise unexpected(value, "a number as the rank", place)
    return rank


def _by_rank(node: Node, given: Mapping[Node, float | None]) -> list[Node]:
    ranks: dict[Node, float] = {}
    for neighbour, rank in given.items():
        if rank is None:
            raise InputError(f"node {node!r}: the arc to {neighbour!r} has no rank, though other arcs have one")
        ranks[neighbour] = rank
    ranking = sorted(ranks, key=ranks.__getitem__)
    for better, worse in pairwise(ranking):
        if ranks[better] == ranks[worse]:
            raise InputError(f"node {node!r}: the arcs to {better!r} and {worse!r} have the same rank")
    return ranking
