"""From the names and flags on a command line to the claims that are checked."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..model import InputError, Variant
from ..properties import CATALOGUE, Claim
from ..properties.catalogue import catalogued
from .runtime.session import Options
from .user_code.claims import is_spec, load_claim


def select(names: Sequence[str], changes: Mapping[str, object], options: Options) -> tuple[list[Claim], dict[str, str]]:
    """The named claims under the changed variant, and those left out with the reason.

    A named claim that cannot be checked so is an error. With no names, all that the variant and the engine suit
    are taken. A scope out of reach leaves none out: it is refused when the check begins.
    """
    if names:
        return [_named(name).under(**changes) for name in dict.fromkeys(names)], {}
    replace(Variant(), **changes)  # a bad flag is an error, not a reason to leave every claim out
    claims: list[Claim] = []
    left_out: dict[str, str] = {}
    for claim in CATALOGUE.values():
        if reason := claim.objection_to(replace(claim.variant, **changes)) or _unsuited(
            claim.under(**changes), options
        ):
            left_out[claim.id] = reason
        else:
            claims.append(claim.under(**changes))
    if not claims:
        raise InputError(f"no claim can be checked with these options: {next(iter(left_out.values()))}")
    return claims, left_out


def _named(name: str) -> Claim:
    return load_claim(name) if is_spec(name) else catalogued(name)


def _unsuited(claim: Claim, options: Options) -> str | None:
    """Some engine takes every claim, so only a chosen one can fail to suit."""
    if options.engine == "auto":
        return None
    from .planning import refusal

    return refusal(claim, replace(options, max_n=None))
