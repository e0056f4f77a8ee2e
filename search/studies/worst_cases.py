"""What `bounds` reports: the worst case over all networks and starts of each size."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from ...model import Network, Node, Routing
from ...properties.bounds import Aim, FilterClass, Schedule
from ..result import Witness


@dataclass(frozen=True)
class Bound:
    """The most rounds that any network on n nodes needs, from any start, lies from `lower` to `upper`."""

    filters: FilterClass
    n: int
    aim: Aim
    schedule: Schedule
    lower: int | None
    """None if some network never gets there; `upper` is then None too."""
    upper: int | None
    """None if there is no finite bound."""
    paper: int | None
    """The paper's bound, where it states one."""
    rests_on: str
    """What the upper end rests on."""
    witness: Witness | None = None
    """A case that needs `lower` rounds; None for 1, which every case needs. It may have fewer than n nodes:
    adding nodes whose only arc goes to the sink speeds up no schedule and no scheduler."""
    checked: bool = True
    """Whether this run established the upper end, rather than taking it from an argument on paper."""

    @property
    def exact(self) -> bool:
        return self.checked and self.lower == self.upper


@dataclass(frozen=True)
class WorstRandom:
    """The network, start and packet on n nodes with the most expected rounds under uniformly random orders."""

    filters: FilterClass
    n: int
    network: Network
    start: Routing
    origin: Node
    expected_rounds: Fraction | None
    """Against the adversary's best play. None if infinite."""
    classes: int
    """The isomorphism classes that were screened."""


@dataclass(frozen=True)
class Bounds:
    rows: tuple[Bound, ...]
    random: tuple[WorstRandom, ...]
    seed: int = 0
    unknown: str = ""
    """Why the table stops short of what was asked, if it does."""
