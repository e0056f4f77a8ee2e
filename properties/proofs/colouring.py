"""Coordinate's colouring (Procedure 3): Lemma 7's coordination, and Lemma 8 as repaired."""

from __future__ import annotations

from ..logic.facts import Fact, Trust, lemma, trusted
from ..logic.graphs import graph, is_best, no_ties, only_neighbours, prefers, ranks, sink, strict_rankings
from ..logic.schemas import along_order, along_passes, along_paths, first_pass, is_strict_order, pass_after
from ..logic.terms import (
    TRUE,
    Symbol,
    Term,
    define,
    differ,
    exists,
    forall,
    iff,
    implies,
    q,
    relation,
    same,
    u,
    v,
    w,
    x,
)

# The description of Procedure 3, pass by pass, for any set of clear nodes. `model.colour` returns its last pass.

clear = relation("clear")
first = graph("first-choice", fixed=True)
sink_class = define("F0", [v], first.leads(v, sink))
on_a_cycle = define("on-first-class-cycle", [v], differ(v, sink) & first.loops(v))
seeded = define("B0", [v], exists([x], first.leads(v, x) & on_a_cycle(x) & clear(x)), sealed=True)

blue_in = Symbol("blue-in", ("Pass", "Node"))
"""Of q and v: v is blue when pass q begins. Passes after the last repeat it."""
red_in = Symbol("red-in", ("Pass", "Node"))
"""Of q and v: v is red when pass q ends."""
joins_sooner = Symbol("joins-sooner", ("Pass", "Node", "Node"))
last_pass = Symbol("last-pass", (), "Pass")()
red = define("red", [v], red_in(last_pass, v))
blue = define("blue", [v], blue_in(last_pass, v))

could_follow = define(
    "could-follow", [q, v, w], ranks(v, w) & forall([x], implies(prefers(v, x, w), ~blue_in(q, x) & ~clear(x)))
)
"""In pass q, v ranks no blue or clear node above its neighbour w."""


def _described(name: str, statement: Term) -> Fact:
    return trusted(Trust.COLOURING, name, statement)


first_choices = _described(
    "the first-class network", same(first(sink), sink) & implies(differ(v, sink), is_best(v, first(v), TRUE))
)
starts_from_seeds = _described("the first blues are B0", iff(blue_in(first_pass, v), seeded(v)))
rest_turn_blue = _described("what a pass leaves over turns blue", iff(blue_in(pass_after(q), v), ~red_in(q, v)))
stops = _described("the last pass changes nothing", iff(blue(v), ~red(v)))
sink_is_red = _described("each pass begins with the sink red", red_in(q, sink))
join_in_turn = _described("nodes turn red one at a time", is_strict_order(joins_sooner(q, u, v)))
joins_for_a_reason = _described(
    "a node turns red only after a node that it could follow",
    implies(
        red_in(q, v) & differ(v, sink),
        ~blue_in(q, v) & exists([w], could_follow(q, v, w) & red_in(q, w) & joins_sooner(q, w, v)),
    ),
)
joins_if_it_can = _described(
    "a pass goes on while a node can turn red",
    implies(~blue_in(q, v) & could_follow(q, v, w) & red_in(q, w), red_in(q, v)),
)

# Every node has the colour of its first choice.

follows_first = lemma(
    "a node that is not blue turns red if its first choice does",
    implies(~blue_in(q, v) & red_in(q, first(v)), red_in(q, v)),
    *(joins_if_it_can, first_choices),
)
sink_class_has_no_cycle = lemma(
    "F0 and B0 are disjoint",
    ~(sink_class(v) & seeded(v)),
    *(first_choices, first.arrives_onwards, first.no_cycle_at_sink),
    opens=(seeded,),
)
sink_is_never_blue = along_passes(
    "the sink is never blue",
    ~blue_in(q, sink),
    *(starts_from_seeds, rest_turn_blue, sink_is_red, sink_class_has_no_cycle, first.reflexive),
)
blue_stays_blue = lemma(
    "a blue node does not turn red", implies(blue_in(q, v), ~red_in(q, v)), joins_for_a_reason, sink_is_never_blue
)
seeds_lead_to_seeds = lemma(
    "the first choice of a node of B0 is in B0", implies(seeded(v), seeded(first(v))), first.unfolds, opens=(seeded,)
)
blue_likes_blue = along_passes(
    "the first choice of a blue node is blue",
    implies(blue_in(q, v), blue_in(q, first(v))),
    *(starts_from_seeds, seeds_lead_to_seeds, rest_turn_blue, follows_first, blue_stays_blue),
)
red_likes_red = lemma(
    "the first choice of a red node is red",
    implies(red(v), red(first(v))),
    *(joins_for_a_reason, first_choices, no_ties, stops),
)
same_as_first = lemma(
    "a node has the colour of its first choice", iff(red(v), red(first(v))), red_likes_red, blue_likes_blue, stops
)
one_colour = along_paths("first choices lead to the same colour", first.leads, iff(red(u), red(v)), same_as_first)
seeds_stay_blue = along_passes(
    "B0 stays blue", implies(seeded(v), blue_in(q, v)), starts_from_seeds, rest_turn_blue, blue_stays_blue
)
sink_class_is_red = along_paths(
    "F0 turns red in every pass",
    first.leads,
    red_in(q, u),
    *(sink_is_red, follows_first, blue_likes_blue, blue_stays_blue),
    to=sink,
)


def coordination() -> Fact:
    """Two nodes are in one first-class component when their first choices lead to a common node."""
    components = implies(first.leads(u, x) & first.leads(v, x), (red(u) & red(v)) | (blue(u) & blue(v)))
    return lemma(
        "the colouring is coordinated",
        components & implies(seeded(v), blue(v)) & iff(red(v), red(first(v))),
        *(one_colour, seeds_stay_blue, same_as_first, stops),
    )


# Lemma 8, for this call and one that is made some calls later, with any other set of clear nodes.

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
