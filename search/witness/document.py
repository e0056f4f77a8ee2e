"""Witness files: a network file with the claim, the variant and the evidence. docs/files.md lists the keys."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from ...model import Network, Node, Round, Routing, State
from ...model.formats.document import FORMAT, network_document
from ...model.formats.variants import variant_document
from ...model.rounds import Order, state_key
from ...properties import Case, Finding
from ..result import Witness
from .node_order import nodes_document


def witness_document(witness: Witness) -> dict[str, Any]:
    """The witness as JSON values."""
    claim, case = witness.claim, witness.case
    document: dict[str, Any] = {"format": FORMAT, "claim": claim.id}
    if claim.source:
        document["source"] = claim.source
    if claim.within is not None:
        document["within"] = claim.within
    return document | {
        **network_document(case.network, case.start),
        **nodes_document(case.network),
        "variant": variant_document(case.variant),
        "case": {**_marks(case.trees, case.sets), **({"data": dict(case.data)} if case.data else {})},
        "clause": witness.finding.clause,
        "minimal": witness.minimal,
        "evidence": evidence_document(case, witness.finding),
    }


def evidence_document(case: Case, finding: Finding) -> dict[str, Any]:
    """The run, the cycle in it and the branches after it, each only where there is one."""
    document = _marks(finding.trees, finding.sets)
    if finding.rounds:
        document["rounds"] = [
            {**round_document(case.network, played), "picks": list(played.picks)} for played in finding.rounds
        ]
    if finding.cycle_from is not None:
        document["cycle_from"] = finding.cycle_from
    if finding.branches:
        document["closed"] = finding.closed
        document["states"] = [
            {
                **state_document(case.network, state),
                "moves": [
                    {"to": to, "orders": [order_document(played.order) for played in rounds]}
                    for to, rounds in moves.items()
                ],
            }
            for state, moves in branch_graph(case, finding.branches)
        ]
    return document


def branch_graph(case: Case, branches: Sequence[Round]) -> list[tuple[State, dict[int, list[Round]]]]:
    """The branches' states, the root first, each with its rounds grouped by the number of the state they reach."""
    numbers: dict[Hashable, int] = {}
    graph: list[tuple[State, dict[int, list[Round]]]] = []

    def number(state: State) -> int:
        key = state_key(case.network, state, case.variant)
        if numbers.setdefault(key, len(graph)) == len(graph):
            graph.append((state, {}))
        return numbers[key]

    for played in branches:
        moves = graph[number(played.before)][1]
        moves.setdefault(number(played.after), []).append(played)
    return graph


def round_document(network: Network, played: Round) -> dict[str, Any]:
    return {
        "order": order_document(played.order),
        **state_document(network, played.after),
        **_marks({} if played.tree is None else {"S": played.tree}, played.sets),
    }


def state_document(network: Network, state: State) -> dict[str, Any]:
    undelivered = state.packets.nodes
    return {
        "next_hop": {node: state.routing.get(node) for node in network.nodes},
        "clear": [node for node in network.nodes if node in state.paths],
        "undelivered": [node for node in network.nodes if node in undelivered],
        **({"lost": True} if state.packets.lost else {}),
        **({"failed": [list(ends) for ends in sorted(state.failed)]} if state.failed else {}),
    }


def order_document(order: Order) -> list[Node | list[Node]]:
    return [step if isinstance(step, str) else list(step) for step in order]


def _marks(trees: Mapping[str, Routing], sets: Mapping[str, frozenset[Node]]) -> dict[str, Any]:
    marks = {
        "trees": {name: dict(sorted(tree.items())) for name, tree in trees.items()},
        "sets": {name: sorted(nodes) for name, nodes in sets.items()},
    }
    return {key: value for key, value in marks.items() if value}
