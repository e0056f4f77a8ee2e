"""A report, before it is HTML or Markdown. Every string in it is plain text, and each writer escapes it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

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


Span: TypeAlias = str | Link | Code | Badge
Line: TypeAlias = Span | tuple[Span, ...]


@dataclass(frozen=True)
class Paragraph:
    line: Line
    role: Literal["body", "statement", "finding", "aside"] = "body"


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
class Section:
    title: str
    blocks: Sequence[Block]
    anchor: str = ""
    badge: Badge | None = None
    folded: bool = False
    on_paper: bool = True
    """False for a list of links, which is no use in print."""


Block: TypeAlias = Paragraph | Facts | Bullets | Table | Plotted | Drawing | Section


@dataclass(frozen=True)
class Report:
    title: str
    lead: Line
    blocks: Sequence[Block]


def spans(line: Line) -> tuple[Span, ...]:
    return line if isinstance(line, tuple) else (line,)


def joined(parts: Sequence[Span], separator: str) -> tuple[Span, ...]:
    return tuple(span for part in parts for span in (separator, part))[1:]
