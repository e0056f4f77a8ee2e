"""Network files: a network and its start as JSON or TOML values. docs/files.md lists the keys."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any, TypeVar, cast

from ..errors import InputError
from ..network import Filters, Network, Node, Routing
from ..path_policies import GaoRexfordNetwork, PathNetwork
from .detect import format_by_content, format_by_name
from .policy_networks import (
    gao_rexford_network,
    path_network,
    paths_document,
    paths_from,
    relations_from,
    relationships_document,
)
from .reach import connected_part
from .syntax import parse_document
from .text import Warn, ignore, naming, read_text
from .values import as_name, as_names, as_table, check_keys, clean, unexpected

T = TypeVar("T")

FORMAT = 1
"""The newest version of the file format that this release reads."""

PREFERENCES = ("rankings", "paths", "relationships")
"""A network file has exactly one of these."""

_NETWORK_KEYS = ("sink", *PREFERENCES, "filters", "start", "variant", "format")
_WITNESS_KEYS = ("claim", "source", "within", "nodes", "case", "clause", "minimal", "evidence")


def network_document(network: Network, start: Routing) -> dict[str, Any]:
    if isinstance(network, PathNetwork):
        preferences = {"paths": paths_document(network)}
    elif isinstance(network, GaoRexfordNetwork):
        preferences = {"relationships": relationships_document(network)}
    else:
        rankings = {node: list(ranking) for node, ranking in network.rankings.items()}
        preferences = {"rankings": rankings, "filters": network.describe_filters()}
    return {
        "sink": network.sink,
        **preferences,
        "start": {node: start[node] for node in network.nodes if node in start},
    }


def read_document(path: str | os.PathLike[str], *, encoding: str | None = None, warn: Warn = ignore) -> dict[str, Any]:
    """The values in a JSON or TOML file."""
    with naming(path):
        text = read_text(path, encoding=encoding, warn=warn)
        return as_table(parse_document(text, format_by_name(path) or format_by_content(text)), "top level")


def network_from_document(document: Mapping[str, Any], *, warn: Warn | None = None) -> tuple[Network, Routing]:
    """The network and the start of a network or witness file.

    A node that cannot reach the sink is an error; with `warn` it is left out, and the warning names it.
    """
    document = _checked(document)
    sink = as_name(document["sink"], "sink")
    filters = filters_from(document.get("filters", "empty"))
    start = routing_from(document.get("start", {}), "start")
    if "rankings" in document:
        known = _in_order(document, sink, _rankings_from(document["rankings"], sink))
        network, kept = _ranked_network(sink, known, filters, start, warn)
    elif "paths" in document:
        known = _in_order(document, sink, paths_from(document["paths"]))
        network, kept = path_network(sink, known, start, warn)
    else:
        known = _in_order(document, sink, relations_from(document["relationships"]))
        network, kept = gao_rexford_network(sink, known, start, warn)
    if unknown := as_table(document.get("start", {}), "start").keys() - {sink, *known}:
        raise InputError(f"start: unknown node {min(unknown)!r}")
    return network.with_filters(filters) if "filters" in document and "rankings" not in document else network, kept


def _rankings_from(value: object, sink: Node) -> dict[Node, list[Node]]:
    rankings = {node: as_names(ranking, f"rankings.{node}") for node, ranking in as_table(value, "rankings").items()}
    if rankings and sink not in rankings and not any(sink in ranking for ranking in rankings.values()):
        raise InputError(f"sink: no node ranks {sink!r}")
    return rankings


def _ranked_network(
    sink: Node, rankings: Mapping[Node, list[Node]], filters: Filters, start: Routing, warn: Warn | None
) -> tuple[Network, Routing]:
    if warn:
        return connected_part(sink, rankings, filters, start, warn)
    network = Network(sink, rankings, filters)
    network.check_routing(start)
    return network, start


def _in_order(document: Mapping[str, Any], sink: Node, table: Mapping[Node, T]) -> Mapping[Node, T]:
    """A witness lists its `nodes`, since tools that rewrite JSON do not keep the order of keys."""
    if "nodes" not in document:
        return table
    if sorted(nodes := as_names(document["nodes"], "nodes")) != sorted(table.keys() - {sink}):
        raise InputError("nodes: expected each node but the sink, once")
    return {node: table[node] for node in nodes} | dict(table)


def routing_from(value: object, place: str) -> dict[Node, Node]:
    """Each node's next hop. Null means no arc, so that a round's `next_hop` can serve as a start."""
    table = as_table(value, place)
    return {node: as_name(hop, f"{place}.{node}") for node, hop in table.items() if hop is not None}


def filters_from(value: object) -> Filters:
    if isinstance(value, str):
        return cast("Filters", clean(value).lower())  # `Network` refuses any other word
    if not isinstance(value, Mapping):
        raise unexpected(value, '"empty", "not-me" or a list for each node', "filters")
    table = as_table(cast("object", value), "filters")
    return {node: _lists_from(entry, f"filters.{node}") for node, entry in table.items()}


def _lists_from(entry: object, place: str) -> list[Node] | dict[Node, list[Node]]:
    if not isinstance(entry, Mapping):
        return as_names(entry, place)
    table = as_table(cast("object", entry), place)
    return {neighbour: as_names(names, f"{place}.{neighbour}") for neighbour, names in table.items()}


def _checked(document: object) -> dict[str, Any]:
    """The version comes first: a newer file's new keys are no mistake of its author's."""
    table = as_table(document, "top level")
    version = table.get("format", FORMAT)
    if type(version) is not int or not 1 <= version < 10**9:
        raise unexpected(version, "a version number", "format")
    if version > FORMAT:
        raise InputError(f"format: version {version} is newer than this routeproof reads ({FORMAT}); upgrade it")
    check_keys((key for key in table if key not in _WITNESS_KEYS), _NETWORK_KEYS, "top level")
    if "sink" not in table:
        raise InputError("top level: the key 'sink' is missing")
    if not (given := [key for key in PREFERENCES if key in table]):
        raise InputError(
            "top level: the key 'rankings' is missing, and neither 'paths' nor 'relationships' replaces it"
        )
    if len(given) > 1:
        raise InputError(f"top level: {given[1]!r} takes the place of {given[0]!r}; give only one of them")
    return table
