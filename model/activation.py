"""The control plane: valid choices, Activate (Procedure 1) and route verification."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import TypeAlias

from .in_force import meant
from .network import Network, Node, Routing
from .path_policies import PolicyNetwork
from .paths import Path
from .trees import children_of
from .variant import PAPER, InOrder, Variant

Beliefs: TypeAlias = Mapping[Node, Path]
"""The routing path of every clear node, the sink included. An opaque node is absent."""


def real_paths(network: Network, routing: Routing) -> dict[Node, Path]:
    """What the nodes believe after route verification."""
    children = children_of(routing)
    paths = {network.sink: Path(network.sink)}
    reached = [network.sink]
    for parent in reached:
        for child in children.pop(parent, ()):
            paths[child] = Path(child, paths[parent])
            reached.append(child)
    return paths


def is_valid(network: Network, paths: Beliefs, node: Node, neighbour: Node, variant: Variant = PAPER) -> bool:
    """Whether the neighbour is clear, with a path that holds no filtered node."""
    if isinstance(network, PolicyNetwork) and neighbour in paths:
        return best_valid_choice(network, {neighbour: paths[neighbour]}, node, variant) is not None
    return _validity(network, paths, node, meant(variant))(neighbour)


def _validity(network: Network, paths: Beliefs, node: Node, variant: Variant) -> Callable[[Node], bool]:
    """The node's test of a neighbour."""
    rule = variant.validity
    if rule == "chooser":
        return lambda hop: hop in paths and not network.filters_out(node, hop, paths[hop])
    if rule == "printed":
        return lambda hop: hop in paths and not network.filters_out(hop, hop, paths[hop])
    if isinstance(rule, InOrder):
        return lambda hop: hop in paths and rule(network, node, hop, paths[hop])
    return lambda hop: hop in paths and rule(network, node, hop, frozenset(paths[hop]))


def filtered(network: Network, node: Node, neighbour: Node, variant: Variant = PAPER) -> frozenset[Node]:
    """The list that the neighbour's path is held against."""
    if meant(variant).validity == "printed":
        return network.filters.get(neighbour, frozenset())
    return network.avoids(node, neighbour)


def best_valid_choice(network: Network, paths: Beliefs, node: Node, variant: Variant = PAPER) -> Node | None:
    accept = _validity(network, paths, node, meant(variant))
    return network.best_offer(node, paths, accept) if isinstance(network, PolicyNetwork) else network.best(node, accept)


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
            if meant(variant).no_choice == "drop":
                routing.pop(node, None)
