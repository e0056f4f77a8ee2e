"""All the rounds that can follow a state, without playing each of the (n − 1)! orders.

Orders that have activated the same nodes with the same effect are continued once, and counted. The packets are
kept apart from the rest of the state, because nodes never look at them. Nodes are numbers here, the sink last.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, cycle
from math import factorial
from typing import ClassVar, NamedTuple, TypeAlias

from ...model import Network, Node, Packets, Routing, Undecided, Variant, activate, real_paths
from ...model.activation import filtered
from ...model.packets import forward, hop
from ...model.paths import Path
from ...model.variant import ALL_FILTERS, Support
from .numbering import Numbering

Hops: TypeAlias = tuple[int, ...]
"""Each node's next hop. A node with no arc has itself, which is also where a packet goes from it."""

Beliefs: TypeAlias = int
"""n bits for each node and the sink: the mask of the sink and the watched nodes on its path, or 0 if it is opaque."""

Place: TypeAlias = int
"""Where a packet is: its node, plus n for each hop it has made if there is a time to live."""

Carry: TypeAlias = tuple[tuple[Place, ...], ...]
"""For each place, where a packet there may be after the round: nowhere if it has arrived."""

LOST: Place = -1

FORWARDING_STEPS = 10
"""Forwarding one packet on the plain model is charged as this many activations."""

SUPPORT: Support = {
    "filters": ALL_FILTERS,
    "verify": int,
    "packets": ("n-hops",),
    "hops": int,
    "ttl": int,
    "forwarding": ("during", "in-sync"),
    "no_choice": ("keep",),
    "validity": ("printed", "custom"),
    "starts": ("empty", "spanning"),
}
"""The variants in which a `Control` holds all that a round depends on."""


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


class Unsupported(TooLarge):
    """The variant or the kind of network is one that only the plain model knows."""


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

    support: ClassVar[Support] = SUPPORT
    kinds: ClassVar[tuple[type[Network], ...]] = (Network,)

    def __init__(self, network: Network, start: Routing, variant: Variant, budget: Budget) -> None:
        kind = type(network)
        if unknown := variant.beyond(self.support) or (kind not in self.kinds and f"a {kind.__name__}"):
            raise Unsupported(f"the exact method does not support {unknown}")
        self.network, self.variant, self.budget = network, variant, budget
        self.names = (*network.nodes, network.sink)
        self.sink = len(network.nodes)
        self.orders = factorial(self.sink)
        self._numbers = Numbering[Control]()
        self.controls = self._numbers.met
        self._index = {name: node for node, name in enumerate(self.names)}
        self._watched = self._mask(network.everyone if callable(variant.validity) else (*network.watched, network.sink))
        self._views = [self._views_of(name) for name in network.nodes]
        self._no_arcs: Hops = tuple(range(self.sink))
        self._places = range(network.n * (variant.ttl or 1))
        budget.spend(self._places.stop)
        self.moves = cache(self._moves)
        self._decided = cache(self._decide)
        self._believed = cache(self._path)
        self._verified = cache(self._real_beliefs)
        self._hopped = cache(self._hop)
        self._all_hopped = cache(self._hop_all)
        self._forwarded = cache(self._forward)
        hops = tuple(self._index[start.get(name, name)] for name in network.nodes)
        self._number(self._verified(hops), hops, 0)

    def clear(self, number: int) -> list[Node]:
        """The clear nodes of a control."""
        return [name for node, name in enumerate(self.names) if self._belief(self.controls[number].beliefs, node)]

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
        always = 0 if self.variant.forwarding == "in-sync" else -1  # the nodes that send before their activation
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
                    now_moved = moved and tuple(map(self._all_hopped(now_hops, now_done | always).__getitem__, moved))
                    key = now_done, now_beliefs, now_hops, now_moved
                    known = prefixes.get(key)
                    prefixes[key] = (known[0] + count, known[1]) if known else (count, (*order, node))
        return prefixes

    def _activate(self, node: int, beliefs: Beliefs, hops: Hops) -> tuple[Beliefs, Hops]:
        n, to, belief = self.network.n, node, 0
        for view in self._views[node]:
            to, clear = self._decided(node, hops[node], beliefs & view)
            if clear:
                belief = (beliefs >> to * n | 1 << node) & self._watched
                break
        beliefs ^= (beliefs >> node * n & self._watched ^ belief) << node * n
        return beliefs, hops if to == hops[node] else (*hops[:node], to, *hops[node + 1 :])

    def _hop_all(self, hops: Hops, senders: int) -> tuple[Place, ...]:
        """For each place, and last for `LOST`, where the hop that follows an activation leads."""
        arcs = [to if senders >> node & 1 else node for node, to in enumerate((*hops, self.sink))]
        return (*map(self._hopped, self._places, cycle(arcs)), LOST)

    def _number(self, beliefs: Beliefs, hops: Hops, unverified: int) -> int:
        return self._numbers[Control(beliefs, hops if self.variant.old_arcs_matter else self._no_arcs, unverified)]

    def _views_of(self, node: Node) -> list[Beliefs]:
        """The bits of the beliefs to show the node, in turn until it makes a choice. Fewer bits mean fewer questions.

        A list reads only its own nodes. A user's rule may read all, so it is shown one more neighbour at a time.
        """
        network, custom = self.network, callable(self.variant.validity)
        offers = (
            self._mask((network.sink, *(network.nodes if custom else filtered(network, node, to, self.variant))))
            << self._index[to] * network.n
            for to in network.rankings[node]
        )
        return list(accumulate(offers)) if custom else [sum(offers)]

    def _belief(self, beliefs: Beliefs, node: int) -> int:
        return beliefs >> node * self.network.n & self._watched

    def _mask(self, names: Iterable[Node]) -> int:
        return sum({1 << self._index[name] for name in names})

    # The rest asks the plain model, once for each question.

    def _decide(self, node: int, held: int, beliefs: Beliefs) -> tuple[int, bool]:
        """The node's next hop once it has activated, and whether it is then clear."""
        name = self.names[node]
        offers = ((to, self._belief(beliefs, self._index[to])) for to in self.network.rankings[name])
        paths = {to: self._believed(to, belief) for to, belief in offers if belief}
        routing = {name: self.names[held]} if held != node else {}
        activate(self.network, routing, paths, [name], self.variant)
        return self._index[routing.get(name, name)], name in paths

    def _path(self, owner: Node, belief: int) -> Path:
        """A path of the owner's that holds these nodes. No rule in `SUPPORT` reads their order."""
        path = Path(self.network.sink)
        for other, name in enumerate(self.network.nodes):
            if belief >> other & 1:
                path = Path(name, path)
        return path if owner == path.node else Path(owner, path)

    def _hop(self, place: Place, to: int) -> Place:
        """Where a packet is after one hop, if its node's next hop is `to`. One that has arrived stays at the sink."""
        age, node = divmod(place, self.network.n)
        routing = {self.names[node]: self.names[to]} if to != node else {}
        packet = hop(self.network, routing, Packets(frozenset({(self.names[node], age)})), set(), self.variant)
        return next(iter(self._places_of(packet)), self.sink)

    def _real_beliefs(self, hops: Hops) -> Beliefs:
        paths = real_paths(self.network, self._routing(hops))
        n = self.network.n
        return sum((self._mask(path) & self._watched) << self._index[name] * n for name, path in paths.items())

    def _forward(self, hops: Hops) -> Carry:
        self.budget.spend((FORWARDING_STEPS + (self.variant.hops or 0)) * len(self._places))
        routing, n = self._routing(hops), self.network.n
        unhindered = self.variant.hops is None and self.variant.ttl is None
        carry: list[tuple[Place, ...]] = []
        for age, node in (divmod(place, n) for place in self._places):
            if node == self.sink or (unhindered and self._belief(self._verified(hops), node)):
                carry.append(())
                continue
            packet = forward(self.network, routing, Packets(frozenset({(self.names[node], age)})), set(), self.variant)
            carry.append(self._places_of(packet))
        return tuple(carry)

    def _places_of(self, packet: Packets) -> tuple[Place, ...]:
        places = sorted(self._index[name] + age * self.network.n for name, age in packet.places)
        return (LOST,) if packet.lost else tuple(places)

    def _routing(self, hops: Hops) -> Routing:
        return {self.names[node]: self.names[hop] for node, hop in enumerate(hops) if hop != node}


_Prefixes: TypeAlias = dict[tuple[int, Beliefs, Hops, tuple[Place, ...]], tuple[int, tuple[int, ...]]]
"""From the nodes activated and the effect so far, to the number of prefixes that do it and one of them."""
