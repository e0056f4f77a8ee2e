"""The claims whose refutations are the lower ends of `bounds`. Their witness files name them by these ids."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, TypeAlias

from ..model import Scheduler, Variant, coordinate, fair_stabilise
from .claim import Claim
from .goals import DELIVERY, EQUILIBRIUM, Goal
from .runs import Must
from .searchable import PROPERTIES, asked_within
from .spaces import needs_own_order

FilterClass: TypeAlias = Literal["empty", "not-me"]
Aim: TypeAlias = Literal["deliver", "stabilise"]
Schedule: TypeAlias = Literal["best", "paper"]
"""The best schedule for each case, or the paper's scheduler for the filter class at its worst free choices."""


def _of_scheduler(name: str, statement: str, goal: Goal, scheduler: Scheduler, filters: FilterClass) -> Claim:
    return replace(
        PROPERTIES["must-deliver"],
        id=name,
        statement=statement,
        conclusion=Must(goal, scheduler),
        variant=Variant(filters=filters),
        objection=needs_own_order,
    )


_OF_SCHEDULERS: Mapping[tuple[FilterClass, Aim], Claim] = {
    ("empty", "deliver"): _of_scheduler(
        "coordinate-delivers", "Coordinate delivers every packet.", DELIVERY, coordinate, "empty"
    ),
    ("empty", "stabilise"): _of_scheduler(
        "coordinate-converges", "Coordinate reaches an equilibrium.", EQUILIBRIUM, coordinate, "empty"
    ),
    ("not-me", "deliver"): _of_scheduler(
        "fair-stabilise-delivers", "Fair-Stabilise delivers every packet.", DELIVERY, fair_stabilise, "not-me"
    ),
    ("not-me", "stabilise"): _of_scheduler(
        "fair-stabilise-converges", "Fair-Stabilise reaches an equilibrium.", EQUILIBRIUM, fair_stabilise, "not-me"
    ),
}

BOUND_CLAIMS: Mapping[str, Claim] = {claim.id: claim for claim in _OF_SCHEDULERS.values()}
"""Those that are not searchable properties already."""


def bound_claim(filters: FilterClass, aim: Aim, schedule: Schedule, within: int | None) -> Claim:
    """The claim that this many rounds are enough, or with None that some number is."""
    best = PROPERTIES["can-deliver" if aim == "deliver" else "can-converge"].under(filters=filters)
    return asked_within(best if schedule == "best" else _OF_SCHEDULERS[filters, aim], within)
