"""One run of given orders on a network of any size, compiled: in which round does each packet arrive?

The bitmask kernels stop at a machine word of nodes, so these keep paths as linked lists. Nodes are numbers, the
sink last, and a node with no arc has itself as its next hop.
"""

from __future__ import annotations

from itertools import accumulate
from typing import NamedTuple, TypeAlias

import numpy
from numpy.typing import NDArray

from ...model import Network, Routing, Undecided, Variant
from ...model.activation import filtered
from ...model.variant import ALL_FILTERS, Support
from .jit import compiled

Numbers: TypeAlias = NDArray[numpy.int32]

NO_PATH = -1
STEPS_AN_ACTIVATION = 10

SUPPORT: Support = {
    "filters": ALL_FILTERS,
    "verify": int,
    "packets": ("n-hops",),
    "hops": int,
    "no_choice": ("keep",),
    "validity": ("printed",),
    "starts": ("empty", "spanning"),
}
"""The variants that these kernels play."""

# The rows of the scratch array.
PATHS, CHILDREN, PEELED, OCCUPIED, SPARE = range(5)


class FlatNetwork(NamedTuple):
    """A network, its start and its variant as arrays and numbers."""

    first_arc: Numbers
    heads: Numbers
    first_entry: Numbers
    entries: Numbers
    """The filtering list of each arc in turn."""
    start: Numbers
    verify: int
    keep: bool
    hops: int
    """How far a packet moves in a round; 0 if it may end anywhere on its cycle."""


def unsupported(network: Network, variant: Variant) -> str | None:
    """What only the plain model knows, if anything: a flag, or a kind of network that may choose in its own way."""
    return variant.beyond(SUPPORT) if type(network) is Network else f"a {type(network).__name__}"


def flatten(network: Network, start: Routing, variant: Variant) -> FlatNetwork:
    if unknown := unsupported(network, variant):
        raise Undecided(f"compiled runs do not support {unknown}")
    names = (*network.nodes, network.sink)
    index = {name: node for node, name in enumerate(names)}
    rankings = network.rankings
    lists = [filtered(network, node, hop, variant) for node in network.nodes for hop in rankings[node]]
    arrays = (
        accumulate(map(len, rankings.values()), initial=0),
        (index[hop] for ranking in rankings.values() for hop in ranking),
        accumulate(map(len, lists), initial=0),
        (index[name] for names_listed in lists for name in sorted(names_listed)),
        (index[start.get(name, name)] for name in names),
    )
    first_arc, heads, first_entry, entries, hops = (numpy.fromiter(array, numpy.int32) for array in arrays)
    moved = variant.hops or (network.n if variant.packets == "n-hops" else 0)
    if max(moved, variant.verify) >= 2**62:
        raise Undecided("--hops and --verify must fit a machine word to be sampled")
    return FlatNetwork(first_arc, heads, first_entry, entries, hops, variant.verify, variant.no_choice == "keep", moved)


def arrivals(flat: FlatNetwork, orders: Numbers, most_steps: int) -> tuple[Numbers, int]:
    """For each node, the round in which its packet arrives, or one more than there are; and the steps taken.

    Under the adversary it is the round by which the packet has arrived wherever it was put. The rounds mean
    nothing if the steps exceed `most_steps`.
    """
    n, rounds = len(flat.start), len(orders)
    routings = numpy.empty((rounds, n), numpy.int32)
    cells = numpy.empty((n * (1 + min(flat.verify or rounds, rounds)), 2), numpy.int32)
    scratch = numpy.empty((5, n), numpy.int32)
    scratch[OCCUPIED] = 1
    played, steps = _play(flat, orders, most_steps, flat.start.copy(), routings, cells, scratch)
    arrival = numpy.full(n, rounds + 1, numpy.int32)
    _trace_back(routings[:played], flat.hops, arrival, scratch)
    return arrival[:-1], steps


@compiled
def _play(
    flat: FlatNetwork,
    orders: Numbers,
    most_steps: int,
    hops: Numbers,
    routings: Numbers,
    cells: Numbers,
    scratch: Numbers,
) -> tuple[int, int]:
    """Write each round's routing graph, until every packet is sure to have arrived. Returns the rounds and the steps.

    A path is a row of `cells`: its first node, and the row of the rest.
    """
    n, paths = len(hops), scratch[PATHS]
    _verify(hops, _peel(hops, scratch), cells, scratch)
    used, steps = n, 0
    for played in range(len(orders)):
        for node in orders[played]:
            choice, cost = _best_valid_choice(flat, paths, cells, node)
            steps += cost + STEPS_AN_ACTIVATION
            if steps > most_steps:
                return 0, steps
            if choice != node or not flat.keep:
                hops[node] = choice
            cells[used, 0], cells[used, 1] = node, paths[choice]
            paths[node] = NO_PATH if choice == node else used
            used += 1
        for node in range(n):
            routings[played, node] = hops[node]
        peeled = _peel(hops, scratch)
        if not 0 < flat.hops < n and not _some_may_remain(hops, peeled, scratch):
            return played + 1, steps
        if flat.verify and (played + 1) % flat.verify == 0:
            _verify(hops, peeled, cells, scratch)
            used = n
    return len(orders), steps


@compiled
def _best_valid_choice(flat: FlatNetwork, paths: Numbers, cells: Numbers, node: int) -> tuple[int, int]:
    """The choice, or the node itself if it has none; and the steps taken."""
    steps = 0
    for arc in range(flat.first_arc[node], flat.first_arc[node + 1]):
        valid = paths[flat.heads[arc]] != NO_PATH
        steps += 1
        for entry in range(flat.first_entry[arc], flat.first_entry[arc + 1]):
            cell = paths[flat.heads[arc]]
            while valid and cell != NO_PATH:
                valid = cells[cell, 0] != flat.entries[entry]
                cell = cells[cell, 1]
                steps += 1
        if valid:
            return flat.heads[arc], steps
    return node, steps


@compiled
def _verify(hops: Numbers, peeled: int, cells: Numbers, scratch: Numbers) -> None:
    """Write the real paths, each in the row of its first node."""
    sink, paths = len(hops) - 1, scratch[PATHS]
    for node in range(sink):
        paths[node] = NO_PATH
    paths[sink], cells[sink, 0], cells[sink, 1] = sink, sink, NO_PATH
    for position in range(peeled - 1, -1, -1):
        node = scratch[PEELED, position]
        if paths[hops[node]] != NO_PATH:
            paths[node], cells[node, 0], cells[node, 1] = node, node, hops[node]


@compiled
def _some_may_remain(hops: Numbers, peeled: int, scratch: Numbers) -> bool:
    """Move the places where packets may be as far as they go, and all round their cycles."""
    occupied, remain = scratch[OCCUPIED], False
    for position in range(peeled):
        node = scratch[PEELED, position]
        occupied[hops[node]] |= occupied[node]
        occupied[node] = 0
    for node in range(len(hops) - 1):
        while occupied[node] and not occupied[hops[node]]:
            node = hops[node]
            occupied[node] = 1
        remain |= occupied[node] != 0
    return remain


@compiled
def _trace_back(routings: Numbers, moved: int, arrival: Numbers, scratch: Numbers) -> None:
    """From the last round to the first, because the fate of a packet is then that of its place, whatever its origin."""
    for played in range(len(routings), 0, -1):
        arrival[len(arrival) - 1] = played
        if moved:
            _from_further_on(routings[played - 1], moved, arrival, scratch[SPARE])
        else:
            _latest_on_cycle(routings[played - 1], arrival, scratch)


@compiled
def _latest_on_cycle(hops: Numbers, arrival: Numbers, scratch: Numbers) -> None:
    """Give each node the latest arrival from the cycle, dead end or sink that it leads to."""
    peeled, children = _peel(hops, scratch), scratch[CHILDREN]
    for node in range(len(hops)):
        if children[node] > 0:
            latest, other = arrival[node], hops[node]
            while other != node:
                latest, other = max(latest, arrival[other]), hops[other]
            while children[other] > 0:
                arrival[other], children[other] = latest, 0
                other = hops[other]
    for position in range(peeled - 1, -1, -1):
        node = scratch[PEELED, position]
        arrival[node] = arrival[hops[node]]


@compiled
def _from_further_on(hops: Numbers, count: int, arrival: Numbers, spare: Numbers) -> None:
    """Give each node the arrival from `count` hops on. It squares `hops` in place to get there quickly."""
    while count:
        if count & 1:
            _gather(arrival, hops, spare)
        _gather(hops, hops, spare)
        count >>= 1


@compiled
def _gather(values: Numbers, hops: Numbers, spare: Numbers) -> None:
    for node in range(len(hops)):
        spare[node] = values[hops[node]]
    for node in range(len(hops)):
        values[node] = spare[node]


@compiled
def _peel(hops: Numbers, scratch: Numbers) -> int:
    """List and count the nodes that have an arc and lie on no cycle, leaves first. The others keep a child."""
    children, count = scratch[CHILDREN], 0
    for node in range(len(hops)):
        children[node] = 0
    for node in range(len(hops)):
        children[hops[node]] += 1
    for node in range(len(hops)):
        while children[node] == 0:
            scratch[PEELED, count], children[node] = node, -1
            count += 1
            node = hops[node]
            children[node] -= 1
    return count
