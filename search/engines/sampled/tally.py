"""What sampling saw at one n."""

from __future__ import annotations

from dataclasses import dataclass, field

from ....properties import Case
from ...result import Witness

MAX_UNDECIDED = 4
"""With this many undecided cases at one n, larger networks are not worth drawing."""


@dataclass
class Tally:
    n: int
    drawn: int = 0
    hits: int = 0
    """The decided cases that meet the premise."""
    undecided: list[str] = field(default_factory=list[str])
    """One reason for each case that could not be decided."""
    found: Case | None = None
    witness: Witness | None = None
    """`found`, if the plain model could confirm it at its full size."""

    @property
    def is_last(self) -> bool:
        return self.found is not None or len(self.undecided) >= MAX_UNDECIDED
