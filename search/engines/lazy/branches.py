"""The search as it is sent to workers and saved: open branches, and a tally of the closed ones. All is plain data."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from ...revealing.knowledge import Key
from .scope import Start

Pick: TypeAlias = tuple[int, int, str]
"""A free choice that was made: the number of the chooser's call, and the option by position and by name."""


class Branch(NamedTuple):
    """Some networks, a start, and some first choices. It says what is known, not what was asked, so any code that
    gives the same answers may carry on from it, in any process."""

    known: tuple[Key, ...]
    start: Start
    copies: int
    """The starts that this one stands for."""
    picks: tuple[Pick, ...] = ()
    ways: int = 1
    """The product of their numbers of options: the branch is one of this many on its networks."""


class Candidate(NamedTuple):
    """A branch in which every case is a witness. The order of the fields defines "minimal", once n is least."""

    arcs: int
    filter_entries: int
    start_arcs: int
    branch: Branch


@dataclass
class Tally:
    runs: int = 0
    covered: Fraction = field(default_factory=Fraction)
    """Towards `Scope.total`."""
    cases: Fraction = field(default_factory=Fraction)
    premise_hits: Fraction = field(default_factory=Fraction)
    smallest: Candidate | None = None
    seconds: float = 0.0

    def add(self, other: Tally) -> None:
        self.runs += other.runs
        self.covered += other.covered
        self.cases += other.cases
        self.premise_hits += other.premise_hits
        self.seconds += other.seconds
        self.smallest = min(filter(None, (self.smallest, other.smallest)), default=None)
