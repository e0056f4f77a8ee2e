# pyright: reportUnknownMemberType=false, reportUnknownVariableType=false
"""Conversion to and from networkx. Attributes are strings or numbers, which its GraphML and GML writers take."""

from __future__ import annotations

import json
import warnings
from typing import TYPE_CHECKING, Any

from ..network import Filters, Network, Node, Routing
from ..path_policies import GaoRexfordNetwork, PathNetwork
from ..policies import GAO_REXFORD, Relation
from .building import network_from_topology
from .policy_networks import paths_document
from .topology import Topology

if TYPE_CHECKING:
    import networkx

_CODES = {Relation.CUSTOMER: "p2c", Relation.PEER: "p2p", Relation.PROVIDER: "c2p"}


def to_networkx(network: Network, start: Routing | None = None) -> networkx.DiGraph[Node]:
    """Arcs have a `rank`, 1 for the best, and those of `start` are `chosen`. The graph has `sink` and `filters`.

    Ranked paths go in the graph's `paths`. Under Gao–Rexford, arcs have a `relationship` in place of a rank.
    """
    import networkx

    network.check_routing(start or {})
    filters = network.describe_filters()
    graph: networkx.DiGraph[Node] = networkx.DiGraph(
        sink=network.sink, filters=filters if isinstance(filters, str) else json.dumps(filters)
    )
    graph.add_nodes_from((network.sink, *network.nodes))
    for node, ranking in network.rankings.items():
        for rank, neighbour in enumerate(ranking, start=1):
            if isinstance(network, GaoRexfordNetwork):
                graph.add_edge(node, neighbour, relationship=_CODES[network.relations[node][neighbour]])
            else:
                graph.add_edge(node, neighbour, rank=rank)
    if isinstance(network, GaoRexfordNetwork):
        graph.graph["policy"] = GAO_REXFORD
    if isinstance(network, PathNetwork):
        graph.graph["paths"] = json.dumps(paths_document(network))
    graph.add_edges_from((start or {}).items(), chosen=True)
    return graph


def from_networkx(
    graph: networkx.Graph[Any],
    sink: object = None,
    *,
    filters: Filters | None = None,
    policy: str | None = None,
    seed: int = 0,
) -> Network:
    """The network on any networkx graph, with `str(node)` for names. Without `rank` attributes, `policy` ranks.

    Nodes that cannot reach the sink are left out, and named in a `UserWarning`.
    """
    topology = topology_of_graph(graph, directed=graph.is_directed())
    told: list[str] = []
    network, _, _ = network_from_topology(
        topology, sink=None if sink is None else str(sink), filters=filters, policy=policy, seed=seed, warn=told.append
    )
    for warning in told:
        warnings.warn(warning, stacklevel=2)
    return network


def topology_of_graph(graph: networkx.Graph[Any], *, directed: bool) -> Topology:
    topology = Topology()
    for node, attributes in graph.nodes(data=True):
        place = f"node {node!r}"
        topology.add_node(str(node), topology.read("node", attributes.items(), place), place)
    for tail, head, attributes in graph.edges(data=True):
        place = f"edge {(tail, head)!r}"
        found = topology.read("edge", attributes.items(), place)
        topology.add_edge(str(tail), str(head), found, place, directed=directed)
    own = topology.read("graph", graph.graph.items(), "graph")
    topology.describe(own | {"sink": str(own["sink"])} if "sink" in own else own)
    return topology
