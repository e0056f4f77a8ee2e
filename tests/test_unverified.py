"""docs/unverified.md: its candidate scheduler, and each step of its argument."""

from itertools import pairwise
from pathlib import Path
from random import Random

import pytest

from routeproof.model import Network, Variant, activate, play_round, start_state
from routeproof.model.network import node_names
from routeproof.model.paths import Path as Route
from routeproof.search import check

EXAMPLE = Path(__file__).parents[1] / "examples" / "unverified" / "shortest_first.py"
UNVERIFIED = Variant(filters="not-me", verify=0)


@pytest.mark.parametrize(("name", "n"), [("converges", 4), ("recovers", 3)])
def test_shortest_first_on_small_networks(name, n):
    assert check(f"{EXAMPLE}:{name}", engine="lazy", max_n=n, jobs=1).verdict == "holds"


def stale_states(count):
    """Networks in which every node ranks the sink, each after two rounds from a tree."""
    random = Random(0)
    for _ in range(count):
        nodes = node_names(random.randint(4, 8))
        others = {v: [w for w in nodes if w != v] for v in nodes}
        network = Network("r", {v: [*random.sample(others[v], random.randint(1, 2)), "r"] for v in nodes}, "not-me")
        state = start_state(network, dict.fromkeys(nodes, "r"))
        for _ in range(2):
            state = play_round(network, state, random.sample(nodes, len(nodes)), UNVERIFIED).after
        yield network, dict(state.routing), dict(state.paths), random


def strays(network, paths, node):
    """For each path that holds the node without its first choice next: how far along it is."""
    first = network.rankings[node][0]
    return [at for path in paths.values() for at, (v, w) in enumerate(pairwise(path)) if v == node and w != first]


def test_a_lock_lasts_and_stray_paths_move_on():
    locked = moved_on = 0
    for network, routing, paths, random in stale_states(300):
        for _ in range(4):
            before = {node: strays(network, paths, node) for node in network.nodes}
            activate_each(network, routing, paths, random.sample(network.nodes, network.n - 1))
            for node, old in before.items():
                new = strays(network, paths, node)
                assert old or not new
                locked += not old
                if new and routing[node] == network.rankings[node][0]:
                    assert min(new) > min(old)
                    moved_on += 1
    assert min(locked, moved_on) > 30


def activate_each(network, routing, paths, order):
    for node in order:
        activate(network, routing, paths, [node])


def test_a_locked_node_and_its_first_choice_act_as_one():
    merged = 0
    for network, routing, paths, random in stale_states(60):
        for v in (node for node in network.nodes if not strays(network, paths, node)):
            w, own = network.rankings[v][0], dict(paths)
            activate_each(network, dict(routing), own, [v])
            rankings = {
                node: [hop for hop in dict.fromkeys(w if hop == v else hop for hop in ranking) if hop != node]
                for node, ranking in network.rankings.items()
                if node != v
            }
            smaller, theirs = Network("r", rankings, "not-me"), without(v, own)
            for node in random.choices(smaller.nodes, k=12):
                activate_each(network, {}, own, [node, v] if node == w else [node])
                activate_each(smaller, {}, theirs, [node])
                assert list(map(tuple, without(v, own).values())) == list(map(tuple, theirs.values()))
            merged += 1
    assert merged > 100


def without(node, paths):
    def route(nodes):
        return Route(nodes[0], route(nodes[1:])) if nodes else None

    return {holder: route([v for v in path if v != node]) for holder, path in paths.items() if holder != node}
