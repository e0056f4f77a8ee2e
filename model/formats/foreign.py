"""Formats that are not read. Most would pass for an edge list, so they are told apart and refused by name."""

from __future__ import annotations

import re
from itertools import islice

from ..errors import InputError
from .cells import is_number
from .rows import Table

BY_SUFFIX = {
    ".sif": "Cytoscape's SIF",
    ".tgf": "Trivial Graph Format",
    ".lgl": "LGL",
    ".adjlist": "an adjacency list",
    ".cch": "Rocketfuel's .cch",
    ".metis": "METIS",
    ".brite": "BRITE",
}

_BY_START = {
    "Pajek": r"(?i)\*(vertices|network|arcs|edges)\b",
    "SNDlib": r"\?SNDlib|(META|NODES)\s*\(\s*\n|(<\?xml[^>]*>\s*)?<network[^>]*sndlib",
    "BRITE": r"Topology:\s*\(",
    "Rocketfuel's .cch": r"-?\d+\s+(@\S*\s.*->|=\S+\s+r\d)",
    "GEXF": r"(<\?xml[^>]*>\s*)?<gexf",
    "XGMML": r"(?i)(<\?xml[^>]*>\s*)?<graph\s[^>]*xgmml",
    "LEDA": r"LEDA\.GRAPH",
    "DIMACS": r"(c(\s.*)?\n\s*)*+p\s+(edge|col|sp|max|min|cnf|tw)\s+\d+\s+\d+",
    "UCINET's DL": r"(?i)dl[\s,]+n\s*=",
    "GDF": r"(?i)nodedef>",
    "Tulip": r"\(tlp\b",
    "VNA": r"(?i)\*(node|tie) (data|properties)",
    "graph6": r">>(di)?(graph|sparse)6<<",
    "GT-ITM": r"GRAPH \(#nodes|\* GraphBase",
    "REPETITA": r"NODES \d+\s+label\s",
    "Mermaid": r"(graph|flowchart)\s+(TB|TD|BT|LR|RL)\s*[;\n](?!\s*\{)",
    "CAIDA's AS links": r"([TM]\t.*\n)*+[DI]\t\d[\d_,]*\t\d[\d_,]*\t\d",
    "CAIDA's ITDK": r"(link L|node N)\d+:",
    "a dump of BGP routes": r"(TABLE_DUMP2?|BGP4MP)\|",
    "networkx's drawing in text": r"[╙╟]── ",
    "Trivial Graph Format": r"(\d+( .*)?\n)++#[ \t]*\n\d+ \d+",
}
_BY_COMMENT = {"Matrix Market": r"%%MatrixMarket", "an adjacency list": r"#.*\n# GMT .*\n#"}
_OPEN = re.compile(r"[(\[]+[^()\[\]]*")
_ZERO = re.compile(r"0([.,]0*)?(e\+00)?")
_ARROW = re.compile(r"<?[-=]+>|<-+|--|[-–→←↔]")


def refusal(name: str) -> InputError:
    return InputError(f"this is {name}, which is not read; save it as GraphML, or as an edge list with a header")


def refuse_text(text: str) -> None:
    """Refuse the formats that show in how the text begins."""
    text = text.lstrip()
    line = re.search(r"^[^\S\n]*+(?=[^\s#%])", text, re.MULTILINE)
    for patterns, start in ((_BY_COMMENT, 0), (_BY_START, line.end() if line else 0)):
        for name, pattern in patterns.items():
            if (found := re.compile(pattern).match(text, start)) and (name != BY_SUFFIX[".tgf"] or _lists(found[0])):
                raise refusal(name)


def refuse_table(table: Table) -> None:
    """Refuse the formats that show only in the shape of a table with no header."""
    rows = [row.cells for row in table.rows]
    if not rows:
        return
    shapes = {
        "Inet": _is_inet(rows),
        "an adjacency matrix": _is_matrix(rows),
        "an adjacency list": all(row[0].endswith(":") for row in rows),
        "a list of arrows": all(len(row) > 2 and _ARROW.fullmatch(row[1]) for row in rows),
        "a list of pairs in brackets": all(_OPEN.fullmatch(row[0]) for row in rows),
        "Cytoscape's SIF": _is_sif(rows),
        "Cytoscape's table of edges, with no columns for their ends": {"SUID", "interaction"} <= set(rows[0]),
        "LGL": _is_lgl(table),
    }
    for name in (name for name, fits in shapes.items() if fits):
        raise refusal(name)


def _lists(start: str) -> bool:
    """Whether the lines above a lone `#` list nodes, as TGF's do, and are no edges above an empty comment."""
    *nodes, _, edge = (line.split() for line in start.split("\n"))
    ids = [node[0] for node in nodes]
    return set(edge) <= set(ids) and all(int(id[:18]) == n for n, id in enumerate(ids, int(ids[0][:18])))


def _is_inet(rows: list[list[str]]) -> bool:
    """The counts of nodes and links, each node with its place, and each link with its weight."""
    if len(rows[0]) != 2 or not all(cell.isdecimal() and len(cell) < 10 for cell in rows[0]):
        return False
    nodes = rows[1 : int(rows[0][0]) + 1]
    return 1 < len(nodes) < len(rows) - 1 and all(len(row) == 3 and row[0] == str(n) for n, row in enumerate(nodes))


def _is_matrix(rows: list[list[str]]) -> bool:
    top, size = rows[0], len(rows) - 1
    if size > 1 and len(top) in (size, size + 1) and top[-size:] == [row[0] for row in rows[1:]]:
        square = all(len(row) == size + 1 for row in rows[1:])
        return square and (size > 2 or bool(_ZERO.fullmatch(rows[1][1]) and (len(top) == size or not top[0])))
    if len(top) == size > 2 and not is_number(top[-1]):  # names above the columns only
        rows = rows[1:]
    elif len(top) == size + 1 > 3 and not top[0]:
        rows = [row[1:] for row in rows[1:]]
    return len(rows) > 2 and all(
        len(row) == len(rows) and _ZERO.fullmatch(row[n]) and all(map(is_number, row)) for n, row in enumerate(rows)
    )


def _is_sif(rows: list[list[str]]) -> bool:
    """A source, a kind of interaction, and targets. The kinds are no nodes, and some target is also a source."""
    if not all(len(row) != 2 for row in rows) or not (full := [row for row in rows if len(row) > 2]):
        return False
    kinds, sources = {row[1] for row in full}, {row[0] for row in rows}
    if kinds <= {"pp", "pd", "interacts with"}:
        return True
    chained = any(not sources.isdisjoint(row[2:]) for row in full)
    named = not all(is_number(row[0]) for row in full) and not any(map(is_number, kinds))
    return kinds.isdisjoint(sources) and chained and named and not all(is_number(row[2]) for row in full)


def _is_lgl(table: Table) -> bool:
    """Each `# node` is followed by its neighbours, one a line, perhaps with a weight."""
    heads = [row.cells for row in table.comments]
    if not heads or table.comments[0].line > table.rows[0].line or any(row[:-1] != ["#"] for row in heads):
        return False
    if not all(len(row.cells) < 3 and all(map(is_number, row.cells[1:])) for row in islice(table.rows, 100)):
        return False
    listed = {row.cells[0] for row in table.rows}
    return all(len(row.cells) == 1 for row in table.rows) or (len(heads) > 1 and any(row[1] in listed for row in heads))
