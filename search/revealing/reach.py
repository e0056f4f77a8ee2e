"""Every node of a network has a path to the sink. What that means for one that is only partly known.

A graph here is, for each node by number, the mask of its arcs' heads. The sink is node 0.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import prod
from typing import Any

from .knowledge import members


def reaching(arcs: Sequence[int]) -> int:
    """The nodes that have a path to the sink."""
    reached, before = 1, 0
    while reached != before:
        before = reached
        for node, heads in enumerate(arcs):
            if heads & reached:
                reached |= 1 << node
    return reached


def connected_count(certain: Sequence[int], ways: Callable[[int, int], int]) -> int:
    """The choices for all nodes in which each reaches the sink. `ways(node, heads)` counts a node's with no such arc.

    From all choices for a set of nodes go those in which only a part of them arrives, as the rest have no arc to it.
    """
    sure = reaching(certain)
    doubtful = ((1 << len(certain)) - 1) & ~sure
    found = {0: 1}
    for nodes in _parts(doubtful)[1:] if doubtful else ():
        partly = (
            found[good] * prod([ways(bad, sure | good) for bad in members(nodes ^ good)]) for good in _parts(nodes)[:-1]
        )
        found[nodes] = prod([ways(node, 0) for node in members(nodes)]) - sum(partly)
    return found[doubtful] * prod([ways(node, 0) for node in range(1, len(certain)) if sure >> node & 1])


def fewest_arcs_to_connect(
    certain: Sequence[int], possible: Sequence[int], entries: Callable[[int, int], int]
) -> list[int]:
    """The arcs to add so that all reach the sink: as few as can be, and then with the fewest filter entries."""
    added = [0] * len(certain)
    if reaching(certain).bit_count() == len(certain):
        return added
    import networkx

    library: Any = networkx
    backwards = library.DiGraph()
    for node, heads in enumerate(possible):
        for hop in members(heads):
            cost = 0 if certain[node] >> hop & 1 else len(certain) ** 2 + entries(node, hop)
            backwards.add_edge(hop, node, weight=cost)
    for hop, node in library.minimum_spanning_arborescence(backwards).edges:
        added[node] |= 1 << hop & ~certain[node]
    return added


def _parts(nodes: int) -> list[int]:
    """The subsets, in increasing order."""
    parts = [0]
    for node in members(nodes):
        parts += [part | 1 << node for part in parts]
    return parts
