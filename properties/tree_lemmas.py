"""The lemmas of Section 5.1, about trees and sets alone. S is a spanning tree, and T a sink component."""

from __future__ import annotations

from collections.abc import Iterable, Set
from dataclasses import replace
from itertools import product

from ..model import (
    Chooser,
    Network,
    Node,
    Routing,
    Variant,
    find_stable,
    is_skeleton,
    is_stable,
    is_strongly_stable,
    sink_component,
    spans,
)
from ..model.choices import pick
from ..model.stability import not_strongly_stable
from ..model.trees import is_tree, sink_trees, spanning_trees
from .claim import Case, Claim, Finding
from .spaces import only_varies, subsets
from .wording import braces

NOT_ME = Variant(filters="not-me")


def one_tree(network: Network, variant: Variant) -> Iterable[Case]:
    return (Case(network, variant=variant, trees={"S": tree}) for tree in spanning_trees(network))


def tree_and_two_sets(network: Network, variant: Variant) -> Iterable[Case]:
    for case, one, other in product(one_tree(network, variant), subsets(network), subsets(network)):
        yield replace(case, sets={"A": one, "B": other})


def two_trees_and_a_set(network: Network, variant: Variant) -> Iterable[Case]:
    """The set `held` is the paper's 𝕆."""
    for spanning, tree, held in product(spanning_trees(network), sink_trees(network), subsets(network)):
        yield Case(network, variant=variant, trees={"S": spanning, "T": tree}, sets={"held": held})


def strongly_stable_on_each_set(case: Case) -> bool:
    spanning = case.trees["S"]
    return spans(case.network, spanning) and all(
        is_strongly_stable(case.network, spanning, nodes) for nodes in case.sets.values()
    )


def strongly_stable_on_union(case: Case) -> Finding:
    return _strongly_stable(case, "S", case.trees["S"], case.sets["A"] | case.sets["B"])


def strongly_stable_skeleton(case: Case) -> bool:
    network, tree = case.network, case.trees["T"]
    return (
        is_tree(network, tree)
        and strongly_stable_on_each_set(case)
        and is_skeleton(network, case.trees["S"], tree, case.sets["held"])
    )


def extend(case: Case, choose: Chooser) -> Routing:
    """T, with any arc out of each other node."""
    network, tree = case.network, case.trees["T"]
    return {**tree, **{node: pick(network.rankings[node], choose) for node in network.nodes if node not in tree}}


def every_extension_is_strongly_stable(case: Case) -> Finding:
    """Every spanning tree T′ that contains T is strongly stable on the part of 𝕆 inside T."""
    network, tree = case.network, case.trees["T"]
    inside = case.sets["held"] & sink_component(network, tree)
    for extension in case.freedom(lambda choose: extend(case, choose), 0):
        if spans(network, extension) and not (finding := _strongly_stable(case, "T′", extension, inside)):
            return finding
    return Finding(True)


def strongly_stable_everywhere(case: Case) -> bool:
    network, spanning = case.network, case.trees["S"]
    return spans(network, spanning) and is_strongly_stable(network, spanning, network.everyone)


def tree_is_stable(case: Case) -> Finding:
    return Finding(is_stable(case.network, case.trees["S"]), "S is not stable.")


def find_stable_is_correct(case: Case) -> Finding:
    network, tree = case.network, case.trees["T"]
    wanted = case.sets["held"] | (network.everyone - sink_component(network, tree))
    for result in case.freedom(lambda choose: find_stable(network, tree, case.trees["S"], choose), 0):
        if not spans(network, result):
            return Finding(False, "FindStable's result does not span.", trees={"result": result})
        if not (finding := _strongly_stable(case, "result", result, wanted)):
            return finding
    return Finding(True)


def _strongly_stable(case: Case, name: str, tree: Routing, on: Set[Node]) -> Finding:
    if restless := not_strongly_stable(case.network, tree, on):
        clause = f"{name} is not strongly stable on {braces(on)}: {restless[0]} prefers another parent."
        return Finding(False, clause, trees={name: tree})
    return Finding(True)


_TREE_LEMMA = Claim(
    id="",
    conclusion=tree_is_stable,
    variant=NOT_ME,
    max_n=5,
    symmetric=True,
    objection=only_varies(NOT_ME, because="it is about trees and rankings alone"),
)

CLAIMS = (
    replace(
        _TREE_LEMMA,
        id="union",
        place="Lemma 11",
        statement="A spanning tree that is strongly stable on A and on B is strongly stable on A ∪ B.",
        cases=tree_and_two_sets,
        premise=strongly_stable_on_each_set,
        conclusion=strongly_stable_on_union,
    ),
    replace(
        _TREE_LEMMA,
        id="skeleton",
        place="Lemma 12",
        statement="If S is strongly stable on 𝕆 and a skeleton of T, every spanning tree that contains T is "
        "strongly stable on the part of 𝕆 inside T.",
        cases=two_trees_and_a_set,
        premise=strongly_stable_skeleton,
        conclusion=every_extension_is_strongly_stable,
    ),
    replace(
        _TREE_LEMMA,
        id="strong-implies-stable",
        place="§5",
        statement="A spanning tree that is strongly stable on every node is stable.",
        cases=one_tree,
        premise=strongly_stable_everywhere,
        conclusion=tree_is_stable,
    ),
    replace(
        _TREE_LEMMA,
        id="find-stable",
        place="Lemma 13",
        statement="If S is strongly stable on 𝕆 and a skeleton of T, FindStable returns a spanning tree that "
        "is strongly stable on 𝕆 and all nodes outside T together.",
        cases=two_trees_and_a_set,
        premise=strongly_stable_skeleton,
        conclusion=find_stable_is_correct,
    ),
)
