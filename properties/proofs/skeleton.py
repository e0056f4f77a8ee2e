"""Lemma 12. `held` is the paper's 𝕆, and only the sink component of T matters."""

from __future__ import annotations

from ..logic.facts import Fact, lemma
from ..logic.graphs import NETWORKS, Graph, graph, no_stray_arcs, sink, subtree
from ..logic.meanings import Readings, Setting
from ..logic.schemas import along_paths, unfolding
from ..logic.terms import Term, define, differ, exists, forall, implies, relation, same, u, v, w, x
from ..tree_lemmas import NOT_ME, extend
from . import stability
from .activation import T, in_T
from .stability import S, parent_is_outside, strongly_stable

held = relation("held")
"""The nodes that are held to their arcs in S."""
held_in_T = define("held-in-T", [v], held(v) & in_T(v))

piece = subtree(S, held)
tops_a_piece = define("tops-a-piece", [v], held(v) & (same(S(v), v) | ~held(S(v))))
arcs_in_T = forall([u], implies(piece(u, v) & differ(S(u), u), same(T(u), S(u))))
outside_T = forall([u], implies(piece(u, v), ~in_T(u)))
is_skeleton = define("S.is-skeleton", [], forall([v], implies(tops_a_piece(v), arcs_in_T | outside_T)))()

stable_skeleton = define(
    "stable-skeleton", [], S.is_spanning_tree & T.uses_arcs & strongly_stable(S, held) & is_skeleton
)()
"""The premise of Lemmas 12 and 13."""

_extension = graph("extension")
"""Any spanning tree that contains T."""

READINGS: Readings = {
    **stability.READINGS,
    T.hop: lambda call: call.case.trees["T"],
    held: lambda call: call.case.sets["held"],
}
SETTING = Setting(NETWORKS, NOT_ME, {**READINGS, _extension.hop: lambda call: call.result}, procedures=[extend])


def contains_T(tree: Graph) -> Term:
    return forall([v], implies(in_T(v), same(tree(v), T(v))))


in_a_piece = along_paths(
    "every held node is in a piece",
    S.leads,
    implies(S.uses_arcs & held(u), exists([x], tops_a_piece(x) & piece(u, x))),
    *(unfolding(piece), no_stray_arcs),
    to=sink,
)
pieces_nest = along_paths("subtrees of a piece lie in it", piece, implies(piece(v, w), piece(u, w)), unfolding(piece))
whole_pieces = lemma(
    "a piece that meets T has all its arcs in T",
    implies(is_skeleton & tops_a_piece(x) & piece(v, x) & in_T(v) & piece(u, v) & differ(S(u), u), same(T(u), S(u))),
    pieces_nest,
)
only_sink_stops = lemma(
    "where S has no arc, T has none",
    implies(stable_skeleton & same(S(v), v), same(T(v), v)),
    *(S.dead_end, no_stray_arcs),
)
same_arcs = lemma(
    "below a held node of T, the arcs of S are arcs of T",
    implies(stable_skeleton & held_in_T(v) & piece(u, v), same(T(u), S(u))),
    *(in_a_piece, whole_pieces, only_sink_stops),
)
same_parent = lemma(
    "a held node of T has its parent in S",
    implies(stable_skeleton & held_in_T(v), same(T(v), S(v))),
    *(same_arcs, unfolding(piece)),
)


def skeleton_lemma(extension: Graph) -> Fact:
    """A held node of T keeps its parent and its whole subtree, so it has no new rival."""
    kept = subtree(extension, held_in_T)
    subtrees_are_kept = along_paths(
        f"{extension.name} keeps the subtree of a held node of T",
        piece,
        implies(stable_skeleton & contains_T(extension) & held_in_T(v), in_T(u) & kept(u, v)),
        *(same_arcs, T.unfolds, unfolding(kept)),
    )
    extends_T = extension.is_spanning_tree & contains_T(extension)
    return lemma(
        f"the skeleton lemma for {extension.name}",
        implies(stable_skeleton, implies(extends_T, strongly_stable(extension, held_in_T))),
        *(subtrees_are_kept, same_parent, parent_is_outside(extension, held_in_T)),
    )


def skeleton() -> Fact:
    return skeleton_lemma(_extension)
