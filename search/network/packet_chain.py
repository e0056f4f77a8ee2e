"""The Markov decision process that some packets go through under uniformly random orders.

One step is one round. The adversary first puts each packet somewhere on the cycle where the last round left it,
knowing all that has happened; only then is the round's order drawn. Where packets make a set number of hops it
never has a choice, and the process is a Markov chain.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, combinations_with_replacement, islice, product
from typing import TypeAlias

from .dynamics import LOST, Dynamics, Place
from .numbering import Numbering

Whereabouts: TypeAlias = tuple[tuple[Place, ...], ...]
"""For each undelivered packet, the places where the adversary may put it. Sorted, as packets are alike."""

Action: TypeAlias = tuple[tuple[int, int], ...]
"""Pairs of a next state and the number of orders that lead to it."""

DELIVERED, EXPIRED = 0, 1
"""The two states that are never left: every packet has arrived, or one has outlived its time to live."""


@dataclass(frozen=True)
class Process:
    orders: int
    starts: tuple[int, ...]
    choices: tuple[tuple[int, ...], ...]
    """For each state, the numbers of the actions that the adversary may take."""
    actions: tuple[Action, ...]
    states: tuple[tuple[int, Whereabouts], ...]
    """What each state stands for: the number of a control, and the packets."""


def each_packet(dynamics: Dynamics) -> Process:
    """One packet by itself, with a start for each origin."""
    return _explore(dynamics, [((node,),) for node in range(dynamics.sink)])


def all_packets(dynamics: Dynamics) -> Process:
    """Every packet together. Those at one node must be counted, because the adversary can part them later."""
    return _explore(dynamics, [tuple((node,) for node in range(dynamics.sink))])


def _explore(dynamics: Dynamics, starts: Iterable[Whereabouts]) -> Process:
    states = Numbering[tuple[int, Whereabouts]]((0, ()), (0, ((LOST,),)))
    placed = Numbering[tuple[int, tuple[Place, ...]]]((0, ()), (0, (LOST,)))
    choices: list[tuple[int, ...]] = [(DELIVERED,), (EXPIRED,)]
    actions: list[Action] = [((DELIVERED, dynamics.orders),), ((EXPIRED, dynamics.orders),)]

    def state(control: int, packets: Whereabouts) -> int:
        if not packets or packets[0] == (LOST,):
            return EXPIRED if packets else DELIVERED
        return states[control, packets]

    def action(control: int, places: tuple[Place, ...]) -> int:
        dynamics.budget.spend(1)
        if (number := placed[control, places]) == len(actions):
            outcomes: Counter[int] = Counter()
            dynamics.budget.spend(len(dynamics.moves(control)))
            for orders, _, after, carry in dynamics.moves(control):
                outcomes[state(after, tuple(sorted(filter(None, map(carry.__getitem__, places)))))] += orders
            actions.append(tuple(outcomes.items()))
        return number

    first = tuple(state(0, packets) for packets in starts)
    for control, packets in islice(states.met, len(choices), None):
        choices.append(tuple(action(control, places) for places in _placements(packets)))
    return Process(dynamics.orders, first, tuple(choices), tuple(actions), tuple(states))


def _placements(packets: Whereabouts) -> Iterator[tuple[Place, ...]]:
    spreads = (combinations_with_replacement(places, count) for places, count in Counter(packets).items())
    return (tuple(sorted(chain.from_iterable(spread))) for spread in product(*spreads))
