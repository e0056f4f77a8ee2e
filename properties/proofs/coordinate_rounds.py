"""Rounds of Coordinate with empty filters: Lemmas 6 and 7, and delivery in three rounds (Theorem 9)."""

from __future__ import annotations

from ...model import Variant, coordinate
from ..logic.facts import Fact, Theory, lemma
from ..logic.graphs import first, first_choices, is_best, no_stray_arcs, no_ties, ranks, sink
from ..logic.meanings import Setting
from ..logic.schemas import along_order, along_paths
from ..logic.terms import Term, define, differ, exists, forall, iff, implies, same, u, v, w, x
from .activation import (
    after,
    before,
    forwarding,
    has_a_path,
    in_turn,
    packet,
    sink_has_no_arc,
    sink_is_idle,
    takes_best_of,
    undelivered_packets,
)
from .colouring import (
    blue,
    clear,
    one_colour,
    red,
    same_as_first,
    seeded,
    seeds_lead_to_seeds,
    seeds_stay_blue,
    sink_class,
    sink_class_has_no_cycle,
    sink_is_red,
    stops,
)
from .coordinate_order import (
    ORDER,
    READINGS,
    blue_offer,
    blues_wait,
    by_first_choice,
    greedy_blue,
    greedy_red,
    in_one_part,
    in_some_part,
    nearest_first,
    order_exists,
    parts_have_colours,
    parts_in_turn,
    reds_wait,
    settled,
)
from .monotone import reds_stay_red

# The description of the round. With empty filters, any neighbour with a path is a valid choice.

valid = define("valid", [v, w], has_a_path(clear)(v, w), sealed=True)

with Theory("Activate with empty filters", within=ORDER) as COORDINATE:
    takes_best = COORDINATE.axiom("a node takes its best valid choice", takes_best_of(valid))
    sink_is_clear = COORDINATE.axiom("the sink is clear", clear(sink))
    verified = COORDINATE.axiom("routes are verified", iff(clear.next(v), after.leads(v, sink)))

SETTING = Setting(COORDINATE, Variant(), READINGS, scheduler=coordinate)

# Every node finds a valid choice, so a neighbour is on offer exactly if it was clear or has had its turn.

on_offer = define("on-offer", [v, w], clear(w) | before(w, v))
first_choice_on_offer = lemma(
    "a node of F0 or B0 has its first choice on offer",
    implies(by_first_choice(v), on_offer(v, first(v))),
    *(nearest_first, sink_is_clear),
)
something_on_offer = lemma(
    "every node has a neighbour on offer",
    implies(differ(v, sink), exists([w], ranks(v, w) & on_offer(v, w))),
    *(in_some_part, first_choice_on_offer, first_choices, blues_wait, reds_wait, parts_in_turn, sink_is_clear),
)
offers_are_valid = lemma(
    "a neighbour is valid if it is on offer, and has taken an arc if it has had its turn",
    iff(valid(v, w), on_offer(v, w) & implies(before(w, v), differ(after(w), w))),
    opens=(valid,),
)
all_take_arcs = along_order(
    "every node takes an arc",
    before(u, v),
    implies(differ(v, sink), differ(after(v), v)),
    *(in_turn, sink_is_idle, something_on_offer, offers_are_valid, takes_best, no_stray_arcs),
)
valid_means_on_offer = lemma(
    "a neighbour is valid exactly if it is on offer",
    iff(valid(v, w), on_offer(v, w)),
    *(offers_are_valid, all_take_arcs, sink_is_idle),
)
takes_best_offer = lemma(
    "every node takes the best neighbour on offer",
    implies(differ(v, sink), is_best(v, after(v), on_offer(v, w))),
    *(valid_means_on_offer, something_on_offer, takes_best),
)

# What the nodes of each part of the order choose.

takes_first_choice = lemma(
    "a node of F0 or B0 takes its first choice",
    implies(by_first_choice(v), same(after(v), first(v))),
    *(takes_best_offer, first_choice_on_offer, first_choices, no_ties),
)
only_blues_between = lemma(
    "a node on offer to one of the other blues is blue, unless it is clear or in F0 or B0",
    implies(greedy_blue(v) & on_offer(v, w), settled(w) | blue(w)),
    *(parts_in_turn, in_turn, sink_is_idle, in_some_part, parts_have_colours),
)
blue_has_offer = lemma(
    "one of the other blues has its offer when it is activated",
    implies(greedy_blue(v), differ(v, sink) & exists([w], blue_offer(v, w) & on_offer(v, w))),
    *(blues_wait, parts_in_turn, no_stray_arcs),
)
blue_takes_blue = lemma(
    "one of the other blues takes a blue node",
    implies(greedy_blue(v), blue(after(v))),
    *(takes_best_offer, blue_has_offer, only_blues_between, no_ties),
)
red_takes_red = lemma(
    "one of the other reds takes the sink or a red node that has had its turn",
    implies(greedy_red(v), red(after(v)) & (same(after(v), sink) | before(after(v), v))),
    *(takes_best_offer, reds_wait, parts_in_turn, parts_have_colours, sink_is_clear, stops, no_ties, first.reflexive),
)

# Lemma 6.

reds_follow_reds = lemma(
    "every red node takes the sink or a red node that has had its turn",
    implies(red(v) & differ(v, sink), red(after(v)) & (same(after(v), sink) | before(after(v), v))),
    *(in_some_part, red_takes_red, takes_first_choice, nearest_first, same_as_first, parts_have_colours, stops),
)
blues_follow_blues = lemma(
    "every blue node takes a blue node",
    implies(blue(v), blue(after(v))),
    *(in_some_part, blue_takes_blue, takes_first_choice, same_as_first, parts_have_colours, sink_is_red, stops),
)
reds_arrive = along_order(
    "every red node leads to the sink",
    before(u, v),
    implies(red(v), after.leads(v, sink)),
    *(in_turn, reds_follow_reds, after.unfolds),
)
blues_do_not = along_paths(
    "no blue node leads to the sink", after.leads, ~blue(u), blues_follow_blues, sink_is_red, stops, to=sink
)
reds_are_sink_component = lemma(
    "the sink component is R", iff(after.leads(v, sink), red(v)), reds_arrive, blues_do_not, stops
)


def forms_components() -> Fact:
    statement = in_one_part & reds_are_sink_component.statement
    return lemma("the order exists, and makes R the sink component", statement, order_exists, reds_are_sink_component)


# Lemma 7. If K − F0 = B0, the other blues follow nodes that went before them, so every cycle is one of B0.

clear_set_is_seeded = define("K-minus-F0-is-B0", [], forall([v], iff(clear(v) & ~sink_class(v), seeded(v))))()

other_blues_follow = lemma(
    "if K − F0 = B0, a blue node takes a node of B0 or a blue node that has had its turn",
    implies(clear_set_is_seeded & blue(v), seeded(after(v)) | (blue(after(v)) & before(after(v), v))),
    *(takes_best_offer, blues_follow_blues, parts_have_colours, sink_is_red, stops),
)
blues_lead_to_seeds = along_order(
    "if K − F0 = B0, every blue node leads to B0",
    before(u, v),
    implies(clear_set_is_seeded & blue(v), exists([x], seeded(x) & after.leads(v, x))),
    *(in_turn, other_blues_follow, after.unfolds),
)
seeds_are_closed = along_paths(
    "no path leaves B0",
    after.leads,
    implies(seeded(u), seeded(v)),
    *(takes_first_choice, seeds_lead_to_seeds, sink_has_no_arc),
)
packets_are_blue = lemma(
    "an undelivered packet began and ends at a blue node",
    implies(packet.next(v), blue(v) & exists([u], packet(u) & blue(u))),
    *(undelivered_packets, reds_arrive, stops),
)
packets_end_in_seeds = lemma(
    "if K − F0 = B0, every undelivered packet ends in K",
    implies(clear_set_is_seeded, implies(packet.next(v), clear(v))),
    *(packets_are_blue, forwarding, blues_lead_to_seeds, seeds_are_closed, after.cycles_are_closed),
)


def cycling_packets() -> Fact:
    return packets_end_in_seeds


# Theorem 9. After round 2 every undelivered packet is in R₁, and R₁ ⊆ R₃.

reds_become_clear = lemma("the next clear set is R", iff(clear.next(v), red(v)), verified, reds_are_sink_component)
reds_become_seeds = lemma(
    "a red node outside F0 is in the next round's B0",
    implies(red(v) & ~sink_class(v), seeded.next(v)),
    *(reds_become_clear, one_colour, first.every_path_ends),
    opens=(seeded.next,),
)
next_is_seeded = lemma(
    "from the second round on, K − F0 = B0",
    clear_set_is_seeded.next,
    *(reds_become_clear, reds_become_seeds, one_colour, sink_class_has_no_cycle.next),
    opens=(seeded.next,),
)
colours_swap = lemma(
    "a node that is clear two rounds later, and not in F0, is blue now",
    implies(clear(v).later(2) & ~sink_class(v), blue(v)),
    *(reds_become_clear.next, reds_become_seeds, seeds_stay_blue.next, stops, stops.next),
)
reds_return = lemma("R₁ ⊆ R₃", implies(red(v), red(v).later(2)), colours_swap, reds_stay_red(calls=2))
packets_wait_at_reds = lemma(
    "after two rounds every undelivered packet is in R₁",
    implies(packet(v).later(2), red(v)),
    *(next_is_seeded, packets_end_in_seeds.next, reds_become_clear),
)
delivered_in_three = lemma(
    "no packet is left after three rounds",
    ~packet(v).later(3),
    *(packets_wait_at_reds, reds_return, packets_are_blue.later(2), stops.later(2)),
)


def delivered_within(rounds: int) -> Term:
    """No packet is left at the end of one of the next few rounds."""
    none_left = forall([v], ~packet.next(v))
    return none_left if rounds == 1 else delivered_within(rounds - 1) | none_left.later(rounds - 1)


def three_rounds() -> Fact:
    return lemma("every packet is delivered within 3 rounds", delivered_within(3), delivered_in_three, order_exists)


def four_rounds() -> Fact:
    return lemma("every packet is delivered within 4 rounds", delivered_within(4), delivered_in_three, order_exists)
