"""The bounded engine: a solver covers every network, start and free choice at each n in turn. See docs/solver.md."""

from __future__ import annotations

from ....properties import Claim
from ....properties.catalogue import CATALOGUE, is_catalogued
from ...result import Result
from ...runtime.session import Options, Session
from .encodings import ENCODINGS
from .sweep import sweep

__all__ = ["check", "deep_n", "refusal"]


def refusal(claim: Claim, options: Options) -> str | None:
    """Why the solver will not take this on, and what would work."""
    if claim.id in ENCODINGS and claim.variant != CATALOGUE[claim.id].variant:
        return "the solver encodes the paper's model, and no variant of it; use --engine exhaustive or sampled"
    if deep_n(claim) is None:
        return "the solver has no encoding of this claim; use --engine exhaustive or sampled"
    if options.all_minimal:
        return "the solver finds one minimal witness, not all of them; use --engine exhaustive"
    most = ENCODINGS[claim.id].reach.most
    if not claim.names and (options.max_n or 0) > most:
        return f"the solver cannot hope to finish n = {options.max_n}; use --max-n {most} or less, or --engine sampled"
    return None


def deep_n(claim: Claim) -> int | None:
    """The n that `--deep` aims for, or None if the solver has no encoding of the claim."""
    return ENCODINGS[claim.id].reach.deep if claim.id in ENCODINGS and is_catalogued(claim) else None


def check(claim: Claim, session: Session) -> Result:
    """The claim must be one that `refusal` lets through."""
    options, encoding = session.options, ENCODINGS[claim.id]
    largest = options.max_n or (encoding.reach.deep if options.deep else encoding.reach.usual)
    sizes = range(claim.min_n, (len(claim.names) + 1 if claim.names else largest) + 1)
    return sweep(claim, encoding, sizes, session)
