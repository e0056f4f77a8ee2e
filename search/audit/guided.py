"""Runs that the guided engine steers towards failure. Seeded ones seldom stay imperfect for more than two rounds."""

from __future__ import annotations

from collections.abc import Iterator

from ...model import Scheduler, Variant
from ...properties import DELIVERY, AtMost, Case, Claim, Must
from ...properties.not_me import n_rounds
from ..engines.guided.engine import near_misses
from ..engines.guided.hunt import hunt
from ..engines.guided.shrinking import as_witness, shrunk
from ..result import Witness
from ..revealing.families import starts_of, unsupported
from .plan import Plan, running

SIZES = (16, 12)
FEWEST_NODES = 6
"""Below this, seeded runs find what there is."""


def hunt_witness(claim: Claim, plan: Plan) -> tuple[int, int, Witness | None]:
    """The number of runs, their size, and any witness. Only a claim about a scheduler's rounds has a score to raise."""
    n = min(plan.largest, SIZES[0])
    is_scored = type(claim.conclusion) in (Must, AtMost) and starts_of(claim) != "listed"
    if not is_scored or claim.names or n < max(FEWEST_NODES, claim.min_n) or unsupported(claim, n):
        return 0, n, None
    with running(None):
        catch = hunt(claim, n, f"{plan.seed}:audit", runs=plan.guided_runs)
        return catch.premise_hits, n, catch.found and as_witness(claim, shrunk(claim, catch.found))


def slow_cases(scheduler: Scheduler, variant: Variant, n: int, plan: Plan) -> Iterator[tuple[Case, int]]:
    """Where the scheduler took longest to deliver, each with a seed for its free choices."""
    claim = Claim(id="slow", conclusion=Must(DELIVERY, scheduler, n_rounds), variant=variant)
    with running(None):
        cases = near_misses(claim, n, plan.guided_runs, plan.seed, keep=plan.runs)
    return ((case.in_full(), plan.seed + number) for number, case in enumerate(cases))
