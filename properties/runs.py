"""Conclusions about the runs from a case: some run, every run, or from every state that a run can reach."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TypeAlias

from ..model import (
    Node,
    Round,
    Scheduler,
    State,
    any_order,
    start_state,
)
from .authorship import is_built_in as is_built_in
from .claim import Case, Finding
from .exploration import Explorer, Moves, Run, are_ours
from .fairness import fair_lasso
from .first_try import Deferred, first_try_succeeds
from .freedom import every_choice
from .games import FailureGame
from .goals import Goal

Bound: TypeAlias = int | Callable[[int], int] | None
"""A number, a function of n, or None for no limit."""

Fault: TypeAlias = Callable[[Case, Round], str | None]
"""Says what is wrong with a round, or returns None."""


@dataclass(frozen=True)
class Must:
    """Every run of the scheduler reaches the goal: ever, or within a number of rounds."""

    goal: Goal
    scheduler: Scheduler = any_order
    within: Bound = None

    def __call__(self, case: Case) -> Finding:
        explorer = Explorer(case, self.scheduler, self.goal.met)
        limit = resolve(self.within, case.network.n)
        if limit is None:
            return self._ever_if_fair(case) if case.variant.activation == "weakly-fair" else self._ever(explorer)
        # A state is reached anew in each round, since less time is left from it.
        runs = explorer.walk(explorer.start(self.goal), explorer.short_of(self.goal, step=1), limit)
        for run, elapsed in runs if limit else [((), 0)]:
            if elapsed == limit:
                return Finding(False, f"After {count_rounds(limit)}, {self.goal.unmet}.", run)
        return Finding(True)

    def _ever_if_fair(self, case: Case) -> Finding:
        if (lasso := fair_lasso(case, self.scheduler, self.goal)) is None:
            return Finding(True)
        return Finding(False, f"This run repeats for ever, every node acts, and {self.goal.unmet}.", *lasso)

    def _ever(self, explorer: Explorer) -> Finding:
        moves = explorer.graph(explorer.start(self.goal), self.goal)
        # What survives the removal of states with no way on lies on a cycle, or leads to one.
        alive = set(range(len(moves)))
        while ended := {state for state in alive if not any(after in alive for _, after in moves[state])}:
            alive -= ended
        for state in sorted(alive):
            if cycle := _shortest_cycle(moves, state):
                clause, lead_in = f"This run repeats for ever, and {self.goal.unmet}.", explorer.lead_ins[state]
                return Finding(False, clause, lead_in + cycle, cycle_from=len(lead_in))
        return Finding(True)


@dataclass(frozen=True)
class Can:
    """Some schedule reaches the goal: ever, or within a number of rounds."""

    goal: Goal
    within: Bound = None

    def __call__(self, case: Case) -> Finding:
        return self.from_state(case, self.goal.start(case))

    def from_state(self, case: Case, start: State) -> Finding:
        limit = resolve(self.within, case.network.n)
        if case.variant.fail_links:
            return self._despite_failures(FailureGame(case, self.goal), start, limit)
        simple = is_built_in(self.goal.met) and case.variant.activation != "fixed"
        if simple and first_try_succeeds(case, self.goal, start, limit):
            return Deferred.of(True, lambda: self._shortest(case, start, limit))
        return self._shortest(case, start, limit)

    def _shortest(self, case: Case, start: State, limit: int | None) -> Finding:
        # "No schedule" needs every order, whatever a sample or a replay would follow.
        explorer = Explorer(case.in_full(), any_order, self.goal.met)
        for run, short in explorer.walk(start, explorer.short_of(self.goal), limit):
            if short is None:
                return Finding(True, f"This schedule takes {count_rounds(len(run))}.", run)
        branches = [played for moves in explorer.moves for played, _ in moves]
        return self._never(tuple(branches), all(len(run) != limit for run in explorer.lead_ins), limit)

    def _despite_failures(self, game: FailureGame, start: State, limit: int | None) -> Finding:
        if run := game.schedule(start, limit):
            return Finding(True, f"No failure can prevent it. With none, this takes {count_rounds(len(run))}.", run)
        return self._never(*game.defeat(start, limit), limit)

    def _never(self, branches: Run, closed: bool, limit: int | None) -> Finding:
        when = "for ever" if closed or limit is None else f"after {count_rounds(limit)}"
        clause = f"Whatever the schedule, {self.goal.unmet} {when}."
        return Finding(False, clause, branches=branches, closed=closed)


@dataclass(frozen=True)
class CanAlways:
    """From every reachable state some schedule reaches the goal: random orders reach it with probability one."""

    goal: Goal

    def __call__(self, case: Case) -> Finding:
        explorer = Explorer(case, any_order, self.goal.met)
        start = self.goal.start(case)
        # A failure may happen to help, but nobody can count on one.
        moves = [[move for move in own if not move[0].failures] for own in explorer.graph(start, self.goal)]
        hopeless = set(range(len(moves)))
        while hopeful := {state for state in hopeless if any(after not in hopeless for _, after in moves[state])}:
            hopeless -= hopeful
        for run in (explorer.lead_ins[state] for state in sorted(hopeless)):
            # With only some choices followed, a state can look hopeless and not be.
            if not (trap := Can(self.goal).from_state(case, run[-1].after if run else start)):
                return replace(trap, rounds=run)
        return Finding(True)


@dataclass(frozen=True)
class AtMost:
    """No run of the scheduler has more than `limit` faulty rounds among its first `within`."""

    fault: Fault
    scheduler: Scheduler = any_order
    limit: int | Callable[[int], int] = 0
    within: Bound = None

    def __call__(self, case: Case) -> Finding:
        # Our schedulers and most of our faults ignore packets, and there are fewer states without them.
        blind = are_ours(self.scheduler, self.fault) and not getattr(self.fault, "reads_packets", False)
        return self.tracking(case, () if blind else case.network.nodes)

    def tracking(self, case: Case, packets: Iterable[Node]) -> Finding:
        """The same question, with packets made at these nodes."""
        explorer = Explorer(case, self.scheduler, self.fault)
        start = start_state(case.network, case.start, packets=packets)
        limit, within = resolve(self.limit, case.network.n) or 0, resolve(self.within, case.network.n)
        for run, count in explorer.walk(start, lambda played, count: count + bool(self.fault(case, played)), within):
            if count is not None and count > limit:
                tally = f" That makes {count} such rounds, and the bound is {limit}." if limit else ""
                return Finding(False, f"In round {len(run)}, {self.fault(case, run[-1])}.{tally}", run)
        return Finding(True)


@dataclass(frozen=True)
class Not:
    """The opposite conclusion, with the same evidence."""

    conclusion: Callable[[Case], Finding]

    def __call__(self, case: Case) -> Finding:
        finding = self.conclusion(case)
        if finding and case.freedom is not every_choice:  # a few runs can show a failure, but never its absence
            finding = self.conclusion(case.in_full())
        if isinstance(finding, Deferred):
            return Deferred.of(not finding.holds, lambda: replace(finding, holds=not finding.holds))
        return replace(finding, holds=not finding.holds)


def resolve(bound: Bound, n: int) -> int | None:
    return bound(n) if callable(bound) else bound


def count_rounds(count: int) -> str:
    return f"{count} round{'s' * (count != 1)}"


def _shortest_cycle(moves: Moves, home: int) -> Run:
    runs: dict[int, Run] = {home: ()}
    queue = [home]
    for state in queue:
        for played, after in moves[state]:
            if after == home:
                return (*runs[state], played)
            if after is not None and after not in runs:
                runs[after] = (*runs[state], played)
                queue.append(after)
    return ()
