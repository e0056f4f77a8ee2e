"""The reader of each format of topology that is not JSON."""

from __future__ import annotations

from .caida import parse_caida
from .detect import FORMATS
from .dot import parse_dot
from .edge_list import parse_edge_list, parse_rocketfuel
from .foreign import refusal, refuse_text
from .gml import parse_gml
from .graphml import parse_graphml
from .text import Warn
from .topology import Topology


def parse_topology(text: str, format: str, warn: Warn) -> Topology:
    refuse_text(text)
    if format not in FORMATS:
        raise refusal(format)
    readers = {
        "graphml": lambda: parse_graphml(text),
        "gml": lambda: parse_gml(text),
        "dot": lambda: parse_dot(text, warn),
        "caida": lambda: parse_caida(text, warn),
        "rocketfuel": lambda: parse_rocketfuel(text),
    }
    return readers[format]() if format in readers else parse_edge_list(text, warn, directed=format == "arcs")
