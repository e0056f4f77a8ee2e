"""A claim's own predicate, judged on the plain model."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TypeVar

from ...model import Chooser, Network, Undecided
from ...properties import Case, Claim
from ...properties.claim import no_premise
from ...properties.freedom import RandomChoice
from ..engines.sampled.shortcuts import shortcut, stand_in
from ..engines.sampled.tally import MAX_UNDECIDED
from ..result import Witness
from ..witness.confirm import confirm, one_run_shows
from ..witness.shrink import pruned, renamed
from .cases import can_shrink, is_labelled, seeded_cases, small_cases
from .guided import hunt_witness
from .plan import Disagreement, Plan, running

T = TypeVar("T")

_SEEDS_WHEN_PRUNING = 4


@dataclass
class Judged:
    """What the predicate was tried on."""

    every_case_to: int = 0
    counts: Mapping[int, tuple[int, int]] = field(default_factory=dict[int, tuple[int, int]])
    """For each n that was listed with labels: the cases and premise hits that a kernel should count."""
    runs: Counter[int] = field(default_factory=Counter[int])
    """For each n, the seeded cases that met the premise and were decided."""
    guided_runs: int = 0
    guided_n: int = 0
    witness: Witness | None = None


@dataclass(frozen=True)
class _OneRun:
    """One outcome a round, and none once the run is so long that it would seldom show anything new."""

    seed: int
    rounds: int

    def __call__(self, procedure: Callable[[Chooser], T], rounds_played: int) -> Iterable[T]:
        return RandomChoice(self.seed)(procedure, rounds_played) if rounds_played < self.rounds else ()


def judge(claim: Claim, plan: Plan) -> Judged:
    """Every small case with every free choice, then seeded and guided runs, as far as the first witness."""
    counts: dict[int, tuple[int, int]] = {}
    judged = Judged(counts=counts)
    for n, cases in small_cases(claim, plan).items():
        met: list[bool] = []
        for case in cases:
            with running(case):
                finding = claim.judge(case)
            if finding is not None and claim.is_witness(finding):
                return Judged(witness=Witness(claim, case, finding))
            met += [finding is not None] * _stands_for_a_cut_network(case.network)
        judged.every_case_to = n
        counts |= {n: (len(met), sum(met))} if is_labelled(claim, n) else {}
    sizes = range(max(judged.every_case_to + 1, claim.min_n), plan.largest + 1)
    each = plan.runs * (1 if claim.premise is no_premise else 2)
    judged = _judge_runs(claim, seeded_cases(claim, sizes, each, f"{plan.seed}:{claim.id}"), judged)
    if judged.witness is None:
        judged.guided_runs, judged.guided_n, judged.witness = hunt_witness(claim, plan)
    return judged


def _judge_runs(claim: Claim, cases: Iterable[tuple[Case, int]], judged: Judged) -> Judged:
    """Add one run of each case, with its seed."""
    undecided, conclusion = 0, shortcut(claim.conclusion)
    quick = replace(claim, premise=stand_in(claim.premise), conclusion=conclusion)
    for case, seed in cases:
        try:
            with running(case):
                outcome = _run(claim, quick, case, seed)
                if isinstance(outcome, Case):
                    return replace(judged, witness=_shrunk(claim, quick, outcome, seed))
        except Disagreement:
            raise
        except Undecided:
            if (undecided := undecided + 1) == MAX_UNDECIDED:
                break
        else:
            judged.runs.update([case.network.n] * outcome)
    return judged


def _stands_for_a_cut_network(network: Network) -> bool:
    """A kernel's rankings end at the sink, and its cases may use all the other arcs."""
    for ranking in network.rankings.values():
        below = ranking[ranking.index(network.sink) + 1 :] if network.sink in ranking else None
        if below is not None and (len(ranking) < network.n - 1 or list(below) != sorted(below)):
            return False
    return True


def _run(claim: Claim, quick: Claim, case: Case, seed: int) -> Case | bool:
    """A witness with the choices that show it, or else whether the case meets the premise."""
    freedom = _OneRun(seed, 3 * case.network.n)
    finding = quick.judge(replace(case, freedom=freedom))
    if not claim.is_witness(finding):
        return finding is not None
    if one_run_shows(claim.conclusion, claim.exists):
        return replace(case, freedom=freedom)
    return case.in_full() if claim.is_witness(claim.judge(case.in_full())) else True


def _shrunk(claim: Claim, quick: Claim, case: Case, seed: int) -> Witness:
    def as_witness(smaller: Case) -> Case | None:
        # On a changed network the same seed makes other choices, so a few more are tried.
        for each in range(seed, seed + _SEEDS_WHEN_PRUNING):
            try:
                if isinstance(outcome := _run(claim, quick, smaller.in_full(), each), Case):
                    return outcome
            except Undecided:
                break
        return None

    if not can_shrink(claim):
        return confirm(claim, [case])
    case = pruned(case, as_witness, claim.min_n)
    return confirm(claim, [as_witness(renamed(case)) or case])
