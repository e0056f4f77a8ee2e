"""Section 5: FindStable, BFS, reverse BFS and Fair-Stabilise (Procedures 4 to 7)."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Set
from dataclasses import dataclass, replace

from .choices import Chooser, first, nearest_first, repeats_others, take
from .network import Network, Node, Routing
from .rounds import Round, State, play_round
from .trees import arcs_leaving, distances, sink_component, sink_tree, spans
from .variant import PAPER, Variant
from .workings import note


@dataclass(frozen=True)
class Memory:
    """What Fair-Stabilise carries into the next round."""

    held: frozenset[Node]
    """The paper's 𝕆: the nodes that are held to their arcs in the spanning tree."""
    spare_arcs: frozenset[tuple[Node, Node]]
    """The spanning tree's arcs out of nodes outside the sink component. FindStable reads no others."""


def find_stable(network: Network, tree: Routing, spanning: Routing, choose: Chooser = first) -> Routing:
    """Procedure 4: keep the sink component `tree`, and let every other node, leaves first, pick its parent."""
    opaque = network.everyone - sink_component(network, tree)
    result = {node: spanning[node] if node in opaque else tree[node] for node in network.nodes}
    children_left = Counter(result[node] for node in opaque)
    leaves = deque(node for node in network.nodes if node in opaque and not children_left[node])
    processed: dict[Node, Node] = {}
    while leaves:
        leaf = take(leaves, choose)
        old_parent = result[leaf]
        # Everything below a leaf has been processed, so its subtree is what leads to it through such nodes.
        outside = network.best(leaf, lambda hop, leaf=leaf: _first_unprocessed(processed, hop) != leaf)
        result[leaf] = processed[leaf] = old_parent if outside is None else outside
        children_left[old_parent] -= 1
        if old_parent in opaque and not children_left[old_parent]:
            leaves.append(old_parent)
    note("FindStable", (spanning, processed.keys(), result))
    return result


def bfs(network: Network, nodes: Set[Node], spanning: Routing, choose: Chooser = first) -> list[Node]:
    """Procedure 5: the nodes by increasing distance to the sink in the tree."""
    members = (node for node in network.nodes if node in nodes)
    return nearest_first(members, distances(spanning, network.sink), choose)


def reverse_bfs(network: Network, nodes: Set[Node], spanning: Routing, choose: Chooser = first) -> list[Node]:
    """Procedure 6: the nodes by decreasing distance to the sink in the tree."""
    return bfs(network, nodes, spanning, choose)[::-1]


def fair_stabilise(network: Network, state: State, variant: Variant = PAPER, choose: Chooser = first) -> Round:
    """One round of Procedure 7."""
    held, spanning = open_round(network, state, choose)
    outwards = bfs(network, held, spanning, choose)
    inwards = reverse_bfs(network, network.everyone - held, spanning, choose)
    played = play_round(network, state, outwards + inwards, variant)
    return close_round(network, played, held, spanning, joining=inwards[:1])  # the paper's v*


def stabilise_pairs(network: Network, state: State, variant: Variant = PAPER, choose: Chooser = first) -> Round:
    """Stabilise-in-Pairs, our repair of Fair-Stabilise. The nodes below v* go after it, and so have no stale paths.

    The next node of reverse BFS then sees the real tree, as v* did, and joins 𝕆 with it.
    """
    held, spanning = open_round(network, state, choose)
    outwards = bfs(network, held, spanning, choose)
    inwards = reverse_bfs(network, network.everyone - held, spanning, choose)
    below = distances(spanning, *inwards[:1])
    others, descendants = ([node for node in outwards if (node in below) == is_below] for is_below in (False, True))
    played = play_round(network, state, others + inwards[:1] + descendants + inwards[1:], variant)
    return close_round(network, played, held, spanning, joining=inwards[:2])


def open_round(network: Network, state: State, choose: Chooser) -> tuple[frozenset[Node], Routing]:
    """Run FindStable, and add the nodes outside the sink component to 𝕆. Returns 𝕆 and the spanning tree."""
    tree = sink_tree(network, state.routing)
    if isinstance(state.memory, Memory):
        held, spanning = state.memory.held, dict(state.memory.spare_arcs)
    else:
        held, spanning = frozenset[Node](), arbitrary_spanning_tree(network, tree, choose)
    return held | {node for node in network.nodes if node not in tree}, find_stable(network, tree, spanning, choose)


def close_round(
    network: Network, played: Round, held: frozenset[Node], spanning: Routing, *, joining: list[Node]
) -> Round:
    """Add the joining nodes to 𝕆, and their new arcs to the spanning tree."""
    routing = played.after.routing
    held = held.union(joining)
    for node in joining:
        updated = {**spanning, **arcs_leaving(routing, {node})}
        note("updated", updated)
        # In the paper's model the new arc always leaves a tree. A variant can break that; the old arc then stays.
        spanning = updated if spans(network, updated) else spanning
    spare_arcs = arcs_leaving(spanning, network.everyone - sink_component(network, routing))
    after = replace(played.after, memory=Memory(held, frozenset(spare_arcs.items())))
    return replace(played, after=after, sets={"held": held}, tree=spanning)


def arbitrary_spanning_tree(network: Network, tree: Routing, choose: Chooser = first) -> Routing:
    """S₀. FindStable reads it only outside the sink component, so only those nodes have a choice to make.

    Each takes any arc; those that this leaves cut off take a shortest path instead.
    """
    picked = {node: tree[node] if node in tree else network.any_neighbour(node, choose) for node in network.nodes}
    if spans(network, picked):
        return picked
    repeats_others(choose)
    return {**network.shortest_tree, **sink_tree(network, picked)}


def _first_unprocessed(processed: dict[Node, Node], node: Node) -> Node:
    """Follow processed nodes' new arcs to their end, shortening the way for the next call."""
    walk: list[Node] = []
    while node in processed:
        walk.append(node)
        node = processed[node]
    for earlier in walk:
        processed[earlier] = node
    return node
