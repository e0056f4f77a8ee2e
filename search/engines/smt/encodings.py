"""Which formulas serve which claim, and how far. Numbers of rounds and limits are read from the claims themselves."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from ....properties import CATALOGUE, Claim
from ....properties.goals import DELIVERY
from ....properties.not_me import n_rounds
from ....properties.runs import AtMost, Bound, Can, Must, resolve
from . import anything_goes, not_me, refinement, tree_lemmas
from .question import Ask, Formula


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
REFINEMENT = Reach(usual=5, deep=5, most=12)
FIGURE = Reach(usual=6, deep=6, most=16)

ROUND_LEMMA = Formula("round-lemma", not_me.round_lemma)


def _full(name: str, ask: Ask) -> Formula:
    return Formula(name, ask, CATALOGUE[name])


def _direct(name: str, reach: Reach, ask: Ask) -> tuple[str, Encoding]:
    return name, Encoding(reach, _full(name, ask))


def _function_of_n(bound: Bound) -> Callable[[int], int]:
    assert bound is not None
    return lambda n: resolve(bound, n) or 0


def _rounds(claim: Claim) -> Callable[[int], int]:
    assert isinstance(claim.conclusion, Must | AtMost)
    return _function_of_n(claim.conclusion.within)


_COORDINATE_LEMMAS = (
    _full("forms-components", anything_goes.forms_components),
    _full("cycling-packets", anything_goes.cycling_packets),
)


def _coordinate_delivers(name: str) -> tuple[str, Encoding]:
    rounds = _rounds(CATALOGUE[name])
    argument = Formula(f"{name}-from-lemmas", partial(anything_goes.delivery_by_lemmas, rounds=rounds))
    full = _full(name, partial(anything_goes.delivery, rounds=rounds))
    return name, Encoding(SECTION_4, full, _COORDINATE_LEMMAS, argument)


def _fair_stabilise(name: str, conclusion: not_me.Conclusion) -> tuple[str, Encoding]:
    claim = CATALOGUE[name]
    in_full = partial(not_me.in_full, conclusion=conclusion, rounds=_rounds(claim))
    from_lemma = partial(not_me.by_round_lemma, conclusion=conclusion, rounds=_rounds(claim))
    with_lemma = Formula(f"{name}-with-lemma", partial(in_full, with_lemma=True), claim)
    argument = Formula(f"{name}-from-lemma", from_lemma)
    return name, Encoding(SECTION_5, _full(name, in_full), (ROUND_LEMMA,), argument, with_lemma)


def _seldom_imperfect(name: str) -> tuple[str, Encoding]:
    plain = CATALOGUE[name].conclusion
    assert isinstance(plain, AtMost)
    return _fair_stabilise(name, partial(not_me.seldom_imperfect, limit=_function_of_n(plain.limit)))


def _no_schedule(name: str, *, with_paths: bool = False) -> tuple[str, Encoding]:
    claim = CATALOGUE[name]
    ask = partial(
        refinement.no_schedule,
        can=claim.conclusion if isinstance(claim.conclusion, Can) else Can(DELIVERY),
        filters=claim.variant.filters,
        empty_start=claim.variant.starts == "empty",
        with_paths=with_paths,
    )
    return _direct(name, REFINEMENT, ask)


def _almost_surely(name: str, reach: Reach, lemmas: tuple[Formula, ...], delivery: Ask) -> tuple[str, Encoding]:
    """Every reachable state is a start with fewer packets, so a scheduler that delivers from every start is enough."""
    return name, Encoding(reach, None, lemmas, Formula(f"{name}-from-lemmas", delivery))


ENCODINGS: Mapping[str, Encoding] = dict(
    (
        _direct("forms-components", SECTION_4, anything_goes.forms_components),
        _direct("coordination", SECTION_4, anything_goes.coordination),
        _direct("cycling-packets", SECTION_4, anything_goes.cycling_packets),
        _direct("maximises-red", SECTION_4, anything_goes.maximises_red),
        _direct("monotone", SECTION_4, partial(anything_goes.monotone, repaired=False)),
        _direct("monotone-repaired", SECTION_4, partial(anything_goes.monotone, repaired=True)),
        _coordinate_delivers("four-rounds"),
        _coordinate_delivers("three-rounds"),
        _no_schedule("two-rounds"),
        _direct("no-equilibrium", REFINEMENT, refinement.no_equilibrium),
        _direct("figure-2", FIGURE, refinement.figure_2),
        _almost_surely(
            "almost-surely-empty",
            SECTION_4,
            _COORDINATE_LEMMAS,
            partial(anything_goes.delivery_by_lemmas, rounds=_rounds(CATALOGUE["three-rounds"])),
        ),
        _direct("union", TREES, tree_lemmas.union_lemma),
        _direct("skeleton", TREES, tree_lemmas.skeleton_lemma),
        _direct("strong-implies-stable", TREES, tree_lemmas.strong_implies_stable),
        _direct("find-stable", FIND_STABLE, tree_lemmas.find_stable_lemma),
        _fair_stabilise("stabilise-invariant", not_me.always_intact),
        _fair_stabilise("growth", partial(not_me.grows, by=3, unless_filled=False)),
        _fair_stabilise("growth-repaired", partial(not_me.grows, by=3, unless_filled=True)),
        _fair_stabilise("growth-by-two", partial(not_me.grows, by=2, unless_filled=True)),
        _fair_stabilise("stable-in-n", not_me.stabilises),
        _seldom_imperfect("imperfect-rounds"),
        _seldom_imperfect("imperfect-half"),
        _no_schedule("third-rounds"),
        _fair_stabilise("third-rounds-stabilise", not_me.delivers),
        _fair_stabilise("third-rounds-repaired", not_me.delivers),
        _fair_stabilise("half-rounds", not_me.delivers),
        _almost_surely(
            "almost-surely-not-me",
            SECTION_5,
            (ROUND_LEMMA,),
            partial(not_me.by_round_lemma, conclusion=not_me.delivers, rounds=n_rounds),
        ),
        _no_schedule("size-one-impossible"),
        _no_schedule("size-one-despite-paths", with_paths=True),
    )
)
