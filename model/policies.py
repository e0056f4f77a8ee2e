"""Rankings for a topology that comes without any."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from enum import IntEnum
from random import Random

from .errors import InputError
from .network import Node

GAO_REXFORD = "gao-rexford"
LEAST_WEIGHT = "least-weight"

_POLICIES = {
    "shortest-path": "the neighbour with the fewest hops to the sink comes first",
    "random": "each node ranks its neighbours in a random order, drawn from the seed",
    "customer-first": "customers before peers before providers; valley-free export is not modelled",
    GAO_REXFORD: "customers, peers, providers, then the shorter path, then the lower id; valley-free export",
    LEAST_WEIGHT: "the neighbour on the lightest path to the sink comes first, by the weights in the file",
}


class Relation(IntEnum):
    """What a neighbour is to a node, the most profitable first."""

    CUSTOMER = 0
    PEER = 1
    PROVIDER = 2


def describe_policy(policy: str) -> str:
    """The policy's name with what it means, for output."""
    check_policy(policy)
    return f"{policy} ({_POLICIES[policy]})"


def check_policy(policy: str) -> None:
    if policy not in _POLICIES:
        raise InputError(f"--policy must be one of {', '.join(_POLICIES)}, not {policy!r}")


def rank_neighbours(
    policy: str,
    neighbours: Mapping[Node, Collection[Node]],
    hops: Mapping[Node, int],
    relations: Mapping[Node, Mapping[Node, Relation]],
    seed: int,
) -> dict[Node, list[Node]]:
    """Each node's ranking, given the hops to the sink. Ties go by id, so the order of a file's lines never matters."""
    check_policy(policy)
    nodes = sorted(neighbours, key=by_id)
    nearest = sorted(nodes, key=lambda node: hops.get(node, len(nodes)))
    place = {node: position for position, node in enumerate(nearest)}
    rankings = {node: sorted(neighbours[node], key=place.__getitem__) for node in nodes}
    random = Random(seed)
    for node, ranking in rankings.items():
        if policy == "random":
            random.shuffle(ranking)
        elif policy == "customer-first" and ranking:
            ranking.sort(key=relations[node].__getitem__)
    return rankings


def by_id(node: Node) -> tuple[int, int, Node]:
    """Numbers first, 9 before 10; then other names, alphabetically."""
    return (0, len(node), node) if node.isdecimal() else (1, 0, node)
