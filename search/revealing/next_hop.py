"""The paper's networks, revealed on demand: a ranking of next hops for each node, and filtering lists."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import combinations
from math import prod
from typing import Any

from ...model import Chooser, Network, Node, Routing, Variant
from ...model.paths import Path
from .census import next_hop_cases
from .knowledge import NONE, Knowledge, OneOf, Ranking, members
from .reach import connected_count, fewest_arcs_to_connect, reaching
from .revealer import SINK, Family, Revealer, Starts
from .views import RankingsView

_MOST_COUNTS = 200_000


class NextHops(Family):
    """Slot v is node v's ranking; the sink's is empty. The lists follow, one for each node or for each pair."""

    def __init__(self, n: int, variant: Variant, nodes: Sequence[Node] = ()) -> None:
        super().__init__(n, variant, nodes)
        self.fixed_filters = None
        """The lists D(v), where the variant leaves no choice."""
        self.lists: list[frozenset[Node]] = []
        owners: list[tuple[Node, ...]] = []
        if variant.filters == "not-me" or not variant.list_size:
            self.fixed_filters = {node: frozenset([node]) for node in self.nodes if variant.list_size}
        else:
            sizes = range(min(variant.list_size, n - 1) + 1)
            self.lists = [frozenset(names) for size in sizes for names in combinations(self.nodes, size)]
            pairs = [(node, hop) for node in self.nodes for hop in self.names if hop != node]
            owners = [*pairs] if variant.per_neighbour else [(node,) for node in self.nodes]
        self.slot_of = {owner: n + position for position, owner in enumerate(owners)}
        self.holding = {
            name: sum(1 << number for number, names in enumerate(self.lists) if name in names) for name in self.names
        }
        """For each node, the set of the lists that hold it."""
        # A list is revealed even for a pair that may be no arc. Such a network then counts once for each value of it.
        self._per_arc = len(self.lists) if variant.per_neighbour and owners else 1
        self.scale = self._per_arc ** len(owners)
        self._counts: dict[tuple[Ranking, int, bool], int] = {}

    def unknown(self) -> tuple[Knowledge, ...]:
        rankings = [Ranking.unknown(self.n, absent=1 << node if node else (1 << self.n) - 1) for node in range(self.n)]
        return *rankings, *[OneOf((1 << len(self.lists)) - 1)] * len(self.slot_of)

    def census(self, starts: Starts) -> int:
        return next_hop_cases(self.n, self.variant, starts)

    def network(self, revealer: Revealer) -> Network:
        return (LazyNetwork if self.fixed_filters is not None else LazyLists)(self, revealer)

    def with_arcs(self, known: Sequence[Any], arcs: Iterable[tuple[int, int]]) -> Iterable[tuple[Knowledge, ...]]:
        known = list(known)
        for node, hop in arcs:
            if known[node].absent >> hop & 1:
                return ()
            known[node] = known[node].after(1 << hop, hop)
        return (tuple(known),)

    def count(self, known: Sequence[Any], *, times_starts: bool = False) -> int:
        def rankings(node: int, without: int) -> int:
            found = self._counts.get((known[node], without, times_starts))
            if found is None:
                if len(self._counts) > _MOST_COUNTS:
                    self._counts.clear()
                lengths = enumerate(known[node].count_by_length(without))
                found = sum(ways * self._per_arc**arcs * (1 + arcs * times_starts) for arcs, ways in lengths)
                self._counts[known[node], without, times_starts] = found
            return found

        lists = prod([slot.possible.bit_count() for slot in known[self.n :]])
        return lists * connected_count([ranking.present for ranking in known[: self.n]], rankings)

    def may_move(self, known: Sequence[Any], node: int, hop: int) -> bool:
        return bool(known[node].possible & ~known[node].below[hop] & ~(1 << hop))

    def least_arcs(self, known: Sequence[Any]) -> int:
        return sum([ranking.present.bit_count() for ranking in known[: self.n]])

    def smallest(self, known: Sequence[Any]) -> Network:
        lists = {owner: self.lists[int(known[slot].least)] for owner, slot in self.slot_of.items()}
        ranked: Sequence[Ranking] = known[: self.n]
        added = fewest_arcs_to_connect(
            [ranking.present for ranking in ranked],
            [ranking.possible for ranking in ranked],
            lambda node, hop: len(lists.get((self.names[node], self.names[hop]), ())),
        )
        rankings = {
            name: [self.names[hop] for hop in ranked[node].shortest(*members(added[node]))]
            for node, name in enumerate(self.nodes, start=1)
        }
        if self.fixed_filters is not None:
            return Network(SINK, rankings, self.fixed_filters)
        if not self.variant.per_neighbour:
            return Network(SINK, rankings, {node: lists[node,] for node in self.nodes})
        return Network(SINK, rankings, {node: {hop: lists[node, hop] for hop in rankings[node]} for node in self.nodes})

    def settled(self, revealer: Revealer) -> Network:
        network = self.network(revealer)
        rankings = {node: tuple(network.best_first(node)) for node in self.nodes}
        return Network(SINK, rankings, network.describe_filters())


class LazyNetwork(Network):
    """All that `Network` derives from `rankings` stays right, since the view of them is."""

    def __init__(self, family: NextHops, revealer: Revealer) -> None:
        self.sink, self.nodes, self.n, self.everyone = SINK, family.nodes, family.n, family.everyone
        self._family, self._revealer = family, revealer
        if family.fixed_filters is not None:
            self.filters, self.arc_filters = dict(family.fixed_filters), {}

    @cached_property
    def rankings(self) -> Mapping[Node, tuple[Node, ...]]:  # pyright: ignore[reportIncompatibleVariableOverride]
        return RankingsView(self)

    def best(self, node: Node, accept: Callable[[Node], object]) -> Node | None:
        """Tries `accept` on every node that may be the answer, though some will turn out to be no neighbours."""
        revealer, family = self._revealer, self._family
        names, slot = family.names, family.number[node] or self._slot(node)
        heard = len(revealer.heard)
        accepted, unbeaten = 0, -1
        try:
            for _, item, not_beaten in revealer.known[slot].contenders:
                if unbeaten >> item & 1 and accept(names[item]):  # pyright: ignore[reportUnknownArgumentType]
                    accepted |= 1 << item
                    unbeaten &= not_beaten
        except Exception:
            accepted = None  # it may have been asked about no neighbour, so it is asked again in order
        if len(revealer.heard) > heard:
            revealer.forget(heard)
        if accepted is not None:
            answer = self._ask(slot, accepted)
            return None if answer == NONE else names[answer]
        found = next(filter(accept, self.best_first(node)), None)
        revealer.forget(heard)
        revealer.heard.append((slot, NONE if found is None else self._family.number[found]))
        return found

    def best_first(self, node: Node) -> Iterator[Node]:
        slot, left = self._slot(node), (1 << self.n) - 1
        while (answer := self._ask(slot, left)) != NONE:
            yield self._family.names[answer]
            left ^= 1 << answer

    def has_arc(self, node: Node, neighbour: Node) -> bool:
        number = self._family.number
        slot = number[node] or self._slot(node)
        return neighbour in number and self._ask(slot, 1 << number[neighbour]) != NONE

    def any_neighbour(self, node: Node, choose: Chooser) -> Node:
        item = self._revealer.any_item(self._slot(node), self._family.names, choose)
        return super().any_neighbour(node, choose) if item is None else self._family.names[item]

    @cached_property
    def shortest_tree(self) -> Routing:
        """The same tree as an ordinary network's, for fewer questions."""
        tree: dict[Node, Node] = {}
        reached = [self.sink]
        for parent in reached:
            children = [node for node in self.nodes if node not in tree and self.has_arc(node, parent)]
            tree.update(dict.fromkeys(children, parent))
            reached += children
        return tree

    def __reduce__(self) -> Any:
        return Network, (SINK, {node: tuple(self.best_first(node)) for node in self.nodes}, self.describe_filters())

    def _slot(self, node: Node) -> int:
        if slot := self._family.number[node]:
            return slot
        raise KeyError(node)

    def _ask(self, slot: int, question: int) -> int:
        revealer = self._revealer
        ranking: Ranking = revealer.known[slot]
        answers = ranking.answered.get(question) or ranking.answers(question)
        if len(answers) == 1:
            revealer.heard.append((slot, answers[0]))
            return answers[0]
        if answers[-1] == NONE and (question | ranking.absent) & 1 and self._cuts_off(slot, question):
            answers = answers[:-1]
        return revealer.ask(slot, question, answers)

    def _cuts_off(self, slot: int, arcs: int) -> bool:
        """Whether some node would have no path to the sink left, if this one had none of these arcs."""
        possible = [ranking.possible for ranking in self._revealer.known[: self.n]]
        possible[slot] &= ~arcs
        return reaching(possible).bit_count() < self.n


class LazyLists(LazyNetwork):
    """With filtering lists that are revealed as paths are held against them."""

    def filters_out(self, node: Node, neighbour: Node, path: Path) -> bool:
        meeting = 0
        for name in path:
            meeting |= self._family.holding[name]
        return self._is_among(self._list_slot(node, neighbour), meeting)

    def avoids(self, node: Node, neighbour: Node) -> frozenset[Node]:
        slot, family = self._list_slot(node, neighbour), self._family
        if slot is not None and family.variant.per_neighbour and not self.has_arc(node, neighbour):
            return frozenset()
        return frozenset(name for name in self.nodes if self._is_among(slot, family.holding[name]))

    @cached_property
    def filters(self) -> dict[Node, frozenset[Node]]:  # pyright: ignore[reportIncompatibleVariableOverride]
        owners = () if self._family.variant.per_neighbour else self.nodes
        return {node: names for node in owners if (names := self.avoids(node, node))}

    @cached_property
    def arc_filters(self) -> dict[tuple[Node, Node], frozenset[Node]]:  # pyright: ignore[reportIncompatibleVariableOverride]
        owners = self.nodes if self._family.variant.per_neighbour else ()
        return {
            (node, hop): names for node in owners for hop in self.best_first(node) if (names := self.avoids(node, hop))
        }

    def __hash__(self) -> int:
        """A cache will compare this network with later ones, by when nothing more can be revealed of it."""
        self.describe_filters()
        return super().__hash__()

    def _list_slot(self, node: Node, neighbour: Node) -> int | None:
        return self._family.slot_of.get((node,)) or self._family.slot_of.get((node, neighbour))

    def _is_among(self, slot: int | None, lists: int) -> bool:
        revealer = self._revealer
        return slot is not None and bool(revealer.ask(slot, lists, revealer.known[slot].answers(lists)))
