"""Random orders on a network too large to solve: seeded runs, and confidence intervals.

No sample can find the adversary's best play. A packet counts here as delivered only once it has arrived from
every place where it might have been put, as if the adversary foresaw the orders, which errs against delivery.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from math import sqrt
from statistics import NormalDist
from typing import TypeAlias

import numpy

from ...model import Network, Node, Routing, Undecided, Variant, play_round, start_state
from ..kernels.large_runs import Numbers, arrivals, flatten, unsupported
from .answers import Estimate, PacketEstimates, SampledOdds

FEWEST_RUNS, MOST_RUNS = 30, 10_000
STEPS = 500_000_000
"""Between those numbers of runs, as many are played as a trial run suggests will fit in this many steps."""

MOST_STEPS_A_RUN = 4 * STEPS
PLAIN_NODES = 40
PLAIN_STEPS = 2_000
"""The plain model plays the variants that are not compiled, and is charged this much for each activation."""

_Z = NormalDist().inv_cdf(0.975)

Player: TypeAlias = Callable[[Numbers, int], tuple[Numbers, int]]
"""As `large_runs.arrivals`, on one network."""


def sampled_odds(
    network: Network, start: Routing, variant: Variant, *, seed: int, cutoff: int, runs: int | None, why: str
) -> SampledOdds:
    """Raises `Undecided` if even sampling is out of reach."""
    play = _player(network, start, variant)
    generator = numpy.random.default_rng([abs(seed), seed < 0])
    in_turn = numpy.tile(numpy.arange(len(network.nodes), dtype=numpy.int32), (cutoff, 1))
    # The trial run is thrown away, so that the number of runs is independent of what they show.
    _, steps = play(generator.permuted(in_turn, axis=1), MOST_STEPS_A_RUN)
    if runs is None and steps > MOST_STEPS_A_RUN:
        raise Undecided(f"one run takes over {MOST_STEPS_A_RUN:,} steps; lower --horizon, or insist with --samples")
    runs = runs or max(FEWEST_RUNS, min(MOST_RUNS, STEPS // (steps + 10 * in_turn.size)))
    arrived, total, squares = numpy.zeros((3, len(network.nodes)), numpy.int64)
    finished = numpy.zeros(cutoff + 2, numpy.int64)
    for _ in range(runs):
        arrival, _ = play(generator.permuted(in_turn, axis=1), 2**62)
        rounds = numpy.minimum(arrival, cutoff).astype(numpy.int64)
        arrived += arrival <= cutoff
        total += rounds
        squares += rounds * rounds
        finished[arrival.max()] += 1
    packets = {
        node: PacketEstimates(proportion(count, runs), mean(summed, squared, runs, cutoff))
        for node, count, summed, squared in zip(
            network.nodes, arrived.tolist(), total.tolist(), squares.tolist(), strict=True
        )
    }
    by_round: list[int] = finished.cumsum().tolist()[1 : cutoff + 1]
    by_round = by_round[: by_round.index(runs) + 1] if runs in by_round else by_round
    all_arrived_by = tuple(proportion(count, runs) for count in by_round)
    return SampledOdds(packets, all_arrived_by, runs, seed, cutoff, _note(why, variant))


def proportion(successes: int, runs: int) -> Estimate:
    """Wilson's interval, which keeps a width when every run agrees."""
    centre = (successes + _Z**2 / 2) / (runs + _Z**2)
    reach = _Z * sqrt(successes * (runs - successes) / runs + _Z**2 / 4) / (runs + _Z**2)
    return Estimate(successes / runs, centre - reach if successes else 0.0, centre + reach if successes < runs else 1.0)


def mean(total: int, squares: int, runs: int, cutoff: int) -> Estimate:
    """The normal approximation, for rounds from 1 to `cutoff`."""
    reach = _Z * sqrt((runs * squares - total**2) / (runs - 1)) / runs
    return Estimate(total / runs, max(1.0, total / runs - reach), min(float(cutoff), total / runs + reach))


def plain_arrivals(
    network: Network, start: Routing, variant: Variant, orders: Numbers, most_steps: int
) -> tuple[Numbers, int]:
    """As `large_runs.arrivals`, by playing the orders on the plain model once for each packet."""
    arrival, steps = numpy.full(len(network.nodes), len(orders) + 1, numpy.int32), 0
    named: list[list[Node]] = numpy.array(network.nodes, object)[orders].tolist()
    for position, origin in enumerate(network.nodes):
        state = start_state(network, start, packets=[origin])
        for played, order in enumerate(named, start=1):
            state = play_round(network, state, order, variant).after
            steps += PLAIN_STEPS * len(order)
            if state.packets.delivered:
                arrival[position] = played
            if not state.packets.places or steps > most_steps:
                break
    return arrival, steps


def _player(network: Network, start: Routing, variant: Variant) -> Player:
    if not (unknown := unsupported(network, variant)):
        return partial(arrivals, flatten(network, start, variant))
    if network.n > PLAIN_NODES:
        raise Undecided(f"{unknown} needs the plain model, which is sampled only up to {PLAIN_NODES} nodes")
    return partial(plain_arrivals, network, start, variant)


def _note(why: str, variant: Variant) -> str:
    note = f"Sampled, because {why}."
    if variant.packets == "adversary" and variant.hops is None:
        note += (
            " These are not the adversary's best: a packet counts as delivered only once it has arrived from "
            "everywhere on each cycle that it met, which errs against delivery."
        )
    return note
