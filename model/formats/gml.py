"""GML. networkx's reader refuses most of the Topology Zoo, whose files repeat labels and edges without saying so."""

from __future__ import annotations

import html
import re
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple, cast

from ..errors import InputError
from ..network import Filters, Node
from .text import MAX_NESTING, too_deep
from .topology import ATTRIBUTES, Topology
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
    own, inside = _attributes(graphs[0], ()), _children(graphs[0])
    if own.get("directed", "0") not in ("0", "1"):
        raise unexpected(own["directed"], "0 or 1", "directed")
    topology = Topology()
    for node in (entry for entry in inside if entry.key == "node"):
        found = _attributes(node, ["id"])
        topology.add_node(found["id"], found, f"line {node.line}")
    for edge in (entry for entry in inside if entry.key == "edge"):
        found = _attributes(edge, ["source", "target"])
        directed = own.get("directed") == "1"
        topology.add_edge(found["source"], found["target"], found, f"line {edge.line}", directed=directed)
    topology.describe(own)
    # networkx numbers the nodes and makes their names labels, so names in quotes are labels before they are ids.
    ids = {label: node for node, label in topology.labels.items()}
    if len(ids) == len(topology.labels):
        topology.filters = cast("Filters", _renamed(topology.filters, ids))
        if topology.sink and any(entry.key == "sink" and entry.quoted for entry in inside):
            topology.sink = ids.get(topology.sink, topology.sink)
    return topology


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
    return clean(re.sub(r"&#?\w{1,12};", lambda entity: html.unescape(entity[0]), value.strip('"')))


def _children(entry: _Entry) -> list[_Entry]:
    if isinstance(entry.value, str):
        raise unexpected(entry.value, f"`[` after `{entry.key}`", f"line {entry.line}")
    return entry.value


def _attributes(parent: _Entry, required: Collection[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for key, value, line, _ in _children(parent):
        if key in (*required, *ATTRIBUTES, "directed"):
            if key in found:
                raise InputError(f"line {line}: duplicate key {key!r}")
            if not isinstance(value, str):
                raise InputError(f"line {line}: {key!r} takes a number or a string, not a list")
            found[key] = value
    for key in required:
        if key not in found:
            raise InputError(f"line {parent.line}: this {parent.key} has no {key}")
    return found


def _renamed(lists: object, ids: Mapping[str, Node]) -> object:
    if isinstance(lists, dict):
        return {ids.get(name, name): _renamed(entry, ids) for name, entry in cast("dict[str, object]", lists).items()}
    return [ids.get(name, name) for name in cast("list[str]", lists)] if isinstance(lists, list) else lists
