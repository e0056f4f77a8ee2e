"""All the rounds that can follow a state, without playing each of the (n − 1)! orders.

Orders that have activated the same nodes with the same effect are continued once, and counted. The packets are
kept apart from the rest of the state, because nodes never look at them. Nodes are numbers here, the sink last.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cache, partial
from math import factorial
from typing import NamedTuple, TypeAlias

from ...model import Network, Node, Packets, Routing, Undecided, Variant, is_valid, real_paths
from ...model.packets import forward
from ...model.paths import Path

Hops: TypeAlias = tuple[int, ...]
"""Each node's next hop. A node with no arc has itself, which is also where a packet goes from it."""

Beliefs: TypeAlias = tuple[int, ...]
"""For each node and the sink, a bitmask of the sink and the watched nodes on its path; 0 if it is opaque."""

Place: TypeAlias = int
"""Where a packet is: its node, plus n for each hop it has made if there is a time to live."""

Carry: TypeAlias = tuple[tuple[Place, ...], ...]
"""For each place, where a packet there may be after the round: nowhere if it has arrived."""

LOST: Place = -1

FORWARDING_STEPS = 10
"""Forwarding one packet on the plain model is charged as this many activations."""


class Control(NamedTuple):
    """The state between rounds, less the packets and whatever no round can notice."""

    beliefs: Beliefs
    hops: Hops
    unverified: int


class Move(NamedTuple):
    """All the orders with one outcome."""

    orders: int
    example: tuple[int, ...]
    after: int
    carry: Carry


class TooLarge(Undecided):
    """The exact method passed one of its stated limits."""


@dataclass
class Budget:
    """Limits work by counting it, so that a network gets the same kind of answer on every machine."""

    steps: int
    spent: int = 0

    def spend(self, steps: int) -> None:
        self.spent += steps
        if self.spent > self.steps:
            raise TooLarge(f"exploring every order takes more than {self.steps:,} steps")


class Dynamics:
    """The controls of one network under fair activation, numbered as they are met. The start's is 0."""

    def __init__(self, network: Network, start: Routing, variant: Variant, budget: Budget) -> None:
        self.network, self.variant, self.budget = network, variant, budget
        self.names = (*network.nodes, network.sink)
        self.sink = len(network.nodes)
        self.orders = factorial(self.sink)
        self.controls: list[Control] = []
        self._numbers: dict[Control, int] = {}
        self._index = {name: node for node, name in enumerate(self.names)}
        watched = network.everyone if callable(variant.validity) else network.watched | {network.sink}
        self._bits = [(name in watched) << node for node, name in enumerate(self.names)]
        self._offers = [
            [(self._index[hop], cache(partial(self._is_valid, name, hop))) for hop in network.rankings[name]]
            for name in network.nodes
        ]
        self._no_arcs: Hops = tuple(range(self.sink))
        self._places = range(network.n * (variant.ttl or 1))
        budget.spend(self._places.stop)
        self.moves = cache(self._moves)
        self._verified = cache(self._real_beliefs)
        self._forwarded = cache(self._forward)
        hops = tuple(self._index[start.get(name, name)] for name in network.nodes)
        self._number(self._verified(hops), hops, 0)

    def _moves(self, number: int) -> list[Move]:
        control = self.controls[number]
        period = self.variant.verify
        unverified = (control.unverified + 1) % period if period else 0
        counts: Counter[tuple[int, Carry]] = Counter()
        examples: dict[tuple[int, Carry], tuple[int, ...]] = {}
        for (_, beliefs, hops, moved), (count, order) in self._control_phases(control).items():
            after = self._number(self._verified(hops) if period and not unverified else beliefs, hops, unverified)
            carry = self._forwarded(hops)
            if moved:
                carry = tuple((LOST,) if place == LOST else carry[place] for place in moved)
            counts[after, carry] += count
            examples.setdefault((after, carry), order)
        return [Move(count, examples[outcome], *outcome) for outcome, count in counts.items()]

    def _control_phases(self, control: Control) -> _Prefixes:
        """Extend every prefix of an order by one node at a time, merging those that have had the same effect."""
        moving = () if self.variant.forwarding == "after" else self._places
        prefixes: _Prefixes = {(0, control.beliefs, control.hops, tuple(moving)): (1, ())}
        for waiting in range(self.sink, 0, -1):
            self.budget.spend(len(prefixes) * waiting * (1 + len(moving) // self.network.n))
            shorter, prefixes = prefixes, {}
            for (done, beliefs, hops, moved), (count, order) in shorter.items():
                for node in range(self.sink):
                    if done >> node & 1:
                        continue
                    now_done = done | 1 << node
                    now_beliefs, now_hops = self._activate(node, beliefs, hops)
                    now_moved = moved and tuple(self._hop(place, now_hops, now_done) for place in moved)
                    key = now_done, now_beliefs, now_hops, now_moved
                    known = prefixes.get(key)
                    prefixes[key] = (known[0] + count, known[1]) if known else (count, (*order, node))
        return prefixes

    def _activate(self, node: int, beliefs: Beliefs, hops: Hops) -> tuple[Beliefs, Hops]:
        hop, belief = hops[node] if self.variant.no_choice == "keep" else node, 0
        for neighbour, accepts in self._offers[node]:
            if beliefs[neighbour] and accepts(beliefs[neighbour]):
                hop, belief = neighbour, beliefs[neighbour] | self._bits[node]
                break
        return (*beliefs[:node], belief, *beliefs[node + 1 :]), (*hops[:node], hop, *hops[node + 1 :])

    def _hop(self, place: Place, hops: Hops, done: int) -> Place:
        """The hop that follows an activation when packets move during the control phase."""
        age, node = divmod(place, self.network.n)
        if place == LOST or node == self.sink or hops[node] == node:
            return place
        if self.variant.forwarding == "in-sync" and not done >> node & 1:
            return place
        if hops[node] == self.sink or not self.variant.ttl:
            return hops[node]
        return LOST if age + 1 == self.variant.ttl else hops[node] + (age + 1) * self.network.n

    def _number(self, beliefs: Beliefs, hops: Hops, unverified: int) -> int:
        control = Control(beliefs, hops if self.variant.old_arcs_matter else self._no_arcs, unverified)
        if self._numbers.setdefault(control, len(self.controls)) == len(self.controls):
            self.controls.append(control)
        return self._numbers[control]

    # The rest asks the plain model, once for each question.

    def _is_valid(self, node: Node, neighbour: Node, belief: int) -> bool:
        path = Path(self.network.sink)
        for other, name in enumerate(self.network.nodes):
            if belief >> other & 1:
                path = Path(name, path)
        return is_valid(self.network, {neighbour: path}, node, neighbour, self.variant)

    def _real_beliefs(self, hops: Hops) -> Beliefs:
        paths = real_paths(self.network, self._routing(hops))
        return tuple(sum(self._bits[self._index[on]] for on in paths.get(name, ())) for name in self.names)

    def _forward(self, hops: Hops) -> Carry:
        self.budget.spend((FORWARDING_STEPS + (self.variant.hops or 0)) * len(self._places))
        routing, n = self._routing(hops), self.network.n
        unhindered = self.variant.hops is None and self.variant.ttl is None
        carry: list[tuple[Place, ...]] = []
        for age, node in (divmod(place, n) for place in self._places):
            if node == self.sink or (unhindered and self._verified(hops)[node]):
                carry.append(())
                continue
            packet = forward(self.network, routing, Packets(frozenset({(self.names[node], age)})), set(), self.variant)
            places = sorted(self._index[name] + made * n for name, made in packet.places)
            carry.append((LOST,) if packet.lost else tuple(places))
        return tuple(carry)

    def _routing(self, hops: Hops) -> Routing:
        return {self.names[node]: self.names[hop] for node, hop in enumerate(hops) if hop != node}


_Prefixes: TypeAlias = dict[tuple[int, Beliefs, Hops, tuple[Place, ...]], tuple[int, tuple[int, ...]]]
"""From the nodes activated and the effect so far, to the number of prefixes that do it and one of them."""
