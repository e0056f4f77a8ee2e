"""A report, before it is HTML, Markdown or LaTeX. Every string in it is plain text, and each writer escapes it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Literal, NamedTuple, TypeAlias

from ..drawing.exhibit import Exhibit
from ..drawing.plots import Plot

Tone: TypeAlias = Literal["good", "fair", "bad", "open", "plain"]


@dataclass(frozen=True)
class Link:
    text: str
    target: str


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Badge:
    text: str
    tone: Tone
    target: str = ""


class Piece(NamedTuple):
    text: str
    kind: Literal["name", "word", "connective", "operator", "mark", "break"] = "mark"
    target: str = ""
    low: bool = False
    """Whether it is part of the subscript of the operator before it."""


@dataclass(frozen=True)
class Maths:
    pieces: Sequence[Piece]

    def spaced(self) -> list[tuple[bool, list[Piece]]]:
        """Runs of pieces, each with whether it is a subscript. The spaces are among them, as marks."""
        pieces: list[Piece] = []
        owed: list[Piece] = []
        for piece in self.pieces:
            if not piece.low:
                space = [Piece(" ")] * (piece.kind in ("connective", "operator"))
                pieces += [*owed, *space]
                owed = [Piece(" ")] if piece.text in (",", ":") else space
            pieces.append(piece)
        return [(low, list(run)) for low, run in groupby(pieces, key=lambda piece: piece.low)]

    @property
    def text(self) -> str:
        """On one line, with each subscript in square brackets."""
        runs = ((low, "".join(piece.text for piece in run)) for low, run in self.spaced())
        return "".join(f"[{text}]" if low else text for low, text in runs)


Span: TypeAlias = str | Link | Code | Badge | Maths
Line: TypeAlias = Span | tuple[Span, ...]


@dataclass(frozen=True)
class Paragraph:
    line: Line
    role: Literal["body", "statement", "finding", "formula", "aside"] = "body"


@dataclass(frozen=True)
class Facts:
    """Labelled lines. Those with nothing to say are left out."""

    pairs: Sequence[tuple[str, Line]]


@dataclass(frozen=True)
class Bullets:
    lines: Sequence[Line]


@dataclass(frozen=True)
class Table:
    head: Sequence[str]
    rows: Sequence[Sequence[Line]]
    role: Literal["words", "numbers"] = "words"


@dataclass(frozen=True)
class Plotted:
    """A plot, the name of its own file, and the figures that go beside it."""

    plot: Plot
    file: str
    beside: Sequence[Block]


@dataclass(frozen=True)
class Drawing:
    """On the page, the stepper. In Markdown, the figure and the steps as text."""

    exhibit: Exhibit
    file: str


@dataclass(frozen=True)
class Entry:
    """A numbered statement of a proof, in words and as a formula."""

    label: str
    anchor: str
    words: Line
    formula: Maths
    blocks: Sequence[Block] = ()


@dataclass(frozen=True)
class Section:
    title: Line
    blocks: Sequence[Block]
    anchor: str = ""
    badge: Badge | None = None
    folded: bool = False
    on_paper: bool = True
    """False for a list of links, which is no use in print."""
    role: Literal["part", "step", "citations"] = "part"
    """Within an entry there are no headings. The title of `citations` says enough where nothing can be folded."""


Block: TypeAlias = Paragraph | Facts | Bullets | Table | Plotted | Drawing | Entry | Section


@dataclass(frozen=True)
class Report:
    title: str
    lead: Line
    blocks: Sequence[Block]


def spans(line: Line) -> tuple[Span, ...]:
    return line if isinstance(line, tuple) else (line,)


def joined(parts: Sequence[Span], separator: str) -> tuple[Span, ...]:
    return tuple(span for part in parts for span in (separator, part))[1:]
