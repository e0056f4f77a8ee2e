"""The networks that one sweep ranges over, and their number by a formula that shares nothing with generation."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from math import comb, factorial, perm

from ....model import Node, Variant

SINK = "r"


@dataclass(frozen=True)
class Universe:
    n: int
    filters: str = "empty"
    cut: bool = True
    """Whether rankings end at the sink. Unless the sink is filtered no node chooses what it ranks lower, so a cut
    ranking stands for all its completions; starts and trees may still use every arc that was cut."""
    symmetry: bool = True
    arcs: int | None = None
    """If set, only the networks whose rankings have exactly this many entries. For uncut rankings only."""
    names: tuple[Node, ...] = ()

    @cached_property
    def nodes(self) -> tuple[Node, ...]:
        """Names by number, the sink first."""
        return (SINK, *(self.names or "abcdefg"[: self.n - 1]))

    @cached_property
    def variant(self) -> Variant:
        return Variant(filters=self.filters)

    @cached_property
    def lists(self) -> int:
        """How many values one filtering list can take."""
        if self.filters == "not-me":
            return 1
        return sum(comb(self.n - 1, size) for size in range(self.variant.list_size + 1))

    def labelled(self) -> int:
        """How many labelled, uncut networks there are."""
        return self._connected(cut=False)

    def visits(self) -> int:
        """About how many networks generation yields."""
        return -(-self._connected(cut=self.cut) // (factorial(self.n - 1) if self.symmetry else 1))

    def _connected(self, *, cut: bool) -> int:
        """Count all choices for a set of nodes, and take away those in which only some of them reach the sink."""
        others = self.n - 1
        # With each arc weighted by a huge base, the digits of a count sort it by number of arcs.
        base = 1 if self.arcs is None else 1 << 512
        connected: list[int] = []
        for size in range(others + 1):
            partly = sum(
                comb(size, good) * connected[good] * self._choices(others - 1 - good, base) ** (size - good)
                for good in range(size)
            )
            anyhow = self._choices(others - 1, base) + self._choices_with_sink(others - 1, base, cut=cut)
            connected.append(anyhow**size - partly)
        return connected[others] if self.arcs is None else connected[others] // base**self.arcs % base

    def _choices(self, neighbours: int, base: int) -> int:
        """One node's rankings over this many non-sink neighbours, the empty one too, times its lists."""
        return sum(perm(neighbours, length) * self._weight(length, base) for length in range(neighbours + 1))

    def _choices_with_sink(self, neighbours: int, base: int, *, cut: bool) -> int:
        if cut:
            return self._choices(neighbours, base)
        places = range(1, neighbours + 2)
        return sum(length * perm(neighbours, length - 1) * self._weight(length, base) for length in places)

    def _weight(self, length: int, base: int) -> int:
        return base**length * self.lists ** (length if self.variant.per_neighbour else 1)
