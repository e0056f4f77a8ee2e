"""The frontier and the visited set of a breadth-first search, in one."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


class Numbering(dict[T, int]):
    """Looking a state up gives it the next number, if it has none. So a loop over `met` that looks up each state's
    successors visits all that can be reached, nearest first.
    """

    def __init__(self, *first: T) -> None:
        super().__init__((state, number) for number, state in enumerate(first))
        self.met = list(first)

    def __missing__(self, state: T) -> int:
        self[state] = number = len(self.met)
        self.met.append(state)
        return number
