"""Names come from users' files, so each format needs its own way of keeping them as text."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

MOST_NAMES = 12

_TEX_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)
_TEX_LETTERS = dict(zip("ßøØæÆœŒłŁı", ("ss", "o", "O", "ae", "AE", "oe", "OE", "l", "L", "i"), strict=True))
_TEX_QUOTES = {"“": "``", "”": "''", "’": "'", "–": "--"}
TEX_MATHS = {
    "𝕆": r"\mathbb{O}",
    "′": "'",
    "→": r"\to",
    "…": r"\ldots",
    "¬": r"\neg",
    "∨": r"\vee",
    "∧": r"\wedge",
    "{": r"\{",
    "}": r"\}",
    **{"⇒": r"\Rightarrow", "⇔": r"\Leftrightarrow", "↔": r"\leftrightarrow", "⇝": r"\leadsto", "≻": r"\succ"},
    **{"∀": r"\forall", "∃": r"\exists", "∈": r"\in", "∉": r"\notin", "⊆": r"\subseteq", "∅": r"\emptyset"},
    **{"∪": r"\cup", "∩": r"\cap", "≠": r"\neq", "≤": r"\leq", "≥": r"\geq", "−": "-", "·": r"\cdot"},
    **{"⌊": r"\lfloor", "⌋": r"\rfloor", "⌈": r"\lceil", "⌉": r"\rceil", "†": r"\dagger", "§": r"\mathsection"},
}


def printable(name: str) -> str:
    """The name with its control characters spelt out, so that it cannot move a cursor or reverse a line."""
    if name.isprintable():
        return name
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in name)


def markdown_text(text: str) -> str:
    """Text that no Markdown reader takes for markup, in a paragraph, a list or a table."""
    escaped = re.sub(r"[\\`*_\[\]<>&|~$#@]|(?<=www)\.|:(?=\S)|!$", r"\\\g<0>", printable(text))
    return re.sub(r"^( *\d+(?=[.)])| *(?=[-+=]))(.)(?=[-= ]|$)", r"\1\\\2", escaped)


def dot_string(*lines: str) -> str:
    """A quoted DOT label. Graphviz reads both backslash escapes and HTML entities in one."""
    escaped = (printable(line).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for line in lines)
    return '"' + "\\n".join(escaped) + '"'


def tex_text(text: str) -> str:
    """ASCII that pdflatex sets with its default fonts. A character that they lack is shown by its code point."""
    return "".join(map(_tex_character, unicodedata.normalize("NFC", printable(text))))


def tex_can_set(char: str) -> bool:
    return not _tex_character(char).startswith("{[U+")


def _tex_character(char: str) -> str:
    if char in TEX_MATHS:
        return f"${TEX_MATHS[char]}$"
    if char in _TEX_QUOTES:
        return f"{{{_TEX_QUOTES[char]}}}"
    if char in _TEX_LETTERS:
        return f"{{\\{_TEX_LETTERS[char]}}}"
    if char in '\\"#$%&<>^_`|~':
        # The typewriter font has all of ASCII in place, whatever the document's font encoding.
        return f"\\texttt{{\\char{ord(char)}}}"
    if char in "-'![]?":
        return f"{{{char}}}{{}}"
    if char.isascii():
        return char
    level, plain = unicodedata.decomposition(char).partition(" ")[0], unicodedata.normalize("NFKD", char)
    if level in ("<sub>", "<super>") and plain.isascii() and plain.isalnum():
        return f"${'_' if level == '<sub>' else '^'}{{{plain}}}$"
    base, *marks = unicodedata.normalize("NFD", char)
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _TEX_ACCENTS:
        dotless = f"\\{base}" if base in "ij" else base
        return f"\\{_TEX_ACCENTS[marks[0]]}{{{dotless}}}"
    return f"{{[U+{ord(char):04X}]}}"


def listed(names: Iterable[str], most: int = MOST_NAMES) -> str:
    """ "a, b and c", cut short if the names are many."""
    shown = list(names)
    if len(shown) > most:
        shown[most - 1 :] = [f"{len(shown) - most + 1:,} more"]
    return " and ".join(filter(None, (", ".join(shown[:-1]), *shown[-1:])))


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or f'{noun}s'}"
