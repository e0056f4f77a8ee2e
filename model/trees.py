"""The shape of a routing graph: its sink component, its cycles and its subtrees. Nothing here recurses."""

from __future__ import annotations

from collections.abc import Iterator, Set
from itertools import product

from .network import Network, Node, Routing


def children_of(routing: Routing) -> dict[Node, list[Node]]:
    children: dict[Node, list[Node]] = {}
    for node, hop in routing.items():
        children.setdefault(hop, []).append(node)
    return children


def distances(routing: Routing, *roots: Node) -> dict[Node, int]:
    """For every node that leads to one of the roots, the hops to the first it meets. Nearer nodes come first."""
    children = children_of(routing)
    found = dict.fromkeys(roots, 0)
    reached = list(roots)
    for parent in reached:
        for child in children.get(parent, ()):
            if child not in found:
                found[child] = found[parent] + 1
                reached.append(child)
    return found


def sink_component(network: Network, routing: Routing) -> frozenset[Node]:
    """The sink and the nodes that really have a path to it."""
    return frozenset(distances(routing, network.sink))


def sink_tree(network: Network, routing: Routing) -> Routing:
    """The arcs of the sink component."""
    return arcs_leaving(routing, sink_component(network, routing))


def arcs_leaving(routing: Routing, nodes: Set[Node]) -> Routing:
    """The arcs whose tails are among `nodes`: the paper's A⁺."""
    return {node: hop for node, hop in routing.items() if node in nodes}


def is_tree(network: Network, routing: Routing) -> bool:
    """Whether every arc belongs to the sink component."""
    return len(sink_component(network, routing)) == len(routing) + 1


def spans(network: Network, routing: Routing) -> bool:
    return len(sink_component(network, routing)) == network.n


def cycles(routing: Routing) -> list[tuple[Node, ...]]:
    """Every cycle, each in the order that a packet goes round it."""
    found: list[tuple[Node, ...]] = []
    seen: set[Node] = set()
    for node in routing:
        walk: list[Node] = []
        while node in routing and node not in seen:
            seen.add(node)
            walk.append(node)
            node = routing[node]
        if node in walk:
            found.append(tuple(walk[walk.index(node) :]))
    return found


def subtree(tree: Routing, root: Node, within: Set[Node]) -> frozenset[Node]:
    """The Q-subtree of `root`, for Q = `within`: the root and all that reach it without leaving Q."""
    return frozenset(distances(arcs_leaving(tree, within), root))


def routings(network: Network) -> Iterator[Routing]:
    """Every routing graph on the network's arcs, the empty one first."""
    for hops in product(*((None, *network.rankings[node]) for node in network.nodes)):
        yield {node: hop for node, hop in zip(network.nodes, hops, strict=True) if hop is not None}


def sink_trees(network: Network) -> Iterator[Routing]:
    """Every tree rooted at the sink, spanning or not, the smallest first."""
    return iter(sorted((routing for routing in routings(network) if is_tree(network, routing)), key=len))


def spanning_trees(network: Network) -> Iterator[Routing]:
    return (tree for tree in sink_trees(network) if len(tree) == len(network.nodes))
