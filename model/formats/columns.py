"""What the columns of an edge list hold: its header if it has one, and any column that only numbers the rows."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from ..errors import InputError
from .attributes import DIRECTIONS, EXACT, RELATIONSHIPS, meaning, squeezed
from .cells import is_number
from .foreign import refuse_table
from .rows import Row, Table
from .text import Warn
from .values import shown

_ENDS = """
    source/target source/destination source/dest src/dst src/dest src/tgt src/target from/to tail/head node/neighbour
    node/neighbor node/nexthop origin/destination quelle/ziel von/nach source/cible origine/destination origen/destino
    origem/destino origine/destinazione bron/doel van/naar źródło/cel источник/цель 起点/终点 源/目标
"""
_PAIRS = [pair.split("/") for pair in _ENDS.split()]
_AFFIX = re.compile(r"^(?:node|vertex|id)(?=.{2})(?!id$|name$)|(?<=.{2})(?:node|vertex|router|asn?)?(?:id|name)?$")
_INDEX = re.compile(r"|index|unnamed0|x|1")
"""What pandas and R call the column of row numbers, as they write it or once they have read it back."""
_TITLE_LINES = 10
_WORDS = {"type": DIRECTIONS.keys(), "relationship": RELATIONSHIPS.keys()}
"""Columns with these titles may be about anything, so they count only if they hold one of the words."""


@dataclass
class Layout:
    rows: Sequence[Row]
    """Those below the header."""
    columns: dict[str, int] = field(default_factory=lambda: {"source": 0, "target": 1})
    header: Row | None = None
    unread: list[str] = field(default_factory=list[str])
    """The titles of the other columns."""


def lay_out(table: Table, warn: Warn) -> Layout:
    rows = table.rows
    for position, row in enumerate(rows[:_TITLE_LINES]):
        if (ends := _named_ends(row.cells)) and _is_header(rows, position, ends, warn):
            if position:
                warn(f"line {row.line} names the columns, so what stands above it was skipped")
            return _under(row, rows[position + 1 :], ends, warn)
    if commented := _commented_header(table):
        return _under(commented[0], rows, commented[1], warn)
    refuse_table(table)
    if ends := _unnamed_ends(rows):
        first, second = (shown(rows[0].cells[end]) for end in ends)
        warn(f"line {rows[0].line} was taken for a header, with the nodes under {first} and {second}")
        return _under(rows[0], rows[1:], ends, warn)
    if rows and any(
        meaning("edge", cell) in EXACT and not _recurs([cell], rows[0], rows) for cell in rows[0].cells[1:]
    ):
        raise InputError(f"line {rows[0].line}: this header has no two columns of nodes; call them source and target")
    if _counts_rows(rows) and all(len(row.cells) > 2 and not any(map(is_number, row.cells[1:3])) for row in rows):
        warn("the first column was taken for row numbers, and the next two for the nodes")
        return Layout(rows, {"source": 1, "target": 2})
    if table.separator == "," and len(rows) > 1 and rows[0].cells == ["0", "1"] and not _recurs(["0"], rows[0], rows):
        warn(f"line {rows[0].line} was read as an edge, though it may be pandas' header; if so, write source,target")
    elif len(rows) > 1 and all(len(row.cells) > 2 for row in rows) and _counts_rows(rows):
        warn("the first column was read as nodes, though it may number the rows; a header would settle it")
    return Layout(rows)


def _named_ends(cells: Sequence[str]) -> tuple[int, int] | None:
    words = [squeezed(cell[:100]) for cell in cells]
    for titles in (words, [_AFFIX.sub("", word) for word in words]):
        for source, target in _PAIRS:
            if source in titles and target in titles:
                return titles.index(source), titles.index(target)
    return None


def _recurs(names: Sequence[str], header: Row, rows: Sequence[Row]) -> bool:
    wanted = set(names)
    return any(not wanted.isdisjoint(row.cells) and row.cells != header.cells for row in rows)


def _is_header(rows: Sequence[Row], position: int, ends: tuple[int, int], warn: Warn) -> bool:
    """Nodes may be called `head` and `tail`. Then other rows have them too."""
    row = rows[position]
    names = [row.cells[end] for end in ends]
    if any(meaning("edge", cell) for cell in row.cells) or not _recurs(names, row, rows):
        return True
    if position:
        return False
    header = "head" not in map(squeezed, names)
    warn(f"line {row.line} was taken for {'a header' if header else 'an edge'}, though it could be either")
    return header


def _commented_header(table: Table) -> tuple[Row, tuple[int, int]] | None:
    """NumPy and SNAP put the header in a comment."""
    first = table.rows[0] if table.rows else Row(0, [])
    for row in reversed([row for row in table.comments if row.line < first.line]):
        cells = " \0".join(row.cells).lstrip("#% ").removeprefix("\0").split(" \0")
        if len(cells) == len(first.cells) and (ends := _named_ends(cells)) and abs(ends[0] - ends[1]) == 1:
            return Row(row.line, cells), ends
    return None


def _unnamed_ends(rows: Sequence[Row]) -> tuple[int, int] | None:
    """The columns of the nodes, if the first row is a header in words that do not say which is the source."""
    if not rows or len(titles := rows[0].cells) < 2 or all(row.cells == titles for row in rows):
        return None
    words = [squeezed(title[:100]) for title in titles]
    if not titles[0] and len(titles) > 2 and all(row.cells[0] for row in rows[1:]):
        skipped = 1
    elif _recurs([title for title in titles if title], rows[0], rows) or any(map(is_number, titles)):
        return None
    else:
        skipped = int(len(titles) > 2 and words[0] in ("id", "index", "unnamed0", "x") and _counts_rows(rows[1:]))
    for column in range(skipped, len(words) - 1):  # V1 and V2, node_a and node_b
        one, other = words[column : column + 2]
        if one[:-1] == other[:-1] != "" and one[-1] + other[-1] in ("01", "12", "ab"):
            return column, column + 1
    free = [column for column, title in enumerate(titles) if column >= skipped and not meaning("edge", title)]
    numeric = (all(is_number(cell) for row in rows[1:] for cell in row.cells[at : at + 1]) for at in range(len(titles)))
    if len(free) > 1 and (len(free) < len(titles) or (len(titles) <= len(rows[1].cells) and any(numeric))):
        return free[0], free[1]
    return None


def _counts_rows(rows: Sequence[Row]) -> bool:
    return any(all(row.cells[0] == str(n) for n, row in enumerate(rows, start)) for start in (0, 1))


def _under(header: Row, rows: Sequence[Row], ends: tuple[int, int], warn: Warn) -> Layout:
    rows = [row for row in rows if row.cells != header.cells]  # files that were joined repeat it
    if _has_row_names(header, rows):
        warn(f"line {header.line} has one cell fewer than the rows, so their first was taken for the row's name")
        header, ends = header._replace(cells=["", *header.cells]), (ends[0] + 1, ends[1] + 1)
    layout = Layout(rows, {"source": ends[0], "target": ends[1]}, header)
    words = [squeezed(title) for title in header.cells]
    for column, title in enumerate(header.cells):
        name = meaning("edge", title)
        if column in ends:
            continue
        if words[column] in (words[end] for end in ends) or (name in EXACT and name in layout.columns):
            raise InputError(f"line {header.line}: duplicate column {name or title.lower()!r}")
        cells = (cell for row in rows for cell in row.cells[column : column + 1])
        if name in _WORDS and not any(squeezed(cell) in _WORDS[name] for cell in cells):
            layout.unread.append(shown(title))
        elif name in (*EXACT, *_WORDS, "weight") and name not in layout.columns:
            layout.columns[name] = column
        elif (column or not _INDEX.fullmatch(words[0])) and (title or any(cells)):
            layout.unread.append(shown(title) if title else f"number {column + 1}")
    return layout


def _has_row_names(header: Row, rows: Sequence[Row]) -> bool:
    """R's `write.table` begins each row with its name, and has no title for that."""
    longer = rows and all(len(row.cells) == len(header.cells) + 1 and row.cells[-1] for row in rows)
    if not longer or len({row.cells[0] for row in rows}) < len(rows):
        return False
    numbered = all(row.cells[0].isdecimal() for row in rows)
    if numbered and ((header.quoted and rows[0].quoted) or not any(is_number(row.cells[1]) for row in rows)):
        return not any(is_number(row.cells[2]) for row in rows) or header.quoted or _counts_rows(rows)
    if _counts_rows(rows):
        raise InputError(
            f"line {header.line}: the header has one cell fewer than the rows, whose first column may be row numbers "
            "or nodes; give every column a title"
        )
    return False
