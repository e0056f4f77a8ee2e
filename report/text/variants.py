"""The study of variants as a Markdown page. It holds no times, so the same scope always gives the same page."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ...model import Round, Variant
from ...model.path_policies import policies_of
from ...search.result import Result, Witness
from ...search.studies.variants import Changes, FilledTable
from ...search.witness.story import arcs, filters, links, order_text, rankings, tell, variant_flags

WIDTH = 120

_INTRODUCTION = (
    "This page is the output of `routeproof variants --max-n {max_n}`. Every cell comes from a complete search. "
    '"Holds to" covers every network and start with at most that many nodes, counting the sink, and says nothing of '
    "larger ones; a cell stops early where the next size is out of reach. A witness is the smallest, and the plain "
    "model has confirmed it. [Variants](variants.md) defines the flags. Rankings list neighbours best first."
)


def variants_page(tables: Sequence[FilledTable], max_n: int) -> str:
    blocks = ["# Results under variants", _paragraph(_INTRODUCTION.format(max_n=max_n))]
    return "\n\n".join([*blocks, *(block for table in tables for block in _section(table))])


def _section(filled: FilledTable) -> Iterator[str]:
    table = filled.table
    yield f"## {table.title}"
    yield _paragraph(table.question)
    yield "\n".join(_paragraph(f"- `{claim.id}`: {claim.statement}", "  ") for claim in table.claims)
    rows = list(zip(map(_flags, table.rows), filled.cells, strict=True))
    yield _grid(
        ["variant", *(f"`{claim.id}`" for claim in table.claims)],
        ([label, *map(_cell, cells)] for label, cells in rows),
    )
    if reasons := dict.fromkeys(cell for cells in filled.cells for cell in cells if isinstance(cell, str)):
        yield "\n".join(["A claim has no meaning (n/a) where:", "", *(f"- {reason}" for reason in reasons)])
    witnesses = [
        (label, cell.witness) for label, cells in rows for cell in cells if isinstance(cell, Result) and cell.witness
    ]
    if table.told:
        for label, witness in witnesses:
            yield f"`{witness.claim.id}` under {label}:"
            yield "\n".join(["```", *tell(witness), "```"])
    elif witnesses:
        yield "The smallest witnesses:"
        heads = ["variant", "claim", "rankings", "lists", "start", "orders"]
        yield _grid(heads, ([label, *_witness_cells(witness)] for label, witness in witnesses))


def _flags(changes: Changes) -> str:
    variant = replace(Variant(), **changes)
    words = variant_flags(variant, Variant(filters=variant.filters))
    words = ["--filters", variant.filters, *words] if "filters" in changes else words
    return f"`{' '.join(words)}`" if words else "the paper's model"


def _cell(cell: Result | str) -> str:
    if isinstance(cell, str):
        return "n/a"
    if cell.witness:
        return f"**{cell.verdict} at n = {cell.max_n}**"
    return f"holds to n = {cell.max_n}" if cell.verdict == "holds" else f"{cell.verdict} ({cell.scope_in_words})"


def _witness_cells(witness: Witness) -> list[str]:
    network, finding = witness.case.network, witness.finding
    orders = [_failing(played) + order_text(played.order) for played in finding.rounds]
    orders += [f"{_failing(played)}any" for played in finding.branches[:1]]
    return [
        f"`{witness.claim.id}`",
        rankings(network),
        filters(network) if policies_of(network) == "next-hop" else "none",
        arcs(witness.case.start),
        " then ".join(orders),
    ]


def _failing(played: Round) -> str:
    return f"{links(played.failures)} fails, " if played.failures else ""


def _grid(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (heads, ["---"] * len(heads), *rows))


def _paragraph(text: str, indent: str = "") -> str:
    return textwrap.fill(text, WIDTH, subsequent_indent=indent, break_on_hyphens=False)
