"""Families of networks on which random orders deliver slowly. docs/random-orders.md has the arguments."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from math import factorial

from ...model import InputError, Network, Node, Routing
from ..network.exact_odds import MAX_UNKNOWNS, packet_odds
from ..network.packet_chain import DELIVERED, EXPIRED, Action, Process

SINK = "r"


def ladder(n: int) -> tuple[Network, Routing]:
    """With empty filters: the path v1 → v2 → … → r as the start, and arcs back that every node prefers."""
    _check_size(n)
    nodes = [f"v{number}" for number in range(1, n)]
    start = dict(pairwise((*nodes, SINK)))
    rankings = {node: ["v1", start[node]] for node in nodes}
    return Network(SINK, {**rankings, "v1": ["v2"], nodes[-1]: [*nodes[:-1], SINK]}), start


def ladder_bound(n: int) -> Fraction:
    """The lower bound on `ladder_rounds` that is argued on paper."""
    _check_size(n)
    return Fraction(factorial(n - 2), 2 ** (n - 1))


def ladder_rounds(n: int) -> Fraction:
    """The expected rounds of any one packet of the ladder against the adversary, as `analyse` would give them.

    The orders are counted and not played, which leaves about n²/2 states: the lowest clear node, with the packet's
    node or cycle.
    """
    _check_size(n)
    if (n - 1) * (n + 2) // 2 > MAX_UNKNOWNS:
        raise InputError(f"the ladder of {n} nodes needs more than {MAX_UNKNOWNS:,} simultaneous equations")
    top, orders = n - 1, factorial(n - 1)
    # With nothing clear, the lowest clear node is the sink, n. A cycle is always a run of consecutive nodes.
    states = [(n, range(1, 3))]
    numbers, actions = {states[0]: 2}, dict[tuple[int, int], int]()
    moves: list[Action] = [((DELIVERED, orders),), ((EXPIRED, orders),)]
    choices: list[tuple[int, ...]] = [(DELIVERED,), (EXPIRED,)]

    def number(state: tuple[int, range]) -> int:
        if state not in numbers:
            numbers[state] = len(states) + 2
            states.append(state)
        return numbers[state]

    def action(lowest: int, packet: int) -> int:
        if (lowest, packet) not in actions:
            outcomes: Counter[int] = Counter()
            for chance, reached, cycle in _ladder_round(top, lowest):
                ends = cycle if packet >= reached else range(packet, packet + 1)
                outcomes[number((n if cycle else reached, ends)) if ends else DELIVERED] += int(chance * orders)
            actions[lowest, packet] = len(moves)
            moves.append(tuple(outcomes.items()))
        return actions[lowest, packet]

    for lowest, places in states:
        choices.append(tuple(action(lowest, packet) for packet in places))
    described = tuple((lowest, (tuple(places),)) for lowest, places in [(0, range(0))] * 2 + states)
    [odds] = packet_odds(Process(orders, (2,), tuple(choices), tuple(moves), described))
    assert odds.expected_rounds is not None
    return 1 + odds.expected_rounds  # whatever its order, round 1 leaves every packet on the cycle of v1 and v2


def _ladder_round(top: int, lowest: int) -> Iterator[tuple[Fraction, int, range]]:
    """Each outcome's chance, the lowest node that then has an arc, and the cycle, which is empty if `top` takes r.

    The nodes from `lowest` up are clear. Each below takes its arc onwards if all between have gone in turn.
    """
    if lowest > top:
        for run in range(1, top + 1):
            longer = Fraction(run < top, factorial(run + 1))
            yield Fraction(1, factorial(run)) - longer, lowest - run, range(0)
        return

    def closed_by_top(choice: int) -> range:
        return range(choice, top + 1) if choice < top else range(0)

    opaque = lowest - 1
    for run in range(opaque):
        for before_top in range(run + 1):
            longer = Fraction(1 + (before_top == run), factorial(run + 2))
            yield Fraction(1, factorial(run + 1)) - longer, lowest - run, closed_by_top(lowest - before_top)
    # The run reaches v1. The lowest clear node that goes after it takes it, unless v1 goes last of all.
    for earlier in range(top - lowest + 1):
        chance = Fraction(opaque, opaque + earlier) - Fraction(opaque, opaque + earlier + 1)
        yield chance / factorial(opaque), 1, range(1, lowest + earlier + 1)
    for before_top in range(opaque):
        yield Fraction(1, top * factorial(opaque)), 1, closed_by_top(lowest - before_top)


def strands(count: int, *, layers: int, width: int, tail: int) -> Network:
    """With Not-me filters: strands from a root xi out to an end di. Each root prefers every other end to the sink.

    A node of a strand ranks the whole layer before it. The path of nodes t1, t2, … hangs from x1.
    """
    if count < 2 or width < 1 or min(layers, tail) < 0:
        raise InputError("there must be 2 strands or more, a width of 1 or more, and no negative length")
    rankings: dict[Node, list[Node]] = {}
    for i in range(1, count + 1):
        rankings[f"x{i}"] = [*(f"d{(i + step) % count + 1}" for step in range(count - 1)), SINK]
        middle = ([f"c{i}_{layer}_{place}" for place in range(1, width + 1)] for layer in range(1, layers + 1))
        for inner, outer in pairwise([[f"x{i}"], *middle, [f"d{i}"]]):
            rankings |= dict.fromkeys(outer, inner)
    hanging = pairwise(["x1", *(f"t{number}" for number in range(1, tail + 1))])
    return Network(SINK, {**rankings, **{outer: [inner] for inner, outer in hanging}}, "not-me")


def _check_size(n: int) -> None:
    if type(n) is not int or n < 3:
        raise InputError(f"a ladder has 3 nodes or more, not {n!r}")
