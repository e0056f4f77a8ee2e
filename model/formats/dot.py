# pyright: reportUnknownMemberType=false, reportUnknownVariableType=false, reportUnknownArgumentType=false
"""DOT, parsed by Graphviz itself."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Generator
from contextlib import contextmanager, suppress
from typing import Any

from ..errors import InputError
from .attributes import meaning
from .text import MAX_NESTING, Warn, line_at, too_deep
from .topology import Topology
from .values import unexpected

_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"|/\*.*?(?:\*/|\Z)|(?://|#)[^\n]*|<(?:[^<>]|<[^<>]*+>)*+>|\w+|\S', re.DOTALL)
_ARROWS = {"forward": True, "back": True, "both": False, "none": False}


def parse_dot(text: str, warn: Warn) -> Topology:
    graph = _parsed(_prepared(text), warn)
    topology = Topology(oriented=True)
    titles = [title for title in list(graph.node_attr) if meaning("node", title)]
    for node in graph.nodes():
        place = f"node {str(node)!r}"
        given = [(title, value) for title, value in _values(node, titles) if value != r"\N"]
        topology.add_node(str(node), topology.read("node", given, place), place)
    titles = [title for title in list(graph.edge_attr) if meaning("edge", title) or title in ("dir", "style")]
    directed = bool(graph.is_directed())
    told: dict[str, None] = {}
    for edge in graph.edges():
        tail, head = map(str, edge)
        place, given = f"edge {tail!r} to {head!r}", dict(_values(edge, titles))
        arrows = given.get("dir", "forward" if directed else "none")
        if arrows not in _ARROWS:
            raise unexpected(arrows, "dir to be forward, back, both or none", place)
        if arrows == "back":
            tail, head = head, tail
            told["edges with dir=back were read as they are drawn, from the second node to the first"] = None
        if "invis" in given.get("style", ""):
            told["invisible edges were read like the others"] = None
        topology.add_edge(tail, head, topology.read("edge", given.items(), place), place, directed=_ARROWS[arrows])
    topology.warnings += told
    own = topology.read("graph", [pair for pair in graph.graph_attr.items() if pair[1]], "graph")
    topology.describe(own, by_label="Created by igraph" in text[:100])
    return topology


def _values(item: Any, titles: list[str]) -> list[tuple[str, str]]:
    """Asking by name brings in the defaults, which listing an item's attributes leaves out."""
    return [(title, value) for title in titles if (value := item.attr[title])]


def _prepared(text: str) -> str:
    """Refuse what Graphviz would drop without a word, and take out two words that would make it change the graph.

    `strict` merges repeated edges, whatever their ranks, and `charset` would have the text decoded twice.
    """
    depth, ended, opened = 0, False, False
    parts: list[str] = []
    copied = 0
    for token in _TOKEN.finditer(text):
        word = token[0]
        if word.startswith(("/*", "//", "#")):
            continue
        if ended and word != ";":
            raise InputError(f"line {line_at(text, token.start())}: expected one graph, but more follows its end")
        depth += (word == "{") - (word == "}")
        opened |= word == "{"
        ended = opened and not depth
        if depth > MAX_NESTING:
            raise too_deep(f"line {line_at(text, token.start())}")
        is_charset = word.strip('"') == "charset" and text[token.end() : token.end() + 20].lstrip().startswith("=")
        if is_charset or (word.lower() == "strict" and not opened):
            parts += text[copied : token.start()], "_charset" * is_charset
            copied = token.end()
        if ended and word == "}":
            parts.append(text[copied : token.end()])
            copied = len(text)
    return "".join(parts) + text[copied:]


def _parsed(text: str, warn: Warn) -> Any:
    import pygraphviz

    graph = None
    with _standard_error() as said, suppress(ValueError, LookupError):
        graph = pygraphviz.AGraph(string=text + "\n")
    complaint = " ".join("".join(said).split()).removeprefix("Error: ").removeprefix("Warning: ")
    if graph is None or "Error: " in "".join(said):
        raise InputError(f"not valid DOT: {complaint[:200] or 'it has no graph'}")
    if complaint:
        warn(f"Graphviz says: {complaint[:200]}")
    try:
        graph.nodes()
    except TypeError:
        raise InputError("Graphviz drops a node's name that begins with %; rename it") from None
    return graph


@contextmanager
def _standard_error() -> Generator[list[str]]:
    """Collect what C code writes there, since that is the only place where Graphviz names the line of a mistake."""
    import tempfile

    said: list[str] = []
    if sys.stderr:
        sys.stderr.flush()
    with tempfile.TemporaryFile() as file:
        saved = os.dup(2)
        try:
            os.dup2(file.fileno(), 2)
            yield said
        finally:
            os.dup2(saved, 2)
            os.close(saved)
        file.seek(0)
        said.append(file.read().decode(errors="replace"))
