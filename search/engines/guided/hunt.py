"""One hunt at one size, by nested rollout policy adaptation (Rosin, 2011).

Each level tries the one below it some times, and after each try moves its policy towards the best run so far.
"""

from __future__ import annotations

import heapq
from dataclasses import dataclass, field, replace
from random import Random
from typing import NamedTuple

from ....model import InputError, Undecided
from ....model.disputes import has_dispute_wheel
from ....model.equilibria import grown_equilibria
from ....properties import Case, Claim
from ....properties.searchable import starts_in_equilibrium
from ...revealing.families import family_of
from ...runtime.cpu_limit import cpu_limit
from .closeness import NO_PREMISE, Score, scored, unnegated
from .policy import Move, Policy
from .rollout import Rollout
from .scripts import Found, Script, shown

SHAPES = ((30, 10, 60), (30, 600))
"""The tries at each level, the innermost last. Short climbs escape more traps, and long ones get higher."""
RUNS = 1800
WORK_PER_NODE = 25_000
RUN_COST = 30
"""Work is counted in answers heard, and so is the same on every machine. A run costs this much besides."""
CASE_SECONDS = 3


@dataclass
class Catch:
    n: int
    runs: int = 0
    premise_hits: int = 0
    work: int = 0
    found: Found | None = None
    too_large: str = ""
    """Why a case of this size could not be judged, if one could not."""
    closest: list[tuple[Score, int, Case]] = field(default_factory=list[tuple[Score, int, Case]])


class _Best(NamedTuple):
    score: Score
    moves: list[Move]


class _Over(Exception):
    pass


def hunt(claim: Claim, n: int, seed: str, *, runs: int | None = None, keep: int = 0) -> Catch:
    """Until there is a witness, or the runs are made, or else the usual work is done. `keep` the closest cases."""
    work = WORK_PER_NODE * n * max(1, (runs or 0) // RUNS)
    hunter = _Hunter(unnegated(claim), Catch(n), Random(seed), work, runs or min(RUNS, 3**n), keep)
    try:
        while True:
            hunter.level(hunter.random.choice(SHAPES), Policy())
    except Undecided as limit:
        hunter.catch.too_large = str(limit)
    except _Over:
        pass
    return hunter.catch


def _at_rest(case: Case) -> Case:
    """A start that is drawn is hardly ever an equilibrium."""
    found = (tree for tree in grown_equilibria(case.network, case.variant) if case.variant.admits(case.network, tree))
    return replace(case, start=next(found, case.start))


def _without_wheels_assumed(claim: Claim) -> Claim:
    """Looking for a wheel would decide, at random, paths that no run reads, and nearly always make one.

    So it is looked for after the run, in the smallest network. But a user's code may rely on there being none.
    """
    late = claim.variant.assume == "no-dispute-wheel" and not claim.users_code
    return replace(claim, variant=replace(claim.variant, assume=None)) if late else claim


@dataclass
class _Hunter:
    claim: Claim
    catch: Catch
    random: Random
    work: int
    runs: int
    keep: int
    whole: bool = False

    def level(self, tries: tuple[int, ...], policy: Policy) -> _Best:
        best, policy = _Best(NO_PREMISE, []), policy.copy()
        for _ in range(tries[0]):
            latest = self.level(tries[1:], policy) if tries[1:] else self._run(policy, best.score)
            # An equal score replaces the best, so that the hunt can drift across a plateau.
            best = latest if latest.score >= best.score else best
            if best.score > NO_PREMISE:
                policy.adapt(best.moves)
        return best

    def _run(self, policy: Policy, to_beat: Score) -> _Best:
        claim, catch = self.claim, self.catch
        if catch.work >= self.work or catch.runs == self.runs:
            raise _Over
        rollout = Rollout(family_of(catch.n, claim.variant, claim.names), policy, self.random)
        case = None
        try:
            with cpu_limit(CASE_SECONDS):
                case = rollout.case(played := _without_wheels_assumed(claim), whole=self.whole)
                if case is not None and claim.premise is starts_in_equilibrium:
                    case = _at_rest(case)
                score, is_witness = (NO_PREMISE, False) if case is None else scored(played, case, rollout, to_beat)
                if played is not claim and has_dispute_wheel(rollout.family.smallest(rollout.known), claim.variant):
                    score, is_witness = NO_PREMISE, False
        except InputError:
            if self.whole:
                raise
            if case is not None:  # an error that an ordinary network causes too is the code's own
                with cpu_limit(CASE_SECONDS):
                    shown(claim, rollout.ordinary(claim, case), Script.of(rollout.script))
            self.whole = True
            return self._run(policy, to_beat)
        rollout.over = True
        catch.runs += 1
        catch.premise_hits += score > NO_PREMISE
        catch.work += RUN_COST + len(rollout.heard)
        if case is not None and is_witness:
            with cpu_limit(10 * CASE_SECONDS):
                catch.found = shown(claim, rollout.ordinary(claim, case), Script.of(rollout.script))
            if catch.found is not None:
                raise _Over
        if case is not None and self.keep and score > NO_PREMISE:
            self._remember(score, rollout, case)
        return _Best(score, rollout.moves)

    def _remember(self, score: Score, rollout: Rollout, case: Case) -> None:
        closest = self.catch.closest
        if len(closest) < self.keep or score >= closest[0][0]:
            push = heapq.heappush if len(closest) < self.keep else heapq.heappushpop
            push(closest, (score, self.catch.runs, rollout.ordinary(self.claim, case)))
