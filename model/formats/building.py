"""How a topology becomes a network: its sink, its rankings, and the part that can reach the sink."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping
from itertools import pairwise

from ..errors import InputError
from ..network import Filters, Network, Node, Routing
from ..path_policies import GaoRexfordNetwork, PathNetwork
from ..policies import GAO_REXFORD, LEAST_WEIGHT, by_id, rank_neighbours
from .lookup import as_id, find_node, warn_of_clash
from .policy_networks import gao_rexford_network, path_network
from .reach import connected_part, hops_to_sink
from .text import Warn
from .topology import Topology
from .values import as_name, some_of
from .weights import lightest_first


def network_from_topology(
    topology: Topology, *, sink: object, filters: Filters | None, policy: str | None, seed: int, warn: Warn
) -> tuple[Network, Routing, str | None]:
    """The network, its start, and the policy that made the rankings if the topology has none."""
    if not any(topology.arcs.values()):
        raise InputError("the graph has no edges")
    for warning in topology.warnings:
        warn(warning)
    if topology.unread:
        warn(f"attributes that were not read: {some_of(topology.unread)}")
    root = _sink_of(topology, sink, warn)
    start = {node: hop for node, hop in topology.start.items() if node != root}
    policy = None if topology.ranked or topology.paths is not None else _policy_of(topology, policy)
    if topology.weights and policy != LEAST_WEIGHT and topology.policy != LEAST_WEIGHT:
        warn(f"the edges' weights were not used{'; --policy least-weight ranks by them' if policy else ''}")
    if topology.relations and not policy:
        warn("the edges' relationships were not used")
    lists = topology.filters if filters is None else filters
    if root != topology.sink and not isinstance(lists, str):
        lists = {node: entry for node, entry in lists.items() if node != root}
    if topology.paths is not None:
        if topology.sink not in (None, root):
            raise InputError(f"--sink: the file's paths lead to {topology.sink!r}, so no other node can be the sink")
        network, start = path_network(root, {node: [] for node in topology.arcs} | topology.paths, start, warn)
    elif policy == GAO_REXFORD:
        relations = {node: topology.relations.get(node, {}) for node in sorted(topology.arcs, key=by_id)}
        network, start = gao_rexford_network(root, relations, start, warn, topology.labels)
    else:
        return *_ranked_network(topology, root, lists, start, policy, seed, warn), policy
    return network if lists == "empty" and filters is None else network.with_filters(lists), start, policy


def topology_of(network: Network, start: Routing) -> Topology:
    """A network taken apart again, so that it can be given another sink or policy."""
    if isinstance(network, GaoRexfordNetwork):
        relations = {node: dict(others) for node, others in network.relations.items()}
        return Topology.of_relations(relations, sink=network.sink, start=dict(start), policy=GAO_REXFORD)
    arcs: dict[Node, dict[Node, float | None]] = {
        node: {hop: rank for rank, hop in enumerate(ranking)} for node, ranking in network.rankings.items()
    }
    topology = Topology({**arcs, network.sink: {}}, start=dict(start), filters=network.describe_filters(), ranked=True)
    if isinstance(network, PathNetwork):
        topology.sink, topology.paths = network.sink, {node: list(routes) for node, routes in network.paths.items()}
    return topology


def _policy_of(topology: Topology, wanted: str | None) -> str:
    relations = topology.relations
    policy = wanted or topology.policy or ("customer-first" if relations else "shortest-path")
    if policy in ("customer-first", GAO_REXFORD):
        if not relations:
            raise InputError(
                f"--policy {policy} needs a CAIDA file, or a `relationship` on each edge; use shortest-path or random"
            )
        for tail, heads in topology.arcs.items():
            if unrelated := heads.keys() - relations.get(tail, {}).keys():
                raise InputError(
                    f"the edge from {tail!r} to {min(unrelated)!r} has no relationship (p2c, c2p or p2p), "
                    "though others have one; --policy shortest-path needs none"
                )
    return policy


def _ranked_network(
    topology: Topology, sink: Node, filters: Filters, start: Routing, policy: str | None, seed: int, warn: Warn
) -> tuple[Network, Routing]:
    neighbours = {**topology.arcs, sink: {}}
    hops = hops_to_sink(sink, neighbours)
    if len(hops) == 1:
        advice = f"choose another with --sink, {_suggestion(topology)}{_direction_note(topology, hops)}"
        alike = [node for node, label in topology.labels.items() if label == sink]
        raise InputError(f"no node has a path to the sink {sink!r}{f' ({as_id(alike)})' * bool(alike)}; {advice}")
    if policy is None:
        rankings = {node: _by_rank(node, ranks) for node, ranks in neighbours.items()}
    else:
        rankings = rank_neighbours(policy, neighbours, hops, topology.relations, seed)
    if policy == LEAST_WEIGHT:
        rankings = lightest_first(sink, rankings, topology.weights)

    def left_out(warning: str) -> None:
        warn(warning + _direction_note(topology, hops))

    return connected_part(sink, rankings, filters, start, left_out, topology.labels, hops)


def _sink_of(topology: Topology, wanted: object, warn: Warn) -> Node:
    arcs, labels = topology.arcs, topology.labels
    if wanted is not None:
        name = as_name(wanted, "--sink")
        labels = labels | {node: other for node, other in topology.names.items() if other == name}
        warn_of_clash([name], arcs, labels, "--sink", warn)
        return find_node(name, arcs, labels, "--sink")
    if topology.sink is None:
        raise InputError(f"the file names no sink; give one with --sink, {_suggestion(topology)}")
    topology.sink = find_node(topology.sink, arcs, labels, "sink")
    if topology.ranked and topology.directed and arcs[topology.sink]:
        raise InputError(f"node {topology.sink!r}: the sink may have no arcs")
    return topology.sink


def _suggestion(topology: Topology) -> str:
    arriving = Counter(head for heads in topology.arcs.values() for head in heads)
    return f"such as {some_of([max(topology.arcs, key=arriving.__getitem__)], 1, topology.labels)}"


def _direction_note(topology: Topology, reaching: Collection[Node]) -> str:
    """Words to add if only the direction of some arc keeps a node from the sink."""
    cut = any(head not in reaching for tail in reaching for head in topology.arcs[tail]) and topology.directed
    return "; the file is directed, so an edge leads only from its source to its target" if cut else ""


def _by_rank(node: Node, given: Mapping[Node, float | None]) -> list[Node]:
    ranks: dict[Node, float] = {}
    for neighbour, rank in given.items():
        if rank is None:
            raise InputError(f"node {node!r}: the arc to {neighbour!r} has no rank, though other arcs have one")
        ranks[neighbour] = rank
    ranking = sorted(ranks, key=ranks.__getitem__)
    for better, worse in pairwise(ranking):
        if ranks[better] == ranks[worse]:
            raise InputError(f"node {node!r}: the arcs to {better!r} and {worse!r} have the same rank")
    return ranking
