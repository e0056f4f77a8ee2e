"""Dispute wheels, as in "The Stable Paths Problem and Interdomain Routing", and what else `--assume` names."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import singledispatch
from graphlib import CycleError, TopologicalSorter
from itertools import chain, groupby
from typing import TypeAlias

from .activation import is_valid
from .equilibria import equilibria
from .errors import Undecided
from .network import Network, Node
from .path_policies import GaoRexfordNetwork, PathNetwork, Route
from .paths import Path
from .policies import Relation, by_id
from .trees import spans
from .variant import PAPER, Variant

MAX_HOPS = 1_000_000
"""The most hops, over all paths, that are listed for a network that does not list its own."""

MAX_STEPS = 5_000_000
"""The most paths that the search for a smallest wheel looks at."""

Tiers: TypeAlias = Mapping[Node, Sequence[Sequence[Route]]]
"""Each node's permitted paths, best first. Those that it likes equally share a tier."""


@dataclass(frozen=True)
class Pivot:
    """A node of a dispute wheel. To its `spoke` it prefers a path along the rim that ends with the next pivot's."""

    spoke: Route
    preferred: Route

    @property
    def node(self) -> Node:
        return self.spoke[0]


Wheel: TypeAlias = tuple[Pivot, ...]


def dispute_wheel(network: Network, variant: Variant = PAPER) -> Wheel | None:
    """A wheel with the fewest pivots, or None. Raises `Undecided` if the network has too many paths to tell.

    Unless the network lists its paths, a path is permitted if it has no loop and each node on it accepts the rest.
    """
    if isinstance(network, PathNetwork):
        return _smallest({node: [[route] for route in routes] for node, routes in network.paths.items()})
    routes: list[Route] = []
    hops, checked = 0, 100
    for route in _accepted_routes(network, variant):
        routes.append(route)
        hops += len(route)
        if hops > checked:  # no wheel has fewer than two pivots, so one of two among the short paths settles it
            if (wheel := _smallest(_tiers(network, routes), most=2)) is not None:
                return wheel
            if hops > MAX_HOPS:
                raise Undecided(f"the network is too large: it permits more than {len(routes):,} paths")
            checked = min(4 * hops, MAX_HOPS)
    return _smallest(_tiers(network, routes))


def meets_assumption(network: Network, variant: Variant) -> bool:
    """Whether `variant.assume` is true of the network."""
    if variant.assume == "no-provider-cycle":
        return isinstance(network, GaoRexfordNetwork) and provider_cycle(network) is None
    if variant.assume == "spanning-equilibrium":
        return any(spans(network, tree) for tree in equilibria(network, variant))
    return variant.assume != "no-dispute-wheel" or not has_dispute_wheel(network, variant)


@singledispatch
def has_dispute_wheel(network: Network, variant: Variant) -> bool:
    """A network that is decided only as it is read may register a way to tell that reads less of it."""
    return dispute_wheel(network, variant) is not None


def provider_cycle(network: GaoRexfordNetwork) -> tuple[Node, ...] | None:
    """Some nodes, each a provider of the next and the last of the first; None if there are none."""
    everyone = (*network.nodes, network.sink)
    providers = {node: list(network.related(node, Relation.PROVIDER, network.everyone)) for node in everyone}
    # A node that is nobody's provider is on no cycle, and in the Internet that is most of them.
    transit = set(chain.from_iterable(providers.values()))
    providers = {node: own for node, own in providers.items() if node in transit}
    try:
        TopologicalSorter(providers).prepare()
    except CycleError as error:
        return tuple(error.args[1][:-1])
    return None


def _accepted_routes(network: Network, variant: Variant) -> Iterator[Route]:
    """The shortest first."""
    found = [Path(network.sink)]
    for path in found:
        route = tuple(path)
        for node in network.in_neighbours[path.node]:
            if node not in route and is_valid(network, {path.node: path}, node, path.node, variant):
                found.append(Path(node, path))
                yield (node, *route)


def _tiers(network: Network, routes: Sequence[Route]) -> Tiers:
    own: dict[Node, list[Route]] = {}
    for route in routes:
        own.setdefault(route[0], []).append(route)
    tiers: dict[Node, list[list[Route]]] = {}
    for node, listed in own.items():
        key = _preference(network, node)
        tiers[node] = [list(tier) for _, tier in groupby(sorted(listed, key=key), key=key)]
    return tiers


def _preference(network: Network, node: Node) -> Callable[[Route], tuple[object, ...]]:
    if isinstance(network, GaoRexfordNetwork):
        return lambda route: (network.relation(node, route[1]), len(route), by_id(route[1]))
    place = {hop: position for position, hop in enumerate(network.rankings[node])}
    return lambda route: (place[route[1]],)


def _tails(route: Route) -> Iterator[Route]:
    return (route[start:] for start in range(1, len(route) - 1))


def _smallest(tiers: Tiers, most: int | None = None) -> Wheel | None:
    """A shortest cycle, where a spoke leads to each permitted tail of each path that its node prefers."""
    rank = {route: place for own in tiers.values() for place, tier in enumerate(own) for route in tier}
    tails = {route: [tail for tail in _tails(route) if tail in rank] for route in rank}
    spokes = _possible_spokes(tiers, rank, tails)
    smallest: Wheel | None = None
    steps = 0
    for home in sorted(spokes, key=lambda route: (len(route), *map(by_id, route))):
        wheels: dict[Route, Wheel] = {home: ()}
        scanned: dict[Node, int] = {}
        for spoke in (queue := [home]):
            if wheels[home] or len(wheels[spoke]) == most:
                break
            node, done = spoke[0], scanned.get(spoke[0], 0)
            scanned[node] = max(done, rank[spoke])
            for preferred in (route for tier in tiers[node][done : rank[spoke]] for route in tier):
                steps += 1
                for tail in tails[preferred]:
                    if tail in spokes and not wheels.get(tail):
                        wheels[tail] = (*wheels[spoke], Pivot(spoke, preferred))
                        queue.append(tail)
        if wheels[home]:
            smallest, most = wheels[home], len(wheels[home]) - 1
            if most == 1:
                break
        if steps > MAX_STEPS:
            raise Undecided(f"the network is too large: its {len(rank):,} paths could not all be compared")
        spokes.remove(home)
    return smallest


def _possible_spokes(tiers: Tiers, rank: Mapping[Route, int], tails: Mapping[Route, Sequence[Route]]) -> set[Route]:
    """The paths that are left once those that no spoke leads to are struck out, again and again."""
    uses = Counter(tail for own in tiers.values() for tier in own[:-1] for route in tier for tail in tails[route])
    worst = {node: len(own) - 1 for node, own in tiers.items()}
    left = Counter((route[0], place) for route, place in rank.items())
    struck = [route for route in rank if not uses[route]]
    for route in struck:
        node = route[0]
        left[node, rank[route]] -= 1
        while worst[node] > 0 and not left[node, worst[node]]:
            worst[node] -= 1  # no spoke is worse than this tier any more, so its paths lead nowhere
            for tail in (tail for preferred in tiers[node][worst[node]] for tail in tails[preferred]):
                uses[tail] -= 1
                if not uses[tail]:
                    struck.append(tail)
    return rank.keys() - struck
