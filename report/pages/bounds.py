"""The report of `bounds`: the true worst cases beside the paper's."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import groupby
from string import ascii_lowercase

from ...properties import Case, Finding
from ...search.studies.worst_cases import Bound, Bounds, WorstRandom
from ..drawing.plots import Plot, Point
from ..text.analysis import exact_text
from ..text.bounds import SCHEDULERS, bounds_document, repairs
from ..text.escaping import counted
from .blocks import Badge, Block, Code, Facts, Line, Link, Paragraph, Report, Section, Table
from .evidence import attach, case_blocks, json_text, plotted, witness_blocks
from .ownership import Folder

_FILTERS = {"empty": "Empty filters", "not-me": "Not-me filters"}
_AIMS = ("deliver", "stabilise")


def bounds_report(folder: Folder, bounds: Bounds, command: str) -> Report:
    saved = attach(folder, "bounds", ".json", json_text(bounds_document(bounds)))
    blocks: list[Block] = [
        Facts([("Incomplete", bounds.unknown), ("Every figure", saved), ("Reproduce", Code(command))])
    ]
    for filters, title in _FILTERS.items():
        if rows := [row for row in bounds.rows if row.filters == filters]:
            blocks.append(Section(title, _filter_class(folder, rows), filters))
    if bounds.random:
        blocks.append(Section("Random orders", _random(folder, bounds.random), "random"))
    lead = "The most rounds that any network on n nodes needs, from any start, beside the paper's bounds."
    return Report("Worst cases", lead, blocks)


def _filter_class(folder: Folder, rows: Sequence[Bound]) -> list[Block]:
    filters = rows[0].filters
    by_aim = {aim: sorted((row for row in rows if row.aim == aim), key=lambda row: row.n) for aim in _AIMS}
    blocks: list[Block] = []
    # Several rows may share one witness, which is named after the first.
    first_rows = {id(row.witness): row for row in reversed(rows) if row.witness}
    names = {key: f"{filters}-{row.aim}-{row.schedule}-{row.n}" for key, row in first_rows.items()}
    for aim, listed in by_aim.items():
        if listed:
            figures = plotted(folder, f"{filters}-{aim}", _plot(listed), _table(listed, names), least=2)
            blocks.append(Section(f"Rounds to {aim}", figures))
    if cited := repairs(rows):
        blocks.append(Paragraph(cited))
    shown = [
        Section(
            f"To {row.aim} under {_schedule(row).replace('The b', 'the b')}, n = {row.n}: {_lower(row)}",
            witness_blocks(folder, names[id(row.witness)], row.witness),
            names[id(row.witness)],
            folded=True,
        )
        for row in rows
        if row.witness and first_rows[id(row.witness)] is row
    ]
    return [*blocks, *([Section("Witnesses for the lower ends", shown)] if shown else [])]


def _table(rows: Sequence[Bound], names: dict[int, str]) -> list[Block]:
    marks = dict(zip(dict.fromkeys(row.rests_on for row in rows if row.rests_on), ascii_lowercase, strict=False))
    schedules = {row.schedule: _schedule(row) for row in rows}

    def cell(row: Bound | None) -> Line:
        if row is None:
            return ""
        figure = Link(_range(row), f"#{names[id(row.witness)]}") if row.witness else _range(row)
        beyond = row.paper is not None and (row.lower is None or row.lower > row.paper)
        mark = Badge(f"[{marks[row.rests_on]}]" if row.rests_on else "", "plain")
        return (*((Badge("over the bound", "bad"), " ") if beyond else ()), figure, " ", mark)

    table: list[list[Line]] = []
    for n, group in groupby(rows, key=lambda row: row.n):
        at = {row.schedule: row for row in group}
        paper = next((str(row.paper) for row in at.values() if row.paper is not None), "none")
        table.append([str(n), *(cell(at.get(schedule)) for schedule in schedules), paper])
    notes = " ".join(f"[{mark}] {reason.removesuffix('.')}." for reason, mark in marks.items())
    unchecked = " * The upper end was not checked by this run." * any(not row.checked and row.upper for row in rows)
    return [
        Table(("n", *schedules.values(), "The paper's bound"), table, "numbers"),
        Paragraph(f"The upper ends rest on: {notes}{unchecked}" if notes else unchecked, "aside"),
    ]


def _range(row: Bound) -> str:
    if row.lower is None:
        return "never"
    if row.upper is None:
        return f"at least {row.lower}"
    return (str(row.lower) if row.lower == row.upper else f"{row.lower} to {row.upper}") + "*" * (not row.checked)


def _lower(row: Bound) -> str:
    return "never" if row.lower is None else counted(row.lower, "round")


def _schedule(row: Bound) -> str:
    return "The best schedule" if row.schedule == "best" else SCHEDULERS[row.filters]


def _plot(rows: Sequence[Bound]) -> Plot:
    series: dict[str, list[Point]] = {_schedule(row): [] for row in rows}
    for row in rows:
        if row.lower is not None:
            interval = None if row.exact else (row.lower, math.inf if row.upper is None else row.upper)
            series[_schedule(row)].append(Point(row.n, row.lower, interval))
    if paper := {row.n: row.paper for row in rows if row.paper is not None}:
        series["The paper's bound"] = [Point(n, bound) for n, bound in paper.items()]
    notes = ["Hollow: a lower end; the bar is what is open."] * any(not row.exact and row.lower for row in rows)
    notes += ["No mark: never."] * any(row.lower is None for row in rows)
    return Plot(
        f"{_FILTERS[rows[0].filters]}: rounds to {rows[0].aim}",
        "nodes, n",
        "rounds",
        list(series.items()),
        note=" ".join(notes),
    )


def _random(folder: Folder, worst: Sequence[WorstRandom]) -> list[Block]:
    series = [
        (
            title,
            [
                Point(row.n, float(row.expected_rounds))
                for row in worst
                if row.filters == filters and row.expected_rounds
            ],
        )
        for filters, title in _FILTERS.items()
    ]
    plot = Plot("The slowest packet under random orders", "nodes, n", "expected rounds", series)
    rows: list[list[Line]] = []
    networks: list[Block] = []
    for row in worst:
        name, expected = f"{row.filters}-random-{row.n}", exact_text(row.expected_rounds)
        rows.append([_FILTERS[row.filters], str(row.n), Link(expected, f"#{name}"), f"{row.classes:,}"])
        packet = Finding(True, sets={"the slowest packet's origin": frozenset({row.origin})})
        shown = case_blocks(folder, name, Case(row.network, row.start), packet)[1]
        title = f"{_FILTERS[row.filters]}, n = {row.n}: the packet from {row.origin}"
        networks.append(Section(title, shown, name, folded=True))
    return [
        Paragraph("Each round's order is uniformly random, and the adversary places cycling packets at its best."),
        *plotted(
            folder,
            "random",
            plot,
            [Table(("Filters", "n", "Most expected rounds", "Networks screened"), rows, "numbers")],
        ),
        Section("The worst networks", networks),
    ]
