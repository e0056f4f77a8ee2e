"""How many cases there are on networks of ranked paths and of relationships, by formulas alone."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from math import comb, factorial, perm

from .revealer import Starts


def ranked_path_cases(n: int, starts: Starts) -> int:
    others = n - 1
    per_hop = _rankings(n - 3) if n > 2 else 0
    every = (others - 1) * per_hop + 1

    def ways(hops: int, sink: bool) -> int:
        """One node's, over the paths through so many other nodes and perhaps the sink; for `any`, with a start."""
        paths = hops * per_hop + sink
        with_an_arc = hops * _using(paths, per_hop) + sink * _using(paths, sink)
        return _rankings(paths) + with_an_arc * (starts == "any")

    def connected(nodes: int) -> int:
        """For this many nodes, given that all the others reach the sink."""
        return _connected(
            nodes,
            lambda size: ways(others - 1, True) ** size,
            lambda good, bad: ways(nodes - 1 - good, False) ** bad,
        )

    if starts in ("empty", "any"):
        return connected(others)
    direct, indirect = _using(every, 1), _using(every, per_hop)
    # Cayley's formula, with a weight for each arc to the sink and another for each other arc.
    trees = [1, *(direct * (direct + size * indirect) ** (size - 1) for size in range(1, n))]
    return sum(comb(others, size) * trees[size] * connected(others - size) for size in _tree_sizes(n, starts))


def relationship_cases(n: int, starts: Starts) -> int:
    """A pair of nodes has one of three links, or none."""
    others = n - 1

    def graphs(nodes: int, roots: int) -> int:
        """On these nodes, with links among them and to the roots; for `any`, each with each start."""
        count = Fraction(4 ** (comb(nodes, 2) + nodes * roots))
        if starts == "any":
            # An arc needs its link, which three values in four give. Two opposite arcs need only one between them.
            alone = 1 + Fraction(3, 4) * (nodes - 1 + roots)
            count *= sum(
                perm(nodes, 2 * pairs)
                // (2**pairs * factorial(pairs))
                * Fraction(3, 16) ** pairs
                * alone ** (nodes - 2 * pairs)
                for pairs in range(nodes // 2 + 1)
            )
        return int(count)

    def connected(nodes: int, roots: int) -> int:
        return _connected(nodes, lambda size: graphs(size, roots), lambda _, bad: graphs(bad, 0))

    if starts in ("empty", "any"):
        return connected(others, 1)
    return sum(
        comb(others, size)
        * (size + 1) ** max(size - 1, 0)
        * 3**size
        * 4 ** comb(size, 2)
        * connected(others - size, size + 1)
        for size in _tree_sizes(n, starts)
    )


def _connected(nodes: int, every: Callable[[int], int], cut_off: Callable[[int, int], int]) -> int:
    """From all choices for some nodes go those in which only `good` of them reach the sink, and `bad` do not."""
    found: list[int] = []
    for size in range(nodes + 1):
        found.append(every(size) - sum(comb(size, k) * found[k] * cut_off(k, size - k) for k in range(size)))
    return found[-1]


def _rankings(items: int) -> int:
    return sum(perm(items, length) for length in range(items + 1))


def _using(items: int, some: int) -> int:
    """The rankings that hold at least one of some of the items."""
    return _rankings(items) - _rankings(items - some)


def _tree_sizes(n: int, starts: Starts) -> range:
    return range(n - 1 if starts == "spanning" else 0, n)
