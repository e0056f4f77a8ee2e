"""A worker's share: run branches depth first for a while, count what they stand for, and hand back those left."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import NamedTuple

from ....model import Network, Undecided
from ....properties import Case
from ...result import Witness
from ...revealing.revealer import AtRandom
from ...user_code.claims import cases_of, judged
from ...witness.steadiness import check_steady, not_deterministic
from .branches import Branch, Candidate, Tally
from .run import Open, Outcome, Run
from .scope import Scope

SLICE_SECONDS = 0.5
SPOT_CHECKS = (8, 200)
"""The first few runs of each share, and one in so many after them, are run again on an ordinary network."""


class Share(NamedTuple):
    tally: Tally
    left: list[Branch]
    wider: tuple[bool, bool] | None = None
    """If set, `reads_start` and `whole` for a sweep that must begin again."""


class _Widen(Exception):
    pass


def roots(scope: Scope) -> list[Branch]:
    family = scope.family
    return [
        Branch(tuple(slot.key for slot in known), start, copies)
        for start, copies in scope.starts().items()
        for known in family.with_arcs(family.root, start)
    ]


def opened(scope: Scope, branch: Branch) -> Open:
    known = [slot.with_key(key) for slot, key in zip(scope.family.root, branch.known, strict=True)]
    return Open(known, branch.start, branch.copies, branch.picks, branch.ways)


def work(scope: Scope, branches: Sequence[Branch], smallest: Candidate | None) -> Share:
    """Branches whose networks all have more arcs than the smallest witness are counted, and not run."""
    began, search = time.process_time(), _Search(scope, smallest)
    stack = [opened(scope, branch) for branch in branches]
    try:
        while stack and (not search.runs or time.process_time() < began + SLICE_SECONDS):
            stack += search.close(stack.pop())
    except _Widen as widen:
        return Share(Tally(), [], widen.args)
    return Share(search.tally(time.process_time() - began), [_closed(branch) for branch in stack])


def witness_of(scope: Scope, candidate: Candidate) -> Witness:
    """The candidate's smallest network, judged afresh as an ordinary one with every free choice."""
    claim, leaf = scope.claim, opened(scope, candidate.branch)
    network = scope.family.smallest(leaf.known)
    cases = list(cases_of(claim, network)) if scope.kind == "listed" else [_ordinary_case(scope, leaf, network)]
    for case in cases:
        if (finding := judged(claim, case)) is not None and claim.is_witness(finding):
            check_steady(claim, case, finding)
            return Witness(claim, case, finding)
    raise not_deterministic(claim, cases[0] if cases else Case(network, variant=claim.variant))


class _Search:
    def __init__(self, scope: Scope, smallest: Candidate | None) -> None:
        self.scope, self.family, self.smallest = scope, scope.family, smallest
        self.runs = 0
        self._random = Random(0)
        self._counts = Counter[tuple[int, int, int]]()
        """Networks, by their branch's number of ways, and by the cases and premise hits on each."""

    def close(self, branch: Open) -> list[Open]:
        """Run the branch, and return those that part from it."""
        if self._too_large(branch):
            self._count(branch, Outcome(1, 0))
            return []
        run, outcome = self._run(branch)
        self.runs += 1
        leaf = run.leaf()
        if not run.retraced() and not self._only_cached(run):
            raise not_deterministic(self.scope.claim, self._ordinary(leaf))
        for idle in run.idle:
            self._count(idle, Outcome())
        self._count(leaf, outcome)
        if outcome.witness:
            self._keep(leaf, outcome)
        elif (self.runs <= SPOT_CHECKS[0] or not self.runs % SPOT_CHECKS[1]) and not run.dropped:
            self._compare(leaf, outcome, self.family.settled(AtRandom(run.known, self._random)))
        return run.others

    def tally(self, seconds: float) -> Tally:
        tally = Tally(self.runs, smallest=self.smallest, seconds=seconds)
        for (ways, cases, hits), count in self._counts.items():
            share = Fraction(count, ways * self.family.scale)
            tally.covered += share
            tally.cases += share * cases
            tally.premise_hits += share * hits
        return tally

    def _run(self, branch: Open) -> tuple[Run, Outcome]:
        """A stand-in for the start or the network may be the cause of an exception, so real ones are tried first."""
        scope, run = self.scope, Run(self.scope, branch)
        try:
            outcome = run.outcome()
        except (Undecided, MemoryError):
            raise
        except Exception:
            if scope.kind == "unread":
                raise _Widen(True, scope.whole) from None
            if scope.whole:
                raise
            Run(scope, run.leaf()).outcome(self.family.smallest(run.known))
            raise _Widen(True, True) from None
        if run.read_start:
            raise _Widen(True, scope.whole)
        return run, outcome

    def _only_cached(self, run: Run) -> bool:
        """Code with a sound cache skips some questions, but not the one that made the branch, and then is steady."""
        if not run.made_its_picks() or run.branch.parting not in (None, *run.heard):
            return False
        again = [self._run(run.leaf())[0] for _ in range(4)]
        return all(each.heard == again[0].heard and not each.others for each in again)

    def _too_large(self, branch: Open) -> bool:
        return self.smallest is not None and self.family.least_arcs(branch.known) > self.smallest.arcs

    def _count(self, branch: Open, outcome: Outcome) -> None:
        networks = self.family.count(branch.known, times_starts=self.scope.kind == "unread")
        self._counts[branch.ways, outcome.cases, outcome.premise_hits] += branch.copies * networks

    def _keep(self, leaf: Open, outcome: Outcome) -> None:
        if self._too_large(leaf):
            return
        network = self.family.smallest(leaf.known)
        candidate = Candidate(*self.family.size(network), len(leaf.start), _closed(leaf))
        if self.smallest is None or candidate < self.smallest:
            self._compare(leaf, outcome, network)
            self.smallest = candidate

    def _compare(self, leaf: Open, outcome: Outcome, network: Network) -> None:
        """The run must end alike on an ordinary network that it stands for."""
        scope = self.scope
        again = Run(replace(scope, reads_start=True), leaf)
        if again.outcome(network) == outcome and again.made_its_picks() and not again.others:
            return
        case = (again.case or _ordinary_case(scope, leaf, network)).in_full()
        check_steady(scope.claim, case, judged(scope.claim, case))
        if scope.kind == "unread" or not scope.whole:
            raise _Widen(True, scope.whole or scope.kind != "unread")
        raise not_deterministic(scope.claim, case)

    def _ordinary(self, leaf: Open) -> Case:
        return _ordinary_case(self.scope, leaf, self.family.smallest(leaf.known))


def _ordinary_case(scope: Scope, leaf: Open, network: Network) -> Case:
    names = scope.family.names
    return Case(network, {names[node]: names[hop] for node, hop in leaf.start}, scope.claim.variant)


def _closed(branch: Open) -> Branch:
    return Branch(tuple(slot.key for slot in branch.known), branch.start, branch.copies, branch.picks, branch.ways)
