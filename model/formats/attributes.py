"""Which attributes of nodes, edges and graphs mean something here, under whatever name."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Literal, TypeAlias

Kind: TypeAlias = Literal["node", "edge", "graph"]

UNREAD = "unread"
"""The meaning of an attribute that is not read, though its name suggests that it was meant to shape the network."""

_MEANINGS: dict[Kind, dict[str, str]] = {
    "node": {
        "label": "label",
        "name": "name|(igraph)?nxname",
        UNREAD: "(is)?(sink|destination)|filters?|rankings?|preferences|nexthop|start|chosen",
    },
    "edge": {
        "rank": "rank(s|ing|ings)?|rang|rango|ранг",
        "chosen": "(is)?chosen",
        "directed": "(is)?directed",
        "type": "type|direction",
        "weight": "weight|cost|metric",
        "label": "label|edgelabel",
        UNREAD: r".*(rank|pref|prio|chosen|choice|filter|nexthop).*|order|start|initial|rel|relation(ship)?|weights",
    },
    "graph": {
        "sink": "sink",
        "filters": "filters",
        UNREAD: "sinks|destination|filter|rankings?|start|variant|policy",
    },
}

EXACT = ("rank", "chosen", "directed", "sink", "filters")
"""Two values for one of these are a mistake. Of two labels, the first will do."""

DIRECTIONS = {"directed": True, "undirected": False, "mutual": False}
"""Gephi's words for an edge's `type`."""


def squeezed(title: str) -> str:
    """`Source Node`, `source_node` and R's `source.node` are one title."""
    return re.sub(r"[\W_]", "", title.casefold())


@lru_cache(maxsize=1024)
def meaning(kind: Kind, title: str) -> str | None:
    word = squeezed(title[:100])
    return next((name for name, pattern in _MEANINGS[kind].items() if re.fullmatch(pattern, word)), None)
