"""`bounds`: the true worst cases beside the paper's. Exact by enumeration for small n, and as intervals beyond."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import product
from typing import get_args

from ...model import InputError, Undecided
from ...properties import CATALOGUE, Can, Claim, Must
from ...properties.bounds import Aim, FilterClass, Schedule, bound_claim
from ...properties.runs import resolve
from ..checking import check_in
from ..engines.smt.encodings import ENCODINGS
from ..engines.smt.sweep import sweep
from ..result import EngineFault, Witness
from ..runtime.session import Session
from ..runtime.workers import seconds_left
from .worst_cases import Bound, Bounds, WorstRandom
from .worst_random import worst_random

EXACT_N, USUAL_N, MAX_N = 5, 9, 16
SOLVER_N, DEEP_SOLVER_N = 7, 8
"""How far the solver is asked about the claims that have no proof; with `--deep`, the second."""

PAPERS_BOUND: Mapping[tuple[FilterClass, Aim], Callable[[int], int | None]] = {
    ("empty", "deliver"): lambda n: 4,
    ("empty", "stabilise"): lambda n: None,
    ("not-me", "deliver"): lambda n: n // 3,
    ("not-me", "stabilise"): lambda n: n,
}

THEOREMS: Mapping[tuple[FilterClass, Aim, Schedule], str] = {
    ("empty", "deliver", "best"): "three-rounds",
    ("empty", "deliver", "paper"): "three-rounds",
    ("not-me", "deliver", "best"): "chosen-last-delivers",
    ("not-me", "deliver", "paper"): "half-rounds",
    ("not-me", "stabilise", "best"): "pairs-stable",
    ("not-me", "stabilise", "paper"): "stable-in-n",
}
"""Claims for every n. What bounds any one scheduler bounds the best schedule too."""

TIGHTER: Mapping[tuple[FilterClass, Aim, Schedule], tuple[str, ...]] = {
    ("not-me", "deliver", "best"): ("third-rounds",),
    ("not-me", "deliver", "paper"): ("third-rounds-stabilise", "third-rounds-repaired"),
}
"""Claims that are false or open in general, which the solver can settle at one n."""


def bounds(session: Session, *, max_n: int = USUAL_N, filters: str | None = None) -> Bounds:
    """At the deadline, the rows that are finished."""
    if not 2 <= max_n <= MAX_N:
        raise InputError(f"--max-n must be from 2 to {MAX_N} here, not {max_n}")
    classes: list[FilterClass] = [name for name in get_args(FilterClass) if filters in (None, name)]
    if not classes:
        raise InputError(f"--filters takes empty or not-me here, not {filters!r}")
    table, random, unknown = _Table(session, max_n), list[WorstRandom](), ""
    try:
        for n, name in product(range(2, max_n + 1), classes):
            for aim, schedule in product(get_args(Aim), get_args(Schedule)):
                table.add(name, n, aim, schedule)
            if n <= EXACT_N:
                session.progress(f"random orders, {name}, n = {n}", 0, 1)
                random.append(worst_random(name, n, session))
    except Undecided as limit:
        unknown = str(limit)
    rows = sorted(table.rows.values(), key=lambda row: row.filters)
    return Bounds(tuple(rows), tuple(sorted(random, key=lambda worst: worst.filters)), session.options.seed, unknown)


class _Table:
    """Each row may build on the one for n − 1, so they are added by increasing n."""

    def __init__(self, session: Session, max_n: int) -> None:
        self.session, self.max_n = session, max_n
        self.rows: dict[tuple[FilterClass, int, Aim, Schedule], Bound] = {}
        self._proofs: dict[str, bool] = {}
        self._hunted: dict[tuple[FilterClass, Aim, int], Witness | None] = {}

    def add(self, filters: FilterClass, n: int, aim: Aim, schedule: Schedule) -> None:
        row = Bound(filters, n, aim, schedule, 1, None, PAPERS_BOUND[filters, aim](n), "")
        smaller = self.rows.get((filters, n - 1, aim, schedule))
        self.rows[filters, n, aim, schedule] = (
            self._exact(row) if smaller is None or n <= EXACT_N else self._interval(row, smaller)
        )

    def _exact(self, row: Bound) -> Bound:
        """Ask whether 1, 2, … rounds are enough. The last refutation is the witness."""
        witness, within = None, 1
        while refutation := self._refutation(row, within):
            witness, within = refutation, within + 1
            # Where the paper promises nothing, or its promise has failed, no number of rounds may be enough.
            if within > (row.paper or 0) + 1 and (never := self._refutation(row, None)):
                return replace(row, lower=None, rests_on="the witness", witness=never)
        return replace(row, lower=within, upper=within, rests_on="enumeration", witness=witness)

    def _refutation(self, row: Bound, within: int | None) -> Witness | None:
        claim = replace(_claim(row, within), min_n=row.n, max_n=row.n)
        with self.session.using(replace(self.session.options, engine="exhaustive", max_n=row.n)):
            result = check_in(claim, self.session)
        if result.verdict not in ("holds", "refuted"):
            raise Undecided(result.note)
        # It is the smallest on n nodes, but smaller n were not asked.
        return result.witness and replace(result.witness, claim=_claim(row, within), minimal="")

    def _interval(self, row: Bound, smaller: Bound) -> Bound:
        row = replace(row, lower=smaller.lower, witness=smaller.witness)
        if row.lower is None:
            return replace(row, rests_on=smaller.rests_on)
        row = self._by_theorem(row)
        if row.n <= (DEEP_SOLVER_N if self.session.options.deep else SOLVER_N):
            for name in TIGHTER.get((row.filters, row.aim, row.schedule), ()):
                row = self._tightened(row, name)
        while row.schedule == "paper" and not row.exact and (slower := self._slower(row)):
            row = replace(row, lower=(row.lower or 0) + 1, witness=slower)
        if (row.lower or 0) > (row.upper or 0):
            raise EngineFault(f"a witness on {row.n} nodes needs {row.lower} rounds, against {row.rests_on}")
        return row

    def _slower(self, row: Bound) -> Witness | None:
        """A case on at most n nodes that needs more rounds than `lower`. One search, on all sizes, serves every row."""
        key = row.filters, row.aim, row.lower or 0
        if key not in self._hunted:
            options = replace(self.session.options, engine="guided", max_n=self.max_n, settled_to=row.n - 1)
            with self.session.using(options):
                self._hunted[key] = check_in(_claim(row, row.lower), self.session).witness
            seconds_left(self.session.deadline)
        found = self._hunted[key]
        return found if found and found.case.network.n <= row.n else None

    def _by_theorem(self, row: Bound) -> Bound:
        claim = CATALOGUE[THEOREMS[row.filters, row.aim, row.schedule]]
        proved = self._is_proved(claim)
        standing = "proved for every n" if proved else "not machine-checked at this n"
        return replace(row, upper=_within(claim, row.n), rests_on=f"{claim.id}, {standing}", checked=proved)

    def _is_proved(self, claim: Claim) -> bool:
        if claim.id not in self._proofs:
            with self.session.using(replace(self.session.options, engine="proof", max_n=None, deep=False)):
                self._proofs[claim.id] = check_in(claim, self.session).verdict == "proved"
            seconds_left(self.session.deadline)
        return self._proofs[claim.id]

    def _tightened(self, row: Bound, name: str) -> Bound:
        """Ask the solver about this n alone. Either answer narrows the interval."""
        claim, within = CATALOGUE[name], _within(CATALOGUE[name], row.n)
        if not (row.lower or 0) <= within < (row.upper or 0):
            return row
        result = sweep(claim, ENCODINGS[name], range(row.n, row.n + 1), self.session)
        seconds_left(self.session.deadline)
        if result.witness is not None:
            return replace(row, lower=within + 1, witness=replace(result.witness, minimal=""))
        if result.verdict == "holds":
            return replace(row, upper=within, rests_on=f"{name}, checked at this n by the solver", checked=True)
        return row


def _claim(row: Bound, within: int | None) -> Claim:
    return bound_claim(row.filters, row.aim, row.schedule, within)


def _within(claim: Claim, n: int) -> int:
    assert isinstance(claim.conclusion, Can | Must)
    rounds = resolve(claim.conclusion.within, n)
    assert rounds is not None
    return rounds
