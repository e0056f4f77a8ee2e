"""Which of a procedure's free choices a check follows: all of them, a random few, or those of a saved run."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from random import Random
from typing import Protocol, TypeVar

from ..model import Chooser, at_random, every_outcome
from ..model.choices import scripted

T = TypeVar("T")


class Freedom(Protocol):
    def __call__(self, procedure: Callable[[Chooser], T], rounds_played: int) -> Iterable[T]: ...


def every_choice(procedure: Callable[[Chooser], T], rounds_played: int) -> Iterable[T]:
    return every_outcome(procedure)


@dataclass(frozen=True)
class RandomChoice:
    """One outcome a round. A failure found this way is real; a pass is only a sample."""

    seed: int

    def __call__(self, procedure: Callable[[Chooser], T], rounds_played: int) -> Iterable[T]:
        return [procedure(at_random(Random(f"{self.seed}:{rounds_played}")))]


@dataclass(frozen=True)
class RecordedChoice:
    """The choices of a saved run, round by round. Past its end there is no outcome."""

    picks: Sequence[Sequence[str]]

    def __call__(self, procedure: Callable[[Chooser], T], rounds_played: int) -> Iterable[T]:
        return [procedure(scripted(picks)) for picks in self.picks[rounds_played : rounds_played + 1]]
