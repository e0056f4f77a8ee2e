"""Gao–Rexford networks, revealed on demand: each pair of nodes has one of three relationships, or no link."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping, Sequence
from functools import cache, cached_property
from itertools import combinations, compress, product
from math import prod
from typing import Any

from ...model import GaoRexfordNetwork, Network, Node, Relation, Variant
from ...model.policies import by_id
from .knowledge import Knowledge, OneOf, members
from .policy_census import relationship_cases
from .reach import fewest_arcs_to_connect, reaching
from .revealer import SINK, Family, Revealer, Starts

_NO_LINK = 0b0001
_LINKS = 0b1110
"""A pair's values. The links are what its later node is to its earlier one: customer, peer or provider."""


class Relationships(Family):
    """A slot for each pair of nodes."""

    symmetric = False  # ids break ties

    def __init__(self, n: int, variant: Variant, nodes: Sequence[Node] = ()) -> None:
        super().__init__(n, variant, nodes)
        self.pairs = list(combinations(range(n), 2))
        self.others = {node: sorted(self.everyone - {node}, key=by_id) for node in self.names}
        self.slot: dict[tuple[Node, Node], int] = {}
        self.value: dict[tuple[Node, Node], list[int]] = {}
        """For a node and another, the pair's value for each thing that the other can be to it."""
        for slot, pair in enumerate(combinations(self.names, 2)):
            self.slot[pair] = self.slot[pair[1], pair[0]] = slot
            self.value[pair] = [2 << relation for relation in Relation]
            self.value[pair[1], pair[0]] = self.value[pair][::-1]
        self.asking = {
            node: [[(other, (node, other), self.value[node, other][kind]) for other in others] for kind in Relation]
            for node, others in self.others.items()
        }
        """For a node and a relation, the question to ask of each other node."""

    def unknown(self) -> tuple[Knowledge, ...]:
        return (OneOf(_LINKS | _NO_LINK * (self.n > 2)),) * len(self.pairs)

    def census(self, starts: Starts) -> int:
        return relationship_cases(self.n, starts)

    def network(self, revealer: Revealer) -> Network:
        return LazyRelationships(self, revealer)

    def with_arcs(self, known: Sequence[Any], arcs: Iterable[tuple[int, int]]) -> Iterable[tuple[Knowledge, ...]]:
        known = list(known)
        for node, hop in arcs:
            slot = self.slot[self.names[node], self.names[hop]]
            if not known[slot].possible & _LINKS:
                return ()
            known[slot] = known[slot].after(_LINKS, 1)
        return (tuple(known),)

    def count(self, known: Sequence[Any], *, times_starts: bool = False) -> int:
        links = [(pair.possible & _LINKS).bit_count() for pair in known]
        either = (
            [0] * (pair.possible & _NO_LINK) + [ways] * bool(ways) for pair, ways in zip(known, links, strict=True)
        )
        if not times_starts and reaching(self.graph(_certain(known))).bit_count() == self.n:
            return prod(map(sum, ([max(ways, 1) for ways in options] for options in either)))
        total = 0
        for ways in product(*either):
            if reaching(graph := self.graph(ways)).bit_count() == self.n:
                total += prod(filter(None, ways)) * prod(1 + heads.bit_count() * times_starts for heads in graph)
        return total

    def least_arcs(self, known: Sequence[Any]) -> int:
        return sum(map(int.bit_count, self.graph(_certain(known))))

    def smallest(self, known: Sequence[Any]) -> Network:
        certain, possible = self.graph(_certain(known)), self.graph(pair.possible & _LINKS for pair in known)
        added = fewest_arcs_to_connect(certain, possible, lambda _, hop: hop > 0)  # the sink has no arc back
        relations: dict[Node, dict[Node, Relation]] = {name: {} for name in self.names}
        for (earlier, later), pair in zip(self.pairs, known, strict=True):
            if (certain[later] | added[later]) >> earlier & 1 or added[earlier] >> later & 1:
                relations[self.names[earlier]][self.names[later]] = Relation(min(members(pair.possible >> 1)))
        return GaoRexfordNetwork(SINK, relations)

    def settled(self, revealer: Revealer) -> Network:
        return GaoRexfordNetwork(SINK, LazyRelationships(self, revealer).relations)

    def graph(self, linked: Iterable[object]) -> list[int]:
        """For each node the heads of its arcs, if these pairs have a link."""
        heads = [0] * self.n
        for earlier, later in compress(self.pairs, linked):
            heads[later] |= 1 << earlier
            heads[earlier] |= bool(earlier) << later
        return heads


def _certain(known: Sequence[OneOf]) -> list[bool]:
    return [not pair.possible & _NO_LINK for pair in known]


class LazyRelationships(GaoRexfordNetwork):
    """Reading `relations` or `rankings` reveals the whole network."""

    def __init__(self, family: Relationships, revealer: Revealer) -> None:
        self.sink, self.nodes, self.n, self.everyone = SINK, family.nodes, family.n, family.everyone
        self.filters, self.arc_filters = {}, {}
        self._family, self._revealer = family, revealer
        self._is = cache(self._ask)

    @cached_property
    def relations(self) -> Mapping[Node, Mapping[Node, Relation]]:  # pyright: ignore[reportIncompatibleVariableOverride]
        return {
            node: {other: relation for relation in Relation for other in self.related(node, relation, self.everyone)}
            for node in self._family.names
        }

    @cached_property
    def rankings(self) -> Mapping[Node, tuple[Node, ...]]:  # pyright: ignore[reportIncompatibleVariableOverride]
        return {node: tuple(self.relations[node]) for node in self.nodes}

    def relation(self, node: Node, other: Node) -> Relation | None:
        return next((kind for kind in Relation if any(self.related(node, kind, (other,)))), None)

    def related(self, node: Node, relation: Relation, among: Container[Node]) -> Iterable[Node]:
        return [
            other
            for other, pair, values in self._family.asking[node][relation]
            if other in among and self._is(pair, values)
        ]

    def is_customer(self, other: Node, of: Node) -> bool:
        return other != of and self._is((of, other), self._family.value[of, other][0])

    def has_arc(self, node: Node, neighbour: Node) -> bool:
        return neighbour in self._family.others[node] and self._is((node, neighbour), _LINKS)

    def __reduce__(self) -> Any:
        return GaoRexfordNetwork, (SINK, self.relations)

    def _ask(self, pair: tuple[Node, Node], values: int) -> bool:
        slot, known = self._family.slot[pair], self._revealer.known
        answers = known[slot].answers(values)
        if len(answers) > 1 and known[slot].possible & ~values == _NO_LINK:
            linked = [other != slot and each.possible & _LINKS for other, each in enumerate(known)]
            if reaching(self._family.graph(linked)).bit_count() < self.n:
                answers = (1,)
        return bool(self._revealer.ask(slot, values, answers))
