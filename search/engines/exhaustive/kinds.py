"""The kinds of node in a universe, and the translation between kinds, kernel rows and plain networks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations, product
from math import perm
from typing import NamedTuple

from ....model import Network
from ...kernels.packing import MAX_NODES, mask, pack
from .universe import Universe


class Kind(NamedTuple):
    """One node's ranking and filtering lists, by node number."""

    ranking: tuple[int, ...]
    lists: tuple[frozenset[int], ...]
    """One list D(v), or a list for each entry of the ranking."""

    def renamed(self, names: Sequence[int]) -> Kind:
        lists = tuple(frozenset(names[node] for node in listed) for listed in self.lists)
        return Kind(tuple(names[node] for node in self.ranking), lists)


class Kinds:
    """Each node's kinds, in one order for all nodes: the fewest arcs first."""

    def __init__(self, universe: Universe) -> None:
        self.universe = universe
        self.variant = universe.variant
        self.of = [[], *(list(self._kinds(node)) for node in range(1, universe.n))]

    def row(self, node: int, kind: Kind) -> tuple[int, int, int]:
        """The node's row of a kernel's network."""
        arcs = mask(kind.ranking) | mask(self.cut_arcs(node, kind))
        by_hop = dict(zip(kind.ranking, kind.lists, strict=False))
        lists = (by_hop.get(hop, ()) if self.variant.per_neighbour else kind.lists[0] for hop in range(MAX_NODES))
        return pack(1 << hop for hop in kind.ranking), arcs, pack(map(mask, lists))

    def cut_arcs(self, node: int, kind: Kind) -> list[int]:
        """The neighbours that a completion may rank below the sink."""
        if not self.universe.cut or 0 not in kind.ranking:
            return []
        return [hop for hop in range(1, self.universe.n) if hop != node and hop not in kind.ranking]

    def completions(self, node: int, kind: Kind) -> int:
        """How many uncut kinds this one stands for. A cut kind leaves out the list on its arc to the sink too."""
        spare = len(self.cut_arcs(node, kind))
        lists = self.universe.lists if self.variant.per_neighbour else 1
        to_sink = lists if self.universe.cut and 0 in kind.ranking else 1
        return to_sink * sum(perm(spare, length) * lists**length for length in range(spare + 1))

    def network(self, kinds: Sequence[int], restored: Sequence[tuple[int, int]] = ()) -> Network:
        """The plain network for one kind per node (after the sink's place), with these cut arcs put back."""
        names = self.universe.nodes
        rankings: dict[str, list[str]] = {}
        filters: dict[str, list[str] | dict[str, list[str]]] = {}
        for node in range(1, len(names)):
            kind = self.of[node][kinds[node]]
            hops = (*kind.ranking, *(head for tail, head in restored if tail == node))
            rankings[names[node]] = [names[hop] for hop in hops]
            lists = [[names[member] for member in listed] for listed in kind.lists]
            by_hop = dict(zip(rankings[names[node]], lists, strict=False))
            filters[names[node]] = by_hop if self.variant.per_neighbour else lists[0]
        return Network(names[0], rankings, filters)

    def _kinds(self, node: int) -> Iterator[Kind]:
        n, cut = self.universe.n, self.universe.cut
        sizes = range(min(self.variant.list_size, n - 1) + 1)
        lists = [frozenset(listed) for size in sizes for listed in combinations(range(1, n), size)]
        if self.variant.filters == "not-me":
            lists = [frozenset({node})]
        neighbours = [hop for hop in range(n) if hop != node]
        for length in range(1, n):
            # Sorting by the sink's place makes a kind's number mean the same shape at every node.
            for ranking in sorted(permutations(neighbours, length), key=lambda hops: (*hops, 0).index(0)):
                if cut and 0 in ranking[:-1]:
                    continue
                listed = length - (cut and ranking[-1] == 0) if self.variant.per_neighbour else 1
                yield from (Kind(ranking, chosen) for chosen in product(lists, repeat=listed))
