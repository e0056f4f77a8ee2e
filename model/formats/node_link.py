# pyright: reportUnknownMemberType=false, reportUnknownVariableType=false, reportUnknownArgumentType=false
"""Graphs in JSON: networkx's node-link form, and the adjacency and Cytoscape forms that come down to it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..errors import InputError
from .cells import as_truth
from .document import PREFERENCES
from .graphs import topology_of_graph
from .topology import Topology
from .values import as_name, unexpected

_EDGE_KEYS = ("edges", "links", "adjacency")


def is_node_link(document: Mapping[str, Any]) -> bool:
    return document.keys().isdisjoint((*PREFERENCES, "claim")) and not document.keys().isdisjoint(
        ("nodes", "elements", *_EDGE_KEYS)
    )


def parse_node_link(document: Mapping[str, Any]) -> Topology:
    """networkx would merge repeated nodes and edges and invent unknown nodes, so it gets none of those."""
    import networkx

    lists = _table(document["elements"], "elements") if "elements" in document else document
    if len(keys := [key for key in _EDGE_KEYS if key in lists]) != 1:
        raise InputError(f"top level: expected one list of `edges` or `links`, found {len(keys)}")
    nodes: dict[str, dict[str, Any]] = {}
    for position, node in enumerate(_tables(lists.get("nodes"), "nodes")):
        if (id := _name(node.get("id", node.get("key", position)), f"nodes.{position}")) in nodes:
            raise InputError(f"nodes.{position}: duplicate node {id!r}")
        nodes[id] = node | {"id": id}
    adjacency = keys == ["adjacency"]
    edges = _adjacent(lists["adjacency"], list(nodes)) if adjacency else _tables(lists[keys[0]], keys[0])
    for position, edge in enumerate(edges):
        place = f"{keys[0]}.{position}"
        edge["key"] = position
        for end in ("source", "target"):
            edge[end] = _name(edge.get(end), f"{place}.{end}")
            if edge[end] not in nodes:
                raise InputError(f"{place}: unknown node {edge[end]!r}")
    own = {**document, **_table(document.get("data", {}), "data"), **_table(document.get("graph", {}), "graph")}
    if own.get("sink") is not None:
        own["sink"] = _name(own["sink"], "sink")
    data = {"directed": True, "multigraph": True, "graph": own, "nodes": list(nodes.values()), "edges": edges}
    try:
        graph = networkx.node_link_graph(data, edges="edges")
    except TypeError as error:  # an attribute with the name of one of its own arguments
        raise InputError(f"networkx cannot read this: {error}") from None
    topology = topology_of_graph(graph, directed=adjacency or as_truth(own.get("directed"), "`directed`", "top level"))
    if own.get("directed") is None and not adjacency:
        topology.warnings.append('the file has no "directed", so its edges were read as links both ways')
    return topology


def _name(value: object, place: str) -> str:
    """As `from_networkx` names it. JSON has turned a tuple into a list."""

    def restored(item: object) -> object:
        return tuple(map(restored, item)) if isinstance(item, list) else item

    return as_name(str(restored(value)) if isinstance(value, list | float) else value, place)


def _table(value: object, place: str) -> dict[str, Any]:
    """networkx writes the graph's attributes as a list of pairs in two of the forms."""
    if isinstance(value, list) and all(isinstance(pair, list) and len(pair) == 2 for pair in value):
        return {str(key): item for key, item in value}
    if not isinstance(value, dict):
        raise unexpected(value, "keys with values", place)
    return value


def _tables(value: object, place: str) -> list[dict[str, Any]]:
    """Cytoscape and others put the attributes one level down."""
    if not isinstance(value, list):
        raise unexpected(value, "a list", place)
    tables = [dict(_table(item, f"{place}.{position}")) for position, item in enumerate(value)]
    for table in tables:
        for key in ("data", "attributes", "metadata", "properties"):
            if isinstance(table.get(key), dict):
                table.update(table.pop(key) | table)
    return tables


def _adjacent(value: object, nodes: list[str]) -> list[dict[str, Any]]:
    """Each node lists its own arcs, so an undirected link is there twice."""
    if not isinstance(value, list) or len(value) != len(nodes):
        raise unexpected(value, "a list for each node", "adjacency")
    listed = zip(nodes, (_tables(arcs, "adjacency") for arcs in value), strict=True)
    return [arc | {"source": node, "target": arc.get("id")} for node, arcs in listed for arc in arcs]
