"""One step of a shrink on ranked paths or relationships.

`arcs` has the nodes and arcs that stay. `new` renames the nodes; one that goes has its heir's name there, or none.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from ...model import GaoRexfordNetwork, Node, PathNetwork, Relation
from ...model.path_policies import Route


def fewer_paths(
    old: PathNetwork, arcs: Mapping[Node, Iterable[Node]], new: Mapping[Node, Node], leaving_out: object
) -> PathNetwork:
    """A path skips a node that has an heir, and goes with one that has none."""

    def carried(route: Route) -> Route | None:
        if route == leaving_out or route[1] not in arcs[route[0]] or not all(name in new for name in route):
            return None
        return tuple(new[name] for name in route if name in arcs or name == old.sink)

    return PathNetwork(
        old.sink, {new[node]: dict.fromkeys(filter(None, map(carried, old.paths[node]))) for node in arcs}
    )


def fewer_links(
    old: GaoRexfordNetwork, arcs: Mapping[Node, Iterable[Node]], new: Mapping[Node, Node]
) -> GaoRexfordNetwork:
    """A link goes with either of its arcs. An heir takes over those that it does not have already."""
    relations: dict[Node, dict[Node, Relation]] = {new[node]: {} for node in (*arcs, old.sink)}
    links = ((node, hop) for node in arcs for hop in arcs[node] if hop in new and node in arcs.get(hop, [node]))
    for node, hop in sorted(links, key=lambda link: link[1] not in arcs and link[1] != old.sink):
        if new[hop] != new[node] and new[hop] not in relations[new[node]] and new[node] not in relations[new[hop]]:
            relations[new[node]][new[hop]] = old.relations[node][hop]
    return GaoRexfordNetwork(old.sink, relations)
