"""GraphML, read straight from expat: that gives line numbers, and lets entities be refused before any is expanded."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from xml.parsers import expat

from ..errors import InputError
from .text import MAX_NESTING, too_deep
from .topology import ATTRIBUTES, Topology
from .values import unexpected

_DIRECTED = {"directed": True, "true": True, "1": True, "undirected": False, "false": False, "0": False}


@dataclass(slots=True)
class _Element:
    tag: str
    """Without its namespace prefix."""
    attributes: dict[str, str]
    place: str
    children: list[_Element]
    text: list[str]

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
    keys = _Keys(root)
    topology = Topology()
    nested = list(_with_nested(graphs[0]))
    for node in (node for graph in nested for node in graph.all("node")):
        topology.add_node(node.need("id"), _drawn_label(node) | keys.values(node), node.place)
    for graph in nested:
        for hyperedge in graph.all("hyperedge"):
            raise InputError(f"{hyperedge.place}: a hyperedge has no meaning in a network")
        default = _is_directed(graph, "edgedefault", default=False)
        for edge in graph.all("edge"):
            directed = _is_directed(edge, "directed", default=default)
            topology.add_edge(
                edge.need("source"), edge.need("target"), keys.values(edge), edge.place, directed=directed
            )
    topology.describe(keys.values(graphs[0]))
    return topology


class _Keys:
    """The <key> declarations, which say what each <data> element means."""

    def __init__(self, root: _Element) -> None:
        self.names: dict[str, str] = {}
        self.defaults: dict[str, dict[str, str]] = {"graph": {}, "node": {}, "edge": {}}
        for key in root.all("key"):
            if (id := key.need("id")) in self.names:
                raise InputError(f"{key.place}: duplicate key {id!r}")
            name = self.names[id] = key.attributes.get("attr.name", id).strip().lower()
            for kind, defaults in self.defaults.items():
                if name in ATTRIBUTES and key.attributes.get("for", "all") in (kind, "all"):
                    defaults.update((name, "".join(default.text)) for default in key.all("default"))

    def values(self, element: _Element) -> dict[str, str]:
        found: dict[str, str] = {}
        for data in element.all("data"):
            if (name := self.names.get(data.need("key"))) is None:
                raise InputError(f"{data.place}: unknown key {data.need('key')!r}")
            if name in found:
                raise InputError(f"{data.place}: duplicate key {name!r}")
            if name in ATTRIBUTES:
                found[name] = "".join(data.text)
        return self.defaults[element.tag] | found


def _with_nested(graph: _Element) -> Iterator[_Element]:
    """The graph and those inside its nodes, which editors use for groups."""
    graphs = [graph]
    for outer in graphs:
        yield outer
        graphs += [inner for node in outer.all("node") for inner in node.all("graph")]


def _drawn_label(node: _Element) -> dict[str, str]:
    """yEd keeps a node's label in the description of its shape."""
    labels = [label for data in node.all("data") for shape in data.children for label in shape.all("NodeLabel")]
    return {"label": "".join(labels[0].text)} if labels else {}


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
    open_elements = [_Element("", {}, "", [], [])]

    def place() -> str:
        return f"line {parser.CurrentLineNumber + skipped}"

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(open_elements) > MAX_NESTING:
            raise too_deep(place())
        element = _Element(tag.rpartition(":")[2], attributes, place(), [], [])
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
