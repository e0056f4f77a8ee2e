"""The network, start and packet that random orders serve worst: every class is screened, and the best are solved."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import islice
from math import inf, isclose

from ...model import Network, Node, Routing, Variant
from ...properties.bounds import FilterClass
from ..engines.exhaustive import networks
from ..network.limits import dynamics_within_limits
from ..network.packet_chain import each_packet
from ..result import EngineFault
from ..runtime.session import Session
from .worst_cases import WorstRandom

MARGIN = 1e-6
"""Every network that screens this close to the top is solved exactly. Rounding errors are far smaller."""


def worst_random(filters: FilterClass, n: int, session: Session) -> WorstRandom:
    shards = min(session.workers.jobs, 8) if n > 4 else 1
    screened = dict(session.run(partial(_screen, filters, n, shard, shards) for shard in range(shards)))
    leaders = [leader for _, some in screened.values() for leader in some]
    classes = sum(count for count, _ in screened.values())
    return session.call(partial(_solve, filters, _near_the_top(leaders), classes))


def _screen(filters: FilterClass, n: int, shard: int, shards: int) -> tuple[int, list[tuple[float, Network, Routing]]]:
    from ..kernels.screening import Screen

    screen, count = Screen(n), 0
    leaders: list[tuple[float, Network, Routing]] = []
    for cut in islice(networks(n, Variant(filters=filters)), shard, None, shards):
        rounds, start = screen.slowest(_with_arcs_below_the_sink(cut, lambda node, hop: True))
        count += 1
        if not leaders or rounds >= leaders[0][0] - MARGIN:
            leaders = _near_the_top([*leaders, (rounds, cut, start)])
    return count, leaders


def _near_the_top(screened: list[tuple[float, Network, Routing]]) -> list[tuple[float, Network, Routing]]:
    ranked = sorted(screened, key=lambda entry: -entry[0])
    return [entry for entry in ranked if entry[0] >= ranked[0][0] - MARGIN]


def _with_arcs_below_the_sink(cut: Network, wanted: Callable[[Node, Node], bool]) -> Network:
    """No node ever chooses what it ranks below the sink, but a start may use such an arc."""
    rankings = {node: list(ranking) for node, ranking in cut.rankings.items()}
    for node, ranking in rankings.items():
        if cut.sink in ranking:
            ranking += [hop for hop in cut.nodes if hop != node and hop not in ranking and wanted(node, hop)]
    return Network(cut.sink, rankings, cut.describe_filters())


def _solve(filters: FilterClass, leaders: list[tuple[float, Network, Routing]], classes: int) -> WorstRandom:
    """The slowest in exact fractions; of equals, the one with the fewest arcs, whatever the number of shards."""
    from ..network.exact_odds import packet_odds

    solved: list[WorstRandom] = []
    for screened, cut, start in leaders:
        network = _with_arcs_below_the_sink(cut, lambda node, hop, start=start: start.get(node) == hop)
        odds = packet_odds(each_packet(dynamics_within_limits(network, start, Variant(filters=filters))))
        rounds = [packet.expected_rounds or inf for packet in odds]
        if not isclose(max(rounds), screened, abs_tol=MARGIN / 10):
            raise EngineFault(f"screening gives {screened} rounds on {network}, but the exact figure is {max(rounds)}")
        origin = rounds.index(max(rounds))
        slowest = odds[origin].expected_rounds
        solved.append(WorstRandom(filters, network.n, network, start, network.nodes[origin], slowest, classes))
    return min(solved, key=lambda worst: (-(worst.expected_rounds or inf), worst.network.arcs, repr(worst.network)))
