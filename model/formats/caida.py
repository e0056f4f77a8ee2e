"""CAIDA's AS relationships: `provider|customer|-1` and `peer|peer|0`, with or without a fourth field."""

from __future__ import annotations

import re
from functools import cache
from unicodedata import normalize

from ..errors import InputError
from ..network import Node
from ..policies import Relation
from .cells import ERROR_CELL, MISSING
from .text import Warn
from .topology import Topology
from .values import shown

_DOWN, _UP = (Relation.CUSTOMER, Relation.PROVIDER), (Relation.PROVIDER, Relation.CUSTOMER)
_RELATIONS = {"-1": _DOWN, "0": (Relation.PEER, Relation.PEER), "1": _UP, "2": (Relation.PEER, Relation.PEER)}
"""What the second AS is to the first, and the first to the second."""
_OLDER = _RELATIONS | {"-1": _UP, "1": _DOWN}
"""The older files list each link from both ends, and their signs are the other way round."""

_HEADER = "was skipped as a header; the columns were read as provider, customer and code"
_ROW = re.compile(r"[#%]\s?[^\s|,;]+([|,;\s])[^\s|,;]+\1(-1|[012])(\1\S*)?")


def parse_caida(text: str, warn: Warn) -> Topology:
    lines = text.split("\n")
    try:
        return _parse(lines, _RELATIONS, warn)
    except _OlderFile as found:
        topology = _parse(lines, _OLDER, warn)
        if not any(_field(_fields(line)[2]) == "-1" for line in lines):
            raise _no_row(found.number, lines[found.number - 1]) from None
        warn(f"line {found.number} has the code 1 of CAIDA's older files, so -1 was read as theirs: customer|provider")
        return topology


class _OlderFile(Exception):
    def __init__(self, number: int) -> None:
        self.number = number


def _parse(lines: list[str], codes: dict[str, tuple[Relation, Relation]], warn: Warn) -> Topology:
    relations: dict[Node, dict[Node, Relation]] = {}
    field = cache(_field)  # one string for each AS, not one for each mention
    noted: dict[str, list[int]] = {}
    for number, line in enumerate(map(str.strip, lines), start=1):
        if line[:1] in "#%" and not ERROR_CELL.match(line):
            if _ROW.fullmatch(line):
                noted.setdefault("was skipped as a comment, but looks like a link", []).append(number)
            continue
        first, second, code = _fields(line)
        first, second, code = field(first), field(second), field(code)
        if not (first and second and (pair := codes.get(code))):
            if re.fullmatch(r"sep=.?|[|,;\s]*", line):
                continue
            if relations or noted.get(_HEADER) or not all(re.search(r"[^\W\d]", cell) for cell in _fields(line)):
                raise _no_row(number, line)
            noted[_HEADER] = [number]
            continue
        if code == "1" and codes is _RELATIONS:
            raise _OlderFile(number)
        if code == "2":
            noted.setdefault("has siblings, which were read as peers", []).append(number)
        if first != second:
            if relations.setdefault(first, {}).setdefault(second, pair[0]) != pair[0]:
                noted.setdefault("contradicts an earlier line, which was kept", []).append(number)
            relations.setdefault(second, {}).setdefault(first, pair[1])
    for what, numbers in noted.items():
        warn(f"line {numbers[0]} {what}" + f" (such lines: {len(numbers):,})" * (what != _HEADER))
    return Topology.of_relations(relations)


def _fields(line: str) -> list[str]:
    """The first three. Spreadsheets save the bars as commas, semicolons or tabs."""
    fields = line.split("|") if "|" in line else re.split(r"\s*;\s*" if ";" in line else r"\s*,\s*|\s+", line.strip())
    return fields[:3] if len(fields) > 2 else [*fields, "", ""][:3]


def _field(text: str) -> str:
    """Empty unless it is one word, so that a spreadsheet's `1E+05` or `#REF!` does not pass for a new AS."""
    if text.isascii() and text.isdecimal():
        return text
    word = re.sub(r"(?<=\d)[.,]00?$", "", normalize("NFKC", text).strip().strip('"').replace("\u2212", "-"))
    return word if re.fullmatch(r"[\w-]+", word) and word.lower() not in (*MISSING, "inf") else ""


def _no_row(number: int, line: str) -> InputError:
    return InputError(f"line {number}: expected provider|customer|-1 or peer|peer|0, not {shown(line.strip())}")
