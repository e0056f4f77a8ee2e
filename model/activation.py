"""The control plane: valid choices, Activate (Procedure 1) and route verification."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TypeAlias

from .network import Network, Node, Routing
from .paths import Path
from .trees import distances
from .variant import PAPER, Variant

Beliefs: TypeAlias = Mapping[Node, Path]
"""The routing path of every clear node, the sink included. An opaque node is absent."""


def real_paths(network: Network, routing: Routing) -> dict[Node, Path]:
    """What the nodes believe after route verification."""
    paths: dict[Node, Path] = {}
    for node in distances(routing, network.sink):
        paths[node] = Path(node, None if node == network.sink else paths[routing[node]])
    return paths


def is_valid(network: Network, paths: Beliefs, node: Node, neighbour: Node, variant: Variant = PAPER) -> bool:
    """Whether the neighbour is clear, with a path that holds no filtered node."""
    path = paths.get(neighbour)
    if path is None:
        return False
    if callable(variant.validity):
        return variant.validity(network, node, neighbour, frozenset(path))
    return not any(name in path for name in filtered(network, node, neighbour, variant))


def filtered(network: Network, node: Node, neighbour: Node, variant: Variant = PAPER) -> frozenset[Node]:
    """The list that the neighbour's path is held against."""
    if variant.validity == "printed":
        return network.filters.get(neighbour, frozenset())
    return network.avoids(node, neighbour)


def best_valid_choice(network: Network, paths: Beliefs, node: Node, variant: Variant = PAPER) -> Node | None:
    return network.best(node, lambda hop: is_valid(network, paths, node, hop, variant))


def activate(
    network: Network,
    routing: dict[Node, Node],
    paths: dict[Node, Path],
    nodes: Iterable[Node],
    variant: Variant = PAPER,
) -> None:
    """Activate the nodes at once, so that none sees another's new path. Updates `routing` and `paths`."""
    decided: list[tuple[Node, Path | None]] = []
    for node in nodes:
        choice = best_valid_choice(network, paths, node, variant)
        decided.append((node, None if choice is None else paths[choice]))
    for node, offer in decided:
        if offer is not None:
            routing[node] = offer.node
            paths[node] = Path(node, offer)
        else:
            paths.pop(node, None)
            if variant.no_choice == "drop":
                routing.pop(node, None)
