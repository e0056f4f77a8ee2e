# pyright: reportUnknownMemberType=false, reportUnknownVariableType=false, reportUnknownArgumentType=false
"""The adversary's best play against random orders, in exact fractions.

Each figure is optimised by itself: the least probability of delivery, the most expected rounds, and for each t
the least probability that every packet has arrived by round t.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence, Set
from fractions import Fraction
from typing import TypeAlias

import networkx
import numpy
from flint import fmpq, fmpq_mat

from .answers import ExactOdds, PacketOdds
from .dynamics import Dynamics, TooLarge
from .packet_chain import DELIVERED, Process, all_packets

MAX_UNKNOWNS = 1500
"""The most states in one strongly connected component, which are solved for together."""

Prefer: TypeAlias = Callable[..., int]
"""`min` or `max`: what the adversary wants of a figure."""


def exact_odds(dynamics: Dynamics, process: Process, horizon: int) -> ExactOdds:
    """From the process of each packet. Raises `TooLarge` past the dynamics' budget or `MAX_UNKNOWNS`."""
    together = all_packets(dynamics)
    packets = dict(zip(dynamics.network.nodes, packet_odds(process), strict=True))
    return ExactOdds(packets, arrived_by(together, horizon), len(process.states))


def packet_odds(process: Process) -> list[PacketOdds]:
    """For each of the process's starts."""
    graph: networkx.DiGraph[int] = networkx.DiGraph()
    for state, choices in enumerate(process.choices):
        graph.add_edges_from((state, after) for choice in choices for after, _ in process.actions[choice])
    trapped = _trapped(process)
    at_risk: set[int] = set().union(*networkx.bfs_layers(graph.reverse(copy=False), list(trapped)))
    safe = set(graph) - at_risk
    probability = dict.fromkeys(trapped, fmpq(0)) | dict.fromkeys(safe, fmpq(1))
    rounds = {DELIVERED: fmpq(0)}
    # The adversary can stay for ever only among trapped states, so every system below has exactly one solution.
    for component in _last_first(graph, at_risk - trapped):
        _solve(process, component, probability, cost=0, prefer=min)
    for component in _last_first(graph, safe - {DELIVERED}):
        _solve(process, component, rounds, cost=1, prefer=max)
    return [
        PacketOdds(_fraction(probability[start]), _fraction(rounds[start]) if start in safe else None)
        for start in process.starts
    ]


def arrived_by(process: Process, horizon: int) -> tuple[Fraction, ...]:
    """The least probability of delivery from the first start within 1, 2, … rounds; it stops early at certainty."""
    # Of the ordersᵗ sequences of t orders, how many deliver.
    delivering = [int(state == DELIVERED) for state in range(len(process.states))]
    found: list[Fraction] = []
    while len(found) < horizon and found[-1:] != [1]:
        by_action = [sum(orders * delivering[after] for after, orders in action) for action in process.actions]
        delivering = [min(map(by_action.__getitem__, choices)) for choices in process.choices]
        found.append(Fraction(delivering[process.starts[0]], process.orders ** (len(found) + 1)))
    return tuple(found)


def _trapped(process: Process) -> set[int]:
    """The states from which the adversary can keep the packet from the sink whatever the orders."""
    trapped = set(range(len(process.states))) - {DELIVERED}
    while True:
        stays = [all(after in trapped for after, _ in action) for action in process.actions]
        escaping = {state for state in trapped if not any(stays[choice] for choice in process.choices[state])}
        if not escaping:
            return trapped
        trapped -= escaping


def _last_first(graph: networkx.DiGraph[int], states: Set[int]) -> list[list[int]]:
    """The strongly connected components of the states, each after all those that it leads to."""
    condensed = networkx.condensation(graph.subgraph(states).copy())
    components = [sorted(condensed.nodes[name]["members"]) for name in networkx.topological_sort(condensed)]
    if (largest := max(map(len, components), default=0)) > MAX_UNKNOWNS:
        raise TooLarge(f"the odds need {largest:,} simultaneous equations, and the limit is {MAX_UNKNOWNS:,}")
    return components[::-1]


def _solve(process: Process, component: Sequence[int], values: dict[int, fmpq], *, cost: int, prefer: Prefer) -> None:
    """Add the component's values by policy iteration, which ends only when no action is exactly better."""
    rows = {state: row for row, state in enumerate(component)}
    choices = [process.choices[state] for state in component]
    # An action is worth (outside + inside · the component's values) / orders.
    inside: dict[int, list[tuple[int, int]]] = {}
    outside: dict[int, fmpq] = {}
    for choice in {choice for options in choices for choice in options}:
        action = process.actions[choice]
        inside[choice] = [(rows[after], orders) for after, orders in action if after in rows]
        leaving = (orders * values[after] for after, orders in action if after not in rows)
        outside[choice] = sum(leaving, fmpq(cost * process.orders))

    def equations(policy: Sequence[int]) -> list[list[int]]:
        matrix = [[0] * len(rows) for _ in rows]
        for row, choice in enumerate(policy):
            matrix[row][row] = process.orders
            for column, orders in inside[choice]:
                matrix[row][column] -= orders
        return matrix

    policy = [options[0] for options in choices]
    if len(component) > 1 and process.orders < 2**53:
        # Floating point only picks the first policy to try, which usually spares all but one exact solution.
        rough = {choice: float(_fraction(value)) for choice, value in outside.items()}
        for _ in range(10):
            guess = numpy.linalg.solve(equations(policy), [rough[choice] for choice in policy]).tolist()
            worth = {one: round(sum((n * guess[at] for at, n in inside[one]), rough[one]), 6) for one in inside}
            previous, policy = policy, [prefer(options, key=worth.get) for options in choices]
            if policy == previous:
                break
    while True:
        solution = fmpq_mat(equations(policy)).solve(fmpq_mat([[outside[choice]] for choice in policy])).entries()
        exact = {choice: sum((n * solution[at] for at, n in inside[choice]), outside[choice]) for choice in inside}
        # A tie keeps the current action, so the iteration cannot go round in circles.
        better = [prefer(held, *options, key=exact.get) for held, options in zip(policy, choices, strict=True)]
        if better == policy:
            values.update(zip(component, solution, strict=True))
            return
        policy = better


def _fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))
