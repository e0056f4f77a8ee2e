"""Which formulas serve which claim, and how far."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from ....model import Scheduler, coordinate, fair_stabilise, stabilise_pairs
from ....properties import CATALOGUE, DELIVERY, Can, CanAlways, Claim, Must
from ....properties.catalogue import is_catalogued
from ....properties.claim import no_premise
from ....properties.not_me import n_rounds
from . import anything_goes, conclusions, refinement, statements, tree_lemmas
from .conclusions import AboutRuns
from .question import Ask, Formula
from .round_lemma import assume_round_lemma, by_round_lemma, round_lemma


class Reach(NamedTuple):
    usual: int
    deep: int
    most: int
    """Each further node multiplies the time by five or so, and past this it is hopeless."""


@dataclass(frozen=True)
class Encoding:
    """A claim holds at n if its `lemmas` and `argument` have no witness there. Otherwise a full formula decides."""

    reach: Reach
    full: Formula | None
    lemmas: tuple[Formula, ...] = ()
    argument: Formula | None = None
    """The claim, put to anything that obeys the lemmas."""
    full_with_lemmas: Formula | None = None
    """`full`, made quicker by assuming the lemmas."""

    @property
    def first_try(self) -> tuple[Formula, ...]:
        if self.argument is not None:
            return *self.lemmas, self.argument
        assert self.full is not None
        return (self.full,)


TREES = Reach(usual=8, deep=12, most=16)
SECTION_4 = Reach(usual=6, deep=8, most=11)
FIND_STABLE = Reach(usual=7, deep=8, most=12)
SECTION_5 = Reach(usual=6, deep=7, most=11)
UNROLLED = Reach(usual=5, deep=6, most=12)
REFINEMENT = Reach(usual=5, deep=5, most=12)
FIGURE = Reach(usual=6, deep=6, most=16)

ROUND_LEMMAS: Mapping[Scheduler, Formula] = {
    fair_stabilise: Formula("round-lemma", partial(round_lemma, scheduler=fair_stabilise)),
    stabilise_pairs: Formula("pairs-round-lemma", partial(round_lemma, scheduler=stabilise_pairs)),
}

_ONE_SCHEDULE = "Each run of a scheduler is a schedule."
_EVERY_STATE = (
    "Each state that a run reaches is a start with fewer packets, and each run of a scheduler is a schedule. "
    "So a scheduler that reaches the goal from every start reaches it from every state."
)


def _by_hand(name: str, reach: Reach, ask: Ask) -> tuple[str, Encoding]:
    return name, Encoding(reach, Formula(name, ask, CATALOGUE[name]))


_BY_HAND: Mapping[str, Encoding] = dict(
    (
        _by_hand("forms-components", SECTION_4, anything_goes.forms_components),
        _by_hand("coordination", SECTION_4, anything_goes.coordination),
        _by_hand("cycling-packets", SECTION_4, anything_goes.cycling_packets),
        _by_hand("maximises-red", SECTION_4, anything_goes.maximises_red),
        _by_hand("monotone", SECTION_4, partial(anything_goes.monotone, repaired=False)),
        _by_hand("monotone-repaired", SECTION_4, partial(anything_goes.monotone, repaired=True)),
        _by_hand("no-equilibrium", REFINEMENT, refinement.no_equilibrium),
        _by_hand("figure-2", FIGURE, refinement.figure_2),
        _by_hand("find-stable", FIND_STABLE, tree_lemmas.find_stable_lemma),
    )
)
"""The catalogue's claims whose conclusions are Python functions."""

_COORDINATE_LEMMAS = (*_BY_HAND["forms-components"].first_try, *_BY_HAND["cycling-packets"].first_try)


def encoding_of(claim: Claim) -> Encoding | str:
    """The claim's formulas, or why it has none. No clause is made yet, so this costs nothing."""
    if claim.id in _BY_HAND and is_catalogued(claim):
        return _BY_HAND[claim.id]
    if (plan := statements.plan(claim)) is not None:
        if isinstance(plan, str):
            return plan
        return Encoding(TREES if is_catalogued(claim) else Reach(*plan.reach), plan.formula)
    if claim.id in _BY_HAND and is_catalogued(replace(claim, variant=CATALOGUE[claim.id].variant)):
        return "the solver encodes this claim in the paper's model, and in no variant of it"
    if isinstance(claim.conclusion, CanAlways) and type(claim.conclusion) is CanAlways:
        return _almost_surely(claim, claim.conclusion)
    about = conclusions.read(claim)
    if isinstance(about, str):
        return about
    full = Formula(claim.id, partial(conclusions.question, claim=claim), claim)
    return _with_lemmas(claim, about, full) or Encoding(UNROLLED if about.by_one_run else REFINEMENT, full)


def _with_lemmas(claim: Claim, about: AboutRuns, full: Formula) -> Encoding | None:
    """In the paper's model, a scheduler under the filters that it was made for has lemmas about one round."""
    plain, filters, trusts = about.plain, claim.variant.filters, ()
    if about.truth or claim.variant.beyond({"filters": ("not-me",), "starts": ("empty", "spanning")}):
        return None
    if isinstance(plain, Can):
        scheduler, enough = (coordinate, 3) if filters == "empty" else (stabilise_pairs, n_rounds)
        within = enough if plain.within is None else plain.within
        about, trusts = AboutRuns(Must(plain.goal, scheduler, within)), (_ONE_SCHEDULE,)
    if filters == "not-me" and about.scheduler in ROUND_LEMMAS:
        argument = Formula(f"{claim.id}-from-lemma", partial(by_round_lemma, about=about), trusts=trusts)
        assume = partial(assume_round_lemma, scheduler=about.scheduler)
        helped = Formula(f"{claim.id}-with-lemma", partial(conclusions.question, claim=claim, assume=assume), claim)
        return Encoding(SECTION_5, full, (ROUND_LEMMAS[about.scheduler],), argument, None if trusts else helped)
    if filters == "empty" and about.plain == Must(DELIVERY, coordinate, about.plain.within):
        ask = partial(anything_goes.delivery_by_lemmas, rounds=about.rounds)
        return Encoding(SECTION_4, full, _COORDINATE_LEMMAS, Formula(f"{claim.id}-from-lemmas", ask, trusts=trusts))
    return None


def _almost_surely(claim: Claim, always: CanAlways) -> Encoding | str:
    """Shown through a scheduler, with no full formula to fall back on."""
    once = encoding_of(replace(claim, conclusion=Can(always.goal)))
    if isinstance(once, str):
        return once
    if once.argument is None or claim.premise is not no_premise:
        return "the solver shows CanAlways only through a scheduler, under the filters and the model it was made for"
    return replace(once, full=None, argument=replace(once.argument, trusts=(_EVERY_STATE,)))


ENCODINGS: Mapping[str, Encoding] = {
    name: found for name, claim in CATALOGUE.items() if isinstance(found := encoding_of(claim), Encoding)
}
"""Those of the catalogue's claims."""
