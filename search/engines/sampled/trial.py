"""Judging one drawn case. Following only some free choices may miss a witness, but must never make one up."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias, TypeVar

from ....model import Chooser
from ....properties import Case, Claim
from ....properties.claim import no_premise
from ....properties.freedom import RandomChoice, every_choice
from ...user_code.claims import judged
from ...witness.confirm import one_run_shows
from .shortcuts import shortcut, stand_in

T = TypeVar("T")

Outcome: TypeAlias = Literal["no premise", "no witness"] | Case
"""A witness comes as the case with the free choices that show it."""

EVERY_CHOICE_TO_N = 4
"""Up to here a case is judged as enumeration would judge it."""


@dataclass(frozen=True)
class RepeatedChoice:
    """The same random choices in every round. Fresh ones seldom bring a run back to a state it has been in."""

    seed: int

    def __call__(self, procedure: Callable[[Chooser], T], rounds_played: int) -> Iterable[T]:
        return RandomChoice(self.seed)(procedure, 0)


def trial(claim: Claim, case: Case, seed: int) -> Outcome:
    """Raises `Undecided` if the case is too large to say."""
    whole = replace(case, freedom=every_choice)
    if judged(replace(claim, premise=stand_in(claim.premise), conclusion=no_premise), whole) is None:
        return "no premise"
    plain = replace(claim, premise=no_premise)
    if case.network.n > EVERY_CHOICE_TO_N:
        quick = replace(plain, conclusion=shortcut(claim.conclusion))
        sample = replace(case, freedom=RandomChoice(seed) if seed % 2 else RepeatedChoice(seed))
        if not claim.is_witness(judged(quick, sample)):
            return "no witness"
        if one_run_shows(claim.conclusion, claim.exists):
            return sample
    return whole if claim.is_witness(judged(plain, whole)) else "no witness"
