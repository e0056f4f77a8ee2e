"""Which attributes of nodes, edges and graphs mean something here, under whatever name."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Literal, TypeAlias

from ..policies import Relation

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
        "relationship": "rel|relation(ship)?",
        "label": "label|edgelabel",
        UNREAD: r".*(rank|pref|prio|chosen|choice|filter|nexthop).*|order|start|initial|customer|provider|weights",
    },
    "graph": {
        "sink": "sink",
        "filters": "filters",
        "paths": "paths",
        "policy": "policy",
        UNREAD: "sinks|destination|filter|rankings?|rankedpaths|relationships|start|variant",
    },
}

EXACT = ("rank", "chosen", "directed", "sink", "filters", "paths")
"""Two values for one of these are a mistake. Of two labels, the first will do."""

DIRECTIONS = {"directed": True, "undirected": False, "mutual": False}
"""Gephi's words for an edge's `type`."""


RELATIONSHIPS = {
    **dict.fromkeys(("p2c", "providercustomer", "providertocustomer"), Relation.CUSTOMER),
    **dict.fromkeys(("p2p", "peer", "peers", "peerpeer", "peertopeer"), Relation.PEER),
    **dict.fromkeys(("c2p", "customerprovider", "customertoprovider"), Relation.PROVIDER),
}
"""What an edge's target is to its source. A bare `customer` would not say which end is meant."""


def squeezed(title: str) -> str:
    """`Source Node`, `source_node` and R's `source.node` are one title."""
    return re.sub(r"[\W_]", "", title.casefold())


@lru_cache(maxsize=1024)
def meaning(kind: Kind, title: str) -> str | None:
    word = squeezed(title[:100])
    return next((name for name, pattern in _MEANINGS[kind].items() if re.fullmatch(pattern, word)), None)
