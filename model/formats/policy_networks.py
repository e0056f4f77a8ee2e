"""Ranked paths and Gao–Rexford relationships, as files hold them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TypeAlias, cast

from ..disputes import provider_cycle
from ..errors import InputError
from ..network import Network, Node, Routing
from ..path_policies import GaoRexfordNetwork, PathNetwork, Route, check_paths, first_hops, from_both_ends
from ..policies import Relation
from .reach import hops_to_sink, left_out
from .text import Warn
from .values import as_names, as_table, clean, some_of, unexpected

Relations: TypeAlias = Mapping[Node, Mapping[Node, Relation]]

_RELATIONS = {relation.name.lower(): relation for relation in Relation}


def paths_document(network: PathNetwork) -> dict[Node, list[list[Node]]]:
    return {node: [list(route) for route in network.paths[node]] for node in network.nodes}


def relationships_document(network: GaoRexfordNetwork) -> dict[Node, dict[Node, str]]:
    """What each neighbour is to each node."""
    return {
        node: {other: network.relations[node][other].name.lower() for other in ranking}
        for node, ranking in network.rankings.items()
    }


def paths_from(value: object) -> dict[Node, list[Route]]:
    paths: dict[Node, list[Route]] = {}
    for node, routes in as_table(value, "paths").items():
        if not isinstance(routes, list | tuple):
            raise unexpected(routes, "a list of paths", f"paths.{node}")
        listed = enumerate(cast("list[object]", routes))
        paths[node] = [tuple(as_names(route, f"paths.{node}[{position}]")) for position, route in listed]
    return paths


def relations_from(value: object) -> Relations:
    relations: dict[Node, dict[Node, Relation]] = {}
    for node, others in as_table(value, "relationships").items():
        relations[node] = {}
        for other, word in as_table(others, f"relationships.{node}").items():
            if not isinstance(word, str) or (relation := _RELATIONS.get(clean(word).lower())) is None:
                raise unexpected(word, '"customer", "peer" or "provider"', f"relationships.{node}.{other}")
            relations[node][other] = relation
    return from_both_ends(relations)


def path_network(
    sink: Node, paths: Mapping[Node, Sequence[Route]], start: Routing, warn: Warn | None
) -> tuple[Network, Routing]:
    """With `warn`, the nodes that can never have a path are left out, and so are the paths through them."""
    check_paths(sink, paths)
    kept = {node: routes for node, routes in paths.items() if node != sink}
    while warn and 1 < len(reaching := hops_to_sink(sink, first_hops(kept)).keys()) <= len(kept):
        usable = {node: [route for route in routes if reaching >= set(route)] for node, routes in kept.items()}
        kept = {node: routes for node, routes in usable.items() if node in reaching}
    network = PathNetwork(sink, kept)
    if warn and (stranded := [node for node in paths if node not in network.everyone]):
        warn(f"{left_out(stranded)}; the paths through {'them' if stranded[1:] else 'it'} can never be used")
    return network, _start_within(network, start, first_hops({node: paths[node] for node in paths if node != sink}))


def gao_rexford_network(
    sink: Node, relations: Relations, start: Routing, warn: Warn | None, labels: Mapping[Node, str] | None = None
) -> tuple[Network, Routing]:
    """With `warn`, the nodes with no chain of links to the sink are left out, and a cycle of providers is named."""
    if not relations.get(sink):
        raise InputError(f"sink: {sink!r} has no link in `relationships`")
    reaching = hops_to_sink(sink, relations) if warn else relations
    network = GaoRexfordNetwork(sink, {node: others for node, others in relations.items() if node in reaching})
    if warn and (stranded := [node for node in relations if node not in reaching]):
        warn(left_out(stranded, labels))
    if warn and (cycle := provider_cycle(network)):
        warn(
            f"a cycle of providers, which Gao and Rexford rule out: each of {some_of(cycle, 20, labels)} "
            "is a provider of the next, and the last of the first"
        )
    return network, _start_within(network, start, {node: relations[node] for node in relations if node != sink})


def _start_within(
    network: Network, start: Routing, arcs: Mapping[Node, Sequence[Node] | Mapping[Node, object]]
) -> Routing:
    """The start without those of the file's `arcs` that were left out. Any other arc must be the network's."""
    kept = {
        node: hop
        for node, hop in start.items()
        if hop not in arcs.get(node, ()) or (node in network.everyone and network.has_arc(node, hop))
    }
    network.check_routing(kept)
    return kept
