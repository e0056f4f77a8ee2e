"""How the cost of a round grows with the network, and what `run` takes on a CAIDA file.

    python benchmarks/scale.py [--arcs 20000] [--caida FILE --sink AS]

The peer of each round is the same round on a tenth of the arcs, by time and by function calls. Beside them stands
the time ratio of networkx's breadth-first search on the same two graphs. That search is linear, so whatever it has
above ten is the price of outgrowing the processor's caches.
Exits with 1 if a round grows more than `WORST_GROWTH` times, or a CAIDA run fails to deliver within its limits.
"""

from __future__ import annotations

import argparse
import cProfile
import gc
import os
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import product
from random import Random
from statistics import median

import networkx

from routeproof.model import Network, Routing, to_networkx
from routeproof.model.formats.files import NetworkFile
from routeproof.search.network.run import play
from routeproof.search.runtime.session import Session

WORST_GROWTH = 30
"""Linear growth gives 10 and quadratic growth 100; this is halfway, by ratio."""

CAIDA_SECONDS, CAIDA_MEGABYTES = 60, 2000
SCHEDULERS = ("coordinate", "fair-stabilise", "random")
FILTERS = ("empty", "not-me")


def chain(arcs: int) -> Network:
    """A line whose nodes prefer the way that leads from the sink, so that paths are as long as they can be."""
    last = arcs // 2
    return Network("0", {str(i): [str(j) for j in (i + 1, i - 1) if j <= last] for i in range(1, last + 1)})


def cycle_chain(arcs: int) -> Network:
    """Pairs that like each other best, then the pair before. A blue pair turns the next blue, one sweep later."""
    rankings = {"a0": ["b0", "r"], "b0": ["a0"]}
    for i in range(1, arcs // 4):
        rankings |= {f"a{i}": [f"b{i}", f"a{i - 1}", "r"], f"b{i}": [f"a{i}"]}
    return Network("r", rankings)


def hubs(arcs: int) -> Network:
    """Preferential attachment, which gives a few nodes a huge degree as in the Internet, with random rankings."""
    graph, random = networkx.barabasi_albert_graph(arcs // 8, 4, seed=0), Random(0)
    return Network("0", {str(v): random.sample([str(w) for w in graph[v]], len(graph[v])) for v in graph if v})


def starts(network: Network) -> dict[str, Routing]:
    """`one arc` makes a single node clear, which is when Coordinate needs many sweeps."""
    return {
        "empty": {},
        "spanning": network.shortest_tree,
        "one arc": dict([next(iter(network.shortest_tree.items()))]),
    }


def one_round(loaded: NetworkFile, scheduler: str) -> None:
    """All that `run` does for a round: play it, and ask whether the run has repeated or come to rest."""
    with Session() as session:
        play(loaded, session, scheduler=scheduler, limit=1)


def calls(work: Callable[[], object]) -> int:
    """Function calls, built-in ones included: a measure of work that is the same on every machine."""
    with cProfile.Profile() as profile:
        work()
    return sum(entry.callcount for entry in profile.getstats())


def cpu_seconds(work: Callable[[], object], repeats: int) -> float:
    times: list[float] = []
    for _ in range(repeats):
        gc.collect()
        began = time.process_time()
        work()
        times.append(time.process_time() - began)
    return min(times)


def growth(arcs: int, repeats: int) -> bool:
    print(f"One round on about {arcs:,} and {10 * arcs:,} arcs: CPU seconds, the best of {repeats}, then ratios\n")
    print(f"{'network':12} {'filters':8} {'scheduler':15} {'start':9}   small   large   time  calls    BFS")
    ratios: dict[str, list[float]] = {"time": [], "calls": []}
    for family in (chain, cycle_chain, hubs):
        pair = family(arcs), family(10 * arcs)
        short, long = (
            cpu_seconds(partial(networkx.shortest_path_length, to_networkx(one), target=one.sink), 5) for one in pair
        )
        for filters in FILTERS:
            networks = [one.with_filters(filters) for one in pair]
            for scheduler, start in product(SCHEDULERS, starts(pair[0])):
                rounds = [partial(one_round, NetworkFile(one, starts(one)[start]), scheduler) for one in networks]
                small, large = (cpu_seconds(work, repeats) for work in rounds)
                ratios["time"].append(large / small)
                ratios["calls"].append(calls(rounds[1]) / calls(rounds[0]))
                case = f"{family.__name__:12} {filters:8} {scheduler:15} {start:9} {small:7.3f} {large:7.3f}"
                print(f"{case} {large / small:6.1f} {ratios['calls'][-1]:6.1f} {long / short:6.1f}", flush=True)
    print()
    for name, values in ratios.items():
        print(f"{name} ratio: least {min(values):.1f}, median {median(values):.1f}, most {max(values):.1f}")
    return max(*ratios["time"], *ratios["calls"]) <= WORST_GROWTH


def caida(path: str, sink: str) -> bool:
    print(f"\n`routeproof run` on {os.path.basename(path)} with sink {sink}, as a whole process\n")
    print(f"{'scheduler':15} {'filters':8} {'wall s':>7} {'CPU s':>7} {'MB':>6}  outcome")
    passed = True
    for scheduler, filters in product(("coordinate", "fair-stabilise"), FILTERS):
        flags = ["--sink", sink, "--scheduler", scheduler, "--filters", filters]
        began = time.monotonic()
        with subprocess.Popen(
            [sys.executable, "-m", "routeproof.cli", "run", path, *flags], stdout=subprocess.PIPE, text=True
        ) as process:
            outcome = process.stdout.read().strip().rpartition("\n")[2]
            _, _, usage = os.wait4(process.pid, 0)
        wall, megabytes = time.monotonic() - began, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
        print(
            f"{scheduler:15} {filters:8} {wall:7.1f} {usage.ru_utime + usage.ru_stime:7.1f} {megabytes:6.0f}  {outcome}"
        )
        passed &= outcome.startswith("Every packet") and wall <= CAIDA_SECONDS and megabytes <= CAIDA_MEGABYTES
    return passed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--arcs", type=int, default=20_000, help="of the smaller networks; 0 skips this part")
    parser.add_argument("--repeats", type=int, default=2)
    parser.add_argument("--caida", metavar="FILE", help="an AS-relationship file")
    parser.add_argument("--sink", metavar="AS", default="174")
    arguments = parser.parse_args()
    # CAIDA comes first: a child's peak memory is never reported as less than its parent's was when it forked.
    passed = caida(arguments.caida, arguments.sink) if arguments.caida else True
    if arguments.arcs:
        print()
        passed &= growth(arguments.arcs, arguments.repeats)
    sys.exit(not passed)


if __name__ == "__main__":
    main()
