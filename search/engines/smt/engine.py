"""The bounded engine: a solver covers every network, start and free choice at each n in turn. See docs/solver.md."""

from __future__ import annotations

from ....properties import Claim
from ...result import Result
from ...runtime.session import Options, Session
from .encodings import Encoding, encoding_of
from .sweep import sweep

__all__ = ["check", "deep_n", "refusal"]


def refusal(claim: Claim, options: Options | None = None) -> str | None:
    """Why the solver will not take this on, and what would work. It makes no clause and runs none of a user's code."""
    options, encoding = options or Options(), encoding_of(claim)
    if isinstance(encoding, str):
        return encoding if "--engine" in encoding else f"{encoding}; use --engine exhaustive or sampled"
    if options.all_minimal:
        return "the solver finds one minimal witness, not all of them; use --engine exhaustive"
    most, largest = encoding.reach.most, _sizes(claim, encoding, options).stop - 1
    if largest > most:
        return f"the solver cannot hope to finish n = {largest}; use --max-n {most} or less, or --engine sampled"
    return None


def deep_n(claim: Claim) -> int | None:
    """The n that `--deep` aims for, or None if the solver has no encoding of the claim."""
    encoding = encoding_of(claim)
    return None if isinstance(encoding, str) else _sizes(claim, encoding, Options(deep=True)).stop - 1


def check(claim: Claim, session: Session) -> Result:
    """The claim must be one that `refusal` lets through."""
    encoding = encoding_of(claim)
    assert isinstance(encoding, Encoding)
    return sweep(claim, encoding, _sizes(claim, encoding, session.options), session)


def _sizes(claim: Claim, encoding: Encoding, options: Options) -> range:
    """Unless told otherwise, never less far than the claim asks for itself."""
    if claim.names:
        return range(len(claim.names) + 1, len(claim.names) + 2)
    reach = encoding.reach
    usual = max(reach.deep if options.deep else reach.usual, min(claim.max_n, reach.most))
    return range(claim.min_n, (options.max_n or usual) + 1)
