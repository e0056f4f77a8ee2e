"""The one search of a case's states, on which every conclusion about runs is built."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from ..model import Chooser, InputError, Round, Scheduler, State, Undecided
from ..model.choices import Recording
from ..model.outages import Outages
from ..model.rounds import check_order, state_key
from .authorship import is_built_in
from .claim import Case
from .goals import Goal

Run: TypeAlias = tuple[Round, ...]

Moves: TypeAlias = list[list[tuple[Round, int | None]]]
"""For each state, by number, its rounds and the states that they lead to. None stands for the goal."""

Counter: TypeAlias = Callable[[Round, int], int | None]
"""A number that a run carries along: given a round and the number before it, the number after it, or None to stop."""

MAX_ROUNDS_EXPLORED = 500_000
"""The plain model gives up on one case after playing this many rounds."""

MAX_PATH = 200
"""And, where a user's code can read stale paths, once one of them is this long."""


class Explorer:
    """Plays a scheduler's rounds on one case, following the case's free choices."""

    def __init__(self, case: Case, scheduler: Scheduler, test: Callable[..., object]) -> None:
        """`test` is the function that will look at the states or rounds."""
        self.case, self.scheduler, self.test = case, scheduler, test
        self.budget = MAX_ROUNDS_EXPLORED
        self.lead_ins: list[Run] = []
        """A shortest run to each state that `walk` has reached."""
        self.moves: Moves = []
        self._trusted = is_built_in(scheduler)
        failing = case.variant.fail_links
        self._play = partial(Outages(case.network, failing).play, scheduler) if failing else scheduler

    def start(self, goal: Goal) -> State:
        """A user's scheduler may look at the packets, even if the goal does not."""
        return goal.start(self.case) if self._trusted else self.case.state

    def short_of(self, goal: Goal, step: int = 0) -> Counter:
        """Stops a run at the goal, and otherwise adds `step` for each round."""
        return lambda played, count: None if goal.met(self.case, played.after) else count + step

    def walk(self, start: State, counter: Counter, within: int | None = None) -> Iterator[tuple[Run, int | None]]:
        """Breadth first, each round that can be played, as the end of a run, with the run's count.

        Runs that reach the same state with the same count go on as one.
        """
        self.lead_ins, self.moves = [()], []
        lead_ins, moves = self.lead_ins, self.moves
        counts = [0]
        numbers: dict[Hashable, int] = {}
        for run, before in zip(lead_ins, counts, strict=True):
            moves.append([])
            for played in self.rounds(run[-1].after if run else start, len(run)) if len(run) != within else ():
                longer, count, number = (*run, played), counter(played, before), None
                self.check_lawful(longer)
                yield longer, count
                if count is not None:
                    # Most walks end with their first round, so the start's key is not made until it is needed.
                    numbers = numbers or {(self.key(start, ()), 0): 0}
                    number = numbers.setdefault((self.key(played.after, longer), count), len(lead_ins))
                    if number == len(lead_ins):
                        lead_ins.append(longer)
                        counts.append(count)
                moves[-1].append((played, number))

    def graph(self, start: State, goal: Goal) -> Moves:
        """Every state short of the goal."""
        for _ in self.walk(start, self.short_of(goal)):
            pass
        return self.moves

    def rounds(self, state: State, rounds_played: int) -> Iterator[Round]:
        """The rounds that can follow the state, each with the choices that made it."""

        def play(choose: Chooser) -> Round:
            self.budget -= 1
            if self.budget < 0:
                raise Undecided(f"one case needs more than {MAX_ROUNDS_EXPLORED:,} rounds to be explored")
            picks: list[str] = []
            played = self._play(self.case.network, state, self.case.variant, Recording(choose, picks))
            if not isinstance(played, Round):  # pyright: ignore[reportUnnecessaryIsInstance]
                raise InputError(f"a Scheduler must return a Round, not {type(played).__name__}")
            return replace(played, picks=tuple(picks)) if picks or played.picks else played

        return iter(self.case.freedom(play, rounds_played))

    def key(self, state: State, run: Run) -> Hashable:
        """A user's code may read more of a stale path than a filter does, so for it every path counts in full."""
        variant = self.case.variant
        key = state_key(self.case.network, state, variant)
        if variant.activation == "fixed" and not self._trusted:
            key = key, run[0].order if run else None
        if variant.verify == 1 or are_ours(self.scheduler, self.test):
            return key
        if any(path.length > MAX_PATH for path in state.paths.values()):
            raise Undecided("stale paths keep growing, and your code can read them; limit the rounds with `within`")
        return key, frozenset(map(tuple, state.paths.values()))

    def check_lawful(self, run: Run) -> None:
        """Refuse a last round that the case's variant does not allow, or that was played in another."""
        played, variant = run[-1], self.case.variant
        if variant.activation == "fixed" and played.order != run[0].order:
            raise InputError("under fixed activation every round must repeat the first round's order")
        if self._trusted:
            return
        check_order(self.case.network, played.order, variant)
        if played.variant is not variant and played.variant is not None:
            for name in variant.differences(played.variant).keys() - _SCOPE:
                flag = name.replace("_", "-")
                raise InputError(
                    f"the scheduler played a round with another --{flag} than the case's; pass `variant` on"
                )


_SCOPE = {"filters", "starts", "activation", "policies", "assume", "fail_links"}
"""The fields of a variant that say which cases and orders there are, and not how an order is played."""


def are_ours(scheduler: Scheduler, test: object) -> bool:
    return is_built_in(scheduler) and is_built_in(test)
