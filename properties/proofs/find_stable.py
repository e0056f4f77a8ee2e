"""Lemma 13: FindStable(T, S, 𝕆) returns the spanning tree `found`, whatever leaf it picks each time."""

from __future__ import annotations

from ... import model
from ..logic.facts import Fact, Theory, lemma
from ..logic.graphs import carries_over, graph, is_best, no_stray_arcs, ranks, sink, subtree
from ..logic.meanings import Readings, Setting
from ..logic.schemas import along_order, along_paths, is_linear_order, unfolding
from ..logic.terms import define, exists, forall, implies, relation, same, u, v, w
from ..tree_lemmas import NOT_ME
from . import skeleton
from .activation import ACTIVATE, T, in_T
from .skeleton import contains_T, held, held_in_T, skeleton_lemma, stable_skeleton
from .stability import S, parent_is_outside, strongly_stable, union_lemma

found = graph("found")
"""The tree that FindStable returns."""
opaque = define("opaque", [v], ~in_T(v))
held_or_opaque = define("held-or-opaque", [v], held(v) | opaque(v))

# The description of `model.find_stable`.

processed = relation("processed")
"""The nodes that FindStable takes as leaves."""
sooner = relation("processed-sooner", 2)
"""Of u and v: FindStable takes u before v."""
done_before = define("done-before", [u, v], processed(u) & sooner(u, v))
below = subtree(found, done_before)
"""Of u and v: when v is the leaf, u leads to it through nodes that have been processed."""
has_a_choice = define("has-a-choice", [v], exists([w], ranks(v, w) & ~below(w, v)))
opaque_child = opaque(u) & same(S(u), v)

with Theory("FindStable", within=ACTIVATE) as FIND_STABLE:
    keeps_T = FIND_STABLE.axiom("the arcs of T are kept", contains_T(found))
    one_at_a_time = FIND_STABLE.axiom("leaves are taken one at a time", is_linear_order(sooner(u, v)))
    only_leaves = FIND_STABLE.axiom(
        "only an opaque node is processed, after its opaque children",
        implies(processed(v), opaque(v) & implies(opaque_child, done_before(u, v))),
    )
    every_leaf = FIND_STABLE.axiom(
        "the loop goes on while there is a leaf",
        implies(opaque(v) & forall([u], implies(opaque_child, processed(u))), processed(v)),
    )
    picks_best = FIND_STABLE.axiom(
        "a leaf takes its best neighbour outside its subtree",
        implies(processed(v) & has_a_choice(v), is_best(v, found(v), ~below(w, v))),
    )

READINGS: Readings = {
    found.hop: lambda call: call.notes["FindStable"][0][2],
    processed: lambda call: call.notes["FindStable"][0][1],
    sooner: lambda call: list(call.notes["FindStable"][0][1]),
}
SETTING = Setting(
    FIND_STABLE,
    NOT_ME,
    {**skeleton.READINGS, **READINGS, found.hop: lambda call: call.result},
    procedures=[lambda case, choose: model.find_stable(case.network, case.trees["T"], case.trees["S"], choose)],
)

# The loop reaches every opaque node, and each has a neighbour to take.

sink_is_in_T = lemma("the sink is in T", in_T(sink), T.reflexive)
all_processed = along_order(
    "every opaque node is processed",
    S.leads(u, v) & ~S.leads(v, u),
    implies(S.is_spanning_tree & opaque(v), processed(v)),
    *(every_leaf, sink_is_in_T, S.acyclic, S.one_hop, S.transitive),
)
parent_waits = lemma(
    "a node's old parent is not processed before it",
    implies(opaque(v), ~done_before(S(v), v)),
    *(only_leaves, one_at_a_time),
)
keeps_parent = lemma(
    "a leaf's old parent is outside its subtree",
    implies(S.is_spanning_tree & opaque(v), ranks(v, S(v)) & ~below(S(v), v)),
    *(parent_waits, unfolding(below), sink_is_in_T, S.acyclic, no_stray_arcs),
)
never_stuck = lemma(
    "every opaque node is processed, and has a neighbour to take",
    implies(S.is_spanning_tree & opaque(v), processed(v) & has_a_choice(v)),
    *(all_processed, keeps_parent),
)
takes_best = lemma(
    "every opaque node takes its best neighbour outside its subtree",
    implies(S.is_spanning_tree & opaque(v), is_best(v, found(v), ~below(w, v))),
    *(never_stuck, picks_best),
)

# The result is a spanning tree: on a cycle, the node processed last would have chosen inside its own subtree.

uses_arcs = lemma("the result uses the network's arcs", implies(stable_skeleton, found.uses_arcs), takes_best, keeps_T)
T_still_arrives = along_paths(
    "T still leads to the sink", T.leads, found.leads(u, sink), keeps_T, found.unfolds, to=sink
)
cycles_are_opaque = lemma(
    "a cycle through an opaque node holds only opaque nodes",
    implies(found.uses_arcs & opaque(v) & found.loops(v) & found.leads(found(v), u), opaque(u) & found.loops(u)),
    *(T_still_arrives, sink_is_in_T, found.no_cycle_at_sink, found.cycles_are_closed),
    *(found.one_hop, found.transitive, found.acyclic),
)
no_cycle = along_order(
    "no opaque node is on a cycle",
    sooner(v, u),
    implies(stable_skeleton & opaque(v), ~found.loops(v)),
    *(one_at_a_time, uses_arcs, cycles_are_opaque, all_processed, takes_best, carries_over(found.leads, below)),
)
spanning = lemma(
    "the result is a spanning tree",
    implies(stable_skeleton, found.is_spanning_tree),
    *(uses_arcs, no_cycle, T_still_arrives, found.every_path_ends, found.transitive),
)

# It is strongly stable on the opaque nodes, and by Lemma 12 on the held nodes of T. Lemma 11 joins the two.

subtrees_only_grow = along_paths(
    "what was below a leaf stays in its opaque subtree",
    below,
    subtree(found, opaque)(u, v),
    *(only_leaves, unfolding(subtree(found, opaque))),
)
stable_on_opaque = lemma(
    "the result is strongly stable on the opaque nodes",
    implies(stable_skeleton, strongly_stable(found, opaque)),
    *(spanning, takes_best, subtrees_only_grow, parent_is_outside(found, opaque)),
)
correct = lemma(
    "FindStable returns a spanning tree that is strongly stable on the held and the opaque nodes",
    implies(
        stable_skeleton,
        implies(opaque(v), has_a_choice(v)) & found.is_spanning_tree & strongly_stable(found, held_or_opaque),
    ),
    *(never_stuck, spanning, keeps_T, stable_on_opaque),
    *(skeleton_lemma(found), union_lemma(found, held_in_T, opaque, held_or_opaque)),
)


def find_stable() -> Fact:
    return correct
