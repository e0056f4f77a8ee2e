"""Edge lists, as scripts, spreadsheets and networkx write them: two nodes a line, and perhaps a rank."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from unicodedata import normalize

from ..errors import InputError
from ..network import Node
from ..policies import LEAST_WEIGHT
from .attributes import DIRECTIONS, meaning
from .cells import ERROR_CELL, MISSING, decimal_mark, whole_number, with_decimal_point
from .columns import Layout, lay_out
from .rows import COMMENT, Row, Table, read_table
from .text import Warn
from .topology import Topology
from .values import as_name, shown, some_of, unexpected

_SAYS_DIRECTED = re.compile(r"[#%]\s*(directed graph|asym\b)", re.IGNORECASE)  # SNAP and KONECT
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u202a-\u202e\u2060\ufeff]")


def parse_edge_list(text: str, warn: Warn, *, directed: bool) -> Topology:
    """Lines are links both ways, unless `directed`. A rank is one node's opinion, so ranks make them arcs."""
    table = read_table(text)
    layout = lay_out(table, warn)
    layout.rows = _with_commented_rows(table, layout, warn)
    if not layout.rows and table.comments:
        raise InputError("the graph has no edges; lines that begin with # or % are comments, so quote such a name")
    if "#" in text:
        _cut_remarks(layout, warn)
    titles = {title for row in layout.rows for title, _ in row.attributes or ()}
    given = {*layout.columns, *(meaning("edge", title) for title in titles)}
    directed = directed or "rank" in given
    plain = not directed and given.isdisjoint(("directed", "type"))
    names = _names(layout, warn)
    topology = Topology({node: {} for node in names.values()}, oriented=True)
    for row, found in _edges(table, layout):
        place = f"line {row.line}"
        source, target = names[found.pop("source")], names[found.pop("target")]
        attributes = found | topology.read("edge", row.attributes, place) if row.attributes else found
        topology.add_edge(source, target, attributes, place, directed=directed or plain)
    if plain:
        _link_both_ways(topology, table, warn)
    _report_unread(layout, sorted(title for title in titles if meaning("edge", title) in (None, "label")), warn)
    _report_counts(layout, names, warn)
    return topology


def parse_rocketfuel(text: str) -> Topology:
    """Rocketfuel's weights and latencies: an arc and a number a line, with commas inside the names."""
    topology = Topology(policy=LEAST_WEIGHT)
    for line, cells, _, _ in read_table(text, " ").rows:
        if len(cells) != 3:
            raise unexpected(" ".join(cells), "two routers and a weight", f"line {line}")
        for end in cells[:2]:
            topology.arcs.setdefault(as_name(end, f"line {line}"), {})
        topology.add_edge(cells[0], cells[1], {"weight": cells[2]}, f"line {line}", directed=True)
    return topology


def _ends(row: Row, layout: Layout) -> list[str]:
    cells, source, target = row.cells, layout.columns["source"], layout.columns["target"]
    return [cells[source] if source < len(cells) else "", cells[target] if target < len(cells) else ""]


def _with_commented_rows(table: Table, layout: Layout, warn: Warn) -> Sequence[Row]:
    """A line that begins with `#` or `%` is a row after all if another row has its first cell for a node."""
    if not table.comments or not layout.rows:
        return layout.rows
    nodes = {end for row in layout.rows for end in _ends(row, layout)}
    top = layout.header.line if layout.header else 0
    widths = {len(row.cells) for row in layout.rows}
    found: list[Row] = []
    doubted: list[int] = []
    for row in (row for row in table.comments if row.line > top):
        first, ends = row.cells[0], _ends(row, layout)
        if first in nodes or (ERROR_CELL.fullmatch(first) and len(row.cells) > 1):
            found.append(row)
            nodes.update(ends)
        elif len(row.cells) in widths and first.strip("#%") and all(ends):
            touches = first.lstrip("#% ") in nodes or not nodes.isdisjoint(ends)
            doubted += [row.line] * (touches or not re.match(r"[#%]+\s", first))
    if doubted:
        warn(
            f"{_lines(doubted)} was skipped as a comment, but looks like an edge; quote a name that begins with # or %"
        )
    return sorted((*layout.rows, *found), key=lambda row: row.line) if found else layout.rows


def _cut_remarks(layout: Layout, warn: Warn) -> None:
    """Between commas, `Router # 1` is a name. `b # the long link` is the node `b`, if there is one, and a remark."""
    marked = [row for row in layout.rows if not row.quoted and any(map(COMMENT.search, row.cells[1:]))]
    nodes = {end for row in layout.rows for end in _ends(row, layout)} if marked else set[str]()
    kept: list[int] = []
    cut: list[int] = []
    for line, cells, _, _ in marked:
        at = next(at for at, cell in enumerate(cells) if at and COMMENT.search(cell))
        before, after = COMMENT.split(cells[at], maxsplit=1)
        is_end = at in (layout.columns["source"], layout.columns["target"])
        if is_end and before and (before.strip() not in nodes or after[:1].isdigit() or at < len(cells) - 1):
            kept.append(line)
        elif is_end or at >= max(layout.columns.values()):
            cells[at:] = [before.strip()]
            cut += [line] * is_end
    if kept:
        warn(f"{_lines(kept)}: the # was read as part of a name; give a comment a line of its own")
    if cut:
        warn(f"{_lines(cut)}: what follows the # was skipped as a comment; quote a name that holds one")


def _names(layout: Layout, warn: Warn) -> dict[str, Node]:
    """The node that each cell stands for."""
    names: dict[str, Node] = {}
    for row in layout.rows:
        ends = _ends(row, layout)
        if not all(ends) or (row.attributes is not None and any(row.cells[2:]) and not layout.header):
            raise InputError(f"line {row.line}: expected two nodes, not {shown(' '.join(row.cells).strip())}")
        for cell in ends:
            if cell not in names:
                names[cell] = as_name(cell, f"line {row.line}")
                if ERROR_CELL.fullmatch(cell):
                    raise InputError(f"line {row.line}: {shown(cell)} is a spreadsheet's error, not a node")
                if cell.lower() in MISSING:
                    warn(f"line {row.line}: {shown(cell)} was read as a node, though it may mean a missing value")
    whole = {cell: whole_number(name) for cell, name in names.items()}
    floats = [cell for cell, name in names.items() if whole[cell] != name]
    thousands = len(floats) < len(names) and any(re.search(r"[.,]000$", cell) for cell in floats)
    if floats and not thousands and all(name.removeprefix("-").isdecimal() for name in whole.values()):
        warn(f"the nodes are whole numbers, so {shown(floats[0])} was read as {whole[floats[0]]}, and so on")
        return whole
    _report_lookalikes(dict.fromkeys(names.values()), warn)
    return names


def _report_lookalikes(nodes: Collection[Node], warn: Warn) -> None:
    seen: dict[str, Node] = {}
    for node in nodes:
        if node.isascii() and node.isdecimal():
            look = node
        elif re.fullmatch(r"\d{1,3}([., '’]\d{3})+", node) and (digits := re.sub(r"\D", "", node)) in nodes:
            look = digits
        else:
            look = whole_number(" ".join(_INVISIBLE.sub("", normalize("NFKC", node)).split()))
        if (other := seen.setdefault(look.lstrip("0"), node)) != node:
            return warn(f"{other!a} and {node!a} were read as two nodes, though they may be one")


def _edges(table: Table, layout: Layout) -> Iterator[tuple[Row, dict[str, str]]]:
    """Each row's cells by their meaning."""
    marks: dict[str, str | None] = {}
    for name in layout.columns.keys() & {"rank", "weight"}:
        at = layout.columns[name]
        column = [cell for row in layout.rows for cell in row.cells[at : at + 1] if cell]
        points = table.separator in ", " and not any("," in cell for cell in column)
        marks[name] = "." if points else decimal_mark(column)
    for row in layout.rows:
        found = {name: row.cells[at] for name, at in layout.columns.items() if at < len(row.cells) and row.cells[at]}
        for name in marks.keys() & found.keys() if marks else ():
            if name == "rank" or marks[name]:
                found[name] = with_decimal_point(found[name], marks[name], f"line {row.line}")
        if "type" in found and found["type"].casefold() not in DIRECTIONS:
            raise unexpected(found["type"], "Directed or Undirected", f"line {row.line}")
        yield row, found


def _link_both_ways(topology: Topology, table: Table, warn: Warn) -> None:
    """Make links of the arcs, and say so if anything suggests that arcs were meant."""
    arcs = topology.arcs
    one_way = [(tail, head) for tail, heads in arcs.items() for head in heads if tail not in arcs[head]]
    said = [row.line for row in table.comments if _SAYS_DIRECTED.match(" ".join(row.cells))]
    if one_way and (said or len(one_way) < sum(map(len, arcs.values()))):
        sign = f"line {said[0]} says that the graph is directed" if said else "only some links are listed both ways"
        warn(f"{sign}, but every line was read as a link both ways; --format arcs reads it as one arc")
    for tail, head in one_way:
        arcs[head][tail] = None
        if (tail, head) in topology.weights:
            topology.weights[head, tail] = topology.weights[tail, head]
    topology.directed = False


def _report_unread(layout: Layout, attributes: Sequence[str], warn: Warn) -> None:
    at = max(layout.columns["source"], layout.columns["target"]) + 1
    codes = {cell for row in layout.rows for cell in row.cells[2:3]} if at == 2 else set[str]()
    caida = "-1" in codes and codes <= {"-1", "0", "1", "2"}
    advice = "; if the third has CAIDA's relationships, --format caida reads them" if caida else ""
    width = len(layout.header.cells) if layout.header else at
    if layout.unread:
        read = "those that are: source, target, rank, chosen, type, weight, relationship"
        warn(f"columns that were not read: {some_of(layout.unread)}{advice or f' ({read})'}")
    if longer := [row.line for row in layout.rows if any(row.cells[width:])]:
        if layout.header:
            warn(f"{_lines(longer)} has more cells than the header, and those were not read")
        else:
            advice = advice or "; for ranks, add the header `source target rank`"
            warn(f"line {longer[0]}: only the first two columns{' of nodes' * (at > 2)} were read{advice}")
    if attributes:
        warn(f"attributes of edges that were not read: {some_of([shown(title) for title in attributes])}")


def _report_counts(layout: Layout, names: Collection[str], warn: Warn) -> None:
    """Many programs begin with the numbers of nodes and edges, which look like an edge."""
    if not layout.header and len(layout.rows) > 1:
        first, *others = layout.rows
        if first.cells[1:] == [str(len(others))] and first.cells[0] in (str(len(names) - n) for n in range(3)):
            warn(
                f"line {first.line} was read as an edge, though it may count the nodes and the edges; if so, remove it"
            )


def _lines(numbers: Sequence[int]) -> str:
    return f"line {numbers[0]}" + (f" (like {len(numbers) - 1:,} more)" if len(numbers) > 1 else "")
