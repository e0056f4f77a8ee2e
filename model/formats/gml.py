"""GML. networkx's reader refuses most of the Topology Zoo, whose files repeat labels and edges without saying so."""

from __future__ import annotations

import html
import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from ..errors import InputError
from .attributes import EXACT, UNREAD, Kind, meaning
from .cells import as_truth
from .text import MAX_NESTING, too_deep
from .topology import Topology
from .values import clean, shown, unexpected

_TOKEN = re.compile(r'#[^\n]*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')


class _Entry(NamedTuple):
    key: str
    value: str | list[_Entry]
    line: int
    quoted: bool = False


def parse_gml(text: str) -> Topology:
    graphs = [entry for entry in _entries(text) if entry.key == "graph"]
    if len(graphs) != 1:
        place = f"line {graphs[1].line}" if graphs else "top level"
        raise InputError(f"{place}: expected one `graph [ ... ]`, found {len(graphs)}")
    topology = Topology()
    inside = _children(graphs[0])
    own = _attributes(topology, "graph", graphs[0], ["directed"])
    directed = as_truth(own.get("directed", 0), "`directed`", f"line {graphs[0].line}")
    numbered = True
    for node in (entry for entry in inside if entry.key == "node"):
        found = _attributes(topology, "node", node, ["id"])
        numbered &= found["id"] == str(len(topology.arcs)) and ("label" in found or "name" in found)
        topology.add_node(found["id"], found, f"line {node.line}")
    drawn = re.match(r'\s*Creator\s+"yFiles', text)
    misdrawn: list[str] = []
    for edge in (entry for entry in inside if entry.key == "edge"):
        found = _attributes(topology, "edge", edge, ["source", "target"])
        topology.add_edge(str(found["source"]), str(found["target"]), found, f"line {edge.line}", directed=directed)
        if directed and drawn and not _has_arrow(edge):
            misdrawn.append(f"line {edge.line}")
    topology.doubt_direction(misdrawn, "`directed 0`")
    # networkx and igraph number the nodes from 0, and keep their names as labels. An id is never in quotes.
    quoted = all(entry.quoted for entry in inside if entry.key == "sink")
    topology.describe(own, by_label=numbered or quoted, sure=quoted)
    return topology


def _has_arrow(edge: _Entry) -> bool:
    """Whether yEd draws one arrowhead on it, at its target."""
    drawing = (entry for graphics in _children(edge) if graphics.key == "graphics" for entry in _children(graphics))
    arrows = [entry[:2] for entry in drawing if entry.key.endswith("arrow") and entry.value != "none"]
    return [key for key, _ in arrows] == ["targetarrow"] or arrows == [("arrow", "last")]


def _entries(text: str) -> list[_Entry]:
    """The file as nested lists of keys and values."""
    top: list[_Entry] = []
    open_lists = [(top, 0)]
    tokens = _tokens(text)
    for key, line in tokens:
        if key == "]" and len(open_lists) > 1:
            open_lists.pop()
            continue
        if not key[0].isalpha() and key[0] != "_":
            raise unexpected(key, "a GML key", f"line {line}")
        value, _ = next(tokens, ("]", line))
        entries = open_lists[-1][0]
        if value == "]":
            raise InputError(f"line {line}: the key {shown(key)} has no value")
        if value == "[":
            open_lists.append(([], line))
            entries.append(_Entry(key.lower(), open_lists[-1][0], line))
            if len(open_lists) > MAX_NESTING:
                raise too_deep(f"line {line}")
        else:
            entries.append(_Entry(key.lower(), _unquoted(value, line), line, quoted=value[0] == '"'))
    if len(open_lists) > 1:
        raise InputError(f"line {open_lists[-1][1]}: this `[` is never closed")
    return top


def _tokens(text: str) -> Iterator[tuple[str, int]]:
    line, counted = 1, 0
    for token in _TOKEN.finditer(text):
        line += text.count("\n", counted, token.start())
        counted = token.start()
        if not token[0].startswith("#"):
            yield token[0], line


def _unquoted(value: str, line: int) -> str:
    if value.count('"') == 1:
        raise InputError(f"line {line}: this string is never closed")
    # Only complete entities are replaced: the bare `&` of "R&copy" stays.
    text = value.strip('"')
    return clean(re.sub(r"&#?\w{1,12};", lambda entity: html.unescape(entity[0]), text) if "&" in text else text)


def _children(entry: _Entry) -> list[_Entry]:
    if isinstance(entry.value, str):
        raise unexpected(entry.value, f"`[` after `{entry.key}`", f"line {entry.line}")
    return entry.value


def _attributes(topology: Topology, kind: Kind, parent: _Entry, own: Collection[str]) -> dict[str, object]:
    """What `Topology.read` finds, and GML's `own` keys, which a node or an edge must have."""
    found: dict[str, object] = {}
    pairs: list[tuple[str, str]] = []
    for key, value, line, _ in _children(parent):
        if not isinstance(value, str):
            if key in own or meaning(kind, key) in EXACT:
                raise InputError(f"line {line}: {key!r} takes a number or a string, not a list")
            if meaning(kind, key) == UNREAD:
                pairs.append((key, ""))
        elif key not in own:
            pairs.append((key, value))
        elif key in found:
            raise InputError(f"line {line}: duplicate key {key!r}")
        else:
            found[key] = value
    for key in own:
        if key not in found and kind != "graph":
            raise InputError(f"line {parent.line}: this {parent.key} has no {key}")
    return found | topology.read(kind, pairs, f"line {parent.line}")
