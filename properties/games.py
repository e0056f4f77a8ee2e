"""Whether some schedule reaches a goal while links fail: a game, as the scheduler does not pick the failures.

Before each round an adversary fails links, or none. The scheduler sees which, and then picks that round's order.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import replace

from ..model import Round, State, any_order, every_outcome
from ..model.outages import Outages, fail
from .claim import Case
from .exploration import Explorer, Run
from .goals import Goal


class FailureGame:
    """`left` is everywhere the number of rounds that remain, or None for no limit."""

    def __init__(self, case: Case, goal: Goal) -> None:
        self.case, self.goal = case, goal
        orders_only = replace(case.in_full(), variant=replace(case.variant, fail_links=0))
        self.explorer = Explorer(orders_only, any_order, goal.met)
        self.outages = Outages(case.network, case.variant.fail_links)
        self._solved: dict[Hashable, Run | None] = {}

    def schedule(self, state: State, left: int | None) -> Run | None:
        """If the scheduler wins from this state, what it plays as long as no more links fail."""
        run = self._reply(state, left)
        return run if run and self._fatal_failure(state, left) is None else None

    def defeat(self, start: State, left: int | None) -> tuple[Run, bool]:
        """The adversary's win: in each state its failure, with every order after it. And whether that is closed."""
        branches: list[Round] = []
        seen = {self._key(start)}
        queue = [(start, left)]
        for state, rounds in queue:
            if rounds == 0:
                continue
            struck = state if self._reply(state, rounds) is None else self._fatal_failure(state, rounds)
            assert struck is not None
            for played in self.explorer.rounds(struck, 0):
                branches.append(replace(played, before=state))
                if (key := self._key(played.after)) not in seen:
                    seen.add(key)
                    queue.append((played.after, rounds and rounds - 1))
        return tuple(branches), all(rounds != 0 for _, rounds in queue)

    def _reply(self, state: State, left: int | None) -> Run | None:
        """With the scheduler to move: a shortest run to the goal through states in which no failure is fatal."""
        key = self._key(state), left
        if key not in self._solved:
            self._solved[key] = next(self._runs(state, left), None)
        return self._solved[key]

    def _runs(self, start: State, left: int | None) -> Iterator[Run]:
        seen = {self._key(start)}
        runs: list[Run] = [()] * (left != 0)
        for run in runs:
            rounds = left and left - len(run) - 1
            # A round that reaches the goal is looked for first, as it needs no further game.
            outcomes: list[Round] = []
            for played in self.explorer.rounds(run[-1].after if run else start, 0):
                if self.goal.met(self.case, played.after):
                    yield (*run, played)
                outcomes.append(played)
            for played in outcomes if rounds != 0 else ():
                if (key := self._key(played.after)) not in seen:
                    seen.add(key)
                    if self._fatal_failure(played.after, rounds) is None:
                        runs.append((*run, played))

    def _fatal_failure(self, state: State, left: int | None) -> State | None:
        """The state after some new failures to which the scheduler has no reply, if there are any."""
        choices = every_outcome(lambda choose: self.outages.choose(state, choose))
        struck = (fail(state, links) for links in choices if links)
        return next((after for after in struck if self._reply(after, left) is None), None)

    def _key(self, state: State) -> Hashable:
        return self.explorer.key(state, ())
