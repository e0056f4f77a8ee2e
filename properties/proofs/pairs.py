"""Stabilise-in-Pairs keeps the invariant while v* and v** both join 𝕆, so an imperfect round adds 3 nodes."""

from __future__ import annotations

from ...model import stabilise_pairs
from ..logic.facts import Fact, Theory, lemma
from ..logic.graphs import graph, n, sink
from ..logic.meanings import Readings, Setting
from ..logic.schemas import larger_by
from ..logic.terms import differ, iff, implies, same, u, v, x
from ..tree_lemmas import NOT_ME
from . import promotion
from .activation import after, before, in_turn, sink_is_idle
from .find_stable import found
from .holding import (
    all_take_arcs,
    found_spans,
    in_every_round,
    invariant,
    lemma_14,
    outward,
    parents_go_first,
    sink_stays_put,
)
from .holding_run import (
    delivered_when,
    few_imperfect,
    grows,
    growth,
    held_are_outward,
    held_count,
    opaque_node_counts,
    outward_count,
    stable_when,
    this_round,
)
from .promotion import (
    REVERSE_BFS,
    Promotion,
    after_v_star,
    below_v_star,
    descendants_go_first,
    others_go_first,
    promoted,
    tree_after,
    updated,
    v_star,
)
from .skeleton import held
from .stability import S

updated_again = graph("updated-again")
"""That tree with the new arc of v** too."""
second = Promotion("v**", after_v_star, updated_again)

with Theory("Stabilise-in-Pairs", within=REVERSE_BFS) as PAIRS:
    children_follow = PAIRS.axiom(
        "v* goes before its children", implies(found.spans & promoted(found(u)) & outward(u), before(found(u), u))
    )
    bfs_ends_in_time = PAIRS.axiom(
        "the nodes of BFS go before v**", implies(outward(u) & differ(u, sink) & second.node(v), before(u, v))
    )
    holds_more = PAIRS.axiom(
        "the opaque nodes, v* and v** become held", iff(held.next(v), outward(v) | promoted(v) | second.node(v))
    )
    replaces_arc = PAIRS.axiom(
        "if the updated tree spans, v** takes its new arc, if it has one, into it",
        implies(updated.spans, second.update),
    )
    keeps_updates = PAIRS.axiom(
        "the tree with both new arcs is kept if it spans",
        implies(updated_again.spans, same(S.next(v), updated_again(v))),
    )

READINGS: Readings = {**promotion.READINGS, updated_again.hop: lambda call: tree_after(2, call)}
SETTING = Setting(PAIRS, NOT_ME, READINGS, scheduler=stabilise_pairs)

# Every node that v* has moved goes after it and before v**, so v** sees the updated tree.

who_goes_first = lemma(
    "the nodes of BFS and v* are those that go before v**",
    implies(invariant & second.node(v), iff(before(u, v), v_star.on(u))),
    *(bfs_ends_in_time, sink_stays_put, in_turn, sink_is_idle),
)
loose_keep_paths = lemma(
    "v* does not move a node that is not held",
    implies(invariant & second.node(v) & ~v_star.on(u), iff(found.leads(u, x), updated.leads(u, x))),
    *(promotion.paths_are_kept, below_v_star, found_spans, v_star.is_possible),
)
v_star_takes_no_descendant = lemma(
    "v* takes no node below it",
    implies(invariant & promoted(v), ~found.leads(after(v), v)),
    *(promotion.v_star_sees_tree, all_take_arcs),
)
updated_parents_go_first = lemma(
    "among the nodes of BFS and v*, a parent in the updated tree goes before its children",
    implies(invariant & v_star.on(v) & v_star.on(updated(v)), before(updated(v), v)),
    *(promotion.new_arcs, parents_go_first, children_follow, others_go_first, v_star_takes_no_descendant),
    *(found_spans, found.reflexive, sink_stays_put, v_star.is_unique),
)
new_arcs = second.new_arcs(replaces_arc, after_v_star.is_stable)
after_both = second.shown(
    sees_tree=second.sees_tree(who_goes_first, loose_keep_paths, updated_parents_go_first),
    is_deepest=second.is_deepest(loose_keep_paths, descendants_go_first, found_spans, sink_stays_put, found.dead_end),
    new_arcs=new_arcs,
    paths_are_kept=second.paths_are_kept(new_arcs),
)
always = in_every_round(after_both.keeps_invariant(after_both.is_next(holds_more, keeps_updates)))

both_count = lemma(
    "v* and v** add two to the nodes of BFS, unless all are held",
    grows(2),
    *(v_star.is_possible, second.is_possible, holds_more, larger_by(2, outward_count, held_count.next)),
)
bfs_only_grows = lemma(
    "the nodes of BFS become held",
    outward_count() <= held_count.next(),
    *(holds_more, larger_by(0, outward_count, held_count.next)),
)
three_for_each = few_imperfect(
    3, always, always.next, both_count, bfs_only_grows, opaque_node_counts.next, held_are_outward.next
)


def pairs_invariant() -> Fact:
    return lemma_14(always)


def pairs_growth() -> Fact:
    return growth(2, always, both_count)


def pairs_imperfect() -> Fact:
    return three_for_each


def pairs_delivers() -> Fact:
    """This round's number is ⌈n/3⌉ or more when n ≤ 3 × that."""
    return delivered_when(n() <= 3 * this_round, three_for_each)


def pairs_stable() -> Fact:
    return stable_when(n() <= 2 * this_round + 1, 2, always, both_count, holds_more)
