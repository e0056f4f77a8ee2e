"""How many cases there are on the paper's networks, by formulas alone. A search must add up to these."""

from __future__ import annotations

from math import comb, perm

from ...model import Variant
from .revealer import Starts


def next_hop_cases(n: int, variant: Variant, starts: Starts) -> int:
    others = n - 1
    values = 1 if variant.filters == "not-me" else sum(comb(others, size) for size in range(variant.list_size + 1))

    def lists(arcs: int) -> int:
        return values**arcs if variant.per_neighbour else values

    def rankings(neighbours: int) -> int:
        """One node's, over so many neighbours; for `any`, each once for each arc that it may start with, or none."""
        lengths = range(neighbours + 1)
        return sum(perm(neighbours, arcs) * lists(arcs) * (1 + arcs * (starts == "any")) for arcs in lengths)

    def connected(nodes: int) -> int:
        """The choices for this many nodes with which they all reach the sink, given that all the others do."""
        found: list[int] = []
        for size in range(nodes + 1):
            cut_off = (comb(size, k) * found[k] * rankings(nodes - 1 - k) ** (size - k) for k in range(size))
            found.append(rankings(others) ** size - sum(cut_off))
        return found[-1]

    if starts in ("empty", "any"):
        return connected(others)
    with_given_arc = sum(arcs * perm(others - 1, arcs - 1) * lists(arcs) for arcs in range(1, n))
    return sum(
        comb(others, size) * (size + 1) ** max(size - 1, 0) * with_given_arc**size * connected(others - size)
        for size in range(others if starts == "spanning" else 0, n)
    )
