# pyright: reportUnknownMemberType=false
"""Drawing a case from a claim's space without listing the space, and so that it often meets the premise.

Nothing here is trusted: every case drawn is still put to the claim's own premise.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Set
from dataclasses import replace
from itertools import islice
from typing import TypeAlias

from hypothesis import strategies as st

from ....model import Network, Node, Routing, colour, cycles, sink_component, subtree
from ....model.coordinate import components, sink_class
from ....model.stability import best_outside
from ....model.trees import arcs_leaving, sink_tree
from ....properties import Case, Claim, anything_goes, tree_lemmas
from ....properties.claim import Space, every_start
from ....properties.searchable import starts_without_a_loop
from ....properties.spaces import clear_sets, network_alone, sink_components
from ...strategies import starts, trees
from ...user_code.claims import cases_of

Step: TypeAlias = Callable[[st.DrawFn, Case], Case]
"""Adds to a case, or adjusts it."""

LISTED_CASES = 10_000
"""A user's own space can only be listed, so a case is drawn from this many at its head."""


def is_drawable(claim: Claim) -> bool:
    return any(claim.cases is space for space in _SPACES)


@st.composite
def cases_on(draw: st.DrawFn, claim: Claim, network: Network) -> Case:
    """For a claim that `is_drawable`."""
    case = _SPACES[claim.cases](draw, Case(network, variant=claim.variant))
    towards_premise = next((step for premise, step in _PREMISES.items() if premise is claim.premise), None)
    return towards_premise(draw, case) if towards_premise and draw(st.integers(0, 7)) < 7 else case


def listed_case(claim: Claim, network: Network, percent: int, offset: int) -> Case | None:
    """A case of a user's own space, or None if it has none on this network."""
    listed = list(islice(cases_of(claim, network), LISTED_CASES))
    return listed[(len(listed) * percent // 100 + offset) % len(listed)] if listed else None


def _any_start(draw: st.DrawFn, case: Case) -> Case:
    return replace(case, start=draw(starts(case.network, case.variant)))


def _start_that_matters(draw: st.DrawFn, case: Case) -> Case:
    if case.variant.old_arcs_matter or case.variant.starts != "any":
        return _any_start(draw, case)
    return replace(case, start=draw(trees(case.network)))


def _two_starts(draw: st.DrawFn, case: Case) -> Case:
    return replace(_start_that_matters(draw, case), trees={"other start": _start_that_matters(draw, case).start})


def _one_tree(draw: st.DrawFn, case: Case) -> Case:
    return replace(case, trees={"S": draw(trees(case.network, spanning=True))})


def _tree_and_two_sets(draw: st.DrawFn, case: Case) -> Case:
    return replace(_one_tree(draw, case), sets={name: _subset(draw, case.network) for name in "AB"})


def _two_trees_and_a_set(draw: st.DrawFn, case: Case) -> Case:
    both = {**_one_tree(draw, case).trees, "T": draw(trees(case.network))}
    return replace(case, trees=both, sets={"held": _subset(draw, case.network)})


def _subset(draw: st.DrawFn, network: Network) -> frozenset[Node]:
    return frozenset(node for node in (*network.nodes, network.sink) if draw(st.booleans()))


def _cut_loops(draw: st.DrawFn, case: Case) -> Case:
    cut = {draw(st.sampled_from(cycle)) for cycle in cycles(case.start)}
    return replace(case, start=arcs_leaving(case.start, case.start.keys() - cut))


def _clear_whole_components(draw: st.DrawFn, case: Case) -> Case:
    """K − F₀ = B₀: each first-class component is clear throughout, or not at all."""
    network = case.network
    chosen = [frozenset(component.nodes) for component in components(network) if draw(st.booleans())]
    while True:
        start = draw(trees(network, spanning=True, within=sink_class(network).union(*chosen)))
        reached = [nodes for nodes in chosen if nodes <= start.keys()]
        if reached == chosen:
            return _starting_from(case, start)
        chosen = reached


def _clear_only_blues(draw: st.DrawFn, case: Case) -> Case:
    """K − F₀ ⊆ B′."""
    return _starting_from(case, draw(trees(case.network, within=sink_class(case.network) | _other_blues(case))))


def _seed_only_blues(draw: st.DrawFn, case: Case) -> Case:
    """B₀ ⊆ B′: no clear node lies on a cycle that is red in the other colouring."""
    red_cycles = {node for component in components(case.network) for node in component.cycle} - _other_blues(case)
    return _starting_from(case, draw(trees(case.network, within=case.network.everyone - red_cycles)))


def _other_blues(case: Case) -> frozenset[Node]:
    return colour(case.network, sink_component(case.network, case.trees["other start"])).blue


def _starting_from(case: Case, start: Routing) -> Case:
    return replace(case, start=start) if case.variant.admits(case.network, start) else case


def _stable_on_each_set(draw: st.DrawFn, case: Case) -> Case:
    return _made_strongly_stable(case, case.sets.values())


def _stable_everywhere(draw: st.DrawFn, case: Case) -> Case:
    return _made_strongly_stable(case, [case.network.everyone])


def _stable_skeleton(draw: st.DrawFn, case: Case) -> Case:
    """Where the nodes of 𝕆 keep their arcs in S, each piece of 𝕆 joins T whole or stays out of it."""
    arcs = {**case.trees["T"], **arcs_leaving(case.trees["S"], case.sets["held"])}
    return _stable_on_each_set(draw, replace(case, trees={**case.trees, "T": sink_tree(case.network, arcs)}))


def _made_strongly_stable(case: Case, sets: Iterable[Set[Node]]) -> Case:
    """Move each node's parent in S up its ranking, just as far as strong stability needs."""
    network, spanning = case.network, case.trees["S"]
    for on in sets:
        rankings = {node: list(ranking) for node, ranking in network.rankings.items()}
        for node, parent in arcs_leaving(spanning, on).items():
            rival = best_outside(network, node, subtree(spanning, node, on))
            rankings[node].remove(parent)
            rankings[node].insert(network.rankings[node].index(rival), parent)
        network = Network(network.sink, rankings, network.describe_filters())
    return replace(case, network=network)


_SPACES: dict[Space, Step] = {
    network_alone: lambda draw, case: case,
    every_start: _any_start,
    sink_components: _start_that_matters,
    clear_sets: _start_that_matters,
    anything_goes.two_clear_sets: _two_starts,
    tree_lemmas.one_tree: _one_tree,
    tree_lemmas.tree_and_two_sets: _tree_and_two_sets,
    tree_lemmas.two_trees_and_a_set: _two_trees_and_a_set,
}

_PREMISES: dict[Callable[[Case], bool], Step] = {
    starts_without_a_loop: _cut_loops,
    anything_goes.clear_set_is_seeded: _clear_whole_components,
    anything_goes.clear_nodes_are_blue_in_other: _clear_only_blues,
    anything_goes.seeds_are_blue_in_other: _seed_only_blues,
    tree_lemmas.strongly_stable_on_each_set: _stable_on_each_set,
    tree_lemmas.strongly_stable_everywhere: _stable_everywhere,
    tree_lemmas.strongly_stable_skeleton: _stable_skeleton,
}
