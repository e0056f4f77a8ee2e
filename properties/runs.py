"""Conclusions about the runs from a case: some run, every run, or from every state that a run can reach."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TypeAlias

from ..model import (
    Chooser,
    Node,
    Round,
    Scheduler,
    State,
    Undecided,
    any_order,
    coordinate,
    fair_stabilise,
    stabilise_pairs,
    start_state,
)
from ..model.choices import recording
from ..model.rounds import state_key
from .claim import Case, Finding
from .freedom import every_choice
from .goals import Goal

Bound: TypeAlias = int | Callable[[int], int] | None
"""A number, a function of n, or None for no limit."""

Fault: TypeAlias = Callable[[Case, Round], str | None]
"""Says what is wrong with a round, or returns None."""

Run: TypeAlias = tuple[Round, ...]
Graph: TypeAlias = dict[Hashable, list[tuple[Round, Hashable]]]

_SCHEDULERS = (any_order, coordinate, fair_stabilise, stabilise_pairs)

MAX_ROUNDS_EXPLORED = 500_000
"""The plain model gives up on one case after playing this many rounds."""

MAX_PATH = 200
"""And, where a user's code can read stale paths, once one of them is this long."""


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
            return self._ever(explorer)
        runs: dict[Hashable, Run] = {None: ()}
        start = explorer.start(self.goal)
        for _ in range(limit):
            shorter, runs = runs, {}
            for run in shorter.values():
                for played in explorer.after(run, start):
                    if not self.goal.met(case, played.after):
                        runs.setdefault(explorer.key(played.after), (*run, played))
            if not runs:
                break
        for run in runs.values():
            return Finding(False, f"After {count_rounds(limit)}, {self.goal.unmet}.", run)
        return Finding(True)

    def _ever(self, explorer: Explorer) -> Finding:
        start = explorer.start(self.goal)
        graph, lead_ins = explorer.graph(start, self.goal)
        # What survives the removal of states with no way on lies on a cycle, or leads to one.
        alive = set(graph)
        while ended := {key for key in alive if not any(after in alive for _, after in graph[key])}:
            alive -= ended
        for key in (key for key in graph if key in alive):
            if cycle := _shortest_cycle(graph, key):
                clause = f"This run repeats for ever, and {self.goal.unmet}."
                return Finding(False, clause, lead_ins[key] + cycle, cycle_from=len(lead_ins[key]))
        return Finding(True)


@dataclass(frozen=True)
class Can:
    """Some schedule reaches the goal: ever, or within a number of rounds."""

    goal: Goal
    within: Bound = None

    def __call__(self, case: Case) -> Finding:
        return self.from_state(case, self.goal.start(case))

    def from_state(self, case: Case, start: State) -> Finding:
        # "No schedule" needs every order, whatever a sample or a replay would follow.
        explorer = Explorer(replace(case, freedom=every_choice), any_order, self.goal.met)
        limit = resolve(self.within, case.network.n)
        seen = {explorer.key(start)}
        runs: list[Run] = [()]
        branches: list[Round] = []
        for run in runs:
            if len(run) == limit:
                continue
            for played in explorer.rounds(run[-1].after if run else start, len(run)):
                if self.goal.met(case, played.after):
                    return Finding(True, f"This schedule takes {count_rounds(len(run) + 1)}.", (*run, played))
                branches.append(played)
                if (key := explorer.key(played.after)) not in seen:
                    seen.add(key)
                    runs.append((*run, played))
        closed = all(len(run) != limit for run in runs)
        when = "for ever" if closed or limit is None else f"after {count_rounds(limit)}"
        clause = f"Whatever the schedule, {self.goal.unmet} {when}."
        return Finding(False, clause, branches=tuple(branches), closed=closed)


@dataclass(frozen=True)
class CanAlways:
    """From every reachable state some schedule reaches the goal: random orders reach it with probability one."""

    goal: Goal

    def __call__(self, case: Case) -> Finding:
        explorer = Explorer(case, any_order, self.goal.met)
        start = self.goal.start(case)
        graph, lead_ins = explorer.graph(start, self.goal)
        hopeful = {key for key, moves in graph.items() if any(after is None for _, after in moves)}
        while found := {key for key in graph.keys() - hopeful if any(to in hopeful for _, to in graph[key])}:
            hopeful |= found
        for run in (run for key, run in lead_ins.items() if key not in hopeful):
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
        # None of our own faults and schedulers looks at packets, and there are fewer states without them.
        return self.tracking(case, () if _are_ours(self.scheduler, self.fault) else case.network.nodes)

    def tracking(self, case: Case, packets: Iterable[Node]) -> Finding:
        """The same question, with packets made at these nodes."""
        explorer = Explorer(case, self.scheduler, self.fault)
        start = start_state(case.network, case.start, packets=packets)
        limit, within = resolve(self.limit, case.network.n) or 0, resolve(self.within, case.network.n)
        seen = {(explorer.key(start), 0)}
        runs: list[tuple[Run, int]] = [((), 0)]
        for run, faults in runs:
            for played in explorer.after(run, start) if len(run) != within else ():
                fault = self.fault(case, played)
                count = faults + bool(fault)
                if count > limit:
                    tally = f" That makes {count} such rounds, and the bound is {limit}." if limit else ""
                    return Finding(False, f"In round {len(run) + 1}, {fault}.{tally}", (*run, played))
                if (key := (explorer.key(played.after), count)) not in seen:
                    seen.add(key)
                    runs.append(((*run, played), count))
        return Finding(True)


@dataclass(frozen=True)
class Not:
    """The opposite conclusion, with the same evidence."""

    conclusion: Callable[[Case], Finding]

    def __call__(self, case: Case) -> Finding:
        finding = self.conclusion(case)
        if finding and case.freedom is not every_choice:  # a few runs can show a failure, but never its absence
            finding = self.conclusion(replace(case, freedom=every_choice))
        return replace(finding, holds=not finding.holds)


class Explorer:
    """Plays a scheduler's rounds on one case, following the case's free choices."""

    def __init__(self, case: Case, scheduler: Scheduler, test: Callable[..., object]) -> None:
        """`test` is the function that will look at the states or rounds."""
        self.all_ours = _are_ours(scheduler, test)
        self.case = case
        self.scheduler = scheduler
        self.budget = MAX_ROUNDS_EXPLORED

    def start(self, goal: Goal) -> State:
        """A user's scheduler may look at the packets, even if the goal does not."""
        return goal.start(self.case) if self.scheduler in _SCHEDULERS else self.case.state

    def key(self, state: State) -> Hashable:
        """A user's code may read more of a stale path than a filter does, so for it every path counts in full."""
        key = state_key(self.case.network, state, self.case.variant)
        if self.all_ours or self.case.variant.verify == 1:
            return key
        if any(path.length > MAX_PATH for path in state.paths.values()):
            raise Undecided("stale paths keep growing, and your code can read them; limit the rounds with `within`")
        return key, frozenset(map(tuple, state.paths.values()))

    def rounds(self, state: State, rounds_played: int) -> Iterator[Round]:
        """The rounds that can follow the state, each with the choices that made it."""

        def play(choose: Chooser) -> Round:
            self.budget -= 1
            if self.budget < 0:
                raise Undecided(f"one case needs more than {MAX_ROUNDS_EXPLORED:,} rounds to be explored")
            picks: list[str] = []
            played = self.scheduler(self.case.network, state, self.case.variant, recording(choose, picks))
            return replace(played, picks=tuple(picks))

        return iter(self.case.freedom(play, rounds_played))

    def after(self, run: Run, start: State) -> list[Round]:
        return list(self.rounds(run[-1].after if run else start, len(run)))

    def graph(self, start: State, goal: Goal) -> tuple[Graph, dict[Hashable, Run]]:
        """Every state short of the goal with its rounds (None stands for the goal), and a shortest run to each."""
        graph: Graph = {}
        lead_ins: dict[Hashable, Run] = {self.key(start): ()}
        queue = list(lead_ins)
        for key in queue:
            graph[key] = []
            for played in self.after(lead_ins[key], start):
                after = None if goal.met(self.case, played.after) else self.key(played.after)
                graph[key].append((played, after))
                if after is not None and after not in lead_ins:
                    lead_ins[after] = (*lead_ins[key], played)
                    queue.append(after)
        return graph, lead_ins


def is_built_in(function: object) -> bool:
    """Whether a premise, conclusion, space, goal or fault is one of this package's."""
    return str(getattr(function, "__module__", "")).startswith(f"{__package__}.")


def _are_ours(scheduler: Scheduler, test: object) -> bool:
    return scheduler in _SCHEDULERS and is_built_in(test)


def resolve(bound: Bound, n: int) -> int | None:
    return bound(n) if callable(bound) else bound


def count_rounds(count: int) -> str:
    return f"{count} round{'s' * (count != 1)}"


def _shortest_cycle(graph: Graph, home: Hashable) -> Run:
    runs: dict[Hashable, Run] = {home: ()}
    queue = [home]
    for key in queue:
        for played, after in graph[key]:
            if after == home:
                return (*runs[key], played)
            if after is not None and after not in runs:
                runs[after] = (*runs[key], played)
                queue.append(after)
    return ()
