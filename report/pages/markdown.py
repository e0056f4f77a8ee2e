"""A report as GitHub-flavoured Markdown."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from html import escape

from ..drawing.exhibit import Exhibit
from ..drawing.frames import filter_texts
from ..text.escaping import counted, markdown_text, printable
from .blocks import (
    Badge,
    Block,
    Bullets,
    Code,
    Drawing,
    Entry,
    Facts,
    Line,
    Link,
    Maths,
    Paragraph,
    Plotted,
    Report,
    Section,
    Span,
    Table,
    spans,
)


def report_markdown(report: Report) -> str:
    parts = [f"# {_line(report.title)}", _line(report.lead), *_blocks(report.blocks, 2)]
    return "\n\n".join(filter(None, parts)) + "\n"


def _blocks(blocks: Sequence[Block], level: int) -> Iterator[str]:
    for block in blocks:
        match block:
            case Section(role="citations"):
                yield _line(block.title)
            case Section(role="step"):
                yield f"{_line(block.title)}:"
                yield from _blocks(block.blocks, level)
            case Entry():
                yield f'<a id="{block.anchor}"></a>**{block.label}.** {_line(block.words)}'.rstrip()
                yield f"> {_line(block.formula)}"
                yield from _blocks(block.blocks, level)
            case Section(title=str(title), on_paper=False):
                yield f"<details><summary>{escape(title)}</summary>"
                yield from _blocks(block.blocks, level + 1)
                yield "</details>"
            case Section():
                anchor = f'<a id="{block.anchor}"></a>' if block.anchor else ""
                badge = f": {_line(block.badge.text)}" if block.badge else ""
                yield f"{'#' * min(level, 6)} {anchor}{_line(block.title)}{badge}"
                yield from _blocks(block.blocks, level + 1)
            case Paragraph():
                text = _line(block.line)
                yield f"> {text}" if text and block.role in ("statement", "finding", "formula") else text
            case Facts():
                yield "\n".join(f"- **{_line(label)}:** {_line(line)}" for label, line in block.pairs if line)
            case Bullets():
                yield "\n".join(f"- {_line(line)}" for line in block.lines)
            case Table():
                rule = "|" + ("--:|" if block.role == "numbers" else "---|") * len(block.head)
                yield "\n".join([_row(block.head), rule, *map(_row, block.rows)])
            case Plotted():
                yield f"![{_line(block.plot.title)}]({block.file})"
                yield from _blocks(block.beside, level)
            case Drawing():
                yield f"![The network and its evidence]({block.file})"
                yield from _blocks(list(_in_words(block.exhibit)), level)


def _in_words(exhibit: Exhibit) -> Iterator[Block]:
    """All that the stepper shows, but for the activations of every order in a "no schedule" witness."""
    network, start = exhibit.case.network, exhibit.case.start
    rows = [
        (node, exhibit.ranking(node), "; ".join(filter_texts(network, node)), start.get(node, ""))
        for node in network.nodes
    ]
    yield Table(("Node", "Ranking, best first", "Filters", "Next hop at the start"), rows)
    yield Bullets([f"{frame.title}. {frame.sentence}" for frame in exhibit.told])
    for fork in exhibit.forks:
        yield Paragraph(f"{fork.title}.")
        outcomes = [
            (
                each.name,
                each.sentence,
                "; ".join(order for order, _ in each.orders) + _more(each.count - len(each.orders)),
            )
            for each in fork.outcomes
        ]
        yield Table(("Outcome", "What is left", "Orders"), outcomes)
    yield Paragraph(exhibit.closing)


def _more(count: int) -> str:
    return f"; and {counted(count, 'more order')}" if count else ""


def _row(cells: Sequence[Line]) -> str:
    return "| " + " | ".join("".join(_span(span, in_table=True) for span in spans(cell)) for cell in cells) + " |"


def _line(line: Line) -> str:
    return "".join(map(_span, spans(line))).strip()


def _span(span: Span, *, in_table: bool = False) -> str:
    match span:
        case Link():
            return f"[{markdown_text(span.text)}]({span.target})"
        case Badge():
            text = markdown_text(span.text)
            return text and (text if span.tone == "plain" else f"**{text}**")
        case Code() | Maths():
            text = printable(span.text).replace("|", r"\|") if in_table else printable(span.text)
            fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
            return f"{fence} {text} {fence}" if "`" in text else f"`{text}`"
        case str():
            return markdown_text(span)
