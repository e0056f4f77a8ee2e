"""Which format a file is in."""

from __future__ import annotations

import os
import re
from pathlib import Path

from .foreign import BY_SUFFIX

FORMATS = ("json", "toml", "graphml", "gml", "dot", "edges", "arcs", "caida", "rocketfuel")

_BY_SUFFIX = {
    **{f".{name}": name for name in FORMATS},
    **BY_SUFFIX,
    ".xml": "graphml",
    ".csv": "edges",
    ".tsv": "edges",
    ".gv": "dot",
    ".cyjs": "json",
    ".intra": "rocketfuel",
}
_DOT = re.compile(
    r'(?is)(?:\s|/\*.*?\*/|(?://|#)[^\n]*+)*+(?:strict\s+)?(?:di)?graph\b\s*+(?:"[^"]*"|[\w.]+)?\s*\{(?![\'}])'
)
_BY_FIRST_LINE = {
    "json": r"\{|\[\s*($|[\[{\d])",
    "graphml": r"<[?!]|<(\w+:)?graphml",
    "gml": r'(?i)graph\s*($|\[)|creator\s+"',
    "toml": r"""\[|["']?(sink|rankings|filters|start|variant|format)\b[^=|,;]*=""",
    "caida": r'[^|]*\|[^|]*\|[\s"]*-?\d',
    "rocketfuel": r"[^\s,]+,\+[^\s,]+\s+[^\s,]+(,\+[^\s,]+)?\s+[\d.]+\s*$",
}


def format_by_name(path: str | os.PathLike[str]) -> str | None:
    """What the extension says, in any case and under that of a compressor. It may name a format that is not read."""
    name = re.sub(r"\.(gz|bz2|xz)$", "", Path(path).name.lower())
    return _BY_SUFFIX.get(Path(name).suffix) or ("caida" if re.search(r"\.as-rel2?(\.txt)?$", name) else None)


def format_by_content(text: str) -> str:
    """What the first line that is no comment looks like. Anything else is taken for an edge list."""
    if _DOT.match(text):
        return "dot"
    line = re.search(r"^[^\S\n]*+([^\s#%].{0,200})", text, re.MULTILINE)
    return next((name for name, pattern in _BY_FIRST_LINE.items() if line and re.match(pattern, line[1])), "edges")
