"""Every claim, by id."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from difflib import get_close_matches

from ..model import InputError
from . import (
    anything_goes,
    appendix,
    before_equilibrium,
    hardness,
    not_me,
    pairs,
    quarters,
    size_one,
    tree_lemmas,
    wheels_and_valleys,
)
from .claim import Claim

CATALOGUE: Mapping[str, Claim] = {
    claim.id: claim
    for section in (
        anything_goes,
        tree_lemmas,
        not_me,
        pairs,
        quarters,
        before_equilibrium,
        size_one,
        hardness,
        appendix,
        wheels_and_valleys,
    )
    for claim in section.CLAIMS
}


def catalogued(name: str) -> Claim:
    if name not in CATALOGUE:
        hint = "".join(f"; did you mean {close}?" for close in get_close_matches(name, CATALOGUE, n=1))
        raise InputError(f"unknown claim {name!r}{hint or '; `routeproof check --list` names them all'}")
    return CATALOGUE[name]


def is_catalogued(claim: Claim) -> bool:
    """Whether this is the catalogue's claim of that id, unchanged. Only then may its encoding or proof serve."""
    return claim.id in CATALOGUE and CATALOGUE[claim.id].definition == claim.definition


def is_about_formulas(claim: Claim) -> bool:
    """Whether this is one of Section 3's claims, changed in nothing but its variant."""
    return any(claim.id == ours.id and is_catalogued(replace(claim, variant=ours.variant)) for ours in hardness.CLAIMS)
