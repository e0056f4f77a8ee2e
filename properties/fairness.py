"""Weak fairness: an endless run counts only if every node acts on its cycle."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from itertools import count
from typing import TypeAlias

from ..model import Chooser, Network, Node, Round, Scheduler, State, Variant, any_order, play_round
from ..model.choices import pick
from ..model.rounds import nodes_of
from .claim import Case
from .exploration import Explorer, Moves, Run
from .freedom import RecordedChoice, every_choice
from .goals import EQUILIBRIUM, STABLE_SPANNING_TREE, Goal

Lasso: TypeAlias = tuple[Run, int]
"""A run, and the number of rounds before its cycle."""

_Step: TypeAlias = tuple[Round, int]
"""A round, and the number of the state that it leads to. The start's is 0."""


def fair_lasso(case: Case, scheduler: Scheduler, goal: Goal) -> Lasso | None:
    """A run that never meets the goal, and repeats a cycle on which every node acts."""
    if scheduler is any_order and not case.variant.verify and goal in (EQUILIBRIUM, STABLE_SPANNING_TREE):
        scheduler = _one_node
    explorer = Explorer(case, scheduler, goal.met)
    start = explorer.start(goal)
    if case.freedom is not every_choice:
        return _first_lasso(explorer, start, _one_run(explorer, start, goal))
    moves = explorer.graph(start, goal)
    everyone = frozenset(case.network.nodes)
    fair = _fair_states(moves, everyone)
    for state in sorted(fair):
        if cycle := _fair_cycle(moves, fair, state, everyone):
            # Cut where a replay, which follows the one run, will stop.
            return _first_lasso(explorer, start, explorer.lead_ins[state] + cycle)
    return None


def _one_node(network: Network, state: State, variant: Variant, choose: Chooser) -> Round:
    """Where nothing happens between rounds and an equilibrium lasts, a longer round is just several of these."""
    return play_round(network, state, [pick(network.nodes, choose)], variant)


def _acting(played: Round) -> frozenset[Node]:
    return frozenset(node for step in played.order for node in nodes_of(step))


def _one_run(explorer: Explorer, state: State, goal: Goal) -> Iterator[Round]:
    """A fair cycle may pass a state twice, so this goes on where a search of the states would stop.

    It gives up on a run that idles, which would otherwise pass for one that comes close to never ending.
    """
    n, idle = explorer.case.network.n, 0
    recorded = isinstance(explorer.case.freedom, RecordedChoice)
    for number in count() if recorded else range(20 * n * n):
        played = next(explorer.rounds(state, number), None)
        if played is None or goal.met(explorer.case, played.after) or (idle > 2 * n and not recorded):
            return
        yield played
        idle = idle + 1 if played.after.routing == state.routing else 0
        state = played.after


def _first_lasso(explorer: Explorer, start: State, rounds: Iterable[Round]) -> Lasso | None:
    """The run as far as the first round that closes a fair cycle, without the detours that it can spare."""
    run: Run = ()
    numbers: dict[Hashable, int] = {explorer.key(start, run): 0}

    def steps() -> Iterator[_Step]:
        nonlocal run
        for played in rounds:
            run += (played,)
            explorer.check_lawful(run)
            yield played, numbers.setdefault(explorer.key(played.after, run), len(numbers))

    nodes = explorer.case.network.nodes
    found = _closed(steps(), nodes)
    while found and (shorter := next(filter(None, (_closed(cut, nodes) for cut in _cuts(found[0]))), None)):
        found = shorter
    return found and (tuple(played for played, _ in found[0]), found[1])


def _closed(steps: Iterable[_Step], nodes: Iterable[Node]) -> tuple[list[_Step], int] | None:
    taken: list[_Step] = []
    first_seen, last_acted = {0: 0}, dict.fromkeys(nodes, 0)
    for played, state in steps:
        taken.append((played, state))
        last_acted |= dict.fromkeys(_acting(played), len(taken))
        if (since := first_seen.setdefault(state, len(taken))) < min(last_acted.values()):
            return taken, since
    return None


def _cuts(steps: list[_Step]) -> Iterator[list[_Step]]:
    """The steps without those between one visit to a state and the next."""
    last_seen = {0: 0}
    for position, (_, state) in enumerate(steps, start=1):
        if state in last_seen:
            yield steps[: last_seen[state]] + steps[position:]
        last_seen[state] = position


def _fair_states(moves: Moves, everyone: frozenset[Node]) -> set[int]:
    """The largest set of states from which, without leaving it, each node can still come to act."""
    arriving: list[list[int]] = [[] for _ in moves]
    acts: dict[Node, list[tuple[int, int]]] = {node: [] for node in everyone}
    for state, own in enumerate(moves):
        for played, after in own:
            if after is not None:
                arriving[after].append(state)
                for node in _acting(played):
                    acts[node].append((state, after))
    fair, size = set(range(len(moves))), 0
    while size != (size := len(fair)):
        for arcs in acts.values():
            able = {state for state, after in arcs if state in fair and after in fair}
            for state in (queue := list(able)):
                earlier = fair.intersection(arriving[state]) - able
                able |= earlier
                queue += earlier
            fair = able
    return fair


def _fair_cycle(moves: Moves, fair: set[int], home: int, everyone: frozenset[Node]) -> Run:
    """A shortest way back to `home` on which every node acts, if there is one."""
    runs: dict[tuple[int, frozenset[Node]], Run] = {(home, frozenset()): ()}
    for state, acted in (queue := list(runs)):
        for played, after in moves[state]:
            if after is not None and after in fair and (reached := (after, acted | _acting(played))) not in runs:
                runs[reached] = (*runs[state, acted], played)
                if reached == (home, everyone):
                    return runs[reached]
                queue.append(reached)
    return ()
