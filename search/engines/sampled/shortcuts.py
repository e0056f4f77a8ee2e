"""Ways to judge a large case without trying every order or every tree."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import cycle, islice
from random import Random
from typing import TypeAlias

from ....model import (
    Chooser,
    Scheduler,
    State,
    Undecided,
    any_order,
    at_random,
    coordinate,
    fair_stabilise,
    spans,
)
from ....model.coordinate import NoOrder
from ....model.schedulers import play_order
from ....properties import AtMost, Can, CanAlways, Case, Finding, Goal, Not
from ....properties.runs import is_built_in, resolve
from ....properties.searchable import has_equilibrium, has_spanning_equilibrium, has_unique_equilibrium
from ....properties.size_one import everyone_has_an_accepted_path

Judge: TypeAlias = Callable[[Case], bool | Finding | str]

EVERY_ORDER_TO_N = 6
"""Up to here, when no schedule has turned up, the plain model tries them all."""

SCHEDULES_TRIED = 60


class NoScheduleFound(Undecided):
    """There may be none, so the case may be a witness."""


def shortcut(judge: Judge) -> Judge:
    """A quicker conclusion, which errs only as one sampled run does: by missing a failure."""
    if not is_built_in(judge):  # a user's subclass of `Can` may mean something else
        return judge
    if isinstance(judge, Not):
        return lambda case: not shortcut(judge.conclusion)(case)
    if isinstance(judge, Can):
        return partial(_can, judge)
    if isinstance(judge, CanAlways):
        return partial(_can_always, judge)
    if isinstance(judge, AtMost) and judge.within is None:
        return replace(judge, within=_horizon)
    return stand_in(judge)


def stand_in(judge: Judge) -> Judge:
    """The function that does the same without listing every tree or path, if there is one."""
    return next((quick for plain, quick in _STAND_INS.items() if plain is judge), judge)


def _horizon(n: int) -> int:
    """How many rounds a run with no bound of its own is followed for."""
    return 3 * n


def _can(can: Can, case: Case) -> bool | Finding:
    limit = resolve(can.within, case.network.n)
    return _finds_schedule(case, can.goal, can.goal.start(case), limit) or can(_if_small(case))


def _can_always(can_always: CanAlways, case: Case) -> bool | Finding:
    """Wander for two rounds. A schedule from there is one from every state on the way."""
    goal = can_always.goal
    state = goal.start(case)
    for played in range(2):
        procedure = partial(any_order, case.network, state, case.variant)
        state = next(iter(case.freedom(procedure, played))).after
        if goal.met(case, state):
            return True
    return _finds_schedule(case, goal, state, None) or can_always(_if_small(case))


def _if_small(case: Case) -> Case:
    if case.network.n > EVERY_ORDER_TO_N:
        raise NoScheduleFound("no schedule was found, and there are too many to try them all")
    return case


def _finds_schedule(case: Case, goal: Goal, start: State, limit: int | None) -> bool:
    """Try the paper's two schedulers and random orders in turn. False means only that none of them did it."""
    schedulers = (coordinate, fair_stabilise) if case.variant.filters == "empty" else (fair_stabilise, coordinate)
    choose = at_random(Random(0))
    rounds = _horizon(case.network.n) if limit is None else limit
    for scheduler in islice(cycle((*schedulers, any_order)), SCHEDULES_TRIED):
        state = start
        with suppress(NoOrder):  # Coordinate is promised an order only in the paper's model
            for _ in range(rounds):
                state = _next_state(case, scheduler, state, choose)
                if goal.met(case, state):
                    return True
    return False


def _next_state(case: Case, scheduler: Scheduler, state: State, choose: Chooser) -> State:
    """A permutation is a lawful round under every activation rule, but a fixed one may be chosen only once."""
    network, variant = case.network, case.variant
    if variant.activation != "fixed":
        return scheduler(network, state, variant, choose).after
    order = (scheduler if state.memory is None else any_order)(network, state, variant, choose).order
    return play_order(network, state, order, variant).after


def _by_solver(plain: Judge, quick: Callable[[Case], bool]) -> Judge:
    """The solver cannot read a user's validity rule."""
    return lambda case: plain(case) if callable(case.variant.validity) else quick(case)


def _count_equilibria(case: Case, limit: int) -> int:
    from ...solvers.stable_trees import solve_equilibria

    return len(solve_equilibria(case.network, case.variant, limit))


def _some_equilibrium_spans(case: Case) -> bool:
    """A stable tree that spans is an equilibrium, since it leaves no node unasked."""
    from ...solvers.stable_trees import largest_stable_tree

    return spans(case.network, largest_stable_tree(case.network, case.variant))


def _accepted_paths_exist(case: Case) -> bool:
    """Keeping one accepted path for each node usually reaches them all. If not, every path is tried."""
    network = case.network
    paths = {network.sink: frozenset({network.sink})}
    reached = [network.sink]
    for head in reached:
        for node in network.in_neighbours[head]:
            if node not in paths and paths[head].isdisjoint(network.avoids(node, head)):
                paths[node] = paths[head] | {node}
                reached.append(node)
    return len(paths) == network.n or everyone_has_an_accepted_path(case)


_STAND_INS: dict[Judge, Judge] = {
    has_equilibrium: _by_solver(has_equilibrium, lambda case: _count_equilibria(case, 1) > 0),
    has_unique_equilibrium: _by_solver(has_unique_equilibrium, lambda case: _count_equilibria(case, 2) == 1),
    has_spanning_equilibrium: _by_solver(has_spanning_equilibrium, _some_equilibrium_spans),
    everyone_has_an_accepted_path: _accepted_paths_exist,
}
