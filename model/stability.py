"""Section 5's definitions: stable and strongly stable spanning trees, and skeletons."""

from __future__ import annotations

from collections.abc import Set

from .network import Network, Node, Routing
from .trees import arcs_leaving, distances, sink_component, subtree


def best_outside(network: Network, node: Node, excluded: Set[Node]) -> Node | None:
    """The neighbour that `node` likes best among those not excluded."""
    return network.best(node, lambda neighbour: neighbour not in excluded)


def is_stable(network: Network, tree: Routing) -> bool:
    """Every node prefers its parent to every other non-descendant."""
    return all(best_outside(network, node, distances(tree, node).keys()) == parent for node, parent in tree.items())


def not_strongly_stable(network: Network, tree: Routing, on: Set[Node]) -> list[Node]:
    """The nodes of `on` that would leave their parent for some node outside their `on`-subtree."""
    return [
        node
        for node, parent in arcs_leaving(tree, on).items()
        if best_outside(network, node, subtree(tree, node, on)) != parent
    ]


def is_strongly_stable(network: Network, tree: Routing, on: Set[Node]) -> bool:
    return not not_strongly_stable(network, tree, on)


def is_skeleton(network: Network, spanning: Routing, tree: Routing, on: Set[Node]) -> bool:
    """Each maximal subtree of `spanning` within `on` lies in `tree` with all its arcs, or wholly outside it."""
    members = sink_component(network, tree)
    pieces = (subtree(spanning, root, on) for root in on if spanning.get(root) not in on)
    return all(arcs_leaving(spanning, piece).items() <= tree.items() or piece.isdisjoint(members) for piece in pieces)
