"""A result as a notebook shows it. `Result` loads this module by name, when a notebook asks."""

from __future__ import annotations

from html import escape

from ..search.result import Result, Witness
from .drawing.exhibit import Exhibit
from .drawing.figure import compose
from .drawing.placement import is_drawable
from .drawing.svg import figure_svg, safe
from .text.verdicts import verdicts

MOST_DRAWINGS = 6


def result_text(result: Result) -> str:
    return verdicts([result])


def result_html(result: Result) -> str:
    """The table, the witnesses drawn, and the rest of what the command prints. It needs no script and no file."""
    cells = {
        "claim": result.claim.id,
        "place in the paper": result.claim.place,
        "verdict": result.verdict,
        "scope": result.scope_in_words,
        "time": f"{result.seconds:.1f} s",
    }
    head = "".join(f"<th>{title}</th>" for title, cell in cells.items() if cell)
    row = "".join(f"<td>{safe(cell)}</td>" for cell in cells.values() if cell)
    parts = [f"<table><thead><tr>{head}</tr></thead><tbody><tr>{row}</tr></tbody></table>"]
    drawable = [witness for witness in result.witnesses if is_drawable(witness.case.network)]
    parts += map(_drawing, drawable[:MOST_DRAWINGS])
    if len(drawable) > MOST_DRAWINGS:
        parts.append(f"<p>Only the first {MOST_DRAWINGS} witnesses are drawn.</p>")
    if below_the_table := result_text(result).partition("\n\n")[2]:
        parts.append(f"<pre>{escape(below_the_table)}</pre>")
    return "\n".join(parts)


def _drawing(witness: Witness) -> str:
    figure = figure_svg(compose(Exhibit(witness.case, witness.finding)), witness.claim.id, witness.finding.clause)
    return f'<div style="overflow-x: auto">{figure}</div>'
