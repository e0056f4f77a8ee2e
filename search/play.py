"""Playing one network round by round, as `routeproof run` does."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from ..model import Network, Node, Round, Routing, Variant

Stop: TypeAlias = Literal["delivered", "orders", "repeats", "never", "lost", "limit", "timeout"]
"""Every packet arrived; the given orders ran out; the run came back to an earlier state; no schedule can deliver;
a packet outlived its time to live; the limit on rounds was reached; the time ran out."""


@dataclass(frozen=True, kw_only=True)
class Played:
    """A run, and why it ended."""

    network: Network
    start: Routing
    variant: Variant
    scheduler: str
    """Its name as the user gave it, or `order` if the user gave the orders."""
    rounds: tuple[Round, ...]
    delivered_in: int | None
    """The first round, counted from 1, after which no packet is left."""
    stopped: Stop
    reason: str
    """How the run ended, in a sentence."""
    cycle_from: int | None = None
    """If set, `rounds[cycle_from:]` return to the state they began in, and so repeat for ever."""
    policy: str | None = None
    """The policy that made the rankings; None if the file has them."""
    warnings: tuple[str, ...] = ()
    labels: Mapping[Node, str] = field(default_factory=dict[Node, str])
