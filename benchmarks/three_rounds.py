"""Look for a Not-me network that no schedule serves in two rounds: python benchmarks/three_rounds.py [options].

A first order is *dead* if no second order then finishes the job. The search climbs the share of dead first orders,
from structured networks and from random ones. A share of 1 among all first orders would be a witness; the plain
model is then asked to confirm it. Finding none shows nothing.
"""

from __future__ import annotations

import argparse
import time
from itertools import permutations
from math import factorial
from random import Random

import numpy
from numba import njit

from routeproof.model import InputError, Network, Undecided, Variant
from routeproof.properties import DELIVERY, EQUILIBRIUM, Can, Case

SAMPLE = 30
"""First orders tried on each candidate. Only if all are dead are the others tried too."""

EVERY_ORDER_UP_TO = 9

# Node 0 is the sink. A node with no arc has itself as its hop; a path is a mask, and 0 if the node is opaque.


@njit
def activate(rankings, hops, paths, node):
    hops[node], paths[node] = node, 0
    for hop in rankings[node]:
        if hop >= 0 and paths[hop] and not paths[hop] >> node & 1:
            hops[node], paths[node] = hop, paths[hop] | 1 << node
            return


@njit
def verify(hops, paths):
    for origin in range(len(hops)):
        node, path = origin, 0
        while not path >> node & 1:
            path, node = path | 1 << node, hops[node]
        paths[origin] = path if node == 0 else 0


@njit
def stranded(hops, packets, done):
    """Where the packets are sure to be left, going by the arcs of the nodes that are done."""
    left = 0
    for node in range(1, len(hops)):
        if packets >> node & 1:
            seen = 0
            while done >> node & 1 and not seen >> node & 1:
                seen, node = seen | 1 << node, hops[node]
            while node and done >> node & 1 and not left >> node & 1:
                left, node = left | 1 << node, hops[node]
    return left


@njit
def restless(rankings, hops):
    """How many clear nodes would move if activated now, and how many nodes are opaque."""
    paths, moving, opaque = numpy.empty_like(hops), 0, 0
    verify(hops, paths)
    for node in range(1, len(hops)):
        hop, path = hops[node], paths[node]
        activate(rankings, hops, paths, node)
        moving, opaque = moving + (path != 0 and hops[node] != hop), opaque + (path == 0)
        hops[node], paths[node] = hop, path
    return moving, opaque


@njit
def can_finish(rankings, hops, paths, packets, done, stabilise, seen):
    """Whether some way of finishing this round delivers the packets or, if `stabilise`, ends in an equilibrium."""
    if stranded(hops, packets, done):
        return False
    if done == (1 << len(hops)) - 1:
        return not stabilise or restless(rankings, hops) == (0, 0)
    key = done
    for node in range(len(hops)):
        key = (key * 1_000_003 + paths[node]) * 31 + (hops[node] if done >> node & 1 else 0)
    if key in seen:
        return False
    seen.add(key)
    for node in range(1, len(hops)):
        if not done >> node & 1:
            before = hops[node], paths[node]
            activate(rankings, hops, paths, node)
            finishes = can_finish(rankings, hops, paths, packets, done | 1 << node, stabilise, seen)
            hops[node], paths[node] = before
            if finishes:
                return True
    return False


@njit
def score(rankings, start, orders, stabilise):
    """The share of these first orders that are dead, and as a tie-break how restless they leave the network."""
    everyone, dead, effort = (1 << len(start)) - 1, 0, 0.0
    known = {(0, 0): (False, 0)}
    for order in orders:
        hops, paths = start.copy(), start.copy()
        verify(hops, paths)
        for node in order:
            activate(rankings, hops, paths, node)
        packets = everyone if stabilise else stranded(hops, everyone, everyone)
        if restless(rankings, hops) == (0, 0) if stabilise else not packets:
            continue
        verify(hops, paths)
        outcome = 0
        for path in paths:
            outcome = outcome * 1_000_003 + path
        if (outcome, packets) not in known:
            seen = {numpy.int64(0)}
            is_dead = not can_finish(rankings, hops, paths, packets, numpy.int64(1), stabilise, seen)
            known[outcome, packets] = is_dead, len(seen)
        dead += known[outcome, packets][0]
        effort += numpy.log(known[outcome, packets][1]) + restless(rankings, hops)[0] ** 3
    return dead / len(orders), effort / len(orders)


def plain_case(rankings, start):
    name = "rabcdefghijklmnopq".__getitem__
    named = {name(node): list(map(name, ranking)) for node, ranking in enumerate(rankings) if node}
    routing = {name(node): name(hop) for node, hop in enumerate(start) if hop != node}
    return Case(Network("r", named, "not-me"), routing, Variant(filters="not-me"))


def structured(n, random):
    """Nested pairs (each node likes its own half of every block best), or a ring, all pointing at the sink."""
    others = [[other for other in range(1, n) if other != node] for node in range(n)]
    nested, steps = random.random() < 0.5, random.sample(range(n - 1), n - 1)

    def closeness(node, other):
        return ((node - 1) ^ (other - 1)).bit_length() + random.random() if nested else steps[(other - node) % (n - 1)]

    rankings = [[*sorted(others[node], key=lambda other: closeness(node, other)), 0] for node in range(1, n)]
    return [[], *rankings], [0] * n


def shuffled(n, random):
    rankings = [[*random.sample([o for o in range(1, n) if o != node], n - 2), 0] for node in range(1, n)]
    return [[], *rankings], [0] * n


def changed(rankings, start, random):
    rankings, start = [list(ranking) for ranking in rankings], list(start)
    for node in random.choices(range(1, len(start)), k=random.randint(1, 2)):
        hop = random.choice([other for other in range(len(start)) if other != node])
        if random.random() < 0.25:
            start[node] = random.choice([node, *rankings[node]])
            continue
        rankings[node] = [other for other in rankings[node] if other != hop]
        if random.random() < 0.85 or start[node] == hop:
            rankings[node].insert(random.randint(0, len(rankings[node])), hop)
    return rankings, start


def table_of(rankings):
    return numpy.array([ranking + [-1] * (len(rankings) - len(ranking)) for ranking in rankings])


def rate(rankings, start, orders, stabilise):
    try:
        plain_case(rankings, start)
    except InputError:  # some node has no path to the sink
        return -1.0, -1.0
    return score(table_of(rankings), numpy.array(start), orders, stabilise)


def climb(n, steps, random, every_order, stabilise):
    """One restart. When all sampled first orders are dead, some live ones join the sample."""
    orders = every_order[random.sample(range(len(every_order)), min(SAMPLE, len(every_order)))]
    best = random.choice([structured, shuffled])(n, random)
    best_score = rate(*best, orders, stabilise)
    for _ in range(steps):
        candidate = changed(*best, random)
        if (new_score := rate(*candidate, orders, stabilise)) >= best_score:
            best, best_score = candidate, new_score
        if best_score[0] == 1:
            blocks = numpy.array_split(every_order, max(1, len(every_order) // 20))
            live = next((b for b in random.sample(blocks, len(blocks)) if rate(*best, b, stabilise)[0] < 1), None)
            if live is None:
                break
            orders = numpy.concatenate([orders, live])
            best_score = rate(*best, orders, stabilise)
    return rate(*best, every_order, stabilise)[0], best


def check_against_the_plain_model(goal, stabilise):
    """On small networks `can_finish` must say what the plain model says of one round, both yes and no."""
    random, answers = Random(0), set()
    for _ in range(60):
        rankings, start = structured(5, random)
        case = plain_case(rankings, start)
        hops, paths = numpy.array(start), numpy.array(start)
        verify(hops, paths)
        answer = can_finish(table_of(rankings), hops, paths, 31, 1, stabilise, {0})
        assert answer == Can(goal, within=1)(case).holds, case
        answers.add(answer)
    assert answers == {True, False}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[7, 8, 9, 10], choices=range(3, 18), metavar="N")
    parser.add_argument("--aim", choices=["deliver", "stabilise"], default="deliver")
    parser.add_argument("--restarts", type=int, default=4)
    parser.add_argument("--steps", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=0)
    asked = parser.parse_args()
    stabilise = asked.aim == "stabilise"
    goal = EQUILIBRIUM if stabilise else DELIVERY
    check_against_the_plain_model(goal, stabilise)
    for n in asked.sizes:
        random, began = Random(f"{asked.seed}:{n}"), time.process_time()
        drawn = (random.sample(range(1, n), n - 1) for _ in range(20_000))
        orders = numpy.array(list(permutations(range(1, n)) if n <= EVERY_ORDER_UP_TO else drawn))
        share, best = max(climb(n, asked.steps, random, orders, stabilise) for _ in range(asked.restarts))
        case = plain_case(*best)
        print(f"n = {n}: {asked.restarts} climbs of {asked.steps:,} steps, {time.process_time() - began:.0f} s of CPU")
        print(f"  at most {share:.2%} dead among {len(orders):,} of the {factorial(n - 1):,} first orders, on")
        print(f"  {case.network} from {case.start}", flush=True)
        if share == 1:
            try:
                print(f"  the plain model: {Can(goal, within=2)(case).clause}")
            except Undecided as limit:
                print(f"  not confirmed: {limit}")


if __name__ == "__main__":
    main()
