"""Unknown sets, relations and orders over the nodes 0 to n − 1, of which 0 is the sink."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations, permutations
from typing import TypeAlias

from ...solvers.cnf import FALSE, TRUE, Cnf, Lit

SINK = 0

Nodes: TypeAlias = Sequence[Lit]
"""A set: for each node, whether it belongs."""

Relation: TypeAlias = Sequence[Sequence[Lit]]
"""For each pair of nodes, whether it is related. In an order, `before[u][v]` says that u comes before v."""


def constant(value: bool) -> Lit:
    return TRUE if value else FALSE


def some_nodes(cnf: Cnf, n: int) -> Nodes:
    return [cnf.fresh() for _ in range(n)]


def complement(nodes: Nodes) -> Nodes:
    return [-member for member in nodes]


def union(cnf: Cnf, one: Nodes, other: Nodes) -> Nodes:
    return [cnf.any_of(pair) for pair in zip(one, other, strict=True)]


def intersection(cnf: Cnf, one: Nodes, other: Nodes) -> Nodes:
    return [cnf.all_of(pair) for pair in zip(one, other, strict=True)]


def difference(cnf: Cnf, one: Nodes, other: Nodes) -> Nodes:
    return intersection(cnf, one, complement(other))


def is_subset(cnf: Cnf, one: Nodes, other: Nodes) -> Lit:
    return -cnf.any_of(difference(cnf, one, other))


def are_equal(cnf: Cnf, one: Nodes, other: Nodes) -> Lit:
    return cnf.both(is_subset(cnf, one, other), is_subset(cnf, other, one))


def column(relation: Relation, node: int) -> Nodes:
    """The nodes that are related to this one."""
    return [row[node] for row in relation]


def look_up(cnf: Cnf, chosen: Nodes, values: Nodes, result: Lit | None = None) -> Lit:
    """The value at the one chosen node, or false if none is chosen. A recursive definition passes its `result`."""
    if result is None:
        if all(FALSE in pair for pair in zip(chosen, values, strict=True)):
            return FALSE
        result = cnf.fresh()
    for taken, value in zip(chosen, values, strict=True):
        cnf.require([taken, value], result)
        cnf.require([taken, result], value)
    cnf.require([result], *(taken for taken, value in zip(chosen, values, strict=True) if value != FALSE))
    return result


def some_order(cnf: Cnf, n: int, among: Sequence[int]) -> Relation:
    """Any total order of the given nodes."""
    before = [[FALSE] * n for _ in range(n)]
    for u, v in combinations(among, 2):
        before[u][v] = cnf.fresh()
        before[v][u] = -before[u][v]
    for u, v, w in combinations(among, 3):
        cnf.require([before[u][v], before[v][w]], before[u][w])
        cnf.require([before[w][v], before[v][u]], before[w][u])
    return before


def some_order_with_ties(cnf: Cnf, n: int) -> Relation:
    """Any division of the nodes into stages, the sink alone in the first: `earlier[u][v]` compares their stages."""
    earlier = [[constant(u < v) if u == v or SINK in (u, v) else cnf.fresh() for v in range(n)] for u in range(n)]
    for u, v in combinations(range(n), 2):
        cnf.add(-earlier[u][v], -earlier[v][u])
    for u, v, w in permutations(range(n), 3):
        cnf.require([earlier[u][w]], earlier[u][v], earlier[v][w])
        cnf.require([earlier[u][v], earlier[v][w]], earlier[u][w])
    return earlier


def known_order(n: int, order: Iterable[int], *, steps: Iterable[int] | None = None) -> Relation:
    """`steps` gives each node's position, where some of them tie."""
    place = dict(zip(order, steps or range(n), strict=False))
    return [[constant(u in place and v in place and place[u] < place[v]) for v in range(n)] for u in range(n)]


def put_before(cnf: Cnf, before: Relation, these: Nodes, those: Nodes) -> None:
    """In an order of all nodes but the sink, each of these comes before each of those."""
    for u, v in permutations(range(1, len(before)), 2):
        cnf.require([these[u], those[v]], before[u][v])
