"""The forwarding plane: where undelivered packets may be, and how they move."""

from __future__ import annotations

from collections.abc import Container, Iterable
from dataclasses import dataclass

from .in_force import meant
from .network import Network, Node, Routing
from .trees import cycles
from .variant import PAPER, Variant


@dataclass(frozen=True)
class Packets:
    """Every place where an undelivered packet may be, whatever the adversary has done."""

    places: frozenset[tuple[Node, int]] = frozenset()
    """Pairs of a node and the hops made so far. Hops are counted only when there is a time to live."""
    lost: bool = False
    """Whether some packet may have outlived its time to live."""

    @classmethod
    def made_at(cls, nodes: Iterable[Node]) -> Packets:
        return cls(frozenset([(node, 0) for node in nodes]))

    @property
    def nodes(self) -> frozenset[Node]:
        return frozenset(node for node, _ in self.places)

    @property
    def delivered(self) -> bool:
        return not self.places and not self.lost


def hop(
    network: Network,
    routing: Routing,
    packets: Packets,
    entered: set[Node],
    variant: Variant = PAPER,
    *,
    only_from: Container[Node] | None = None,
) -> Packets:
    """Move every packet one hop, adding the nodes they enter to `entered`. At a node with no arc they wait."""
    places: set[tuple[Node, int]] = set()
    lost, ttl = packets.lost, meant(variant).ttl
    for node, age in packets.places:
        if node not in routing or (only_from is not None and node not in only_from):
            places.add((node, age))
            continue
        entered.add(routing[node])
        if routing[node] == network.sink:
            continue
        if age + 1 == ttl:
            lost = True
        else:
            places.add((routing[node], age + 1 if ttl else 0))
    return Packets(frozenset(places), lost)


def forward(
    network: Network, routing: Routing, packets: Packets, entered: set[Node], variant: Variant = PAPER
) -> Packets:
    """The forwarding phase. A packet makes n hops; if it is still cycling, the adversary may then move it."""
    variant = meant(variant)
    if variant.hops is None and variant.ttl is None:
        packets = _run_to_the_end(network, routing, packets, entered)
    else:
        for _ in range(variant.hops or network.n):
            before, packets = packets, hop(network, routing, packets, entered, variant)
            if packets == before:  # all have arrived or are waiting, so later hops change nothing
                break
    if not packets.places or variant.hops is not None or variant.packets == "n-hops":
        return packets
    cycle_of = {node: cycle for cycle in cycles(routing) for node in cycle}
    leaders = {(cycle_of.get(node, (node,))[0], age) for node, age in packets.places}
    anywhere = ((node, age) for leader, age in leaders for node in cycle_of.get(leader, (leader,)))
    return Packets(frozenset(anywhere), packets.lost)


def _run_to_the_end(network: Network, routing: Routing, packets: Packets, entered: set[Node]) -> Packets:
    """The same as n calls of `hop`, in time linear in n: each arc is followed once, however many packets use it."""
    followed_from: dict[Node, Node] = {}
    stuck: set[Node] = set()
    for origin in {node for node, _ in packets.places}:
        node = origin
        while node in routing and node not in followed_from:
            followed_from[node] = origin
            node = routing[node]
            entered.add(node)
        # It is at the sink, at a dead end, back on its own track, or on that of a packet whose fate it shares.
        leader = followed_from.get(node)
        if node != network.sink and (leader in (None, origin) or leader in stuck):
            stuck.add(origin)
    return Packets(_places_after(network.n, routing, stuck) if stuck else frozenset(), packets.lost)


def _places_after(hops: int, routing: Routing, origins: Iterable[Node]) -> frozenset[tuple[Node, int]]:
    """Where packets that never arrive are after this many hops, which must be enough to reach their cycles."""
    # Where a node's packet first stops or meets a cycle: that cycle, and its position there less the hops to it.
    ending: dict[Node, tuple[tuple[Node, ...], int]] = {
        node: (cycle, position) for cycle in cycles(routing) for position, node in enumerate(cycle)
    }
    places: set[tuple[Node, int]] = set()
    for origin in origins:
        walk: list[Node] = []
        node = origin
        while node in routing and node not in ending:
            walk.append(node)
            node = routing[node]
        cycle, position = ending.setdefault(node, ((node,), 0))
        for back, earlier in enumerate(reversed(walk), start=1):
            ending[earlier] = (cycle, position - back)
        places.add((cycle[(ending[origin][1] + hops) % len(cycle)], 0))
    return frozenset(places)
