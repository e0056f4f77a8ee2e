"""A graph as GraphML, GML, an edge list, CAIDA or networkx gives it, and how it becomes a network."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, cast

from ..errors import InputError
from ..network import Filters, Network, Node, Routing
from ..policies import Relation, rank_neighbours
from .attributes import DIRECTIONS, EXACT, UNREAD, Kind, meaning
from .cells import MISSING, as_number, as_truth, is_number, whole_number
from .document import filters_from
from .reach import connected_part, hops_to_sink
from .syntax import parse_document
from .text import Warn
from .values import as_name, clean, shown, some_of
from .weights import LEAST_WEIGHT, lightest_first


@dataclass
class Topology:
    """Readers fill it in: the nodes first, then the edges and the graph's own attributes."""

    arcs: dict[Node, dict[Node, float | None]] = field(default_factory=dict[Node, dict[Node, float | None]])
    """Every node's out-neighbours, each with its rank if the file gives one."""
    labels: dict[Node, str] = field(default_factory=dict[Node, str])
    names: dict[Node, str] = field(default_factory=dict[Node, str])
    """A second label, for the nodes that have both a `label` and a `name`."""
    relations: dict[Node, dict[Node, Relation]] = field(default_factory=dict[Node, dict[Node, Relation]])
    weights: dict[tuple[Node, Node], list[object]] = field(default_factory=dict[tuple[Node, Node], list[object]])
    """As the file has them, one for each parallel edge. They need to be numbers only if they are used."""
    start: dict[Node, Node] = field(default_factory=dict[Node, Node])
    sink: Node | None = None
    filters: Filters = "empty"
    policy: str | None = None
    """The policy that the format implies."""
    directed: bool = False
    oriented: bool = False
    """Whether the two ends of an undirected edge stand in the order that the author gave them."""
    ranked: bool = False
    unread: dict[str, None] = field(default_factory=dict[str, None])
    warnings: list[str] = field(default_factory=list[str])

    def read(self, kind: Kind, attributes: Iterable[tuple[Any, object]], place: str) -> dict[str, object]:
        """The attributes that mean something here, by their meaning. Those that only seem to are noted."""
        found: dict[str, object] = {}
        for title, value in attributes:
            if (name := meaning(kind, str(title))) is None or value is None:
                continue
            if name == UNREAD or ((kind, name) == ("edge", "label") and is_number(str(value))):
                self.unread[f"{shown(title)} of {'the graph' if kind == 'graph' else f'{kind}s'}"] = None
            elif name not in found or (name not in EXACT and not str(found[name]).strip()):
                found[name] = value
            elif name in EXACT and str(found[name]) != str(value):
                raise InputError(f"{place}: duplicate key {name!r}")
        return found

    def add_node(self, id: object, attributes: Mapping[str, object], place: str) -> None:
        if (node := as_name(id, place)) in self.arcs:
            raise InputError(f"{place}: duplicate node {node!r}")
        self.arcs[node] = {}
        given = (clean(str(attributes.get(key, ""))) for key in ("label", "name"))
        labels = dict.fromkeys(label for label in given if label not in ("", "None", node))
        for table, label in zip((self.labels, self.names), labels, strict=False):
            table[node] = label.encode(errors="replace").decode()

    def add_edge(
        self, source: object, target: object, attributes: Mapping[str, object], place: str, *, directed: bool
    ) -> None:
        """Parallel edges count once and loops not at all, unless they carry ranks: then they are mistakes.

        What the edge's attributes say of its direction comes before `directed`.
        """
        tail, head = as_name(source, place), as_name(target, place)
        for end in (tail, head):
            if end not in self.arcs:
                raise InputError(f"{place}: unknown node {end!r}")
        rank = as_number(attributes["rank"], "rank", place) if "rank" in attributes else None
        directed = _is_directed(attributes, place, default=directed) if attributes else directed
        self.directed |= directed
        self.ranked |= rank is not None
        for arc in ((tail, head),) if directed else ((tail, head), (head, tail)):
            self._add_arc(*arc, rank, place)
            if "weight" in attributes:
                self.weights.setdefault(arc, []).append(attributes["weight"])
        if "chosen" in attributes and as_truth(attributes["chosen"], "`chosen`", place):
            if not (directed or self.oriented or self.start):
                self.warnings.append(f"{place} is chosen but has no direction; it was taken from {tail!r} to {head!r}")
            if self.start.setdefault(tail, head) != head:
                raise InputError(f"{place}: {tail!r} has a second chosen arc")

    def describe(self, attributes: Mapping[str, object], *, by_label: bool = False, sure: bool = False) -> None:
        """Take the sink and the filtering lists from the graph's attributes. Lists come as JSON text.

        A name in them is an id before it is a label. It is `by_label` where the writer numbered the nodes itself.
        Unless the reader is `sure` of that, a name that is both is warned of.
        """
        labelled: dict[str, list[Node]] = {}
        for node, label in (*self.labels.items(), *self.names.items()):
            labelled.setdefault(label, []).append(node)
        doubts: dict[str, None] = {}

        def node_named(name: str) -> Node:
            if len(owners := labelled.get(name, [])) != 1:
                return name
            if name in self.arcs and not sure:
                taken = f"the label of node {owners[0]}; it is also an id"
                doubts[f"the file's {name!r} was taken as {taken if by_label else _as_id(owners)}"] = None
            return owners[0] if by_label or name not in self.arcs else name

        if "sink" in attributes:
            self.sink = node_named(as_name(attributes["sink"], "sink"))
        filters = attributes.get("filters", "empty")
        if isinstance(filters, str) and filters.lstrip().startswith("{"):
            try:
                filters = parse_document(filters, "json")
            except InputError as error:
                raise InputError(f"filters: {error}") from None
        self.filters = _renamed(filters_from(filters), node_named)
        self.warnings += list(doubts)[:3]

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
    for warning in topology.warnings:
        warn(warning)
    if topology.unread:
        warn(f"attributes that were not read: {some_of(topology.unread)}")
    root = _sink_of(topology, sink, warn)
    neighbours = {**topology.arcs, root: {}}
    hops = hops_to_sink(root, neighbours)
    if len(hops) == 1:
        advice = f"choose another with --sink, {_suggestion(topology)}{_direction_note(topology, hops)}"
        raise InputError(f"no node has a path to the sink {root!r}; {advice}")
    if topology.ranked:
        policy, rankings = None, {node: _by_rank(node, ranks) for node, ranks in neighbours.items()}
    else:
        policy = policy or topology.policy or ("customer-first" if topology.relations else "shortest-path")
        rankings = rank_neighbours(policy, neighbours, hops, topology.relations, seed)
        if policy == LEAST_WEIGHT:
            rankings = lightest_first(root, rankings, topology.weights)
    if topology.weights and policy != LEAST_WEIGHT and topology.policy is None:
        warn(f"the edges' weights were not used{'; --policy least-weight ranks by them' if policy else ''}")
    lists = topology.filters if filters is None else filters
    if root != topology.sink and not isinstance(lists, str):
        lists = {node: entry for node, entry in lists.items() if node != root}
    start = {node: hop for node, hop in topology.start.items() if node != root}

    def left_out(warning: str) -> None:
        warn(warning + _direction_note(topology, hops))

    return *connected_part(root, rankings, lists, start, left_out, topology.labels), policy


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
    if not labelled and (number := whole_number(name)) != name and (number in nodes or number in labels.values()):
        return find_node(number, nodes, labels, place)
    if len(labelled) > 1:
        raise InputError(f"{place}: {len(labelled)} nodes have the label {name!r}; use an id: {some_of(labelled)}")
    if not labelled:
        alike = sorted(node for node in nodes if name.casefold() in labels.get(node, node).casefold())
        hint = (
            f"did you mean {some_of(alike, 5, labels)}?" if alike else f"there are {some_of(sorted(nodes), 5, labels)}"
        )
        raise InputError(f"{place}: unknown node {shown(name)}; {hint}")
    return labelled[0]


def warn_of_clash(
    names: Iterable[str], nodes: Collection[Node], labels: Mapping[Node, str], place: str, warn: Warn
) -> None:
    """Say so if one of the names is one node's id and another's label."""
    taken = set(labels.values())
    for name in names:
        if name in nodes and name in taken:
            return warn(f"{place} {name} was taken as {_as_id([node for node in labels if labels[node] == name])}")


def _as_id(labelled: Collection[Node]) -> str:
    return f"an id; it is also the label of node {some_of(labelled)}"


def _sink_of(topology: Topology, wanted: object, warn: Warn) -> Node:
    arcs, labels = topology.arcs, topology.labels
    if wanted is not None:
        name = as_name(wanted, "--sink")
        labels = labels | {node: other for node, other in topology.names.items() if other == name}
        warn_of_clash([name], arcs, labels, "--sink", warn)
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


def _direction_note(topology: Topology, reaching: Collection[Node]) -> str:
    """Words to add if only the direction of some arc keeps a node from the sink."""
    cut = any(head not in reaching for tail in reaching for head in topology.arcs[tail]) and topology.directed
    return "; the file is directed, so an edge leads only from its source to its target" if cut else ""


def _is_directed(attributes: Mapping[str, object], place: str, *, default: bool) -> bool:
    for key in ("directed", "type"):
        word = str(attributes.get(key, "")).strip().casefold()
        if word in DIRECTIONS:
            return DIRECTIONS[word]
        if key == "directed" and word not in MISSING:
            return as_truth(attributes[key], "`directed`", place)
    return default


def _renamed(lists: Any, rename: Callable[[str], Node]) -> Any:
    if isinstance(lists, dict):
        return {rename(name): _renamed(entry, rename) for name, entry in cast("dict[str, object]", lists).items()}
    return [rename(name) for name in cast("list[str]", lists)] if isinstance(lists, list) else lists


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
