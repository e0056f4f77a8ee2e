"""Coordinate's activation order exists: each node is listed in exactly one of its four parts."""

from __future__ import annotations

from ..logic.facts import Theory, lemma
from ..logic.graphs import connected, first, only_neighbours, prefers, ranks, shortest, sink, strict_rankings
from ..logic.meanings import Readings
from ..logic.schemas import along_order, along_passes, along_paths
from ..logic.terms import define, differ, exists, forall, iff, implies, q, relation, same, u, v, w, x
from . import activation, colouring
from .activation import before
from .colouring import (
    COLOURING,
    blue,
    blue_in,
    clear,
    could_follow,
    join_in_turn,
    joins_for_a_reason,
    joins_if_it_can,
    joins_sooner,
    last_pass,
    red,
    red_in,
    rest_turn_blue,
    seeded,
    seeds_stay_blue,
    sink_class,
    sink_class_is_red,
    sink_is_red,
    starts_from_seeds,
    stops,
)

# The description of `model.coordination_order`. F0 and B0 are always listed; the two greedy parts may leave nodes out.

by_first_choice = define("F0-or-B0", [v], differ(v, sink) & (sink_class(v) | seeded(v)))
greedy_blue = relation("listed-as-blue")
"""The blue nodes that the greedy rule puts in the order."""
greedy_red = relation("listed-as-red")
"""The red nodes that the greedy rule puts in the order."""
anchor = relation("anchor")
"""The clear node that was picked on each cycle of B0."""

settled = define("clear-or-F0-or-B0", [v], clear(v) | by_first_choice(v))
blue_offer = define("blue-offer", [v, w], ranks(v, w) & blue(w) & forall([x], implies(prefers(v, x, w), ~settled(x))))
"""w is a blue neighbour of v, and nothing that v ranks higher is clear when the greedy blues begin."""


with Theory("Coordinate's order", within=COLOURING) as ORDER:
    parts_in_turn = ORDER.axiom(
        "F0 and B0 come first, then the other blues, then the other reds",
        implies(by_first_choice(u) & (greedy_blue(v) | greedy_red(v)), before(u, v))
        & implies(greedy_blue(u) & greedy_red(v), before(u, v)),
    )
    nearest_first = ORDER.axiom(
        "in F0 and B0 a node comes after its first choice, unless that is the sink or an anchor",
        implies(by_first_choice(v), before(first(v), v) | same(first(v), sink) | anchor(first(v)))
        & implies(anchor(v), seeded(v) & clear(v)),
    )
    blues_wait = ORDER.axiom(
        "one of the other blues is listed only once it has an offer",
        implies(
            greedy_blue(v),
            blue(v)
            & ~by_first_choice(v)
            & exists([w], blue_offer(v, w) & (settled(w) | (greedy_blue(w) & before(w, v)))),
        ),
    )
    blues_go_on = ORDER.axiom(
        "the other blues are listed while one has an offer",
        implies(blue(v) & ~by_first_choice(v) & blue_offer(v, w) & (settled(w) | greedy_blue(w)), greedy_blue(v)),
    )
    reds_wait = ORDER.axiom(
        "one of the other reds is listed only after a node that it could follow",
        implies(
            greedy_red(v),
            ~blue(v)
            & ~sink_class(v)
            & exists([w], could_follow(last_pass, v, w) & (sink_class(w) | (greedy_red(w) & before(w, v)))),
        ),
    )
    reds_go_on = ORDER.axiom(
        "the other reds are listed while one could follow a listed one",
        implies(
            ~blue(v) & ~sink_class(v) & could_follow(last_pass, v, w) & (sink_class(w) | greedy_red(w)), greedy_red(v)
        ),
    )

READINGS: Readings = {
    **colouring.READINGS,
    **activation.READINGS,
    clear: lambda call: call.result.before.clear,
    anchor: lambda call: call.notes["anchor"],
    greedy_blue: lambda call: call.notes["greedy lists"][0][0],
    greedy_red: lambda call: call.notes["greedy lists"][0][1],
}

# The reds can be listed as they joined in the last pass.

reds_are_listed = along_order(
    "every red node is listed",
    joins_sooner(last_pass, u, v),
    implies(red(v), sink_class(v) | greedy_red(v)),
    *(join_in_turn, joins_for_a_reason, reds_go_on, first.reflexive),
)

# The blues can be listed pass by pass. A node that turns blue with no blue or clear neighbour needs its path to the
# sink: all its neighbours turn blue with it, and the next one on that path is listed.

turns_blue = define("turns-blue", [q, v], ~blue_in(q, v) & ~red_in(q, v))
listed_so_far = define("listed-so-far", [q], forall([v], implies(blue_in(q, v), seeded(v) | greedy_blue(v))))

red_in_every_pass = along_order(
    "a pass that begins with no node blue that ends red makes every such node red",
    joins_sooner(last_pass, u, v),
    implies(forall([x], implies(blue_in(q, x), blue(x))) & red(v), red_in(q, v)),
    *(join_in_turn, joins_for_a_reason, joins_if_it_can, sink_is_red, stops),
)
blues_end_blue = along_passes(
    "a node that is ever blue ends blue",
    implies(blue_in(q, v), blue(v)),
    *(starts_from_seeds, seeds_stay_blue, rest_turn_blue, red_in_every_pass, stops),
)
left_over = lemma(
    "a node that a pass leaves over is blue, and not in F0",
    implies(~red_in(q, v), blue(v) & ~sink_class(v)),
    *(red_in_every_pass, blues_end_blue, sink_class_is_red, stops),
)
offers_are_blue = lemma(
    "a node that turns blue has an offer from each neighbour that it could follow",
    implies(turns_blue(q, v) & could_follow(q, v, w), ~red_in(q, w) & blue_offer(v, w)),
    *(joins_if_it_can, left_over, seeds_stay_blue, strict_rankings, only_neighbours),
)
takes_offer = lemma(
    "a node that turns blue is listed if it could follow a clear or listed node",
    implies(turns_blue(q, v) & could_follow(q, v, w) & (clear(w) | seeded(w) | greedy_blue(w)), greedy_blue(v)),
    *(offers_are_blue, blues_go_on, left_over, seeds_stay_blue, sink_is_red),
)
has_old_neighbour = along_order(
    "a node that turns blue is listed if it has a blue or clear neighbour",
    prefers(w, u, v),
    implies(listed_so_far(q) & turns_blue(q, w) & ranks(w, v) & (blue_in(q, v) | clear(v)), greedy_blue(w)),
    *(takes_offer, strict_rankings, only_neighbours),
)
new_blues_are_listed = along_paths(
    "every node that turns blue is listed",
    shortest.leads,
    implies(listed_so_far(q) & turns_blue(q, u), greedy_blue(u)),
    *(connected, has_old_neighbour, takes_offer, offers_are_blue, only_neighbours, sink_is_red),
    to=sink,
)
blues_are_listed = along_passes(
    "every blue node is listed",
    listed_so_far(q),
    *(starts_from_seeds, rest_turn_blue, new_blues_are_listed, connected),
)
in_some_part = lemma(
    "every node but the sink is listed",
    same(v, sink) | by_first_choice(v) | greedy_blue(v) | greedy_red(v),
    *(reds_are_listed, blues_are_listed, stops),
)
parts_have_colours = lemma(
    "F0 and the other reds are red, and B0 and the other blues are blue",
    implies(sink_class(v) | greedy_red(v), red(v)) & implies(seeded(v) | greedy_blue(v), blue(v)),
    *(sink_class_is_red, seeds_stay_blue, reds_wait, blues_wait, stops),
)
in_one_part = (
    ~(sink_class(v) & seeded(v))
    & ~(greedy_blue(v) & greedy_red(v))
    & iff(sink_class(v) | seeded(v), ~greedy_blue(v) & ~greedy_red(v))
)
order_exists = lemma(
    "the order is a permutation",
    in_one_part,
    *(in_some_part, parts_have_colours, reds_wait, blues_wait, stops, first.reflexive, sink_is_red),
)
