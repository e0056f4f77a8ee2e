"""Lemma 8 as repaired, for one call of Coordinate and another made some calls later, with any other clear nodes."""

from __future__ import annotations

from ...model import Variant, colour, sink_component
from ..logic.facts import Fact, lemma
from ..logic.graphs import first, first_choices, only_neighbours, prefers, ranks, strict_rankings
from ..logic.meanings import Setting
from ..logic.schemas import along_order, along_passes
from ..logic.terms import forall, implies, q, u, v, w, x
from .colouring import (
    COLOURING,
    READINGS,
    blue,
    blue_in,
    clear,
    join_in_turn,
    joins_for_a_reason,
    joins_if_it_can,
    joins_sooner,
    last_pass,
    one_colour,
    red,
    red_in,
    rest_turn_blue,
    seeded,
    sink_class,
    sink_class_is_red,
    sink_is_red,
    starts_from_seeds,
    stops,
)

SETTING = Setting(
    COLOURING,
    Variant(),
    {
        **READINGS,
        clear: lambda call: sink_component(
            call.network, call.case.start if call.earlier else call.case.trees["other start"]
        ),
    },
    procedures=[
        lambda case, _: colour(case.network, sink_component(case.network, case.trees["other start"])),
        lambda case, _: colour(case.network, case.state.clear),
    ],
)

follows_best_red = along_order(
    "a node turns red if it has a red neighbour with only F0 or undecided nodes above it",
    prefers(w, u, v),
    implies(
        ~blue_in(q, w)
        & ranks(w, v)
        & red_in(q, v)
        & forall([x], implies(prefers(w, x, v), ~blue_in(q, x) & implies(clear(x), red_in(q, x)))),
        red_in(q, w),
    ),
    *(joins_if_it_can, strict_rankings, only_neighbours),
)


def reds_stay_red(calls: int) -> Fact:
    """If the later call's clear nodes outside F0 are blue now, then whatever is red now is red then."""
    premise = forall([v], implies(clear(v).later(calls) & ~sink_class(v), blue(v)))
    blue_then, red_then = blue_in(q, v).later(calls), red_in(q, v).later(calls)
    no_new_blues = forall([v], implies(blue_then, blue(v)))
    seeds_are_blue = lemma(
        "the later call's B0 is blue now",
        implies(premise & seeded(v).later(calls), blue(v)),
        *(one_colour, stops, first.no_cycle_at_sink, first_choices),
        opens=(seeded.later(calls),),
    )
    rejoin = along_order(
        "a later pass with no new blues makes every red node red again",
        joins_sooner(last_pass, u, v),
        implies(premise & no_new_blues & red(v), red_then),
        *(join_in_turn, joins_for_a_reason, stops),
        *(fact.later(calls) for fact in (sink_is_red, sink_class_is_red, follows_best_red)),
    )
    never_new_blues = along_passes(
        "no later pass has new blues",
        implies(premise, no_new_blues),
        *(seeds_are_blue, rejoin, stops, starts_from_seeds.later(calls), rest_turn_blue.later(calls)),
    )
    return lemma("the reds stay red", implies(premise, implies(red(v), red(v).later(calls))), rejoin, never_new_blues)


def monotone_repaired() -> Fact:
    return reds_stay_red(calls=1)
