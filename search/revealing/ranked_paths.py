"""The Stable Paths Problem, revealed on demand: each node ranks some of the loop-free paths from it to the sink."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import permutations, product
from typing import Any

from ...model import Network, Node, PathNetwork, Variant
from ...model.disputes import has_dispute_wheel
from ...model.path_policies import Route, first_hops
from .knowledge import NONE, Knowledge, Ranking, members
from .policy_census import ranked_path_cases
from .reach import connected_count, fewest_arcs_to_connect, reaching
from .revealer import SINK, Family, Revealer, Starts
from .wheels import Spoke, has_wheel, spokes_of

MAX_N = 7
"""A node has 326 paths to rank there, and 1,957 with one more node."""


class RankedPaths(Family):
    """Slot v is node v's ranking of its possible paths, which are numbered shortest first. The sink's is empty."""

    def __init__(self, n: int, variant: Variant, nodes: Sequence[Node] = ()) -> None:
        super().__init__(n, variant, nodes)
        self.others = {node: [name for name in self.names if name != node] for node in self.nodes}
        self.routes: list[list[Route]] = [[]]
        for node in self.nodes:
            middles = (permutations(self.others[node][1:], length) for length in range(n - 1))
            self.routes.append([(node, *middle, SINK) for some in middles for middle in some])
        self.bit = {route: 1 << item for routes in self.routes for item, route in enumerate(routes)}
        self.through = [
            [sum(self.bit[route] for route in routes if route[1] == hop) for hop in self.names]
            for routes in self.routes
        ]
        """For each node and each next hop, the set of those paths."""
        self._ways = lru_cache(maxsize=200_000)(self._count_rankings)

    @cached_property
    def spokes(self) -> list[Spoke]:
        return spokes_of(self.routes, self.bit)

    def unknown(self) -> tuple[Knowledge, ...]:
        return tuple(Ranking.unknown(len(routes)) for routes in self.routes)

    def census(self, starts: Starts) -> int:
        return ranked_path_cases(self.n, starts)

    def size(self, network: Network) -> tuple[int, int]:
        assert isinstance(network, PathNetwork)
        return network.arcs, sum(map(len, network.paths.values()))

    def network(self, revealer: Revealer) -> Network:
        return LazyPaths(self, revealer)

    def with_arcs(self, known: Sequence[Any], arcs: Iterable[tuple[int, int]]) -> Iterable[tuple[Knowledge, ...]]:
        parts: list[Sequence[Ranking]] = [[ranking] for ranking in known]
        for node, hop in arcs:
            parts[node] = [part for whole in parts[node] for part in _with_any(whole, self.through[node][hop])]
        return product(*parts)

    def count(self, known: Sequence[Any], *, times_starts: bool = False) -> int:
        return connected_count(
            self.heads(ranking.present for ranking in known),
            lambda node, without: self._ways(node, known[node], without, times_starts),
        )

    def least_arcs(self, known: Sequence[Any]) -> int:
        return sum(map(int.bit_count, self.heads(ranking.present for ranking in known)))

    def smallest(self, known: Sequence[Any]) -> Network:
        certain, possible = self.heads(one.present for one in known), self.heads(one.possible for one in known)
        paths: dict[Node, list[Route]] = {}
        for node, added in enumerate(fewest_arcs_to_connect(certain, possible, lambda _, __: 0)):
            shortest = (min(members(self.through[node][hop] & known[node].possible)) for hop in members(added))
            paths[self.names[node]] = [self.routes[node][item] for item in known[node].shortest(*shortest)]
        return PathNetwork(SINK, paths)

    def settled(self, revealer: Revealer) -> Network:
        return PathNetwork(SINK, LazyPaths(self, revealer).paths)

    def heads(self, paths: Iterable[int]) -> list[int]:
        """For a set of each node's paths, the set of their next hops."""
        return [
            sum([1 << hop for hop, some in enumerate(through) if some & own])
            for through, own in zip(self.through, paths, strict=True)
        ]

    def _count_rankings(self, node: int, ranking: Ranking, heads: int, times_starts: bool) -> int:
        """Those with no path through any of `heads`; each once, or once for each arc to start with or none."""
        without = sum(self.through[node][hop] for hop in members(heads))
        count = sum(ranking.count_by_length(without))
        lacking = (sum(ranking.count_by_length(without | some)) for some in self.through[node] if times_starts)
        return count + sum(count - each for each in lacking)


def _with_any(ranking: Ranking, items: int) -> Iterator[Ranking]:
    """Split by the first of the items that is ranked, which says nothing of their order."""
    if items & ranking.present:
        yield ranking
        return
    for item in members(items & ranking.possible):
        yield ranking.after(1 << item, item)
        ranking = ranking.after(1 << item, NONE)


class LazyPaths(PathNetwork):
    """Reading `paths` or `rankings` reveals the whole network."""

    def __init__(self, family: RankedPaths, revealer: Revealer) -> None:
        self.sink, self.nodes, self.n, self.everyone = SINK, family.nodes, family.n, family.everyone
        self.filters, self.arc_filters = {}, {}
        self._family, self._revealer = family, revealer

    @cached_property
    def paths(self) -> Mapping[Node, tuple[Route, ...]]:  # pyright: ignore[reportIncompatibleVariableOverride]
        return {node: tuple(self._best_first(slot)) for slot, node in enumerate(self.nodes, start=1)}

    @cached_property
    def rankings(self) -> Mapping[Node, tuple[Node, ...]]:  # pyright: ignore[reportIncompatibleVariableOverride]
        return {node: tuple(hops) for node, hops in first_hops(self.paths).items()}

    def possible_hops(self, node: Node) -> Iterable[Node]:
        return self._family.others[node]

    def best_path(self, node: Node, candidates: Sequence[Route]) -> Route | None:
        slot, question = self._family.number[node], 0
        for route in candidates:
            question |= self._family.bit.get(route, 0)
        answer = self._ask(slot, question)
        return None if answer == NONE else self._family.routes[slot][answer]

    def has_arc(self, node: Node, neighbour: Node) -> bool:
        if neighbour not in self._family.others[node]:
            return False
        slot = self._family.number[node]
        paths, heard = self._family.through[slot][self._family.number[neighbour]], len(self._revealer.heard)
        found = bool(paths & self._revealer.known[slot].present) or any(
            self._ask(slot, 1 << item) != NONE for item in members(paths)
        )
        return self._heard_only(found, heard)

    def has_wheel(self) -> bool:
        heard = len(self._revealer.heard)
        return self._heard_only(has_wheel(self._family.spokes, self._revealer.known, self._ask), heard)

    def __reduce__(self) -> Any:
        return PathNetwork, (SINK, self.paths)

    def _heard_only(self, answer: bool, since: int) -> bool:
        """The questions on the way to this answer depend on what was known already."""
        self._revealer.forget(since)
        self._revealer.heard.append((0, answer))
        return answer

    def _best_first(self, slot: int) -> Iterator[Route]:
        routes = self._family.routes[slot]
        left = (1 << len(routes)) - 1
        while (answer := self._ask(slot, left)) != NONE:
            yield routes[answer]
            left ^= 1 << answer

    def _ask(self, slot: int, question: int) -> int:
        known = self._revealer.known
        answers = known[slot].answers(question)
        # Only a node that lacks its direct path, number 0, can be cut off.
        if len(answers) > 1 and answers[-1] == NONE and (question | known[slot].absent) & 1:
            possible = [ranking.possible for ranking in known]
            possible[slot] &= ~question
            if reaching(self._family.heads(possible)).bit_count() < self.n:
                answers = answers[:-1]
        return self._revealer.ask(slot, question, answers)


has_dispute_wheel.register(LazyPaths, lambda network, _: network.has_wheel())  # pyright: ignore[reportUnknownLambdaType, reportUnknownMemberType, reportUnknownArgumentType]
