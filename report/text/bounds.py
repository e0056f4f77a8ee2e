"""The worst cases for the terminal, and as the JSON document of `bounds`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from ...model.formats.document import network_document
from ...properties import CATALOGUE
from ...properties.bounds import FilterClass
from ...search.network.answers import fraction_text
from ...search.studies.worst_cases import Bound, Bounds, WorstRandom
from ...search.witness.document import witness_document
from ...search.witness.story import arcs, rankings
from .analysis import columns, exact_text
from .verdicts import wrapped

SCHEDULERS: dict[FilterClass, str] = {"empty": "Coordinate", "not-me": "Fair-Stabilise"}

_KEY = (
    "Each figure is the most rounds that any network on n nodes needs, from any start. a–b: a witness needs a, and "
    "none needs more than b. ?: the upper end was not machine-checked at this n. !: the paper's bound is exceeded. "
    "--json and --out give the witnesses."
)


def repairs(rows: Sequence[Bound]) -> str:
    """What replaces the paper's bound, if these rows exceed it."""
    if not any(row.filters == "not-me" and row.paper is not None and (row.lower or 0) > row.paper for row in rows):
        return ""
    claims = (CATALOGUE[name] for name in ("pairs-delivers", "third-rounds-from-six"))
    return " ".join(("The repairs.", *(f"{claim.id}: {claim.statement}" for claim in claims)))


def bounds_text(bounds: Bounds) -> str:
    lines: list[str] = []
    for filters, scheduler in SCHEDULERS.items():
        if rows := [row for row in bounds.rows if row.filters == filters]:
            lines += [f"Filters: {filters}", *_table(rows, scheduler), "", *_grounds(rows, scheduler)]
            lines += [*wrapped(repairs(rows), "  ", "    "), ""]
    lines += wrapped(_KEY, "", "")
    if bounds.random:
        lines += ["", "The slowest packet under uniformly random orders, against the adversary's best play"]
        heads = ("filters", "n", "expected rounds", "packet", "rankings", "start")
        lines += columns([heads, *map(_random_cells, bounds.random)])
    if bounds.unknown:
        lines += ["", *wrapped(f"The rest is unknown: {bounds.unknown}.", "", "")]
    return "\n".join(lines).lstrip("\n")


def _table(rows: Sequence[Bound], scheduler: str) -> Iterator[str]:
    cells = [["", "to deliver", "", "", "to stabilise", "", ""], ["n", *["best schedule", scheduler, "paper"] * 2]]
    for n, of_size in groupby(rows, key=lambda row: row.n):
        line = [f"{n}"]
        for row in of_size:
            line += (
                [_cell(row)]
                if row.schedule == "best"
                else [_cell(row), "none" if row.paper is None else f"{row.paper}"]
            )
        cells.append(line + [""] * (len(cells[0]) - len(line)))
    return columns(cells)


def _cell(row: Bound) -> str:
    if row.lower is None:
        return "never"
    span = f"{row.lower}" if row.exact else f"{row.lower}–{row.upper or '∞'}{'?' * (not row.checked)}"
    return span + " !" * (row.paper is not None and row.lower > row.paper)


def _grounds(rows: Sequence[Bound], scheduler: str) -> Iterator[str]:
    """For each column, what its upper ends rest on."""
    for aim, schedule in dict.fromkeys((row.aim, row.schedule) for row in rows):
        column = (row for row in rows if (row.aim, row.schedule) == (aim, schedule) and row.lower is not None)
        told: list[str] = []
        for ground, alike in groupby(column, key=lambda row: row.rests_on):
            sizes = [row.n for row in alike]
            told.append(f"n = {' to '.join(map(str, sorted({sizes[0], sizes[-1]})))}: {ground}")
        who = "best schedule" if schedule == "best" else scheduler
        yield from wrapped(f"Upper ends to {aim}, {who}. {'; '.join(told)}.", "  ", "    ")


def _random_cells(worst: WorstRandom) -> list[str]:
    network, rounds = worst.network, exact_text(worst.expected_rounds)
    return [worst.filters, f"{worst.n}", rounds, worst.origin, rankings(network), arcs(worst.start)]


def bounds_document(bounds: Bounds) -> dict[str, Any]:
    """docs/analysis.md lists the keys."""
    return {
        "bounds": list(map(_row_document, bounds.rows)),
        "random": list(map(_random_document, bounds.random)),
        "seed": bounds.seed,
        "unknown": bounds.unknown or None,
    }


def _row_document(row: Bound) -> dict[str, Any]:
    keys = ("filters", "n", "aim", "schedule", "lower", "upper", "exact", "checked", "paper", "rests_on")
    return {key: getattr(row, key) for key in keys} | {"witness": row.witness and witness_document(row.witness)}


def _random_document(worst: WorstRandom) -> dict[str, Any]:
    return {
        "filters": worst.filters,
        "n": worst.n,
        "expected_rounds": None if worst.expected_rounds is None else fraction_text(worst.expected_rounds),
        "origin": worst.origin,
        "classes": worst.classes,
        "network": network_document(worst.network, worst.start),
    }
