# pyright: reportUnknownMemberType=false, reportUnknownVariableType=false
"""Running Hypothesis on the cases of one size. This happens in a worker."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis import strategies as st
from hypothesis.configuration import set_hypothesis_home_dir

from ....model import Network, Undecided
from ....model.network import node_names
from ....properties import Case, Claim
from ....properties.freedom import every_choice
from ...result import Witness
from ...runtime.cpu_limit import cpu_limit
from ...strategies import networks_on
from ...witness.confirm import confirm
from ...witness.shrink import pruned, renamed
from .draws import cases_on, is_drawable, listed_case
from .shortcuts import NoScheduleFound
from .tally import Tally
from .trial import trial

Sample: TypeAlias = tuple[Case | tuple[Network, int, int], int]
"""A case, or a place in a user's own space, and a seed for the free choices."""

SECONDS_A_CASE = 2
SECONDS_TO_CONFIRM = 30
SHRINK_TRIALS = 300
SEEDS_WHEN_PRUNING = 6


class _Found(Exception):
    """Hypothesis shrinks whatever raises."""


class _Stop(BaseException):
    """Ends a run of Hypothesis at once, carrying the error that ended it, if any."""


def samples_at(n: int) -> int:
    """Small cases are cheap, and most witnesses are small."""
    return 1000 // n


def draw_batch(claim: Claim, n: int, seed: int) -> Tally:
    """Judge random cases on n nodes, until one is a witness or too many are undecided."""
    tally = Tally(n)
    suspects: list[Case] = []

    def count(sample: Sample) -> None:
        tally.drawn += 1
        try:
            outcome = _outcome(claim, sample)
        except Undecided as reason:
            tally.undecided.append(str(reason))
            if isinstance(reason, NoScheduleFound) and isinstance(sample[0], Case):
                suspects.append(sample[0])
        else:
            tally.hits += outcome != "no premise"
            tally.found = outcome if isinstance(outcome, Case) else None
        if tally.is_last:
            raise _Stop

    _run(claim, n, seed, count)
    tally.found = tally.found or next(filter(None, (_small_witness_in(claim, case) for case in suspects)), None)
    if tally.found:
        with suppress(Undecided):
            tally.witness = _confirmed(claim, tally.found, SECONDS_A_CASE)
    return tally


def shrink(claim: Claim, tally: Tally, seed: int) -> Witness:
    """Draw the batch again as far as its witness, and let Hypothesis shrink that.

    It is a call of its own so that a timeout here costs only the shrinking, and not the witness.
    """
    assert tally.found
    best, best_seed, calls = tally.found, 0, 0

    def fail_on_witness(sample: Sample) -> None:
        nonlocal best, best_seed, calls
        calls += 1
        if calls > tally.drawn + SHRINK_TRIALS:
            raise _Stop
        if calls >= tally.drawn and (witness := _as_witness(claim, sample)):
            if _size(witness) <= _size(best):
                best, best_seed = witness, sample[1]
            raise _Found

    _run(claim, tally.n, seed, fail_on_witness)
    if is_drawable(claim):

        def as_witness(case: Case) -> Case | None:
            # On a changed network the same seed makes other choices, so a few more are tried.
            seeds = range(best_seed, best_seed + SEEDS_WHEN_PRUNING)
            return next(filter(None, (_as_witness(claim, (case, seed)) for seed in seeds)), None)

        best = pruned(best, as_witness, _fewest_nodes(claim))
        best = best if claim.names else as_witness(renamed(best)) or best
    return _confirmed(claim, best, SECONDS_TO_CONFIRM)


def _run(claim: Claim, n: int, seed: int, test: Callable[[Sample], None]) -> None:
    set_hypothesis_home_dir(os.devnull)  # or it leaves a folder of caches where the user stands

    @hypothesis.seed(f"{seed}:{n}")
    @hypothesis.settings(
        hypothesis.settings.get_profile("default"),  # and not whatever profile the environment picks
        max_examples=samples_at(n),
        database=None,
        deadline=None,
        phases=[Phase.generate, Phase.shrink],
        suppress_health_check=list(HealthCheck),  # pyright: ignore[reportArgumentType]
        report_multiple_bugs=False,
        verbosity=Verbosity.quiet,
    )
    @hypothesis.given(_samples(claim, n))
    def run(sample: Sample) -> None:
        try:
            test(sample)
        except _Found:
            raise
        except Exception as error:
            raise _Stop from error

    try:
        run()  # pyright: ignore[reportCallIssue]
    except _Stop as stop:
        if stop.__cause__:
            raise stop.__cause__ from None
    except (_Found, hypothesis.errors.Flaky):  # a case near the time limit may be decided once and not twice
        pass


def _samples(claim: Claim, n: int) -> st.SearchStrategy[Sample]:
    # Hypothesis mixes in constants of 100 or more from whatever modules are loaded, which would defeat the seed.
    small = st.integers(0, 99)
    networks = networks_on(claim.names or node_names(n), claim.variant)
    if not is_drawable(claim):
        return st.tuples(st.tuples(networks, small, small), small)
    return st.tuples(networks.flatmap(lambda network: cases_on(claim, network)), small)


def _outcome(claim: Claim, sample: Sample) -> Case | str:
    drawn, seed = sample
    with cpu_limit(SECONDS_A_CASE):
        case = drawn if isinstance(drawn, Case) else listed_case(claim, *drawn)
        return "no premise" if case is None else trial(claim, case, seed)


def _as_witness(claim: Claim, sample: Sample) -> Case | None:
    with suppress(Undecided):
        if isinstance(outcome := _outcome(claim, sample), Case):
            return outcome
    return None


def _small_witness_in(claim: Claim, suspect: Case) -> Case | None:
    """Prune a case for as long as no schedule turns up. It may end small enough for all of them to be tried."""

    def still_suspect(case: Case) -> Case | None:
        try:
            return case if isinstance(trial(claim, case, 0), Case) else None
        except NoScheduleFound:
            return case

    with suppress(Undecided), cpu_limit(SECONDS_A_CASE):
        if isinstance(outcome := trial(claim, pruned(suspect, still_suspect, _fewest_nodes(claim)), 0), Case):
            return outcome
    return None


def _fewest_nodes(claim: Claim) -> int:
    return max(claim.min_n, len(claim.names) + 1)


def _confirmed(claim: Claim, case: Case, seconds: float) -> Witness:
    with cpu_limit(seconds):
        return confirm(claim, [case, replace(case, freedom=every_choice)])


def _size(case: Case) -> tuple[int, ...]:
    return case.network.arcs, case.network.filter_entries, len(case.start)
