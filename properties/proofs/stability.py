"""Section 5's definitions, as in model/stability.py, and the lemmas about strong stability alone."""

from __future__ import annotations

from functools import cache

from ..logic.facts import Fact, lemma
from ..logic.graphs import NETWORKS, Graph, everyone, graph, is_best, subtree
from ..logic.meanings import NETWORK_READINGS, Readings, Setting
from ..logic.schemas import along_paths, unfolding
from ..logic.terms import Symbol, Term, define, differ, forall, implies, relation, u, v, w
from ..tree_lemmas import NOT_ME

S = graph("S")
"""The spanning tree that the lemma is about, or that the scheduler has when the round begins."""
A = relation("A")
"""Any set of nodes."""
B = relation("B")
"""Any set of nodes."""

READINGS: Readings = {**NETWORK_READINGS, S.hop: lambda call: call.case.trees["S"]}
SETTING = Setting(
    NETWORKS, NOT_ME, {**READINGS, A: lambda call: call.case.sets["A"], B: lambda call: call.case.sets["B"]}
)


@cache
def strongly_stable(tree: Graph, on: Symbol) -> Term:
    """Each node of the set likes its parent best among the nodes outside its subtree within the set."""
    content = is_best(v, tree(v), ~subtree(tree, on)(w, v))
    return define(f"{tree.name}.strongly-stable.{on.name}", [], forall([v], implies(on(v) & has_arc(tree), content)))()


def stable(tree: Graph) -> Term:
    """Each node likes its parent best among the nodes that are not its descendants."""
    return forall([v], implies(has_arc(tree), is_best(v, tree(v), ~tree.leads(w, v))))


def has_arc(tree: Graph) -> Term:
    return differ(tree(v), v)


@cache
def only_descendants(tree: Graph, on: Symbol) -> Fact:
    name = f"a subtree of {tree.name} within {on.name} holds only descendants"
    return along_paths(name, subtree(tree, on), tree.leads(u, v), tree.unfolds)


@cache
def parent_is_outside(tree: Graph, on: Symbol) -> Fact:
    return lemma(
        f"in {tree.name} a parent is outside the subtree within {on.name}",
        implies(tree.is_spanning_tree & has_arc(tree), ~subtree(tree, on)(tree(v), v)),
        *(only_descendants(tree, on), tree.acyclic),
    )


def _grows(tree: Graph, part: Symbol, whole: Symbol) -> Fact:
    name = f"a subtree of {tree.name} within {part.name} lies in that within {whole.name}"
    return along_paths(name, subtree(tree, part), subtree(tree, whole)(u, v), unfolding(subtree(tree, whole)))


def union_lemma(tree: Graph, one: Symbol, other: Symbol, both: Symbol) -> Fact:
    """Lemma 11, where `both` is defined as the union. A larger set has larger subtrees, so a node has fewer rivals."""
    premise = tree.is_spanning_tree & strongly_stable(tree, one) & strongly_stable(tree, other)
    return lemma(
        f"the union lemma for {tree.name}",
        implies(premise, strongly_stable(tree, both)),
        *(_grows(tree, one, both), _grows(tree, other, both), parent_is_outside(tree, both)),
    )


def union() -> Fact:
    return union_lemma(S, A, B, define("A-or-B", [v], A(v) | B(v)))


def strong_implies_stable() -> Fact:
    return lemma(
        "strongly stable on every node implies stable",
        implies(S.is_spanning_tree & strongly_stable(S, everyone), stable(S)),
        *(only_descendants(S, everyone), S.acyclic),
    )
