"""One sweep's progress, and how a checkpoint keeps it."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from .branches import Branch, Candidate, Tally


@dataclass
class Frontier:
    """The deepest branches come last and are run first, so there are never many more than at the beginning."""

    waiting: list[Branch]
    reads_start: bool = False
    whole: bool = False
    tally: Tally = field(default_factory=Tally)
    running: dict[int, list[Branch]] = field(default_factory=dict[int, list[Branch]])

    def document(self) -> dict[str, Any]:
        tally = self.tally
        return {
            "waiting": [*self.waiting, *(branch for batch in self.running.values() for branch in batch)],
            "reads_start": self.reads_start,
            "whole": self.whole,
            "runs": tally.runs,
            "counts": [str(count) for count in (tally.covered, tally.cases, tally.premise_hits)],
            "smallest": tally.smallest,
        }

    @classmethod
    def read(cls, saved: dict[str, Any]) -> Frontier:
        import msgspec

        covered, cases, hits = map(Fraction, saved["counts"])
        smallest = saved["smallest"] and msgspec.convert(saved["smallest"], Candidate)
        tally = Tally(saved["runs"], covered, cases, hits, smallest)
        return cls(msgspec.convert(saved["waiting"], list[Branch]), saved["reads_start"], saved["whole"], tally)
