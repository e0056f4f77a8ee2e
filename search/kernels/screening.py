"""Expected rounds under random orders from every start of one small network, in floating point and compiled.

It only decides which networks are worth solving exactly. A state is a set of verified paths, which is all that a
round of the paper's model depends on; `search.kernels.packing` says how they are packed.
"""

from __future__ import annotations

from functools import cache
from itertools import permutations
from math import inf

import numpy
from numpy.typing import NDArray

from ...model import Network, Routing, Undecided
from ...model.variant import PAPER
from .bits import get, has, put
from .graphs import list_extensions, room_for_starts
from .jit import Words, compiled
from .packing import ARCS, LISTS, NO_ARCS, RANKING, Rules, mask, pack
from .rounds import forward, play, real_paths, watched_nodes

SWEEPS = 100_000
TOLERANCE = 1e-11


class Screen:
    """Room for networks of n nodes, to be used again and again."""

    def __init__(self, n: int) -> None:
        self._rules = Rules.of(PAPER)
        self._orders = numpy.array([pack(1 << node for node in order) for order in permutations(range(1, n))])
        most = n ** (n - 1)
        self._trees = numpy.empty(room_for_starts(n), numpy.int64)
        self._states = numpy.empty((most, 2), numpy.int64)
        self._moves = numpy.empty((most, len(self._orders), 2), numpy.int64)
        self._rounds = numpy.empty((most, n))

    def slowest(self, network: Network) -> tuple[float, Routing]:
        """An upper bound, but for rounding, on any packet's expected rounds from any start; and the worst start."""
        if type(network) is not Network or network.arc_filters:
            raise Undecided("screening supports only next-hop rankings with one filtering list for each node")
        names = (network.sink, *network.nodes)
        net = numpy.zeros((network.n, 3), numpy.int64)
        for node, name in enumerate(network.nodes, start=1):
            row = _row(names, network.rankings[name], network.filters.get(name, frozenset()))
            net[node, RANKING], net[node, ARCS], net[node, LISTS] = row
        trees = self._trees[: list_extensions(net, NO_ARCS, False, self._trees)]
        trees.sort()  # of equally slow starts, the one with the lowest next hops is reported
        count = _list_states(net, trees, self._states)
        _list_moves(net, self._rules, self._orders, self._states[:count], self._moves)
        bound, state = _iterate(self._moves[:count], self._rounds)
        hops = int(self._states[state, 1]).to_bytes(8, "little")
        return bound, {name: names[hops[node]] for node, name in enumerate(names) if hops[node] != node}


@cache
def _row(names: tuple[str, ...], ranking: tuple[str, ...], listed: frozenset[str]) -> tuple[int, int, int]:
    hops = [names.index(hop) for hop in ranking]
    return pack(1 << hop for hop in hops), mask(hops), pack([mask(map(names.index, listed))] * len(names))


@compiled
def _list_states(net: Words, trees: Words, states: Words) -> int:
    """Write the paths of every tree, each with one tree that has them."""
    watched, count = watched_nodes(net), 0
    for hops in trees:
        paths = real_paths(net, hops, watched)
        if _find(states[:count], paths) == count:
            states[count, 0], states[count, 1] = paths, hops
            count += 1
    return count


@compiled
def _list_moves(net: Words, rules: Rules, orders: Words, states: Words, moves: Words) -> None:
    """For each state and order: the next state, and packed, the nodes where each node's packet may end."""
    watched = watched_nodes(net)
    for state in range(len(states)):
        for turn in range(len(orders)):
            hops = play(net, rules, watched, NO_ARCS, states[state, 0], 0, orders[turn])[0]
            paths, ends = real_paths(net, hops, watched), 0
            for origin in range(1, len(net)):
                packets = 0 if get(paths, origin) else forward(net, rules, hops, put(0, origin, 1))[0]
                for node in range(1, len(net) if packets else 0):
                    ends |= get(packets, node) << (8 * origin + node)
            # With nothing left to deliver, the next state is never read.
            moves[state, turn, 0], moves[state, turn, 1] = _find(states, paths) if ends else 0, ends


@compiled
def _iterate(moves: Words, rounds: NDArray[numpy.float64]) -> tuple[float, int]:
    """Value iteration from below. If a sweep adds at most ε to any value, no true one exceeds the most / (1 − ε)."""
    states, orders, n = len(moves), moves.shape[1], rounds.shape[1]
    for state in range(states):
        for node in range(n):
            rounds[state, node] = 0.0
    worst = 0
    for _ in range(SWEEPS):
        added, most = 0.0, 0.0
        for state in range(states):
            for origin in range(1, n):
                total = 0.0
                for turn in range(orders):
                    ends, slowest = get(moves[state, turn, 1], origin), 0.0
                    for node in range(1, n if ends else 0):
                        if has(ends, node):
                            slowest = max(slowest, rounds[moves[state, turn, 0], node])
                    total += slowest
                value = 1 + total / orders
                added, rounds[state, origin] = max(added, value - rounds[state, origin]), value
                if value > most + TOLERANCE:
                    most, worst = value, state
        if added < TOLERANCE:
            return (most + TOLERANCE) / (1 - added), worst
    return inf, worst


@compiled
def _find(states: Words, paths: int) -> int:
    for state in range(len(states)):
        if states[state, 0] == paths:
            return state
    return len(states)
