# pyright: reportUnknownMemberType=false
"""Drawing a case from a claim's space without listing the space, and so that it often meets the premise.

Nothing here is trusted: every case drawn is still put to the claim's own premise.
"""

from __future__ import annotations

from collections.abc import Callable, Set
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import TypeAlias

from hypothesis import strategies as st

from ....model import Network, Node, Routing, Variant, colour, cycles, sink_component, subtree
from ....model.coordinate import components, sink_class
from ....model.stability import best_outside
from ....model.trees import arcs_leaving, sink_tree
from ....properties import Case, Claim, anything_goes, tree_lemmas
from ....properties.claim import Space, every_start
from ....properties.logic import Nodes, RoutingGraph, SpanningTree
from ....properties.logic.claims import Cases, statement_of, stored_values
from ....properties.logic.evaluation import value
from ....properties.logic.rounds import HELD, PACKETS, WITH_MEMORY
from ....properties.logic.statements import Statement
from ....properties.logic.syntax import conjuncts
from ....properties.searchable import starts_without_a_loop
from ....properties.spaces import clear_sets, network_alone, sink_components
from ...strategies import starts, trees
from ...user_code.claims import cases_of

Step: TypeAlias = Callable[[st.DrawFn, Case], Case]
"""Adds to a case, or adjusts it."""

LISTED_CASES = 10_000
"""A user's own space can only be listed, so a case is drawn from this many at its head."""


def is_drawable(claim: Claim) -> bool:
    return isinstance(claim.cases, Cases) or any(claim.cases is space for space in _SPACES)


@st.composite
def cases_on(draw: st.DrawFn, claim: Claim, network: Network) -> Case:
    """For a claim that `is_drawable`."""
    space = partial(_parameters, claim.cases.statement) if isinstance(claim.cases, Cases) else _SPACES[claim.cases]
    case = space(draw, Case(network, variant=claim.variant))
    towards_premise = next((step for premise, step in _PREMISES.items() if premise is claim.premise), None)
    if statement := statement_of(claim):
        towards_premise = partial(_stable_as_stated, statement)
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


def _two_trees_and_a_set(draw: st.DrawFn, case: Case) -> Case:
    both = {"S": draw(trees(case.network, spanning=True)), "T": draw(trees(case.network))}
    return replace(case, trees=both, sets={"held": _subset(draw, case.network)})


def _parameters(statement: Statement, draw: st.DrawFn, case: Case) -> Case:
    """The trees and sets of a statement in the first-order language, and the start of its round."""
    network, graphs, sets = case.network, dict[str, Routing](), dict[str, frozenset[Node]]()
    for name, part in statement.stored.items():
        if part.kind is Nodes:
            sets[name] = _subset(draw, network) - ({network.sink} if part.key in (PACKETS, HELD) else set[Node]())
        elif part.kind is RoutingGraph:
            graphs[name] = draw(starts(network, Variant()))
        else:
            graphs[name] = draw(trees(network, spanning=part.kind is SpanningTree))
    case = replace(case, trees=graphs, sets=sets)
    if statement.scheduler in WITH_MEMORY:
        return replace(case, start={**_any_start(draw, case).start, **arcs_leaving(graphs["S"], sets["held"])})
    return _any_start(draw, case) if statement.scheduler else case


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


def _stable_skeleton(draw: st.DrawFn, case: Case) -> Case:
    case = _made_a_skeleton(case, "T", case.trees["S"], case.sets["held"])
    return _made_strongly_stable(case, case.trees["S"], case.sets["held"])


def _stable_as_stated(statement: Statement, draw: st.DrawFn, case: Case) -> Case:
    """Meets those parts of a statement's premise that ask for a skeleton or for stability."""
    names = {part.key: name for name, part in statement.stored.items()}
    for part in conjuncts(statement.premise):
        if part.op in ("skeleton", "stable", "strongly stable"):
            tree, *rest = (value(arg, stored_values(statement, case), case.network, case.variant) for arg in part.args)
            if part.op != "skeleton":
                case = _made_strongly_stable(case, tree, rest[0] if rest else case.network.everyone)
            elif part.args[1].key in names:
                case = _made_a_skeleton(case, names[str(part.args[1].key)], tree, rest[1])
    return case


def _made_a_skeleton(case: Case, name: str, spanning: Routing, on: Set[Node]) -> Case:
    """Where the nodes of 𝕆 keep their arcs in S, each piece of 𝕆 joins the named tree whole or stays out of it."""
    arcs = {**case.trees[name], **arcs_leaving(spanning, on)}
    return replace(case, trees={**case.trees, name: sink_tree(case.network, arcs)})


def _made_strongly_stable(case: Case, tree: Routing, on: Set[Node]) -> Case:
    """Move each node's parent up its ranking, just as far as strong stability needs."""
    network = case.network
    rankings = {node: list(ranking) for node, ranking in network.rankings.items()}
    for node, parent in arcs_leaving(tree, on).items():
        if (rival := best_outside(network, node, subtree(tree, node, on))) is not None:
            rankings[node].remove(parent)
            rankings[node].insert(network.rankings[node].index(rival), parent)
    return replace(case, network=Network(network.sink, rankings, network.describe_filters()))


_SPACES: dict[Space, Step] = {
    network_alone: lambda draw, case: case,
    every_start: _any_start,
    sink_components: _start_that_matters,
    clear_sets: _start_that_matters,
    anything_goes.two_clear_sets: _two_starts,
    tree_lemmas.two_trees_and_a_set: _two_trees_and_a_set,
}

_PREMISES: dict[Callable[[Case], bool], Step] = {
    starts_without_a_loop: _cut_loops,
    anything_goes.clear_set_is_seeded: _clear_whole_components,
    anything_goes.clear_nodes_are_blue_in_other: _clear_only_blues,
    anything_goes.seeds_are_blue_in_other: _seed_only_blues,
    tree_lemmas.strongly_stable_skeleton: _stable_skeleton,
}
