"""`analyse`: the four questions about one network. A limit on one of them costs none of the others."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from typing import get_args

from ...model import InputError, Network, Routing, Undecided, Variant
from ...properties import DELIVERY, Can, Case
from ..runtime.session import Session
from ..runtime.time_limit import until
from .answers import Analysis, Delivery, ExactOdds, Part, SampledOdds
from .dynamics import TooLarge
from .equilibria import count_equilibria, find_stable_tree, find_wheel
from .fewest_rounds import best_delivery
from .limits import dynamics_within_limits
from .packet_chain import each_packet
from .prism import prism_text

EXACT_HORIZON, SAMPLED_HORIZON, MAX_HORIZON = 20, 100, 1_000
MAX_SAMPLES = 10_000_000
FAILURE_NODES = 6

PARTS: tuple[Part, ...] = ("rounds", "random", "equilibria", "stable-tree")
"""In the order of answering: the solver may use up a timeout, so it comes last."""


@dataclass(frozen=True, kw_only=True)
class Request:
    only: Part | None = None
    horizon: int | None = None
    """The last round t for "all have arrived by round t", which is also where a sampled run is cut off."""
    samples: int | None = None
    """If set, the odds are sampled with this many runs, whatever the network's size."""
    prism: bool = False

    def __post_init__(self) -> None:
        if self.only not in (None, *PARTS):
            raise InputError(f"--only must be one of {', '.join(get_args(Part))}, not {self.only!r}")
        if self.horizon is not None and not 1 <= self.horizon <= MAX_HORIZON:
            raise InputError(f"--horizon must be from 1 to {MAX_HORIZON:,} rounds, not {self.horizon}")
        if self.samples is not None and not 30 <= self.samples <= MAX_SAMPLES:
            raise InputError(f"--samples must be from 30 to {MAX_SAMPLES:,}, not {self.samples}")


def analyse(network: Network, start: Routing, variant: Variant, request: Request, session: Session) -> Analysis:
    if request.only == "random" and (reason := no_random_orders(variant)):
        raise InputError(reason)
    analysis = Analysis(network, start, variant)
    parts: Sequence[Part] = PARTS if request.only is None else (request.only,)
    if request.only is None and (reason := no_random_orders(variant)):
        parts = [part for part in parts if part != "random"]
        analysis = replace(analysis, notes=(f"Random orders are left out: {reason}.",))
    for done, part in enumerate(parts):
        session.progress(part, done, len(parts))
        if part == "equilibria":
            analysis = replace(analysis, wheel=find_wheel(network, variant, session))
        try:
            analysis = _with_part(analysis, part, request, session)
        except Undecided as limit:
            analysis = replace(analysis, unknown={**analysis.unknown, part: str(limit)})
    return analysis


def no_random_orders(variant: Variant) -> str | None:
    if variant.fail_links:
        return "under --fail-links an adversary picks the failures, and the odds are for a network that stays whole"
    if variant.activation == "fair":
        return None
    return f"the odds are for a new random permutation each round, which is not {variant.activation} activation"


def random_odds(
    network: Network, start: Routing, variant: Variant, request: Request, seed: int
) -> tuple[ExactOdds | SampledOdds, str]:
    """The odds, and if they are exact and it was asked for, their process in PRISM's language."""
    why = "--samples was given"
    if request.samples is None:
        try:
            dynamics = dynamics_within_limits(network, start, variant)
            process = each_packet(dynamics)
            from .exact_odds import exact_odds

            odds = exact_odds(dynamics, process, request.horizon or EXACT_HORIZON)
            return odds, prism_text(dynamics, process) if request.prism else ""
        except TooLarge as limit:
            why = str(limit)
    from .sampled_odds import sampled_odds

    cutoff = request.horizon or SAMPLED_HORIZON
    return sampled_odds(network, start, variant, seed=seed, cutoff=cutoff, runs=request.samples, why=why), ""


def _despite_failures(network: Network, start: Routing, variant: Variant) -> Delivery:
    """The fewest rounds that are enough whichever links fail, for a scheduler that sees them fail."""
    if network.n > FAILURE_NODES:
        raise Undecided(f"every failure is tried against every order only up to {FAILURE_NODES} nodes")
    case = Case(network, start, variant)
    if not (ever := Can(DELIVERY)(case)):
        return Delivery(ever)
    rounds, finding = next((rounds, found) for rounds in count(1) if (found := Can(DELIVERY, rounds)(case)))
    return Delivery(finding, at_worst=rounds)


def _with_part(analysis: Analysis, part: Part, request: Request, session: Session) -> Analysis:
    network, start, variant = analysis.network, analysis.start, analysis.variant
    patient = request.only is not None
    match part:
        case "equilibria":
            return replace(analysis, equilibria=count_equilibria(network, variant, session, patient=patient))
        case "stable-tree":
            return replace(analysis, stable_tree=find_stable_tree(network, variant, session, patient=patient))
        case "rounds":
            # Not in a worker: this is plain Python, and a round's paths can be too deep to send back.
            with until(session.deadline):
                find = _despite_failures if variant.fail_links else best_delivery
                return replace(analysis, delivery=find(network, start, variant))
        case "random":
            odds, prism = session.call(partial(random_odds, network, start, variant, request, session.options.seed))
            return replace(analysis, random=odds, prism=prism)
