"""Which kernel, if any, computes a claim. The match is by definition, never by id, and anything odd has none."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeVar

from ....model import Variant, any_order, coordinate, fair_stabilise, stabilise_pairs
from ....properties import (
    CATALOGUE,
    DELIVERY,
    EQUILIBRIUM,
    STABLE_SPANNING_TREE,
    AtMost,
    Can,
    CanAlways,
    Claim,
    Must,
    Not,
    anything_goes,
    not_me,
    pairs,
    size_one,
)
from ....properties.claim import every_start, no_premise
from ....properties.runs import resolve
from ....properties.searchable import (
    has_equilibrium,
    has_spanning_equilibrium,
    has_unique_equilibrium,
    loop,
    respects_filters,
    starts_without_a_loop,
)
from ....properties.spaces import clear_sets, network_alone, sink_components
from ...kernels.packing import (
    MAX_COUNT,
    NO_LIMIT,
    SUPPORT,
    ColouringLemma,
    Equilibria,
    Event,
    Premise,
    Quantifier,
    Question,
    Scheduling,
    Starts,
    TreeLemma,
)

T = TypeVar("T")


@dataclass(frozen=True)
class Kernel:
    """A family of compiled code, and which of its members to run. It counts the cases that meet the conclusion."""

    family: Literal["runs", "deliveries", "colourings", "trees", "equilibria", "figure"]
    variant: Variant
    question: Question | None = None
    lemma: ColouringLemma | TreeLemma | Equilibria | None = None
    starts: Starts = Starts.EMPTY


_PREMISES: Mapping[Any, Premise] = {
    no_premise: Premise.NONE,
    anything_goes.clear_set_is_seeded: Premise.CLEAR_SET_IS_SEEDED,
    starts_without_a_loop: Premise.NO_LOOP_AT_START,
    size_one.everyone_has_an_accepted_path: Premise.ACCEPTED_PATHS,
}
_SCHEDULERS: Mapping[Any, Scheduling] = {
    any_order: Scheduling.ANY_ORDER,
    coordinate: Scheduling.COORDINATE,
    fair_stabilise: Scheduling.FAIR_STABILISE,
    stabilise_pairs: Scheduling.STABILISE_PAIRS,
}
_KEEP_A_TREE = (Scheduling.FAIR_STABILISE, Scheduling.STABILISE_PAIRS)
_QUANTIFIERS: Mapping[type, Quantifier] = {Can: Quantifier.CAN, Must: Quantifier.MUST, CanAlways: Quantifier.CAN_ALWAYS}
_GOALS: Mapping[Any, Event] = {
    DELIVERY: Event.DELIVERY,
    EQUILIBRIUM: Event.EQUILIBRIUM,
    STABLE_SPANNING_TREE: Event.STABLE_SPANNING_TREE,
}
_ANY_SCHEDULERS_FAULTS: Mapping[Any, Event] = {not_me.imperfect: Event.IMPERFECT, loop: Event.LOOP}
_TREE_KEEPERS_FAULTS: Mapping[Any, Event] = {
    **_ANY_SCHEDULERS_FAULTS,
    not_me.broken_invariant: Event.BROKEN_INVARIANT,
    not_me.too_little_growth: Event.TOO_LITTLE_GROWTH,
    not_me.too_little_growth_with_room: Event.TOO_LITTLE_GROWTH_WITH_ROOM,
    not_me.growth_below_two: Event.GROWTH_BELOW_TWO,
    pairs.growth_below_pairs: Event.GROWTH_BELOW_PAIRS,
}
_NAMED_CONCLUSIONS: Mapping[Any, tuple[Scheduling, Event, int]] = {
    anything_goes.forms_components: (Scheduling.COORDINATE, Event.WRONG_SINK_COMPONENT, 1),
    anything_goes.packets_end_in_clear_set: (Scheduling.COORDINATE, Event.PACKET_OUTSIDE_CLEAR_SET, 1),
    respects_filters: (Scheduling.ANY_ORDER, Event.TRESPASS, NO_LIMIT),
}
_EQUILIBRIA: Mapping[Any, Equilibria] = {
    has_equilibrium: Equilibria.SOME,
    has_unique_equilibrium: Equilibria.UNIQUE,
    has_spanning_equilibrium: Equilibria.SPANNING,
}
_COLOURING_LEMMAS = {
    "coordination": ColouringLemma.COORDINATION,
    "maximises-red": ColouringLemma.MAXIMISES_RED,
    "monotone": ColouringLemma.MONOTONE,
    "monotone-repaired": ColouringLemma.MONOTONE_REPAIRED,
}
_TREE_LEMMAS = {
    "union": TreeLemma.UNION,
    "skeleton": TreeLemma.SKELETON,
    "strong-implies-stable": TreeLemma.STRONG_IMPLIES_STABLE,
    "find-stable": TreeLemma.FIND_STABLE,
}


def kernel_for(claim: Claim, n: int) -> Kernel | None:
    variant = claim.variant
    if claim.definition == CATALOGUE["figure-2"].definition:
        return Kernel("figure", variant)
    too_large = max(variant.verify, variant.hops or 0, variant.ttl or 0) > MAX_COUNT
    # A cut network has every arc that a completion could have. That can only add failures, so it stands for its
    # completions when a witness is a failure, and not when it is a success.
    if variant.beyond(SUPPORT) or too_large or claim.names or claim.exists != isinstance(claim.conclusion, Not):
        return None
    conclusion = claim.conclusion.conclusion if isinstance(claim.conclusion, Not) else claim.conclusion
    wanted = _find(_EQUILIBRIA, conclusion)
    if wanted is not None and (claim.premise, claim.cases) == (no_premise, network_alone):
        return Kernel("equilibria", variant, lemma=wanted)
    for name, lemma in _TREE_LEMMAS.items():
        if _is(claim, name):
            return Kernel("trees", variant, lemma=lemma)
    for name, lemma in _COLOURING_LEMMAS.items():
        if _is(claim, name):
            return Kernel("colourings", variant, lemma=lemma, starts=_starts(clear_sets, variant))
    return _runs_kernel(claim, conclusion, n)


def _runs_kernel(claim: Claim, conclusion: object, n: int) -> Kernel | None:
    variant, premise, asked = claim.variant, _find(_PREMISES, claim.premise), _asked(conclusion, n)
    if premise is None or asked is None or claim.cases not in (every_start, sink_components, clear_sets):
        return None
    question = Question(_starts(claim.cases, variant), premise, *asked)
    if question.scheduling != Scheduling.ANY_ORDER and variant.activation != "fair":
        return None
    if question.scheduling in _KEEP_A_TREE and question.starts in (Starts.CLEAR_SETS, Starts.ALL_CLEAR):
        return None  # it reads the tree, so one start cannot stand for its clear set
    if question.event == Event.TRESPASS and variant.per_neighbour:
        return None
    quick = Question(Starts.CLEAR_SETS, Premise.NONE, Scheduling.COORDINATE, Quantifier.MUST, Event.DELIVERY, 0, 0)
    is_quick = variant == Variant() and question._replace(within=0) == quick and question.within > 0 and n <= 7
    return Kernel("deliveries" if is_quick else "runs", variant, question)


def _asked(conclusion: object, n: int) -> tuple[Scheduling, Quantifier, Event, int, int] | None:
    if (named := _find(_NAMED_CONCLUSIONS, conclusion)) is not None:
        return named[0], Quantifier.AT_MOST, named[1], named[2], 0
    if type(conclusion) not in (Can, CanAlways, Must, AtMost):
        return None
    assert isinstance(conclusion, Can | CanAlways | Must | AtMost)
    scheduling = _find(_SCHEDULERS, conclusion.scheduler if isinstance(conclusion, Must | AtMost) else any_order)
    within = None if isinstance(conclusion, CanAlways) else resolve(conclusion.within, n)
    if isinstance(conclusion, AtMost):
        faults = _TREE_KEEPERS_FAULTS if scheduling in _KEEP_A_TREE else _ANY_SCHEDULERS_FAULTS
        quantifier, event, limit = Quantifier.AT_MOST, _find(faults, conclusion.fault), resolve(conclusion.limit, n)
    else:
        quantifier = _QUANTIFIERS[type(conclusion)]
        event, limit = _find(_GOALS, conclusion.goal), 0
    if (
        scheduling is None
        or event is None
        or limit is None
        or not all(0 <= each < 2**31 for each in (within or 0, limit))
    ):
        return None
    return scheduling, quantifier, event, NO_LIMIT if within is None else within, limit


def _starts(space: Callable[..., object], variant: Variant) -> Starts:
    """The same starts as the space, or for `clear_sets` the same clear sets."""
    if variant.starts == "empty":
        return Starts.EMPTY
    by_clear_set = space is clear_sets and variant.filters == "empty" and not variant.old_arcs_matter
    if variant.starts == "spanning":
        return Starts.ALL_CLEAR if by_clear_set else Starts.SPANNING_TREES
    if space is every_start or variant.old_arcs_matter:
        return Starts.ROUTINGS
    return Starts.CLEAR_SETS if by_clear_set else Starts.TREES


def _is(claim: Claim, name: str) -> bool:
    """Whether the claim is this one of the catalogue, but for its variant and least n."""
    model = CATALOGUE[name]
    return replace(claim, variant=model.variant, min_n=model.min_n).definition == model.definition


def _find(table: Mapping[Any, T], key: object) -> T | None:
    """By identity, since a user's callable need not be hashable."""
    return next((value for known, value in table.items() if known is key), None)
