"""Edge lists, as scripts, spreadsheets and networkx write them: two nodes a line, and perhaps a rank."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator, Sequence

from ..errors import InputError
from .text import Warn
from .topology import Topology
from .values import as_name, shown

_SEPARATORS = "\t;,|"
_HEADINGS = (
    ("source", "target"),
    ("source", "destination"),
    ("src", "dst"),
    ("from", "to"),
    ("tail", "head"),
    ("node", "neighbour"),
    ("node", "neighbor"),
)
_LINES_SAMPLED = 100


def parse_edge_list(text: str, warn: Warn, *, directed: bool) -> Topology:
    """Lines are links both ways, unless `directed`. A rank is one node's opinion, so ranks make them arcs."""
    rows = list(_rows(text))
    skip, columns = _header(rows)
    if skip > 1:
        warn(f"line {rows[skip - 1][0]} names the columns, so what stands above it was skipped")
    directed = directed or "rank" in columns or any("rank" in attributes for _, _, attributes in rows)
    topology = Topology()
    ignored: list[int] = []
    for number, cells, attributes in rows[skip:]:
        place = f"line {number}"
        found = {name: cells[column] for name, column in columns.items() if column < len(cells) and cells[column]}
        if "source" not in found or "target" not in found:
            raise InputError(f"{place}: expected two nodes, not {shown(' '.join(cells))}")
        for end in (found["source"], found["target"]):
            topology.arcs.setdefault(as_name(end, place), {})
        found |= attributes
        topology.add_edge(found["source"], found["target"], found, place, directed=directed)
        if not skip and any(cells[2:]):
            ignored.append(number)
    if ignored:
        warn(f"line {ignored[0]}: only the first two columns were read; for ranks, add the header `source target rank`")
    return topology


def data_lines(text: str) -> Iterator[tuple[int, str]]:
    """The numbered lines that are neither blank nor comments."""
    for number, line in enumerate(text.split("\n"), start=1):
        if (content := line.strip()) and content[0] not in "#%":
            yield number, line


def _rows(text: str) -> Iterator[tuple[int, list[str], dict[str, str]]]:
    """Each line's number and cells, and what networkx's trailing `{'rank': 1}` says."""
    lines = [(number, *_without_attributes(line)) for number, line in data_lines(text)]
    if lines and re.fullmatch("sep=.?", lines[0][1].strip()):  # Excel's note on the separator
        del lines[0]
    separator = _separator([line for _, line, _ in lines[:_LINES_SAMPLED]])
    for number, line, attributes in lines:
        cells = _split(line, separator, number)
        if separator == "\t" and sum(map(bool, cells)) == 1:  # typed lists mix tabs with spaces
            cells = _split(line, " ", number)
        if any(cells):
            yield number, cells, attributes


def _without_attributes(line: str) -> tuple[str, dict[str, str]]:
    if not (opening := re.search(r"\{['}]", line)) or not line.rstrip().endswith("}"):
        return line, {}
    pairs = re.findall(r"'(rank|chosen)': ([^,}]*)", line[opening.start() :])
    return line[: opening.start()], dict(pairs)


def _separator(lines: Sequence[str]) -> str:
    """The mark that most lines have outside quotes; a space if there is none."""
    bare = [re.sub(r'"[^"]*"', "x", line).strip() for line in lines]
    counts = {mark: sum(mark in line for line in bare) for mark in _SEPARATORS}
    best = max(counts, key=counts.__getitem__)
    return best if 2 * counts[best] > len(lines) else " "


def _split(line: str, separator: str, number: int) -> list[str]:
    if '"' not in line:
        line = re.split(r"\s#(?:\s|$)", line, maxsplit=1)[0]
        return line.split() if separator == " " else _trimmed(line.split(separator), separator)
    if separator == " ":
        line = line.replace("\t", " ").strip()
    try:
        return _trimmed(next(csv.reader([line], delimiter=separator, skipinitialspace=True)), separator)
    except csv.Error as error:
        raise InputError(f"line {number}: {error}") from None


def _trimmed(cells: Sequence[str], separator: str) -> list[str]:
    """Several tabs in a row line up columns; several commas leave cells empty."""
    return [cell.strip() for cell in cells if cell.strip() or separator != "\t"]


def _header(rows: Sequence[tuple[int, list[str], object]]) -> tuple[int, dict[str, int]]:
    """How many rows to skip, and where the columns are. A title may stand above the header."""
    for position, (number, cells, _) in enumerate(rows[:5]):
        titles = [cell.lower() for cell in cells]
        for source, target in _HEADINGS:
            if source in titles and target in titles:
                names = {"source": source, "target": target, "rank": "rank", "chosen": "chosen"}
                for title in (title for title in names.values() if titles.count(title) > 1):
                    raise InputError(f"line {number}: duplicate column {title!r}")
                return position + 1, {name: titles.index(title) for name, title in names.items() if title in titles}
    return 0, {"source": 0, "target": 1}
