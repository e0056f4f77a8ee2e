"""A graph as GraphML, GML, an edge list, CAIDA or networkx gives it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, cast

from ..errors import InputError
from ..network import Filters, Node
from ..path_policies import Route
from ..policies import GAO_REXFORD, Relation
from .attributes import DIRECTIONS, EXACT, RELATIONSHIPS, UNREAD, Kind, meaning, squeezed
from .cells import MISSING, as_number, as_truth, is_number
from .document import filters_from
from .lookup import as_id
from .policy_networks import paths_from
from .syntax import parse_document
from .values import as_name, clean, shown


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
    paths: dict[Node, list[Route]] | None = None
    policy: str | None = None
    """The policy that the file or its format implies."""
    directed: bool = False
    oriented: bool = False
    """Whether the two ends of an undirected edge stand in the order that the author gave them."""
    ranked: bool = False
    unread: dict[str, None] = field(default_factory=dict[str, None])
    warnings: list[str] = field(default_factory=list[str])

    @staticmethod
    def of_relations(relations: dict[Node, dict[Node, Relation]], **others: Any) -> Topology:
        return Topology(
            {node: dict.fromkeys(links) for node, links in relations.items()}, relations=relations, **others
        )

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
        self, source: str, target: str, attributes: Mapping[str, object], place: str, *, directed: bool
    ) -> None:
        """Parallel edges count once and loops not at all, unless they carry ranks: then they are mistakes.

        What the edge's attributes say of its direction comes before `directed`.
        """
        tail = source if source in self.arcs else self._known(source, place)
        head = target if target in self.arcs else self._known(target, place)
        rank = as_number(attributes["rank"], "rank", place) if "rank" in attributes else None
        directed = _is_directed(attributes, place, default=directed) if attributes else directed
        self.directed |= directed
        self.ranked |= rank is not None
        for arc in ((tail, head),) if directed else ((tail, head), (head, tail)):
            self._add_arc(*arc, rank, place)
            if "weight" in attributes:
                self.weights.setdefault(arc, []).append(attributes["weight"])
        if "relationship" in attributes:
            self._relate(tail, head, str(attributes["relationship"]), place, oriented=directed or self.oriented)
        if "chosen" in attributes and as_truth(attributes["chosen"], "`chosen`", place):
            if not (directed or self.oriented or self.start):
                self.warnings.append(f"{place} is chosen but has no direction; it was taken from {tail!r} to {head!r}")
            if self.start.setdefault(tail, head) != head:
                raise InputError(f"{place}: {tail!r} has a second chosen arc")

    def describe(self, attributes: Mapping[str, object], *, by_label: bool = False, sure: bool = False) -> None:
        """Take the sink, the filtering lists and the ranked paths from the graph's attributes. Lists are JSON text.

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
                doubts[f"the file's {name!r} was taken as {taken if by_label else as_id(owners)}"] = None
            return owners[0] if by_label or name not in self.arcs else name

        if "sink" in attributes:
            self.sink = node_named(as_name(attributes["sink"], "sink"))
        self.filters = _renamed(filters_from(_decoded(attributes.get("filters", "empty"), "filters")), node_named)
        if "paths" in attributes:
            self.paths = _renamed(paths_from(_decoded(attributes["paths"], "paths")), node_named)
        if attributes.get("policy") == GAO_REXFORD:
            self.policy = GAO_REXFORD
        elif "policy" in attributes:
            self.unread["'policy' of the graph"] = None
        self.warnings += list(doubts)[:3]

    def doubt_direction(self, places: Sequence[str], remedy: str) -> None:
        """yEd saves every graph as directed, whatever arrowheads it shows."""
        if places:
            self.warnings.append(
                f"{places[0]}: the file is directed, so this edge was read as one arc from its source to its target, "
                f"though it is not drawn so (such edges: {len(places):,}); {remedy} makes them links"
            )

    def _relate(self, tail: Node, head: Node, word: str, place: str, *, oriented: bool) -> None:
        if (relation := RELATIONSHIPS.get(squeezed(word))) is None or not (oriented or relation is Relation.PEER):
            self.unread["relationships, other than p2c, c2p or p2p on a directed edge"] = None
        elif tail != head:
            if self.relations.setdefault(tail, {}).setdefault(head, relation) is not relation:
                raise InputError(f"{place}: an earlier edge gives {tail!r} and {head!r} another relationship")
            self.relations.setdefault(head, {})[tail] = Relation(Relation.PROVIDER - relation)

    def _known(self, name: str, place: str) -> Node:
        if (node := as_name(name, place)) not in self.arcs:
            raise InputError(f"{place}: unknown node {node!r}")
        return node

    def _add_arc(self, tail: Node, head: Node, rank: float | None, place: str) -> None:
        if tail == head:
            if rank is not None:
                raise InputError(f"{place}: {tail!r} ranks itself")
        elif head in self.arcs[tail] and (rank, self.arcs[tail][head]) != (None, None):
            raise InputError(f"{place}: neighbour {head!r} of {tail!r} is repeated")
        else:
            self.arcs[tail][head] = rank


def _is_directed(attributes: Mapping[str, object], place: str, *, default: bool) -> bool:
    for key in ("directed", "type"):
        word = str(attributes.get(key, "")).strip().casefold()
        if word in DIRECTIONS:
            return DIRECTIONS[word]
        if key == "directed" and word not in MISSING:
            return as_truth(attributes[key], "`directed`", place)
    return default


def _decoded(value: object, place: str) -> object:
    if not isinstance(value, str) or not value.lstrip().startswith("{"):
        return value
    try:
        return parse_document(value, "json")
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _renamed(lists: Any, rename: Callable[[str], Node]) -> Any:
    if isinstance(lists, dict):
        return {rename(name): _renamed(entry, rename) for name, entry in cast("dict[str, object]", lists).items()}
    if isinstance(lists, list):
        return [
            rename(item) if isinstance(item, str) else tuple(map(rename, item)) for item in cast("list[Any]", lists)
        ]
    return lists
