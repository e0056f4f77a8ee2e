"""Which nodes of a file can reach the sink, and the network that is left without the others."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Set
from typing import cast

from ..errors import InputError
from ..network import Filters, Network, Node, Routing
from .text import Warn
from .values import some_of


def hops_to_sink(sink: Node, neighbours: Mapping[Node, Iterable[Node]]) -> dict[Node, int]:
    """The length of a shortest path to the sink, for every node that has one."""
    arriving: dict[Node, list[Node]] = {}
    for node, hops in neighbours.items():
        for hop in hops:
            arriving.setdefault(hop, []).append(node)
    distance = {sink: 0}
    reached = [sink]
    for nearer in reached:
        for node in arriving.get(nearer, ()):
            if node not in distance:
                distance[node] = distance[nearer] + 1
                reached.append(node)
    return distance


def connected_part(
    sink: Node,
    rankings: Mapping[Node, Sequence[Node]],
    filters: Filters,
    start: Routing,
    warn: Warn,
    labels: Mapping[Node, str] | None = None,
    hops: Mapping[Node, int] | None = None,
) -> tuple[Network, Routing]:
    """The network and the start on the nodes that can reach the sink. The warning names the others.

    A caller that has the `hops` to the sink has also vetted the rankings.
    """
    reaching = (hops or hops_to_sink(sink, rankings)).keys()
    if len(reaching) == 1 or not (stranded := [node for node in rankings if node not in reaching]):
        network = Network(sink, rankings, filters)
        network.check_routing(start)
        return network, start
    # A mistake is a mistake among the stranded nodes too. An arc to the sink lets `Network` look for them there.
    if not hops or start or not isinstance(filters, str):
        joined = {node: [*rankings[node], sink] for node in stranded}
        Network(sink, {**rankings, **joined}, filters).check_routing(start)
    for node in stranded:
        if start.get(node) == sink:
            raise InputError(f"start.{node}: the network has no arc from {node!r} to {start[node]!r}")
    warn(left_out(stranded, labels))
    kept = {node: [hop for hop in own if hop in reaching] for node, own in rankings.items() if node in reaching}
    network = Network(sink, kept, filters if isinstance(filters, str) else _lists_within(filters, reaching))
    return network, {node: hop for node, hop in start.items() if node in reaching and hop in reaching}


def left_out(stranded: Sequence[Node], labels: Mapping[Node, str] | None = None) -> str:
    count = f"{len(stranded):,} nodes" if len(stranded) > 1 else "1 node"
    return f"left out {count} with no path to the sink: {some_of(stranded, 100, labels)}"


def _lists_within(lists: Mapping[Node, Iterable[Node]], nodes: Set[Node]) -> Mapping[Node, Iterable[Node]]:
    return {
        node: _lists_within(cast("Mapping[Node, Iterable[Node]]", entry), nodes)
        if isinstance(entry, Mapping)
        else [name for name in entry if name in nodes]
        for node, entry in lists.items()
        if node in nodes
    }
