"""Many rounds of Fair-Stabilise: how fast 𝕆 grows (Lemma 15), and what follows from that (Theorem 16).

The paper has 𝕆 grow by 3 after an imperfect round. It may grow by only 2, so the bounds here are halves, not thirds.
"""

from __future__ import annotations

from ..logic.facts import Fact, lemma
from ..logic.graphs import n, sink
from ..logic.schemas import along_rounds, empty_is_zero, larger_by
from ..logic.terms import differ, implies, number, same, u, v
from . import stabilise_round
from .activation import T, after, before, extends_path, imperfect_rounds, in_T, in_turn, sink_is_idle, tally
from .find_stable import sink_is_in_T
from .holding import choice_is_valid
from .holding_run import (
    delivered_when,
    grows,
    growth,
    held_are_outward,
    held_count,
    nobody,
    opaque_node_counts,
    outward_count,
    sink_counts,
    stable_when,
    this_round,
)
from .promotion import v_star
from .stabilise_round import always, holds_more

SETTING = stabilise_round.SETTING

v_star_counts = lemma(
    "v* adds one to the nodes of BFS, unless all are held already",
    grows(1),
    *(v_star.is_possible, holds_more, larger_by(1, outward_count, held_count.next)),
)


def growth_by_two() -> Fact:
    return growth(1, always, v_star_counts)


def stable_in_n() -> Fact:
    return stable_when(n() <= this_round, 1, always, v_star_counts, holds_more)


# Each imperfect round adds 2 to the nodes of BFS. The first leaves 3 or more, so k of them need 2k + 2 nodes.

opaque_go_on = lemma(
    "an opaque node has an arc to another opaque node",
    implies(~in_T.next(v), differ(after(v), v) & ~in_T.next(after(v))),
    *(always, choice_is_valid, after.unfolds),
)
not_mutual = lemma(
    "of two nodes, the later does not take one that took it",
    ~(before(u, v) & same(after(u), v) & same(after(v), u) & differ(v, sink)),
    *(always, choice_is_valid, extends_path, in_turn, sink_is_idle, T.reflexive),
)
three_opaque = lemma(
    "an imperfect round leaves three opaque nodes",
    implies(~in_T.next(v), differ(v, after(v), after(after(v))) & ~in_T.next(after(v)) & ~in_T.next(after(after(v)))),
    *(opaque_go_on, not_mutual, in_turn, sink_is_in_T.next),
)
three_at_least = lemma(
    "after an imperfect round BFS takes 3 nodes or more",
    after.spans | (number(3) <= outward_count.next()),
    *(three_opaque, empty_is_zero(nobody), larger_by(3, nobody, outward_count.next)),
)
bfs_only_grows = lemma(
    "the nodes of BFS become held",
    outward_count() <= held_count.next(),
    *(holds_more, larger_by(0, outward_count, held_count.next)),
)
two_for_each = along_rounds(
    "after k imperfect rounds BFS takes 2k + 1 nodes or more",
    same(imperfect_rounds, 0) | ((number(0) <= imperfect_rounds) & (2 * imperfect_rounds + 1 <= outward_count())),
    *(tally, three_at_least, always.next, opaque_node_counts.next),
    *(v_star_counts, bfs_only_grows, held_are_outward.next),
)
too_few_nodes = (two_for_each.next, sink_counts.next, always.next)


def imperfect_half() -> Fact:
    return lemma("at most half of n rounds are imperfect", 2 * imperfect_rounds.next <= n(), *too_few_nodes)


def half_rounds() -> Fact:
    """This round's number is ⌊n/2⌋ or more when n ≤ 2 × that + 1."""
    return delivered_when(n() <= 2 * this_round + 1, *too_few_nodes)
