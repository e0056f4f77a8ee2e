"""The shortcuts that make large networks affordable change no answer, and the work grows as the network does."""

import cProfile
import tracemalloc
from dataclasses import replace
from itertools import combinations, product
from random import Random

import pytest

from routeproof.model import (
    InputError,
    Network,
    Packets,
    Variant,
    any_order,
    at_random,
    colour,
    is_equilibrium,
    real_paths,
    start_state,
)
from routeproof.model.coordinate import first_blues
from routeproof.model.formats.files import NetworkFile
from routeproof.model.packets import forward, hop
from routeproof.model.rounds import is_settled, state_key
from routeproof.search.network.run import play
from routeproof.search.runtime.session import Session


def random_network(random, n, filters="empty"):
    names = [str(i) for i in range(n)]
    while True:
        rankings = {v: random.sample([w for w in names if w != v], random.randint(1, min(4, n - 1))) for v in names[1:]}
        try:
            return Network("0", rankings, filters)
        except InputError:
            continue


def chain(n):
    return Network("0", {str(i): [str(j) for j in (i + 1, i - 1) if j < n] for i in range(1, n)})


def cycle_chain(n):
    rankings = {"a0": ["b0", "r"], "b0": ["a0"]}
    for i in range(1, n // 2):
        rankings |= {f"a{i}": [f"b{i}", f"a{i - 1}", "r"], f"b{i}": [f"a{i}"]}
    return Network("r", rankings)


def procedure_3(network, clear):
    """The reds and the number of sweeps, with every sweep starting from nothing."""
    blue, sweeps = set(first_blues(network, clear)), 0
    while True:
        sweeps += 1
        red, undecided = {network.sink}, set(network.nodes) - blue

        def joins(node, red=red, blue=blue, undecided=undecided):
            deciding = red | blue | (undecided & clear)
            return next((w for w in network.rankings[node] if w in deciding), None) in red

        while joiner := next(filter(joins, sorted(undecided)), None):
            undecided.remove(joiner)
            red.add(joiner)
        if not undecided:
            return red, sweeps
        blue |= undecided


def pairs_network(random, pairs):
    """Pairs that like each other best make many first-class cycles, and so many sweeps."""
    names, rankings = [str(i) for i in range(1, 2 * pairs + 1)], {}
    for position, v in enumerate(names):
        others = random.sample(["0", *names], random.randint(0, 2))
        ranking = [names[position ^ 1], *others, *(["0"] if position % 2 else [])]
        rankings[v] = [w for w in dict.fromkeys(ranking) if w != v]
    return Network("0", rankings)


def test_colour_agrees_with_sweeping_from_nothing():
    random, sweeps_seen = Random(0), set()
    for _ in range(1500):
        sparse = random.random() < 0.7
        network = pairs_network(random, random.randint(2, 14)) if sparse else random_network(random, 9)
        clear = {"0", *random.sample(network.nodes, random.randint(0, 3))}
        red, sweeps = procedure_3(network, clear)
        colouring = colour(network, clear)
        assert (colouring.red, colouring.blue) == (red, network.everyone - red), (network, clear)
        sweeps_seen.add(sweeps)
    assert sweeps_seen >= {1, 2, 3, 4}


def test_a_chain_of_cycles_turns_blue_one_sweep_at_a_time():
    assert procedure_3(cycle_chain(20), {"r", "a0"}) == ({"r"}, 10)
    assert colour(cycle_chain(20), {"r", "a0"}).red == {"r"}


@pytest.mark.parametrize(("verify", "filters"), list(product((0, 1, 2), ("empty", "not-me"))))
def test_states_are_told_apart_by_what_their_paths_hold(verify, filters):
    random, variant, outcomes = Random(verify), Variant(verify=verify), set()
    for _ in range(40):
        network = random_network(random, 4, filters)

        def beliefs(paths, network=network):
            return {node: network.watched & set(path) for node, path in paths.items()}

        states = [start_state(network, network.shortest_tree)]
        for _ in range(8):
            states.append(any_order(network, states[-1], variant, at_random(random)).after)
        for state in states:
            true_beliefs = beliefs(state.paths) == beliefs(real_paths(network, state.routing))
            assert is_settled(network, state, variant) == (is_equilibrium(network, state.routing) and true_beliefs)
        for pair in combinations(states, 2):
            one, other = ((s.routing, beliefs(s.paths), s.packets, s.unverified) for s in pair)
            assert (state_key(network, pair[0], variant) == state_key(network, pair[1], variant)) == (one == other)
            outcomes.add(one == other)
    assert outcomes == {True, False}


def test_a_state_with_a_forgotten_path_has_its_own_key_and_is_not_settled():
    network = Network("r", {"a": ["r"], "b": ["a"]})
    state = start_state(network, network.shortest_tree)
    forgetful = replace(state, paths={node: state.paths[node] for node in "ra"})
    assert state_key(network, state) != state_key(network, forgetful)
    assert is_settled(network, state)
    assert not is_settled(network, forgetful)


def test_forwarding_stops_early_only_where_more_hops_would_change_nothing():
    random = Random(0)
    for _ in range(300):
        network = random_network(random, 6)
        routing = {v: random.choice(network.rankings[v]) for v in network.nodes if random.random() < 0.8}
        variant = Variant(hops=random.randint(1, 9), ttl=random.choice([None, 3, 20]))
        packets = expected = Packets.made_at(random.sample(network.nodes, random.randint(0, 5)))
        entered, expected_entered = set(), set()
        for _ in range(variant.hops):
            expected = hop(network, routing, expected, expected_entered, variant)
        assert (forward(network, routing, packets, entered, variant), entered) == (expected, expected_entered)


def calls_for_a_round(network, start, scheduler):
    starts = {"empty": {}, "spanning": network.shortest_tree, "one arc": {network.nodes[0]: network.sink}}
    with Session() as session, cProfile.Profile() as profile:
        play(NetworkFile(network, starts[start]), session, scheduler=scheduler, limit=1)
    return sum(entry.callcount for entry in profile.getstats())


@pytest.mark.parametrize("family", [chain, cycle_chain])
@pytest.mark.parametrize("filters", ["empty", "not-me"])
@pytest.mark.parametrize("scheduler", ["coordinate", "fair-stabilise"])
@pytest.mark.parametrize("start", ["empty", "spanning", "one arc"])
def test_ten_times_the_nodes_take_about_ten_times_the_calls(family, filters, scheduler, start):
    small, large = (calls_for_a_round(family(n).with_filters(filters), start, scheduler) for n in (120, 1200))
    assert 8 < large / small < 12


def bytes_for_a_round(n, forwarding, filters):
    loaded = NetworkFile(chain(n).with_filters(filters), {}, Variant(forwarding=forwarding))
    with Session() as session:
        tracemalloc.start()
        try:
            play(loaded, session, limit=1)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()


@pytest.mark.parametrize(("forwarding", "filters"), [("during", "empty"), ("during", "not-me"), ("in-sync", "empty")])
def test_four_times_the_nodes_take_about_four_times_the_memory_when_packets_move_all_round(forwarding, filters):
    small, large = (bytes_for_a_round(n, forwarding, filters) for n in (80, 320))
    assert 2 < large / small < 6
