"""Equilibria, and the weaker stable trees of Section 3. Both are given as trees rooted at the sink."""

from __future__ import annotations

from collections.abc import Iterator

from .activation import best_valid_choice, real_paths
from .in_force import meant
from .network import Network, Node, Routing
from .path_policies import PolicyNetwork
from .trees import is_tree, sink_trees
from .variant import PAPER, Variant


def is_stable_tree(network: Network, tree: Routing, variant: Variant = PAPER) -> bool:
    """Every member's parent is its best valid choice. Nodes outside the tree are not asked."""
    paths = real_paths(network, tree)
    return is_tree(network, tree) and all(
        best_valid_choice(network, paths, node, variant) == parent for node, parent in tree.items()
    )


def is_equilibrium(network: Network, routing: Routing, variant: Variant = PAPER) -> bool:
    """With every path verified, no activation changes an arc or a path. The routing graph need not span."""
    paths = real_paths(network, routing)
    for node in network.nodes:
        held = routing.get(node) if node in paths else None
        if best_valid_choice(network, paths, node, variant) != held:
            return False
    return meant(variant).no_choice == "keep" or len(routing) == len(paths) - 1


def equilibria(network: Network, variant: Variant = PAPER) -> Iterator[Routing]:
    """Every equilibrium. Dead arcs that opaque nodes keep do not make a new one."""
    if isinstance(network, PolicyNetwork):
        return grown_equilibria(network, variant)
    return (tree for tree in sink_trees(network) if is_equilibrium(network, tree, variant))


def grown_equilibria(network: Network, variant: Variant = PAPER) -> Iterator[Routing]:
    """The same trees, found from the sink outwards: an outsider takes its best offer, or waits for a better one."""
    variant = meant(variant)
    stack: list[tuple[Routing, frozenset[tuple[Node, Node]]]] = [({}, frozenset())]
    while stack:
        tree, declined = stack.pop()
        paths = real_paths(network, tree)
        if any(best_valid_choice(network, paths, node, variant) != parent for node, parent in tree.items()):
            continue
        tempted = False
        for node in network.nodes:
            if node not in tree and (choice := best_valid_choice(network, paths, node, variant)) is not None:
                tempted = True
                if (node, choice) not in declined:
                    stack += (tree, declined | {(node, choice)}), ({**tree, node: choice}, declined)
                    break
        if not tempted:
            yield tree
