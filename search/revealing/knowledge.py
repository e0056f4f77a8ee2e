"""What has been revealed of one ranking, or of one small choice. Items are numbered, and a set of them is a mask."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Protocol, Self, TypeAlias

NONE = -1
"""The answer that no item of those asked about is ranked."""

Key: TypeAlias = tuple[int, ...]

_SHARED_TO = 7
"""Up to this many items, equal knowledge is one object, so that each question about it is worked out once."""
_MOST_SHARED = 300_000


class Knowledge(Protocol):
    """Immutable. The answers to a question split the values that are still possible, and none is empty."""

    @property
    def key(self) -> Key: ...

    def answers(self, question: int) -> tuple[int, ...]: ...

    def after(self, question: int, answer: int) -> Self: ...

    def with_key(self, key: Key) -> Self: ...


@lru_cache(maxsize=1 << 14)
def members(mask: int) -> tuple[int, ...]:
    found: list[int] = []
    while mask:
        lowest = mask & -mask
        found.append(lowest.bit_length() - 1)
        mask ^= lowest
    return tuple(found)


class Ranking:
    """A partial order on the items known to be ranked. The question is a set, and the answer its best ranked item.

    `below[item]` holds what is ranked lower than the item, or not at all. It is closed under transitivity.
    """

    def __init__(self, key: Key, shared: dict[Key, Ranking] | None) -> None:
        self.key = key
        self.present, self.absent, *self.below = key
        self.possible = ((1 << len(self.below)) - 1) & ~self.absent
        below = self.below
        self.contenders = sorted([(-below[item].bit_count(), item, ~below[item]) for item in members(self.possible)])
        """The items that may be ranked, none after one that it beats, each with the set that it does not beat."""
        self._shared = shared
        self.answered: dict[int, tuple[int, ...]] = {}
        self._after: dict[tuple[int, int], Ranking] = {}

    @classmethod
    def unknown(cls, items: int, *, absent: int = 0) -> Ranking:
        return cls((0, absent, *[0] * items), {} if items <= _SHARED_TO else None)

    def answers(self, question: int) -> tuple[int, ...]:
        found = self.answered.get(question)
        if found is None:
            found = members(self._unbeaten(question)) + (() if question & self.present else (NONE,))
            self.answered[question] = found
        return found

    def after(self, question: int, answer: int) -> Ranking:
        found = self._after.get((question, answer))
        if found is None:
            found = self.with_key(self._key_after(question & ~self.absent, answer))
            if self._shared is not None and len(self._shared) < _MOST_SHARED:
                self._after[question, answer] = found
        return found

    def with_key(self, key: Key) -> Ranking:
        shared = self._shared
        if key == self.key:
            return self
        if shared is None or (len(shared) >= _MOST_SHARED and key not in shared):
            return Ranking(key, shared)
        return shared.get(key) or shared.setdefault(key, Ranking(key, shared))

    def count_by_length(self, without: int = 0) -> Sequence[int]:
        """For each length, how many rankings agree with this knowledge and have none of the items `without`."""
        found: dict[int, list[int]] = {}

        def over(items: int) -> list[int]:
            if items not in found:
                tails = [over(items ^ 1 << first) for first in members(self._unbeaten(items))]
                found[items] = [int(not items & self.present), *map(sum, zip(*tails, strict=True))]
            return found[items]

        return () if without & self.present else over(self.possible & ~without)

    def shortest(self, *also: int) -> list[int]:
        """A ranking of just the items known to be in it, and then of `also`."""
        return [item for _, item, _ in self.contenders if self.present >> item & 1] + [*also]

    def _unbeaten(self, items: int) -> int:
        for item in members(items & self.present):
            items &= ~self.below[item]
        return items & ~self.absent

    def _key_after(self, question: int, answer: int) -> Key:
        if answer == NONE:
            return (self.present, self.absent | question, *[lower & ~question for lower in self.below])
        best = 1 << answer
        beaten = question ^ best
        for item in members(beaten & self.present):
            beaten |= self.below[item]
        below = [lower | beaten if lower & best else lower for lower in self.below]
        below[answer] |= beaten
        return (self.present | best, self.absent, *below)


class OneOf:
    """One value out of a few, such as a filtering list. The question is a set of values: is it one of these?"""

    def __init__(self, possible: int) -> None:
        self.possible = possible

    @property
    def key(self) -> Key:
        return (self.possible,)

    @property
    def least(self) -> int:
        return members(self.possible)[0]

    def answers(self, question: int) -> tuple[int, ...]:
        return (0,) * bool(self.possible & ~question) + (1,) * bool(self.possible & question)

    def after(self, question: int, answer: int) -> OneOf:
        return OneOf(self.possible & (question if answer else ~question))

    def with_key(self, key: Key) -> OneOf:
        return OneOf(*key)
