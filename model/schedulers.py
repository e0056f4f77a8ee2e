"""What a scheduler is, the one that stands for all of them, and how to make one from a function."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from .choices import Chooser, first, pick, shuffled, take
from .errors import InputError
from .in_force import meant
from .network import Network, Node
from .rounds import Order, Round, State, Step, check_order, play_round
from .variant import PAPER, Variant

Scheduler: TypeAlias = Callable[[Network, State, Variant, Chooser], Round]
"""Plays one round, and asks the chooser wherever it is free. `coordinate` and `fair_stabilise` are schedulers."""


@dataclass(frozen=True)
class Repeat:
    """Under fixed activation, the order that every round must use."""

    order: Order


def any_order(network: Network, state: State, variant: Variant = PAPER, choose: Chooser = first) -> Round:
    """Leaves the whole order to the chooser, within the variant's activation rule."""
    variant = meant(variant)
    if isinstance(state.memory, Repeat):
        return play_order(network, state, state.memory.order, variant)
    if variant.activation == "simultaneous":
        return play_order(network, state, _ordered_partition(network.nodes, choose), variant)
    if variant.free_rounds:
        return play_order(network, state, _short_sequence(network.nodes, choose), variant)
    return play_order(network, state, shuffled(network.nodes, choose), variant)


def play_order(network: Network, state: State, order: Sequence[Step], variant: Variant = PAPER) -> Round:
    """Play the order, or refuse it if the variant does not allow it now."""
    variant = meant(variant)
    check_order(network, order, variant)
    played = play_round(network, state, order, variant)
    if variant.activation != "fixed":
        return played
    if state.memory not in (None, Repeat(played.order)):
        raise InputError("under fixed activation every round must repeat the first round's order")
    return replace(played, after=replace(played.after, memory=Repeat(played.order)))


def scheduler_from(order_of: Callable[[Network, State], Sequence[Step]]) -> Scheduler:
    """Make a scheduler from a function that gives the next round's order. It must depend on nothing else."""

    def scheduler(network: Network, state: State, variant: Variant = PAPER, choose: Chooser = first) -> Round:
        return play_order(network, state, tuple(order_of(network, state)), variant)

    return scheduler


def _ordered_partition(nodes: Sequence[Node], choose: Chooser) -> list[Step]:
    pool = deque(nodes)
    steps: list[Step] = []
    while pool:
        # Naming a set by its earliest member, then asking about the later ones, yields each set once.
        together = [take(pool, choose)]
        for node in [node for node in pool if nodes.index(node) > nodes.index(together[0])]:
            if pick(("later", "together"), choose) == "together":
                together.append(node)
                pool.remove(node)
        steps.append(tuple(together) if len(together) > 1 else together[0])
    return steps


def _short_sequence(nodes: Sequence[Node], choose: Chooser) -> list[Step]:
    steps: list[Step] = [pick(nodes, choose)]
    while len(steps) < len(nodes) and pick(("stop", "go on"), choose) == "go on":
        steps.append(pick(nodes, choose))
    return steps
