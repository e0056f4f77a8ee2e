"""Networks whose nodes choose by whole paths, and not by the next hop alone: ranked paths, and Gao–Rexford.

Neither kind has filtering lists, and in both a node refuses a path that it is already on. Their `rankings` only list
each node's neighbours, so a fast path that chooses by `rankings` must refuse them.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from itertools import chain
from typing import TypeAlias

from .errors import InputError
from .network import Filters, Network, Node
from .paths import Path
from .policies import Relation, by_id

Route: TypeAlias = tuple[Node, ...]
"""A path written out, from a node to the sink."""

# Looking a member up in its enumeration takes as long as the rest of the work on an arc.
_CUSTOMER, _, _PROVIDER = _BEST_FIRST = tuple(Relation)
_SEEN_BACK = _BEST_FIRST[::-1]


class PolicyNetwork(Network):
    """A network that compares the paths on offer. The model asks it for `best_offer` where it would ask for `best`."""

    policies: str
    """Its class, as `Variant.policies` names it."""

    def best_offer(self, node: Node, paths: Mapping[Node, Path], accept: Callable[[Node], object]) -> Node | None:
        """The neighbour whose path `node` likes best, among those accepted. `paths` holds every clear node's."""
        raise NotImplementedError

    def possible_hops(self, node: Node) -> Iterable[Node]:
        """The node's neighbours, and perhaps more: a search that leaves the arcs undecided gives every other node."""
        return self.rankings[node]

    def with_filters(self, filters: Filters) -> Network:
        if filters != "not-me":
            kind = "ranked paths" if self.policies == "paths" else "Gao-Rexford policies"
            raise InputError(f"filters: under {kind} a node has no list, and always refuses a path through itself")
        return self


class PathNetwork(PolicyNetwork):
    """The Stable Paths Problem: each node's permitted paths, best first. The arcs are their first hops."""

    policies = "paths"

    def __init__(self, sink: Node, paths: Mapping[Node, Iterable[Sequence[Node]]]) -> None:
        listed = {node: tuple(map(tuple, routes)) for node, routes in paths.items()}
        check_paths(sink, listed)
        self.paths: Mapping[Node, tuple[Route, ...]] = {node: listed[node] for node in listed if node != sink}
        self._place = {route: place for routes in self.paths.values() for place, route in enumerate(routes)}
        try:
            super().__init__(sink, first_hops(self.paths))
        except InputError as error:
            raise InputError(str(error).replace("rankings", "paths", 1)) from None

    def best_path(self, node: Node, candidates: Sequence[Route]) -> Route | None:
        """The candidate that `node` likes best, or None if it permits none. Each leads from it to the sink, loop-free.

        The model reads the ranked paths through this method alone, so that a search can leave the rest undecided.
        """
        return min(filter(self._place.__contains__, candidates), key=self._place.__getitem__, default=None)

    def best_offer(self, node: Node, paths: Mapping[Node, Path], accept: Callable[[Node], object]) -> Node | None:
        offers = (tuple(paths[hop]) for hop in self.possible_hops(node) if hop in paths)
        best = self.best_path(node, [(node, *offer) for offer in offers if node not in offer and accept(offer[0])])
        return None if best is None else best[1]

    def __repr__(self) -> str:
        return f"PathNetwork({self.sink!r}, { ({node: list(routes) for node, routes in self.paths.items()})!r})"

    def _parts(self) -> tuple[object, ...]:
        return self.sink, self.paths


class GaoRexfordNetwork(PolicyNetwork):
    """Customers before peers before providers, then the shorter path, then the lower id; and valley-free export.

    `relations[v][w]` is what w is to v. A link need be given from one end only. Since ids break ties, renaming the
    nodes can change what happens.
    """

    policies = "gao-rexford"

    def __init__(self, sink: Node, relations: Mapping[Node, Mapping[Node, Relation]]) -> None:
        self.relations: Mapping[Node, Mapping[Node, Relation]] = from_both_ends(relations)
        place = {node: position for position, node in enumerate(sorted(self.relations, key=by_id))}
        self._by_relation: dict[Node, list[list[Node]]] = {node: [[], [], []] for node in self.relations}
        for kinds, others in zip(self._by_relation.values(), self.relations.values(), strict=True):
            for other in sorted(others, key=place.__getitem__):
                kinds[others[other]].append(other)
        rankings = {node: tuple(chain(*kinds)) for node, kinds in self._by_relation.items() if node != sink}
        try:
            super().__init__(sink, rankings)
        except InputError as error:
            raise InputError(str(error).replace("rankings", "relationships", 1)) from None

    def relation(self, node: Node, other: Node) -> Relation | None:
        """What `other` is to `node`, or None if they have no link."""
        return self.relations[node].get(other)

    def related(self, node: Node, relation: Relation, among: Container[Node]) -> Iterable[Node]:
        """Those of `among` that are this to `node`, the lowest id first.

        The model reads links through this method and the next, so that a search can leave the rest undecided.
        """
        return filter(among.__contains__, self._by_relation[node][relation])

    def is_customer(self, other: Node, of: Node) -> bool:
        return self.relations[of].get(other) is _CUSTOMER

    def exports(self, path: Path, to: Node) -> bool:
        """A node tells everyone of its own path or a customer's, and tells only its customers of any other."""
        return self._is_for_all(path) or self.is_customer(to, path.node)

    def best_offer(self, node: Node, paths: Mapping[Node, Path], accept: Callable[[Node], object]) -> Node | None:
        for relation in _BEST_FIRST:
            best: Path | None = None
            for hop in self.related(node, relation, paths):
                path = paths[hop]
                if best is None or path.length < best.length:
                    exported = relation is _PROVIDER or self._is_for_all(path)
                    best = path if exported and node not in path and accept(hop) else best
            if best is not None:
                return best.node
        return None

    def _is_for_all(self, path: Path) -> bool:
        return path.rest is None or self.is_customer(path.rest.node, path.node)

    def __repr__(self) -> str:
        return f"GaoRexfordNetwork({self.sink!r}, {self.relations!r})"

    def _parts(self) -> tuple[object, ...]:
        return self.sink, self.relations


def policies_of(network: Network) -> str:
    """The network's class, as `Variant.policies` names it."""
    return network.policies if isinstance(network, PolicyNetwork) else "next-hop"


def first_hops(paths: Mapping[Node, Iterable[Route]]) -> dict[Node, list[Node]]:
    """Each node's neighbours, in the order of the best path through each."""
    return {node: list(dict.fromkeys(route[1] for route in routes)) for node, routes in paths.items()}


def check_paths(sink: Node, paths: Mapping[Node, Sequence[Route]]) -> None:
    """Refuse the first bad path, by its place."""
    for node, routes in paths.items():
        seen: set[Route] = set()
        for position, route in enumerate(routes):
            if fault := "is repeated" if route in seen else _fault(route, node, sink, paths):
                shown = " ".join(route[:12]) + " …" * (len(route) > 12)
                raise InputError(f"paths.{node}[{position}]: the path {f'{shown} ' * bool(route)}{fault}")
            seen.add(route)


def _fault(route: Route, node: Node, sink: Node, known: Mapping[Node, object]) -> str | None:
    if not route:
        return "is empty; leave it out, as having no path always comes last"
    if node == sink and route != (sink,):
        return "is the sink's, which chooses none"
    if route[0] != node:
        return f"must begin at {node!r}"
    if route[-1] != sink:
        return f"must end at the sink {sink!r}"
    seen: set[Node] = set()
    for name in route:
        if name != sink and name not in known:
            return f"holds the unknown node {name!r}"
        if name in seen:
            return f"has a loop: it visits {name!r} twice"
        seen.add(name)
    return None


def from_both_ends(relations: Mapping[Node, Mapping[Node, Relation]]) -> dict[Node, dict[Node, Relation]]:
    """Every link as each of its ends sees it. Refuses a link whose ends disagree."""
    both = {node: dict(others) for node, others in relations.items()}
    for node, others in relations.items():
        if node in others:
            raise InputError(f"relationships.{node}: {node!r} has a link to itself")
        for other, relation in others.items():
            if type(relation) is not Relation:
                raise InputError(f"relationships.{node}.{other}: expected a Relation, not {relation!r}")
            theirs = both.get(other) or both.setdefault(other, {})
            if (back := theirs.setdefault(node, _SEEN_BACK[relation])) is not _SEEN_BACK[relation]:
                raise InputError(
                    f"relationships.{node}.{other}: {other!r} is a {relation.name.lower()} of {node!r}, "
                    f"so {node!r} cannot be a {back.name.lower()} of {other!r}"
                )
    return both
