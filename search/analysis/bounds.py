"""`bounds`: the true worst cases beside the paper's. Exact by enumeration for small n, and as intervals beyond."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import get_args

from ...model import InputError, Undecided
from ...properties import CATALOGUE, Claim, Must
from ...properties.runs import resolve
from ..confirm import EngineFault, confirm
from ..engines import check_in, refusal
from ..result import Witness
from ..session import Options, Session
from ..workers import seconds_left
from .bound_claims import bound_claim
from .hard_cases import slowest_case
from .worst_cases import Aim, Bound, Bounds, FilterClass, Schedule, WorstRandom
from .worst_random import worst_random

EXACT_N, MAX_N = 5, 9
SOLVER_N = 7
"""With `--deep`, the solver is asked for upper ends as far as this."""

PAPERS_BOUND: Mapping[tuple[FilterClass, Aim], Callable[[int], int | None]] = {
    ("empty", "deliver"): lambda n: 4,
    ("empty", "stabilise"): lambda n: None,
    ("not-me", "deliver"): lambda n: n // 3,
    ("not-me", "stabilise"): lambda n: n,
}

CEILINGS: Mapping[tuple[FilterClass, Aim], Sequence[str]] = {
    ("empty", "deliver"): ("three-rounds",),
    ("not-me", "deliver"): ("third-rounds-repaired", "half-rounds"),
    ("not-me", "stabilise"): ("stable-in-n",),
}
"""Claims that bound the paper's scheduler, and so the best schedule too. The strongest comes first."""


@dataclass(frozen=True)
class Ceiling:
    rounds: int
    rests_on: str
    checked: bool


def bounds(session: Session, *, max_n: int = MAX_N, filters: str | None = None) -> Bounds:
    """At the deadline, the rows that are finished."""
    if not 2 <= max_n <= MAX_N:
        raise InputError(f"--max-n must be from 2 to {MAX_N} here, not {max_n}")
    classes: list[FilterClass] = [name for name in get_args(FilterClass) if filters in (None, name)]
    if not classes:
        raise InputError(f"--filters takes empty or not-me here, not {filters!r}")
    table, random, unknown = _Table(session), list[WorstRandom](), ""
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

    def __init__(self, session: Session) -> None:
        self.session = session
        self.rows: dict[tuple[FilterClass, int, Aim, Schedule], Bound] = {}
        self._verdicts: dict[tuple[str, Options], str] = {}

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
        ceiling = self._ceiling(row)
        if row.schedule == "paper" and row.witness is not None:
            self.session.progress(f"slow networks, {row.filters}, n = {row.n}", 0, 1)
            enough = ceiling.rounds if ceiling.checked else ceiling.rounds + 1
            row = self.session.call(partial(_raised, row, enough, self.session.options.seed))
        assert row.lower is not None
        if row.lower <= ceiling.rounds:
            return replace(row, upper=ceiling.rounds, rests_on=ceiling.rests_on, checked=ceiling.checked)
        if ceiling.checked:
            raise EngineFault(f"a witness on {row.n} nodes needs {row.lower} rounds, against {ceiling.rests_on}")
        return replace(row, rests_on=f"nothing: the witness refutes {ceiling.rests_on}", checked=False)

    def _ceiling(self, row: Bound) -> Ceiling:
        """The least that this run can establish; failing that, the weakest claim, marked as unchecked."""
        claims = [CATALOGUE[name] for name in CEILINGS[row.filters, row.aim]]
        established = [ceiling for claim in claims for ceiling in self._established(claim, row.n)]
        unchecked = Ceiling(_within(claims[-1], row.n), f"{claims[-1].id}, not machine-checked at this n", False)
        return min(established, key=lambda ceiling: ceiling.rounds, default=unchecked)

    def _established(self, claim: Claim, n: int) -> Iterator[Ceiling]:
        options = replace(self.session.options, deep=False, max_n=None)
        solves = self.session.options.deep and n <= SOLVER_N
        if self._verdict(claim, replace(options, engine="proof")) == "proved":
            yield Ceiling(_within(claim, n), f"{claim.id}, proved for every n", True)
        elif solves and self._verdict(claim, replace(options, engine="smt", max_n=n)) == "holds":
            yield Ceiling(_within(claim, n), f"{claim.id}, checked by the solver", True)

    def _verdict(self, claim: Claim, options: Options) -> str:
        if (claim.id, options) not in self._verdicts:
            with self.session.using(options):
                verdict = "unknown" if refusal(claim, options) else check_in(claim, self.session).verdict
            seconds_left(self.session.deadline)
            self._verdicts[claim.id, options] = verdict
        return self._verdicts[claim.id, options]


def _claim(row: Bound, within: int | None) -> Claim:
    return bound_claim(row.filters, row.aim, row.schedule, within)


def _within(claim: Claim, n: int) -> int:
    assert isinstance(claim.conclusion, Must)
    rounds = resolve(claim.conclusion.within, n)
    assert rounds is not None
    return rounds


def _raised(row: Bound, enough: int, seed: int) -> Bound:
    """The row with a witness on all n nodes, if local search finds one that is at least as slow."""
    assert row.witness is not None
    assert row.lower is not None
    rounds, case = slowest_case(_claim(row, None), row.witness.case, row.n, enough=enough, seed=seed)
    return row if rounds < row.lower else replace(row, lower=rounds, witness=confirm(_claim(row, rounds - 1), [case]))
