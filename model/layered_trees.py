"""Every large stable tree, in plain Python, for networks whose cycles are too short to need a solver."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from typing import TypeAlias

from .activation import best_valid_choice
from .errors import Undecided
from .network import Network, Node, Routing
from .paths import Path

MAX_STEPS = 5_000_000
"""The choices of parents that one search may try."""

_Grown: TypeAlias = tuple[dict[Node, Node], dict[Node, Path]]
"""A tree with its members' paths."""


def stable_trees(network: Network, *, missing: int = 0) -> list[Routing]:
    """Every stable tree that leaves out at most `missing` nodes.

    No arc leads from a layer to a later one, so a member that is content when its layer is done stays content.
    """
    grown: list[_Grown] = [({}, {network.sink: Path(network.sink)})]
    decided = steps = 0
    for layer in _layers(network):
        decided += len(layer)
        shorter, grown = grown, []
        for parents in product(*((*network.rankings[node], None) for node in layer)):
            if (steps := steps + len(shorter)) > MAX_STEPS:
                raise Undecided(f"the plain model would try more than {MAX_STEPS:,} choices to list the stable trees")
            arcs = {node: parent for node, parent in zip(layer, parents, strict=True) if parent is not None}
            for tree, paths in shorter:
                if decided - len(tree) - len(arcs) <= missing and (longer := _joined(network, paths, arcs)):
                    grown.append((tree | arcs, longer))
        if not grown:
            break
    return [tree for tree, _ in grown]


def _layers(network: Network) -> Iterator[Sequence[Node]]:
    """The nodes in their own order, cut wherever no arc leads forward across the cut."""
    place = {node: position for position, node in enumerate(network.nodes)}
    begin = furthest = 0
    for position, node in enumerate(network.nodes):
        furthest = max(furthest, position, *(place.get(hop, 0) for hop in network.rankings[node]))
        if furthest == position:
            yield network.nodes[begin : position + 1]
            begin = position + 1


def _joined(network: Network, paths: dict[Node, Path], arcs: Routing) -> dict[Node, Path] | None:
    """The paths once the arcs are added, or None unless each leads to the sink and is a best valid choice."""
    paths = dict(paths)
    waiting = list(arcs)
    while ready := [node for node in waiting if arcs[node] in paths]:
        for node in ready:
            paths[node] = Path(node, paths[arcs[node]])
            waiting.remove(node)
    if waiting or any(best_valid_choice(network, paths, node) != parent for node, parent in arcs.items()):
        return None
    return paths
