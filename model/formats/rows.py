"""Delimited text as rows of cells: the separator, quotes, comments and networkx's trailing attributes."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from ..errors import InputError

_MARKS = "\t;|,"
_LINES_SAMPLED = 100
_ATTRIBUTES = re.compile(r"""\{(?:['"].*)?\}(?=\s*$)""")
_PAIR = re.compile(r"""['"]([^'"]*)['"]: *(?:'([^']*)'|"([^"]*)"|([^,}]*))""")
_TUPLES = re.compile(r'^\s*(\([^()"]*\))([\s,;|]+)(\([^()"]*\))')
_DECIMAL_COMMAS = re.compile(r"[^\s,;|]+\s+[^\s,;|]+(\s+-?\d+(,\d+)?)+")
COMMENT = re.compile(r"(?:^|\s)#(?:\s|$)")
"""What begins a remark at the end of a line."""


class Row(NamedTuple):
    line: int
    cells: list[str]
    attributes: Sequence[tuple[str, str]] | None = None
    """What networkx's trailing `{'rank': 1}` says."""
    quoted: bool = False


@dataclass
class Table:
    separator: str
    """A space stands for any run of blanks."""
    rows: list[Row]
    comments: list[Row]
    """The lines that begin with `#` or `%`, split like the others, since a name may begin so too."""


def read_table(text: str, separator: str | None = None) -> Table:
    lines = text.split("\n")
    sample = list(islice(_data_lines(lines), _LINES_SAMPLED))
    if sample and (note := re.fullmatch(r'"?sep=(.?)"?[,;\s]*', sample[0][1].lstrip())):  # Excel's
        lines[sample.pop(0)[0]] = ""
        separator = note[1] or None
    table = Table(separator or _separator([_split_attributes(line)[0] for _, line in sample]), [], [])
    numbered = enumerate(lines, start=1)
    for number, line in numbered:
        if line.strip():
            is_data = _is_data(line)
            row = _row(number, line, table.separator, numbered if is_data else None)
            if any(row.cells):
                (table.rows if is_data else table.comments).append(row)
    if table.separator == "\t":
        _close_up_tabs(table.rows)
    return table


def _data_lines(lines: Sequence[str]) -> Iterator[tuple[int, str]]:
    """A line that begins inside quotes is no comment."""
    inside = False
    for position, line in enumerate(lines):
        if inside or _is_data(line):
            inside ^= line.count('"') % 2 == 1
            yield position, line


def _is_data(line: str) -> bool:
    return line.lstrip()[:1] not in "#%"


def _split_attributes(line: str) -> tuple[str, list[tuple[str, str]] | None]:
    if line.startswith("("):  # networkx's grids have pairs for names, and it does not quote them
        line = _TUPLES.sub(r'"\1"\2"\3"', line)
    if not line.rstrip().endswith("}") or not (found := _ATTRIBUTES.search(line)):
        return line, None
    return line[: found.start()], [(key, "".join(value)) for key, *value in _PAIR.findall(found[0])]


def _separator(lines: Sequence[str]) -> str:
    """A mark that most lines have outside quotes, or else a space.

    Names may hold marks too. So the likeliest gives way if it chains no two lines together and another does.
    """
    bare = re.sub(r'"[^"]*"', lambda name: f"q{hash(name[0])}", "\n".join(lines)).split("\n")
    bare = [COMMENT.split(line.strip())[0] for line in bare]
    counts = {mark: sum(mark in line for line in bare) for mark in _MARKS}
    marks = sorted((mark for mark in _MARKS if 2 * counts[mark] > len(bare)), key=lambda mark: -counts[mark])
    if marks == [","] and all(_DECIMAL_COMMAS.fullmatch(line) for line in bare if "," in line):
        return " "
    if not marks or (marks[0] == "," and len({len(line.split()) for line in bare}) == 1):
        marks.append(" ")
    return next((mark for mark in marks if _chains(bare, mark)), marks[0])


def _chains(lines: Sequence[str], separator: str) -> bool:
    """Whether some name stands in two of the first three columns."""
    rows = [[cell.strip() for cell in line.split(separator.strip(" ") or None)] for line in lines]
    columns = [{row[column] for row in rows if column < len(row)} for column in range(2 if separator == " " else 3)]
    return len(set[str]().union(*columns)) < sum(map(len, columns))


def _row(number: int, line: str, separator: str, rest: Iterator[tuple[int, str]] | None) -> Row:
    """A quoted cell may run on into the `rest` of the lines. A comment has none, and its quotes need not match."""
    line, attributes = _split_attributes(line)
    if separator == "\t" and "\t" not in line.strip() and not line.lstrip().startswith('"'):
        separator = "\t" if line.endswith("\t") and rest and not line.endswith(" \t") else " "  # typed lists mix them
    if separator == " ":
        if "#" in line and rest:
            line = re.sub(r'("[^"]*")|\s#(?:\s.*|$)', lambda found: found[1] or "", line)
        if '"' not in line or not rest:
            return Row(number, line.split(), attributes)
        line = line.replace("\t", " ").strip()
    quoted = '"' in line
    cells = _quoted_cells(number, line, separator, rest) if quoted and rest else line.split(separator)
    return Row(number, [cell.strip() if rest else cell.strip().strip('"') for cell in cells], attributes, quoted)


def _quoted_cells(number: int, line: str, separator: str, rest: Iterator[tuple[int, str]]) -> list[str]:
    taken = [line + "\n"]

    def lines() -> Iterator[str]:
        yield taken[0]
        for _, following in rest:
            taken.append((following.rstrip() if separator == " " else following) + "\n")
            yield taken[-1]
        raise InputError(f"line {number}: this quote is never closed")

    escape = "\\" if re.search(rf'\\"(?!{re.escape(separator)}|$)', line) else None  # R's write.table
    try:
        cells = next(csv.reader(lines(), delimiter=separator, skipinitialspace=True, escapechar=escape))
        if len(taken) > 1:  # or a stray quote would swallow the lines up to the next one
            next(csv.reader(taken, delimiter=separator, skipinitialspace=True, escapechar=escape, strict=True))
    except InputError:
        raise
    except (csv.Error, TypeError, ValueError) as error:
        raise InputError(f"line {number}: a quote here is never closed, or is out of place") from error
    return cells


def _close_up_tabs(rows: Sequence[Row]) -> None:
    """Several tabs in a row line up columns if the table has no room for an empty cell there."""
    filled = Counter(sum(map(bool, row.cells)) for row in rows)
    width = max(filled, default=0)
    indented = not any(row.cells[0] for row in rows)
    for _, cells, _, _ in rows:
        while not cells[-1]:
            cells.pop()
        if len(cells) > width or indented:
            kept = cells[1:] if indented and len(cells) <= width + 1 and cells[1] else filter(None, cells)
            cells[:] = list(kept)
