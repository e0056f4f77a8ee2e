"""The paper's "arbitrary" choices. A procedure asks a chooser, so one text serves a single run and all runs."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from random import Random
from typing import TypeAlias, TypeVar

from .errors import InputError
from .network import Node

T = TypeVar("T")

Chooser: TypeAlias = Callable[[Sequence[str]], int]
"""Given the options, returns the position of the one it takes."""


def first(options: Sequence[str]) -> int:
    """The chooser of a single run: always the first option."""
    return 0


def at_random(random: Random) -> Chooser:
    """A chooser that takes each option with equal probability."""
    return lambda options: random.randrange(len(options))


def scripted(picks: Iterable[str]) -> Chooser:
    """A chooser that repeats what `Recording` wrote down."""
    script = iter(picks)

    def choose(options: Sequence[str]) -> int:
        if len(options) == 1:
            return 0
        wanted = next(script, None)
        if wanted is None or wanted not in options:
            raise InputError(f"the recorded choice {wanted!r} is not one of {', '.join(options)}")
        return options.index(wanted)

    return choose


class Recording:
    """`choose`, writing down in `picks` whatever it takes when there is more than one option."""

    def __init__(self, choose: Chooser, picks: list[str]) -> None:
        self.choose, self.picks = choose, picks

    def __call__(self, options: Sequence[str]) -> int:
        position = self.choose(options)
        if len(options) > 1:
            self.picks.append(options[position])
        return position


def repeats_others(choose: Chooser) -> None:
    """Say that the choices made so far have led where other choices lead too. A search may then drop this run."""
    chooser = choose.choose if isinstance(choose, Recording) else choose
    if drop := getattr(chooser, "drop", None):
        drop()


def every_outcome(procedure: Callable[[Chooser], T]) -> Iterator[T]:
    """Run the procedure once for each way of making its choices. Outcomes may repeat."""
    taken: list[int] = []
    widths: list[int] = []

    def choose(options: Sequence[str]) -> int:
        if len(widths) == len(taken):
            taken.append(0)
        widths.append(len(options))
        return taken[len(widths) - 1]

    while True:
        widths.clear()
        yield procedure(choose)
        while taken and taken[-1] + 1 == widths[len(taken) - 1]:
            taken.pop()
        if not taken:
            return
        taken[-1] += 1


def pick(options: Sequence[str], choose: Chooser) -> str:
    return options[choose(options)]


def take(pool: deque[Node], choose: Chooser) -> Node:
    """Remove the chosen node from the pool, and return it."""
    position = choose(pool)
    node = pool[position]
    del pool[position]
    return node


def shuffled(nodes: Iterable[Node], choose: Chooser) -> list[Node]:
    """The nodes in an arbitrary order."""
    pool = deque(nodes)
    return [take(pool, choose) for _ in range(len(pool))]


def nearest_first(nodes: Iterable[Node], distance: Mapping[Node, int], choose: Chooser) -> list[Node]:
    """The nodes by increasing distance, ties in an arbitrary order."""
    levels = groupby(sorted(nodes, key=distance.__getitem__), key=distance.__getitem__)
    return [node for _, level in levels for node in shuffled(level, choose)]
