"""What `analyse` reports about one network. Every figure says whether it is exact, a bound or a sample."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Literal, TypeAlias

from ...model import Network, Node, Pivot, Routing, Variant
from ...properties import Finding

Part: TypeAlias = Literal["equilibria", "stable-tree", "rounds", "random"]


@dataclass(frozen=True)
class Equilibria:
    trees: tuple[Routing, ...]
    complete: bool = True
    """Whether there are no others. If not, their number is only a lower bound."""
    note: str = ""
    """Why the list may be incomplete."""


@dataclass(frozen=True)
class DisputeWheel:
    pivots: tuple[Pivot, ...] = ()
    """A smallest wheel; none if there is no wheel, or if that is not known."""
    known: bool = True
    note: str = ""
    """Why it is not known, or why no search was needed."""


@dataclass(frozen=True)
class StableTree:
    tree: Routing
    largest: bool = True
    """Whether every larger tree was excluded. If not, its size is only a lower bound."""
    note: str = ""

    @property
    def size(self) -> int:
        """Nodes, with the sink."""
        return len(self.tree) + 1


@dataclass(frozen=True)
class Delivery:
    """How soon the best schedule delivers every packet."""

    finding: Finding
    """True, with a schedule in `rounds`; or false, with the reason that no schedule ever delivers."""
    fewest: bool = True
    """Whether every shorter schedule was excluded. If not, the schedule's length is only an upper bound."""
    note: str = ""
    at_worst: int | None = None
    """Where links may fail: the rounds that the worst failures make necessary. The schedule is for none."""

    @property
    def rounds(self) -> int:
        return self.at_worst or len(self.finding.rounds)


@dataclass(frozen=True)
class PacketOdds:
    probability: Fraction
    expected_rounds: Fraction | None
    """None where it is infinite."""


@dataclass(frozen=True)
class ExactOdds:
    """Uniformly random orders, solved exactly. Under the adversary each figure is the worst that it can force."""

    packets: Mapping[Node, PacketOdds]
    """By origin."""
    all_arrived_by: tuple[Fraction, ...]
    """The probability that every packet has arrived by round 1, 2, …"""
    states: int
    """The size of the process that one packet goes through."""


@dataclass(frozen=True)
class Estimate:
    """A sampled figure, with its 95% confidence interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class PacketEstimates:
    probability: Estimate
    """Of arriving within the cutoff."""
    rounds: Estimate
    """The mean, where a packet still undelivered at the cutoff counts as the cutoff."""


@dataclass(frozen=True)
class SampledOdds:
    """Uniformly random orders, sampled. This is never exact, and never the adversary's best."""

    packets: Mapping[Node, PacketEstimates]
    all_arrived_by: tuple[Estimate, ...]
    """By round 1, 2, …"""
    runs: int
    seed: int
    cutoff: int
    """The most rounds that one run was given."""
    note: str
    """Why the odds were sampled, and how cycling packets were treated."""


@dataclass(frozen=True)
class Analysis:
    """A part is None if it was not asked for, or if `unknown` says why it has no answer."""

    network: Network
    start: Routing
    variant: Variant
    equilibria: Equilibria | None = None
    stable_tree: StableTree | None = None
    delivery: Delivery | None = None
    random: ExactOdds | SampledOdds | None = None
    unknown: Mapping[Part, str] = field(default_factory=dict[Part, str])
    prism: str = field(default="", repr=False)
    """If asked for, and the odds are exact: the process in PRISM's language."""
    notes: tuple[str, ...] = ()
    """What a reader must know about the input, such as the policy that made the rankings."""
    wheel: DisputeWheel | None = None
    """It comes with the equilibria."""


def fraction_text(value: Fraction) -> str:
    """As `str(value)`, which refuses numbers of more than 4,300 digits."""
    numerator, denominator = (f"{Decimal(part):f}" for part in value.as_integer_ratio())
    return numerator if denominator == "1" else f"{numerator}/{denominator}"
