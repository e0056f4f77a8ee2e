"""GraphML, read straight from expat: that gives line numbers, and lets entities be refused before any is expanded."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from xml.parsers import expat

from ..errors import InputError
from .attributes import Kind, meaning
from .text import MAX_NESTING, too_deep
from .topology import Topology
from .values import unexpected

_DIRECTED = {"directed": True, "true": True, "1": True, "undirected": False, "false": False, "0": False}


@dataclass(slots=True)
class _Element:
    tag: str
    """Without its namespace prefix."""
    attributes: dict[str, str]
    line: int
    children: list[_Element]
    text: list[str]

    @property
    def place(self) -> str:
        return f"line {self.line}"

    def all(self, tag: str) -> list[_Element]:
        return [child for child in self.children if child.tag == tag]

    def need(self, attribute: str) -> str:
        if attribute not in self.attributes:
            raise InputError(f"{self.place}: this <{self.tag}> has no {attribute}")
        return self.attributes[attribute].strip()


def parse_graphml(text: str) -> Topology:
    root = _parse_xml(text)
    if root.tag != "graphml":
        raise InputError(f"{root.place}: expected <graphml>, not <{root.tag}>")
    if len(graphs := root.all("graph")) != 1:
        raise InputError(f"{(graphs or [root])[-1].place}: expected one <graph>, found {len(graphs)}")
    topology = Topology()
    keys = _Keys(root, topology)
    nested = list(_with_nested(graphs[0]))
    for node in (node for graph in nested for node in graph.all("node")):
        drawn = [("label", label) for label in _drawn_texts(node, "NodeLabel")]
        topology.add_node(node.need("id"), keys.values("node", node, drawn), node.place)
    misdrawn: list[str] = []
    for graph in nested:
        for hyperedge in graph.all("hyperedge"):
            raise InputError(f"{hyperedge.place}: a hyperedge has no meaning in a network")
        default = _is_directed(graph, "edgedefault", default=False)
        for edge in graph.all("edge"):
            directed = _is_directed(edge, "directed", default=default)
            drawn = [("label", label) for label in _drawn_texts(edge, "EdgeLabel")]
            found = keys.values("edge", edge, [*drawn, *edge.attributes.items()])
            topology.add_edge(edge.need("source"), edge.need("target"), found, edge.place, directed=directed)
            for arrows in _drawn(edge, "Arrows") if directed else ():
                if [arrows.attributes.get(end, "none") == "none" for end in ("source", "target")] != [True, False]:
                    misdrawn.append(edge.place)
    topology.doubt_direction(misdrawn, 'edgedefault="undirected"')
    topology.describe(keys.values("graph", graphs[0], []))
    return topology


class _Keys:
    """The <key> declarations, which say what each <data> element means. Cytoscape uses an id once for each kind."""

    def __init__(self, root: _Element, topology: Topology) -> None:
        self.topology = topology
        self.titles: dict[tuple[str, str], str] = {}
        self.any_kind: dict[str, str] = {}
        self.defaults: dict[str, list[tuple[str, str]]] = {"graph": [], "node": [], "edge": []}
        for key in root.all("key"):
            id, domain = key.need("id"), key.attributes.get("for", "all")
            title = self.any_kind[id] = key.attributes.get("attr.name", id).strip().lower()
            if self.titles.setdefault((domain, id), title) != title:
                raise InputError(f"{key.place}: duplicate key {id!r}")
            for kind, defaults in self.defaults.items():
                if domain in (kind, "all"):
                    defaults += [(title, "".join(default.text)) for default in key.all("default")]

    def values(self, kind: Kind, element: _Element, others: list[tuple[str, str]]) -> dict[str, object]:
        """The element's data, before `others` and the defaults."""
        given: dict[str, tuple[str, str]] = {}
        for data in element.all("data"):
            id, value = data.need("key"), "".join(data.text)
            if (title := self.titles.get((kind, id), self.any_kind.get(id))) is None:
                raise InputError(f"{data.place}: unknown key {id!r}")
            if meaning(kind, title) and given.setdefault(id, (title, value))[1] != value:
                raise InputError(f"{data.place}: duplicate key {title!r}")
        found: dict[str, object] = {}
        for pairs in filter(None, (self.defaults[kind], others, given.values())):
            found |= self.topology.read(kind, pairs, element.place)
        return found


def _with_nested(graph: _Element) -> Iterator[_Element]:
    """The graph and those inside its nodes and edges, which editors use for groups."""
    graphs = [graph]
    for outer in graphs:
        yield outer
        graphs += [inner for child in outer.children for inner in child.all("graph")]


def _drawn(element: _Element, tag: str) -> list[_Element]:
    """yEd keeps labels and arrowheads in the description of a shape."""
    return [part for data in element.children for shape in data.children for part in shape.all(tag)]


def _drawn_texts(element: _Element, tag: str) -> list[str]:
    return ["".join(label.text) for label in _drawn(element, tag)]


def _is_directed(element: _Element, attribute: str, *, default: bool) -> bool:
    if attribute not in element.attributes:
        return default
    if (word := element.need(attribute).lower()) not in _DIRECTED:
        raise unexpected(word, f"{attribute} to say directed or undirected, true or false", element.place)
    return _DIRECTED[word]


def _parse_xml(text: str) -> _Element:
    body = text.lstrip()  # XML allows nothing before its declaration
    skipped = text.count("\n", 0, len(text) - len(body))
    parser = expat.ParserCreate()
    open_elements = [_Element("", {}, 0, [], [])]

    def place() -> str:
        return f"line {parser.CurrentLineNumber + skipped}"

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(open_elements) > MAX_NESTING:
            raise too_deep(place())
        element = _Element(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber + skipped, [], [])
        open_elements[-1].children.append(element)
        open_elements.append(element)

    def doctype(name: str, system_id: str | None, public_id: str | None, has_declarations: bool) -> None:
        if has_declarations:
            raise InputError(f"{place()}: declarations in a DOCTYPE are refused, as entities can expand without bound")

    def undefined(name: str, is_parameter: bool) -> None:
        raise InputError(f"{place()}: undefined entity {name!r}")

    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda tag: open_elements.pop()
    parser.CharacterDataHandler = lambda data: open_elements[-1].text.append(data)
    parser.StartDoctypeDeclHandler = doctype
    parser.SkippedEntityHandler = undefined
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise InputError(f"line {error.lineno + skipped}, column {error.offset + 1}: not valid XML: {cause}") from None
    return open_elements[0].children[0]
