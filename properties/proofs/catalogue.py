"""Which proof serves which claim. A module's terms are built only when one of its theorems is asked for."""

from __future__ import annotations

from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING

from ..authorship import parts_of
from ..catalogue import CATALOGUE
from ..claim import Claim, no_premise
from ..goals import DELIVERY
from ..runs import Can, CanAlways, Must

if TYPE_CHECKING:
    from ..logic.meanings import Setting, Theorem

THEOREMS = {
    "forms-components": "coordinate_rounds",
    "coordination": "colouring",
    "cycling-packets": "coordinate_rounds",
    "monotone-repaired": "monotone",
    "four-rounds": "coordinate_rounds",
    "three-rounds": "coordinate_rounds",
    "union": "stability",
    "skeleton": "skeleton",
    "strong-implies-stable": "stability",
    "find-stable": "find_stable",
    "stabilise-invariant": "stabilise_round",
    "growth-by-two": "stabilise_run",
    "stable-in-n": "stabilise_run",
    "imperfect-half": "stabilise_run",
    "half-rounds": "stabilise_run",
    "pairs-invariant": "pairs",
    "pairs-growth": "pairs",
    "pairs-imperfect": "pairs",
    "pairs-delivers": "pairs",
    "pairs-stable": "pairs",
    "chosen-last-imperfect": "chosen_last",
    "chosen-last-delivers": "chosen_last",
    "chosen-last-third": "chosen_last",
    "forwarding-equivalent": "in_sync",
    "unfair-delivers": "unfair",
    "unfair-delivers-not-me": "unfair_not_me",
}
"""The module in which a function of the claim's name makes its last lemma, and `SETTING` says what that is about."""

COROLLARIES = {
    "almost-surely-empty": "three-rounds",
    "almost-surely-not-me": "half-rounds",
    "third-rounds-ceiling": "pairs-delivers",
    "third-rounds-from-six": "chosen-last-third",
}
"""Claims about some schedule, each with the claim about a scheduler that it follows from."""

PROVED = (*THEOREMS, *COROLLARIES)

SOME_SCHEDULE = "Some schedule: the orders that a scheduler plays are a schedule."
RESTART = (
    "Restart: each state that a run reaches is a start, with packets at some of its nodes. A scheduler that delivers "
    "from every start does so from there, and among finitely many states random orders find its orders."
)


def theorem_of(claim: Claim) -> Theorem:
    """The catalogue's proof of the claim. That its formula says what the predicate does is the audit's to check."""
    from ..logic.facts import Assumption
    from ..logic.meanings import Theorem
    from ..logic.terms import LogicError

    if claim.id in COROLLARIES:
        source = CATALOGUE[COROLLARIES[claim.id]]
        if (step := _step_to(claim, source)) is None:
            raise LogicError(f"{claim.id} does not follow from {source.id}")
        return replace(theorem_of(source), corollary_of=source.id, step=step)
    module = import_module(f".{THEOREMS[claim.id]}", __package__)
    theorem = Theorem(getattr(module, claim.id.replace("-", "_"))(), module.SETTING)
    if not _is_about(claim, theorem.setting):
        raise LogicError(f"{claim.id} is not about {theorem.setting.theory.name}")
    if assumed := [fact for fact in theorem.fact.proof() if type(fact) is Assumption]:
        raise LogicError(f"the proof of {claim.id} assumes {assumed[0].name!r}, which is not a listed axiom")
    return theorem


def _is_about(claim: Claim, setting: Setting) -> bool:
    named = (part.scheduler for part in parts_of(claim.conclusion) if hasattr(part, "scheduler"))  # pyright: ignore[reportAttributeAccessIssue, reportUnknownMemberType, reportUnknownVariableType]
    return claim.variant == setting.variant and all(scheduler is setting.scheduler for scheduler in named)  # pyright: ignore[reportUnknownVariableType]


def _step_to(claim: Claim, source: Claim) -> str | None:
    """The trusted step from one claim to the other. It is read off their definitions, so it fits no other pair."""
    shown = source.conclusion
    if not isinstance(shown, Must) or source.premise is not no_premise or source.exists or claim.exists:
        return None
    if (claim.variant, claim.cases) != (source.variant, source.cases) or claim.min_n < source.min_n:
        return None
    if claim.conclusion == Can(shown.goal, shown.within):
        return SOME_SCHEDULE
    restarts = claim.variant.differences(type(claim.variant)()).keys() <= {"filters"}
    return RESTART if restarts and shown.goal == DELIVERY and claim.conclusion == CanAlways(DELIVERY) else None
