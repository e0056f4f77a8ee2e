"""The lemmas of Section 5.1, about trees and sets alone. S is a spanning tree, and T a sink component."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import product

from ..model import (
    Chooser,
    Network,
    Routing,
    Variant,
    find_stable,
    is_skeleton,
    is_strongly_stable,
    sink_component,
    spans,
)
from ..model.stabilise import arbitrary_spanning_tree
from ..model.trees import is_tree, sink_trees, spanning_trees
from .claim import Case, Claim, Finding
from .logic import (
    Extension,
    Formula,
    Nodes,
    SpanningTree,
    Tree,
    everyone,
    implies,
    skeleton,
    stable,
    strongly_stable,
    theorem,
)
from .logic.claims import restless
from .spaces import only_varies, subsets

NOT_ME = Variant(filters="not-me")


@theorem(filters="not-me")
def union(S: SpanningTree, A: Nodes, B: Nodes) -> Formula:
    """A spanning tree that is strongly stable on A and on B is strongly stable on A ∪ B."""
    return implies(strongly_stable(S, A) & strongly_stable(S, B), strongly_stable(S, A | B))


@theorem(filters="not-me")
def skeleton_lemma(S: SpanningTree, T: Tree, held: Nodes, extension: Extension) -> Formula:
    """If S is strongly stable on 𝕆 and a skeleton of T, every spanning tree that contains T is strongly stable on
    the part of 𝕆 inside T."""
    return implies(strongly_stable(S, held) & skeleton(S, T, held), strongly_stable(extension, held & T.clear))


@theorem(filters="not-me")
def strong_implies_stable(S: SpanningTree) -> Formula:
    """A spanning tree that is strongly stable on every node is stable."""
    return implies(strongly_stable(S, everyone), stable(S))


def two_trees_and_a_set(network: Network, variant: Variant) -> Iterable[Case]:
    """The set `held` is the paper's 𝕆."""
    for spanning, tree, held in product(spanning_trees(network), sink_trees(network), subsets(network)):
        yield Case(network, variant=variant, trees={"S": spanning, "T": tree}, sets={"held": held})


def strongly_stable_on_each_set(case: Case) -> bool:
    spanning = case.trees["S"]
    return spans(case.network, spanning) and all(
        is_strongly_stable(case.network, spanning, nodes) for nodes in case.sets.values()
    )


def strongly_stable_skeleton(case: Case) -> bool:
    network, tree = case.network, case.trees["T"]
    return (
        is_tree(network, tree)
        and strongly_stable_on_each_set(case)
        and is_skeleton(network, case.trees["S"], tree, case.sets["held"])
    )


def extend(case: Case, choose: Chooser) -> Routing:
    """Any spanning tree that contains T."""
    return arbitrary_spanning_tree(case.network, case.trees["T"], choose)


def find_stable_is_correct(case: Case) -> Finding:
    network, tree = case.network, case.trees["T"]
    wanted = case.sets["held"] | (network.everyone - sink_component(network, tree))
    for result in case.freedom(lambda choose: find_stable(network, tree, case.trees["S"], choose), 0):
        if not spans(network, result):
            return Finding(False, "FindStable's result does not span.", trees={"result": result})
        if clause := restless(network, "result", result, wanted):
            return Finding(False, clause, trees={"result": result})
    return Finding(True)


def _catalogued(claim: Claim, name: str, place: str) -> Claim:
    objection = only_varies(NOT_ME, because="it is about trees and rankings alone")
    return replace(claim, id=name, place=place, max_n=5, objection=objection)


_FIND_STABLE = Claim(
    id="",
    statement="If S is strongly stable on 𝕆 and a skeleton of T, FindStable returns a spanning tree that "
    "is strongly stable on 𝕆 and all nodes outside T together.",
    cases=two_trees_and_a_set,
    premise=strongly_stable_skeleton,
    conclusion=find_stable_is_correct,
    variant=NOT_ME,
    symmetric=True,
)

CLAIMS = (
    _catalogued(union, "union", "Lemma 11"),
    _catalogued(skeleton_lemma, "skeleton", "Lemma 12"),
    _catalogued(strong_implies_stable, "strong-implies-stable", "§5"),
    _catalogued(_FIND_STABLE, "find-stable", "Lemma 13"),
)
