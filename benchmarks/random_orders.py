"""The figures of docs/random-orders.md.

python benchmarks/random_orders.py ladder [PLOT.svg]    exact rounds with empty filters, and their plot
python benchmarks/random_orders.py strands              sampled rounds with Not-me filters
python benchmarks/random_orders.py hunt N STEPS         climb towards the slowest Not-me network on N nodes
"""

import sys
from contextlib import suppress
from math import log10
from pathlib import Path
from random import Random

from routeproof.model import InputError, Network, Variant
from routeproof.model.network import node_names
from routeproof.report.drawing.plots import Plot, Point, plot_file
from routeproof.search.network.exact_odds import packet_odds
from routeproof.search.network.limits import dynamics_within_limits
from routeproof.search.network.packet_chain import each_packet
from routeproof.search.network.sampled_odds import sampled_odds
from routeproof.search.studies.slow_families import ladder_bound, ladder_rounds, strands
from routeproof.search.witness.story import rankings

NOT_ME = Variant(filters="not-me")
RESTARTS = 4


def ladder(plot_path=None):
    rounds = {n: ladder_rounds(n) for n in (*range(3, 21), 25, 30, 40, 50)}
    for n, exact in rounds.items():
        print(f"n = {n}: {float(exact):.5g} rounds, {float(exact / ladder_bound(n)):.0f} times the bound")
    if plot_path:
        series = [
            ("exact", [Point(n, log10(rounds[n])) for n in range(3, 21)]),
            ("lower bound, on paper", [Point(n, log10(ladder_bound(n))) for n in range(7, 21)]),
        ]
        plot = Plot("Random orders on the ladder", "nodes", "log₁₀ of the expected rounds", series)
        Path(plot_path).write_text(plot_file(plot), encoding="utf-8")


def chain(n):
    nodes = node_names(n)
    return {node: [hop] for node, hop in zip(nodes, ("r", *nodes), strict=False)}


def sampled():
    def slowest(network, cutoff):
        odds = sampled_odds(network, {}, NOT_ME, seed=0, cutoff=cutoff, runs=100, why="")
        packet = max(odds.packets.values(), key=lambda each: each.rounds.value)
        mean = packet.rounds
        return f"{mean.value:.0f} ({mean.low:.0f} to {mean.high:.0f}; {packet.probability.value:.0%} by {cutoff})"

    for count, cutoff in ((10, 500), (20, 1000), (30, 2000), (45, 5000), (60, 10_000)):
        network = strands(count, layers=1, width=1, tail=12)
        in_a_chain = slowest(Network("r", chain(network.n), "not-me"), network.n)
        print(f"{count} strands, n = {network.n}: {slowest(network, cutoff)}; a chain: {in_a_chain}", flush=True)


def exact_rounds(lists, start):
    dynamics = dynamics_within_limits(Network("r", lists, "not-me"), start, NOT_ME)
    return max(packet.expected_rounds for packet in packet_odds(each_packet(dynamics)))


def changed(lists, start, random):
    """One to three changes: an arc comes or goes or moves in its ranking, or the start takes or drops one."""
    lists, start = dict(lists), dict(start)
    for node in random.choices(sorted(lists), k=random.randint(1, 3)):
        hop = random.choice([other for other in (*lists, "r") if other != node])
        others = [other for other in lists[node] if other != hop]
        if random.random() < 0.6:
            others.insert(random.randint(0, len(others)), hop)
        lists[node] = others[:3] or [hop]
        start[node] = random.choice([None, start.get(node), *lists[node]])
    return lists, {node: hop for node, hop in start.items() if hop in lists[node]}


def hunt(n, steps):
    """Each climb begins at the chain with no arcs, and accepts a slightly faster network early on."""
    n, steps = int(n), int(steps)
    first = (exact_rounds(chain(n), {}), chain(n), {})
    best, random = first, Random(0)
    for _ in range(RESTARTS):
        current = first
        for left in range(steps // RESTARTS, 0, -1):
            with suppress(InputError):  # some node has lost its path to the sink
                lists, start = changed(*current[1:], random)
                rounds = exact_rounds(lists, start)
                if rounds >= current[0] - random.expovariate(1) * 0.2 * left * RESTARTS / steps:
                    current = (rounds, lists, start)
                    best = max(best, current, key=lambda found: found[0])
    rounds, lists, start = best
    print(
        f"n = {n}: a chain takes {first[0]} ≈ {float(first[0]):.4f}, the slowest found {rounds} ≈ {float(rounds):.4f}"
    )
    print(rankings(Network("r", lists)), "from", " ".join(f"{node}→{hop}" for node, hop in start.items()) or "no arcs")


if __name__ == "__main__":
    parts = {"ladder": ladder, "strands": sampled, "hunt": hunt}
    sys.exit(parts[sys.argv[1]](*sys.argv[2:]) if parts.keys() & sys.argv[1:2] else __doc__)
