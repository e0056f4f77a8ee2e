"""What a shard found. Tallies add up to the same whatever the shards and their order."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple


class Candidate(NamedTuple):
    """A network with a witness. The order of the fields defines "minimal", once n is least."""

    arcs: int
    filter_entries: int
    kinds: tuple[int, ...]
    restored: tuple[tuple[int, int], ...]
    """The cut arcs that the witness needs back."""


@dataclass(frozen=True)
class Tally:
    classes: int = 0
    networks: int = 0
    cases: int = 0
    premise_hits: int = 0
    witnesses: int = 0
    smallest: tuple[Candidate, ...] = ()

    def plus(self, other: Tally, *, keep_ties: bool) -> Tally:
        ranked = sorted(self.smallest + other.smallest)
        return Tally(
            self.classes + other.classes,
            self.networks + other.networks,
            self.cases + other.cases,
            self.premise_hits + other.premise_hits,
            self.witnesses + other.witnesses,
            tuple(found for found in (ranked if keep_ties else ranked[:1]) if found[:2] == ranked[0][:2]),
        )
