"""What the schedulers that run FindStable share: a held node takes its parent, wherever in the order it comes.

T is the routing graph when the round begins, S the spanning tree and `held` the paper's 𝕆. FindStable turns S into
`found`. T′, S′ and held′ are the same three when the round ends. Every lemma here assumes Lemma 14's invariant.
"""

from __future__ import annotations

from dataclasses import dataclass

from ..logic.facts import Fact, Theory, lemma
from ..logic.graphs import Graph, is_best, no_stray_arcs, no_ties, ranks, sink, subtree
from ..logic.meanings import Readings
from ..logic.schemas import along_order, along_paths, along_rounds, rounds_played, unfolding
from ..logic.terms import Symbol, Term, define, differ, forall, iff, implies, same, u, v, w, x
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

valid = define("valid", [v, w], has_a_path(in_T)(v, w) & ~seen(v, w, v), sealed=True)
"""A choice is valid if it has a path, and the chooser is not on it."""

with Theory("Activate with Not-me filters", within=FIND_STABLE) as NOT_ME_ROUND:
    takes_best = NOT_ME_ROUND.axiom("a node takes its best valid choice", takes_best_of(valid))

outward = held_or_opaque
inward = define("inward", [v], differ(v, sink) & ~outward(v))
"""The nodes of BFS, and the others."""

with Theory("BFS", within=NOT_ME_ROUND) as BFS:
    begins = BFS.axiom(
        "at first nothing is held, S is any spanning tree and T any routing graph",
        implies(same(rounds_played, 0), ~held(v) & S.is_spanning_tree & T.uses_arcs),
    )
    parents_go_first = BFS.axiom(
        "BFS takes a node before its children",
        implies(found.spans & differ(v, sink) & outward(v) & outward(found(v)), before(found(v), v)),
    )

READINGS: Readings = {
    **activation.READINGS,
    **find_stable.READINGS,
    S.hop: lambda call: call.earlier[-1].result.tree if call.earlier else call.notes["FindStable"][0][0],
    held: lambda call: call.earlier[-1].result.sets["held"] if call.earlier else (),
}

# The invariant makes S a skeleton of T, so Lemma 13 applies.

held_follow_S = forall([v], implies(held(v), same(T(v), S(v))))
sealed_invariant = define(
    "invariant",
    [],
    S.is_spanning_tree & strongly_stable(S, held) & held_follow_S & T.uses_arcs & ~held(sink),
    sealed=True,
)
invariant = sealed_invariant()

held_arcs_are_in_T = lemma(
    "the invariant gives FindStable its premise",
    implies(invariant, stable_skeleton),
    *(unfolding(subtree(S, held)), S.acyclic),
    opens=(sealed_invariant,),
)
sink_stays_put = lemma(
    "the sink is not held, and has no arc",
    implies(invariant, ~outward(sink) & same(T(sink), sink) & same(found(sink), sink)),
    *(sink_is_in_T, keeps_T, no_stray_arcs),
    opens=(sealed_invariant,),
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

# A node can always take its parent. A path that holds a node yet to go holds that node's old parent after it, so the
# parent, had it been offered such a path, would have refused it.

old_paths_go_on = lemma(
    "a clear node's path holds the parent of each node on it",
    implies(invariant & in_T(w) & T.leads(w, x), T.leads(w, found(x))),
    *(keeps_T, T.arrives_onwards, T.one_hop, T.transitive, sink_stays_put),
)
chose_soundly = define(
    "chose-soundly",
    [v],
    differ(after(v), v) & forall([x], implies(on_new_path(v, x) & before(v, x), seen(v, after(v), found(x)))),
)
"""v took a path. On it, the parent of each node yet to go comes after v."""
sound_so_far = forall([u], implies(before(u, v), chose_soundly(u) & valid(u, after(u))))

parent_has_a_path = lemma(
    "a node's parent has had its turn, or is clear",
    implies(invariant & differ(v, sink), before(found(v), v) | in_T(found(v))),
    *(parents_go_first, found_spans, keeps_T, T.unfolds),
)
parent_is_valid_so_far = lemma(
    "while all have chosen soundly, a node's parent is a valid choice",
    implies(invariant & differ(v, sink) & sound_so_far, valid(v, found(v))),
    *(parent_has_a_path, old_paths_are_in_tree, tree_arcs),
    opens=(valid,),
)
soundness_is_kept = lemma(
    "while all have chosen soundly, a valid choice is sound",
    implies(invariant & sound_so_far & differ(after(v), v) & valid(v, after(v)), chose_soundly(v)),
    *(extends_path, old_paths_go_on, in_turn),
    opens=(valid,),
)
all_choose_soundly = along_order(
    "every node chooses soundly",
    before(u, v),
    implies(invariant & differ(v, sink), chose_soundly(v) & valid(v, after(v)) & valid(v, found(v))),
    *(parent_is_valid_so_far, soundness_is_kept, takes_best, tree_arcs, no_stray_arcs, in_turn, sink_is_idle),
)
parent_stays_valid = lemma(
    "every node's parent is a valid choice",
    implies(invariant & differ(v, sink), valid(v, found(v))),
    all_choose_soundly,
)
all_take_arcs = lemma(
    "every node has a valid choice, and takes the best",
    implies(invariant & differ(v, sink), is_best(v, after(v), valid(v, w))),
    *(parent_stays_valid, tree_arcs, takes_best),
)
choice_is_valid = lemma(
    "a node takes another that has had its turn or is clear, and whose path it is not on",
    implies(
        invariant & differ(v, sink),
        differ(after(v), v) & (before(after(v), v) | in_T(after(v))) & ~seen(v, after(v), v),
    ),
    *(all_take_arcs, no_stray_arcs),
    opens=(valid,),
)

# A node of BFS goes before the rest of its subtree, which is therefore invalid for it.

subtrees_go_later = along_paths(
    "a node of BFS goes before the rest of its subtree",
    subtree(found, outward),
    implies(invariant & outward(v), outward(u) & (same(u, v) | before(v, u))),
    *(parents_go_first, found_spans, sink_stays_put, in_turn),
)
subtrees_are_invalid = lemma(
    "a node of BFS has no valid choice in its subtree",
    implies(invariant & outward(v) & subtree(found, outward)(w, v), ~valid(v, w)),
    *(subtrees_go_later, only_descendants(found, outward), old_paths_are_in_tree, in_turn),
    opens=(valid,),
)
parent_is_best = lemma(
    "a node of BFS likes its parent best outside its subtree",
    implies(invariant & outward(v), is_best(v, found(v), ~subtree(found, outward)(w, v))),
    *(found_is_stable, tree_arcs, sink_stays_put, no_stray_arcs),
)
bfs_follows_tree = lemma(
    "a node of BFS takes its parent",
    implies(invariant & outward(v), differ(v, sink) & same(after(v), found(v))),
    *(subtrees_are_invalid, parent_is_best, parent_stays_valid, all_take_arcs, no_ties, sink_stays_put),
)

# The induction on the rounds.

starts_true = lemma(
    "the invariant holds at first", implies(same(rounds_played, 0), invariant), begins, opens=(sealed_invariant,)
)
next_uses_arcs = lemma(
    "T′ uses the network's arcs", implies(invariant, T.uses_arcs.next), all_take_arcs, sink_has_no_arc
)


@dataclass(frozen=True)
class Hold:
    """A tree and a set of nodes, with the facts that make them fit to be the next S and 𝕆."""

    tree: Graph
    on: Symbol
    is_stable: Fact
    """The tree spans, and is strongly stable on the set."""
    is_followed: Fact
    """In this round the nodes of the set, which the sink is not among, take their arcs in the tree."""

    def is_next(self, *described: Fact) -> Fact:
        return lemma(
            f"S′ is {self.tree.name}, and held′ is {self.on.name}",
            implies(invariant, same(S.next(v), self.tree(v)) & iff(held.next(v), self.on(v))),
            *(*described, self.is_stable),
        )

    def keeps_invariant(self, is_next: Fact) -> Fact:
        tree, kept = self.tree, subtree(S, held).next

        def given(conclusion: Term) -> Term:
            return implies(invariant, conclusion)

        same_paths = along_paths(
            f"S′ has the paths of {tree.name}", tree.leads, given(S.next.leads(u, v)), is_next, S.next.unfolds
        )
        spans = lemma("S′ is a spanning tree", given(S.is_spanning_tree.next), same_paths, is_next, self.is_stable)
        same_subtrees = along_paths(
            f"S′ has the subtrees of {tree.name}", subtree(tree, self.on), given(kept(u, v)), is_next, unfolding(kept)
        )
        stable = lemma(
            "S′ is strongly stable on held′",
            given(strongly_stable(S, held).next),
            *(self.is_stable, is_next, same_subtrees, spans, parent_is_outside(S, held).next),
        )
        return lemma(
            "a round keeps the invariant",
            given(invariant.next),
            *(spans, stable, is_next, self.is_followed, next_uses_arcs),
            opens=(sealed_invariant.next,),
        )


after_bfs = Hold(found, outward, found_is_stable, bfs_follows_tree)


def in_every_round(is_kept: Fact) -> Fact:
    return along_rounds("the invariant holds before every round", invariant, starts_true, is_kept)


def lemma_14(always: Fact) -> Fact:
    return lemma(
        "after every round S is strongly stable on 𝕆, and 𝕆 follows S",
        (S.spans & strongly_stable(S, held) & held_follow_S).next,
        always.next,
        opens=(sealed_invariant.next,),
    )
