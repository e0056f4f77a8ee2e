"""Checks on the values found in a file. Each takes the place to name if it fails."""

from __future__ import annotations

import reprlib
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from difflib import get_close_matches
from itertools import islice
from typing import Any, cast

from ..errors import InputError
from ..network import Node


def clean(name: str) -> Node:
    """Names that look the same are the same: spaces around them go, and accents are composed."""
    return unicodedata.normalize("NFC", name.strip())


def as_name(value: object, place: str) -> Node:
    """A node's name. The number 7 and the text "7" are one node."""
    if type(value) is int and abs(value) < 10**100:
        return str(value)
    if not isinstance(value, str) or not (name := clean(value)):
        raise unexpected(value, "a node's name", place)
    if not name.isascii() and any(unicodedata.category(char) == "Cs" for char in name):
        raise InputError(f"{place}: the name {name!a} holds half a Unicode character")
    return name


def as_names(value: object, place: str) -> list[Node]:
    if not isinstance(value, list | tuple):
        raise unexpected(value, "a list of nodes", place)
    return [as_name(item, place) for item in cast("list[object]", value)]


def as_table(value: object, place: str) -> dict[str, Any]:
    """A JSON object or TOML table, with its keys cleaned as names are."""
    if not isinstance(value, Mapping):
        raise unexpected(value, "keys with values", place)
    table: dict[str, Any] = {}
    for key, item in cast("Mapping[object, object]", value).items():
        if (name := as_name(key, place)) in table:
            raise InputError(f"{place}: duplicate key {name!r}")
        table[name] = item
    return table


def check_keys(keys: Iterable[str], known: Collection[str], place: str) -> None:
    for key in keys:
        if key not in known:
            close = get_close_matches(key[:100].lower(), list(known), n=1)
            hint = f"did you mean {close[0]!r}?" if close else f"the keys are {', '.join(known)}"
            raise InputError(f"{place}: unknown key {shown(key)}; {hint}")


def unexpected(value: object, wanted: str, place: str) -> InputError:
    return InputError(f"{place}: expected {wanted}, not {shown(value)}")


def shown(value: object) -> str:
    """The value, cut short enough for a one-line message."""
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    return "a huge number" if isinstance(value, int) and abs(value) >= 10**100 else reprlib.repr(value)


def some_of(nodes: Collection[Node], most: int = 20, labels: Mapping[Node, str] | None = None) -> str:
    """The nodes with their labels, or the first few and how many more there are."""
    named = (f"{node} ({labels[node]})" if labels and node in labels else node for node in islice(nodes, most))
    return ", ".join(named) + (f" and {len(nodes) - most:,} more" if len(nodes) > most else "")
