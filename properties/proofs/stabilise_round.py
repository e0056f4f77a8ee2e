"""One round of Fair-Stabilise with Not-me filters keeps Lemma 14's invariant.

T is the routing graph when the round begins, S the spanning tree and `held` the paper's 𝕆. FindStable turns S into
`found`. T′, S′ and held′ are the same three when the round ends.
"""

from __future__ import annotations

from ...model import fair_stabilise
from ..logic.facts import Fact, Theory, lemma
from ..logic.graphs import graph, is_best, no_stray_arcs, no_ties, ranks, sink, subtree
from ..logic.meanings import Readings, Setting
from ..logic.schemas import along_order, along_paths, along_rounds, rounds_played, unfolding
from ..logic.terms import define, differ, forall, if_else, iff, implies, same, u, v, w, x
from ..tree_lemmas import NOT_ME
from . import activation, find_stable
from .activation import (
    T,
    after,
    before,
    extends_path,
    has_a_path,
    in_T,
    in_turn,
    on_new_path,
    seen,
    sink_has_no_arc,
    sink_is_idle,
    takes_best_of,
)
from .find_stable import FIND_STABLE, correct, found, held_or_opaque, keeps_T, sink_is_in_T
from .skeleton import held, stable_skeleton
from .stability import S, only_descendants, parent_is_outside, strongly_stable

# The description of the activations. A choice is valid if it has a path, and the chooser is not on it.

valid = define("valid", [v, w], has_a_path(in_T)(v, w) & ~seen(v, w, v), sealed=True)

with Theory("Activate with Not-me filters", within=FIND_STABLE) as NOT_ME_ROUND:
    takes_best = NOT_ME_ROUND.axiom("a node takes its best valid choice", takes_best_of(valid))

# The description of `model.fair_stabilise`.

outward = held_or_opaque
inward = define("inward", [v], differ(v, sink) & ~outward(v))
"""The nodes that BFS and reverse BFS activate."""
promoted = define("promoted", [v], inward(v) & forall([u], implies(inward(u), ~before(u, v))))
"""The paper's v*, if there is one."""
updated = graph("updated")


with Theory("Fair-Stabilise", within=NOT_ME_ROUND) as FAIR_STABILISE:
    begins = FAIR_STABILISE.axiom(
        "at first nothing is held, S is any spanning tree and T any routing graph",
        implies(same(rounds_played, 0), ~held(v) & S.is_spanning_tree & T.uses_arcs),
    )
    bfs_goes_first = FAIR_STABILISE.axiom(
        "BFS comes before reverse BFS", implies(outward(u) & differ(u, sink) & inward(v), before(u, v))
    )
    by_depth = FAIR_STABILISE.axiom(
        "BFS takes a node before its descendants, and reverse BFS after them",
        implies(
            found.spans & found.leads(u, v) & differ(u, v) & differ(v, sink),
            implies(outward(u) & outward(v), before(v, u)) & implies(inward(u) & inward(v), before(u, v)),
        ),
    )
    holds_more = FAIR_STABILISE.axiom(
        "the opaque nodes and v* become held", iff(held.next(v), outward(v) | promoted(v))
    )
    replaces_arc = FAIR_STABILISE.axiom(
        "v* takes its new arc, if it has one, into the tree",
        same(updated(v), if_else(promoted(v) & differ(after(v), v), after(v), found(v))),
    )
    keeps_update = FAIR_STABILISE.axiom(
        "the updated tree is kept if it spans", implies(updated.spans, same(S.next(v), updated(v)))
    )

READINGS: Readings = {
    **activation.READINGS,
    **find_stable.READINGS,
    S.hop: lambda call: call.earlier[-1].result.tree if call.earlier else call.notes["FindStable"][0][0],
    held: lambda call: call.earlier[-1].result.sets["held"] if call.earlier else (),
    updated.hop: lambda call: (call.notes["updated"] or [call.notes["FindStable"][0][2]])[-1],
}
SETTING = Setting(FAIR_STABILISE, NOT_ME, READINGS, scheduler=fair_stabilise)

# The invariant makes S a skeleton of T, so Lemma 13 applies.

held_follow_S = forall([v], implies(held(v), same(T(v), S(v))))
_invariant = define(
    "invariant",
    [],
    S.is_spanning_tree & strongly_stable(S, held) & held_follow_S & T.uses_arcs & ~held(sink),
    sealed=True,
)
invariant = _invariant()

held_arcs_are_in_T = lemma(
    "the invariant gives FindStable its premise",
    implies(invariant, stable_skeleton),
    *(unfolding(subtree(S, held)), S.acyclic),
    opens=(_invariant,),
)
sink_stays_put = lemma(
    "the sink is not held, and has no arc",
    implies(invariant, ~outward(sink) & same(T(sink), sink) & same(found(sink), sink)),
    *(sink_is_in_T, keeps_T, no_stray_arcs),
    opens=(_invariant,),
)
found_is_stable = lemma(
    "FindStable's tree is strongly stable on the nodes of BFS",
    implies(invariant, found.is_spanning_tree & strongly_stable(found, outward)),
    *(held_arcs_are_in_T, correct),
)
found_spans = lemma("FindStable's tree spans", implies(invariant, found.spans), found_is_stable)
tree_arcs = lemma(
    "in FindStable's tree a node's parent is a neighbour, and not below it",
    implies(invariant & differ(v, sink), ranks(v, found(v)) & ~found.loops(v)),
    *(found_is_stable, found.acyclic),
)
old_paths_are_in_tree = along_paths(
    "a clear node's old path is its path in FindStable's tree",
    T.leads,
    implies(invariant, iff(T.leads(u, x), found.leads(u, x))),
    *(keeps_T, T.unfolds, found.unfolds, T.dead_end, found.dead_end, sink_stays_put),
    to=sink,
)

# BFS: each node takes its parent, and its new path is its path in the tree.

follows_tree = define(
    "follows-tree", [v], same(after(v), found(v)) & forall([x], iff(on_new_path(v, x), found.leads(v, x)))
)
tree_so_far = define("tree-so-far", [v], forall([u], implies(before(u, v), follows_tree(u))))

valid_means_not_below = lemma(
    "while all follow the tree, a neighbour is valid if it is clear or activated, and not below the chooser",
    implies(invariant & tree_so_far(v), iff(valid(v, w), (in_T(w) | before(w, v)) & ~found.leads(w, v))),
    *(old_paths_are_in_tree, tree_arcs, sink_is_idle, no_stray_arcs),
    opens=(valid,),
)
parent_is_ready = lemma(
    "when a node is activated, its parent has had its turn exactly if it is a node of BFS",
    implies(invariant & differ(v, sink), iff(before(found(v), v), outward(found(v)))),
    *(found_spans, tree_arcs, by_depth, bfs_goes_first, in_turn, sink_is_idle, sink_stays_put, found.one_hop),
)
parent_is_best = lemma(
    "a node of BFS likes its parent best among the nodes that are not below it",
    implies(invariant & outward(v), is_best(v, found(v), ~found.leads(w, v))),
    *(found_is_stable, tree_arcs, only_descendants(found, outward), sink_stays_put, no_stray_arcs),
)
takes_parent = lemma(
    "while all follow the tree, a node of BFS takes its parent",
    implies(invariant & tree_so_far(v) & outward(v), same(after(v), found(v))),
    *(valid_means_not_below, parent_is_ready, parent_is_best, takes_best, no_ties, no_stray_arcs),
)
parent_has_tree_path = lemma(
    "if the nodes of BFS so far follow the tree, a node sees its parent with its path in the tree",
    implies(
        invariant & differ(v, sink) & implies(before(found(v), v), follows_tree(found(v))),
        iff(seen(v, found(v), x), found.leads(found(v), x)),
    ),
    *(parent_is_ready, old_paths_are_in_tree),
)
extends_tree_path = lemma(
    "while all follow the tree, a node that takes its parent has the parent's path in the tree",
    implies(
        invariant & tree_so_far(v) & differ(v, sink) & same(after(v), found(v)),
        iff(on_new_path(v, x), same(x, v) | found.leads(found(v), x)),
    ),
    *(parent_has_tree_path, extends_path, tree_arcs, no_stray_arcs),
)
takes_tree_path = lemma(
    "while all follow the tree, a node of BFS follows it too",
    implies(invariant & tree_so_far(v) & outward(v), follows_tree(v)),
    *(takes_parent, extends_tree_path, sink_stays_put, found.unfolds),
)
bfs_is_first = lemma(
    "only nodes of BFS come before a node of BFS or v*",
    implies(invariant & before(u, v) & (outward(v) | promoted(v)), outward(u)),
    *(bfs_goes_first, in_turn, sink_is_idle, sink_stays_put),
)
bfs_follows_tree = along_order(
    "every node of BFS follows the tree",
    before(u, v),
    implies(invariant & outward(v), follows_tree(v)),
    *(takes_tree_path, in_turn, bfs_is_first),
)

# A node of reverse BFS can always keep its parent, whose path is still its path in the tree.

parent_stays_valid = lemma(
    "every node's parent is a valid choice",
    implies(invariant & differ(v, sink), valid(v, found(v))),
    *(parent_is_ready, parent_has_tree_path, bfs_follows_tree, tree_arcs, sink_stays_put, no_stray_arcs),
    opens=(valid,),
)
all_take_arcs = lemma(
    "every node has a valid choice, and takes the best",
    implies(invariant & differ(v, sink), is_best(v, after(v), valid(v, w))),
    *(parent_stays_valid, tree_arcs, takes_best),
)

# v* sees the true tree, and all its descendants are nodes of BFS.

only_bfs_before = lemma(
    "exactly the nodes of BFS come before v*",
    implies(invariant & promoted(v), iff(before(u, v), outward(u))),
    *(bfs_goes_first, bfs_is_first, sink_stays_put),
)
promoted_sees_tree = lemma(
    "the valid choices of v* are the nodes that are not below it",
    implies(invariant & promoted(v), iff(valid(v, w), ~found.leads(w, v))),
    *(only_bfs_before, bfs_follows_tree, valid_means_not_below),
)
promoted_takes_best = lemma(
    "v* takes its best neighbour that is not below it",
    implies(invariant & promoted(v), is_best(v, after(v), ~found.leads(w, v))),
    *(promoted_sees_tree, all_take_arcs),
)
one_promoted = lemma("there is at most one v*", implies(promoted(u) & promoted(v), same(u, v)), in_turn)
new_arcs = lemma(
    "the updated tree differs only at v*",
    implies(invariant, same(updated(v), if_else(promoted(v), after(v), found(v)))),
    *(replaces_arc, promoted_takes_best, no_stray_arcs),
)
others_arrive = along_paths(
    "a node that is not below v* still leads to the sink",
    found.leads,
    implies(invariant & promoted(x) & ~found.leads(u, x), updated.leads(u, sink)),
    *(new_arcs, one_promoted, found.unfolds, updated.unfolds),
    to=sink,
)
promoted_arrives = lemma(
    "v* leads to the sink",
    implies(invariant & promoted(v), updated.leads(v, sink)),
    *(others_arrive, promoted_takes_best, new_arcs, found_spans, updated.unfolds),
)
all_arrive = along_paths(
    "the updated tree spans",
    found.leads,
    implies(invariant, updated.leads(u, sink)),
    *(promoted_arrives, new_arcs, updated.unfolds),
    to=sink,
)
next_arcs = lemma(
    "S′ is the updated tree",
    implies(invariant, same(S.next(v), updated(v))),
    *(all_arrive, found_spans, keeps_update),
)
next_spans = along_paths(
    "S′ spans", updated.leads, implies(invariant, S.next.leads(u, sink)), next_arcs, S.next.unfolds, to=sink
)
next_tree = lemma(
    "S′ is FindStable's tree with the new arc of v*",
    implies(invariant, same(S.next(v), if_else(promoted(v), after(v), found(v)))),
    *(next_arcs, new_arcs),
)
next_is_spanning_tree = lemma(
    "S′ is a spanning tree",
    implies(invariant, S.is_spanning_tree.next),
    *(next_spans, all_arrive, found_is_stable, next_tree, promoted_takes_best),
)

# S′ is strongly stable on the nodes of BFS and v*: each has as large a subtree as when it chose.

next_subtree = subtree(S, held).next

subtrees_are_kept = along_paths(
    "S′ keeps the subtree of a node of BFS",
    subtree(found, outward),
    implies(invariant, next_subtree(u, v)),
    *(next_tree, holds_more, unfolding(next_subtree)),
)
below_promoted = lemma(
    "every descendant of v* is a node of BFS",
    implies(invariant & promoted(v) & found.leads(u, v) & differ(u, v), outward(u)),
    *(by_depth, found_spans, sink_stays_put, found.dead_end),
)
descendants_are_kept = along_paths(
    "S′ keeps the descendants of v* as its subtree",
    found.leads,
    implies(invariant & promoted(v), next_subtree(u, v)),
    *(below_promoted, next_tree, holds_more, unfolding(next_subtree)),
)
next_is_stable = lemma(
    "S′ is strongly stable on held′",
    implies(invariant, strongly_stable(S, held).next),
    *(found_is_stable, subtrees_are_kept, promoted_takes_best, descendants_are_kept),
    *(holds_more, next_tree, next_is_spanning_tree, parent_is_outside(S, held).next),
)
next_follow_S = lemma(
    "every node of held′ has taken its parent in S′",
    implies(invariant, held_follow_S.next & ~held.next(sink)),
    *(holds_more, next_tree, bfs_follows_tree, sink_stays_put),
)

# The induction.

starts_true = lemma(
    "the invariant holds at first", implies(same(rounds_played, 0), invariant), begins, opens=(_invariant,)
)
next_uses_arcs = lemma(
    "T′ uses the network's arcs", implies(invariant, T.uses_arcs.next), all_take_arcs, sink_has_no_arc
)
is_kept = lemma(
    "a round keeps the invariant",
    implies(invariant, invariant.next),
    *(next_is_spanning_tree, next_is_stable, next_follow_S, next_uses_arcs),
    opens=(_invariant.next,),
)
always = along_rounds("the invariant holds before every round", invariant, starts_true, is_kept)


def stabilise_invariant() -> Fact:
    statement = (S.spans & strongly_stable(S, held) & held_follow_S).next
    return lemma(
        "after every round S is strongly stable on 𝕆, and 𝕆 follows S",
        statement,
        always,
        is_kept,
        opens=(_invariant.next,),
    )
