"""Rankings from the weights of a file's edges, as a link-state protocol would have them."""

from __future__ import annotations

import heapq
import math
from collections.abc import Mapping, Sequence

from ..errors import InputError
from ..network import Node
from ..policies import LEAST_WEIGHT
from .cells import as_number


def lightest_first(
    sink: Node, rankings: Mapping[Node, Sequence[Node]], weights: Mapping[tuple[Node, Node], Sequence[object]]
) -> dict[Node, list[Node]]:
    """Each ranking sorted by the weight of the lightest path through the neighbour. Ties keep their order."""
    arriving: dict[Node, dict[Node, float]] = {node: {} for node in rankings}
    for node, ranking in rankings.items():
        for hop in ranking:
            place = f"the edge from {node!r} to {hop!r}"
            given = (as_number(weight, "weight", place) for weight in weights.get((node, hop), ()))
            if (weight := min((weight for weight in given if weight is not None), default=-1)) < 0:
                raise InputError(f"{place}: --policy {LEAST_WEIGHT} needs a `weight` of 0 or more on every edge")
            arriving[hop][node] = weight
    distance: dict[Node, float] = {}
    queue = [(0.0, sink)]
    while queue:
        length, hop = heapq.heappop(queue)
        if hop not in distance:
            distance[hop] = length
            for node, weight in arriving[hop].items():
                heapq.heappush(queue, (length + weight, node))

    def total(node: Node, hop: Node) -> float:
        return float(f"{arriving[hop][node] + distance.get(hop, math.inf):.12g}")  # so that 0.1 + 0.2 ties with 0.3

    return {node: sorted(ranking, key=lambda hop: total(node, hop)) for node, ranking in rankings.items()}
