"""CAIDA's AS relationships: `provider|customer|-1` and `peer|peer|0`, with or without a fourth field."""

from __future__ import annotations

import re
from functools import cache

from ..errors import InputError
from ..network import Node
from ..policies import Relation
from .edge_list import data_lines
from .text import Warn
from .topology import Topology
from .values import clean, shown

_RELATIONS = {"-1": (Relation.CUSTOMER, Relation.PROVIDER), "0": (Relation.PEER, Relation.PEER)}
"""What the second AS is to the first, and the first to the second."""


def parse_caida(text: str, warn: Warn) -> Topology:
    relations: dict[Node, dict[Node, Relation]] = {}
    field = cache(_field)  # one string for each AS, not one for each mention
    contradictions: list[int] = []
    for number, line in data_lines(text):
        # Spreadsheets save the bars as commas, semicolons or tabs.
        first, second, kind, *_ = *(line.split("|") if "|" in line else re.split(r"[,;]|\s+", line.strip())), "", ""
        first, second, pair = field(first), field(second), _RELATIONS.get(field(kind))
        if not (first and second and pair):
            if re.fullmatch(r"sep=.?|[|,;\s]*", line.strip()):
                continue
            raise InputError(f"line {number}: expected provider|customer|-1 or peer|peer|0, not {shown(line.strip())}")
        if first != second:
            if relations.setdefault(first, {}).setdefault(second, pair[0]) != pair[0]:
                contradictions.append(number)
            relations.setdefault(second, {}).setdefault(first, pair[1])
    if contradictions:
        count = len(contradictions)
        warn(f"line {contradictions[0]} contradicts an earlier line, which was kept (such lines: {count:,})")
    return Topology({node: dict.fromkeys(others) for node, others in relations.items()}, relations=relations)


def _field(text: str) -> str:
    """Empty unless it is one word, so that a spreadsheet's `1E+05` or `#REF!` does not pass for a new AS."""
    word = clean(text).strip('"')
    return word if re.fullmatch(r"[\w-]+", word) else ""
