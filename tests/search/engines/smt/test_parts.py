"""Each shared part of the encodings gives exactly the plain model's outcomes: none missing, and none added."""

from collections import Counter
from functools import partial
from itertools import chain
from random import Random

import pytest

from routeproof import model as plain
from routeproof.model.coordinate import first_blues
from routeproof.properties import Case
from routeproof.search.engines.smt import coordinate, refinement, rounds, stabilise, stability
from routeproof.search.engines.smt.forests import SinkTree, some_spanning_tree
from routeproof.search.engines.smt.network import AnyNetwork
from routeproof.search.engines.smt.relations import some_nodes, some_order
from routeproof.search.solvers.calls import Sat
from routeproof.search.solvers.cnf import FALSE
from tests.support.pinning import Pins, every_model, forces, random_network, random_sink_tree, random_spanning_tree


def truth(literal, value):
    return literal if value else -literal


def starts(random, n, filters, rare, count):
    """Random networks with starts, of which every other has a property that few random ones have."""
    while count:
        network = random_network(random, n, filters)
        tree = random_sink_tree(random, network)
        if count % 2 or rare(network, tree):
            count -= 1
            yield network, tree


def has_later_blues(network, tree):
    clear = plain.sink_component(network, tree)
    return plain.colour(network, clear).blue != first_blues(network, clear)


def begins_imperfectly(network, tree):
    return not plain.spans(network, plain.fair_stabilise(network, plain.start_state(network, tree)).after.routing)


@pytest.mark.parametrize(("n", "count"), [(2, 1), (3, 15), (4, 3278)])
def test_the_unknown_network_is_each_labelled_network_once(n, count):
    unknown = AnyNetwork(n, "empty")
    some_spanning_tree(unknown)
    watched = [*chain(*unknown.arc), *chain(*chain(*unknown.prefers.values()))]
    found = [unknown.read(model) for model in every_model(Sat(unknown.cnf, "cadical"), [], set(watched))]
    assert len(found) == len(set(found)) == count


@pytest.mark.parametrize("filters", ["empty", "not-me", "size:1"])
def test_rounds_in_any_order(filters):
    random, unknown, seen = Random(1), AnyNetwork(6, filters), Counter()
    start = SinkTree(some_spanning_tree(unknown))
    paths, packets, symbolic = rounds.Paths.verified(start), rounds.one_packet_each(unknown), []
    for _ in range(2):
        before = some_order(unknown.cnf, 6, unknown.nodes)
        routing = rounds.control_phase(unknown, paths, before)
        paths, packets = rounds.Paths.verified(routing), rounds.forward(routing, packets)
        settled = unknown.cnf.both(routing.spans, rounds.nobody_moves(unknown, routing.hop, paths))
        symbolic.append((before, routing, packets, settled))
    sat = Sat(unknown.cnf, "cadical")
    for _ in range(120):
        network = random_network(random, 6, filters)
        pins, state = Pins(unknown, network), plain.start_state(network, random_sink_tree(random, network))
        given, expected = pins.network() + pins.routing(start.hop, state.routing), []
        for before, routing, packets, settled in symbolic:
            order = random.sample(network.nodes, 5)
            state = plain.play_round(network, state, order).after
            stable = plain.spans(network, state.routing) and plain.is_equilibrium(network, state.routing)
            given += pins.order(before, order)
            expected += pins.routing(routing.hop, state.routing) + pins.nodes(routing.sink_component, state.clear)
            expected += [*pins.nodes(packets, state.packets.nodes), truth(settled, stable)]
            seen.update(cycle=bool(plain.cycles(state.routing)), stable=stable, delivered=state.packets.delivered)
        assert forces(sat, given, expected), network
    assert min(seen.values()) > 0


@pytest.mark.parametrize("filters", ["empty", "size:1"])
def test_known_trees(filters):
    random, unknown, seen = Random(2), AnyNetwork(5, filters), set()
    sat = Sat(unknown.cnf, "cadical")
    for _ in range(25):
        network, expected = random_network(random, 5, filters), []
        for known in (random_sink_tree(random, network), next(plain.equilibria(network), {})):
            seen.add(holds := plain.is_equilibrium(network, known))
            expected.append(truth(refinement.is_equilibrium(unknown, Case(network), known), holds))
        assert forces(sat, Pins(unknown, network).network(), expected), network
    assert seen == {True, False}


def test_stability_and_skeletons():
    random, unknown, seen = Random(3), AnyNetwork(6, "not-me"), set()
    spanning, tree, on = some_spanning_tree(unknown), SinkTree(some_spanning_tree(unknown)), some_nodes(unknown.cnf, 6)
    literals = (
        stability.is_strongly_stable(spanning, on),
        stability.is_skeleton(spanning, tree.hop, tree.members, on),
    )
    sat = Sat(unknown.cnf, "cadical")
    for _ in range(300):
        network = random_network(random, 6, "not-me")
        one = random_spanning_tree(random, network)
        one = plain.find_stable(network, {}, one) if random.random() < 0.3 else one
        other = random_sink_tree(random, network, random.choice((one, None)))
        nodes = frozenset(random.sample(("r", *network.nodes), random.randint(0, 6)))
        values = (
            plain.is_strongly_stable(network, one, nodes),
            plain.is_skeleton(network, one, other, nodes),
        )
        pins = Pins(unknown, network)
        given = pins.network() + pins.routing(spanning.hop, one) + pins.routing(tree.hop, other) + pins.nodes(on, nodes)
        assert forces(sat, given, map(truth, literals, values)), network
        seen.update(enumerate(values))
    assert len(seen) == 4


def test_find_stable_has_the_results_of_every_leaf_order():
    random, unknown, most = Random(4), AnyNetwork(5, "not-me"), 0
    spanning = some_spanning_tree(unknown)
    tree, leaves = stabilise.numbered_for_find_stable(unknown)
    result = stability.find_stable(tree.hop, tree.members, spanning, leaves)
    sat = Sat(unknown.cnf, "cadical")
    for _ in range(60):
        network = random_network(random, 5, "not-me")
        one, other = random_spanning_tree(random, network), random.choice(({}, random_sink_tree(random, network)))
        found = set()
        for pins in Pins.every_numbering(unknown, network):
            given = pins.network() + pins.routing(spanning.hop, one) + pins.routing(tree.hop, other)
            found |= {pins.read_routing(model, result.hop) for model in every_model(sat, given, [*chain(*result.hop)])}
        outcomes = plain.every_outcome(partial(plain.find_stable, network, other, one))
        assert found == {frozenset(outcome.items()) for outcome in outcomes}, network
        most = max(most, len(found))
    assert most > 1


@pytest.mark.parametrize(("n", "samples"), [(6, 30), (7, 40)])
def test_coordinate_has_one_colouring_and_exactly_its_orders(n, samples):
    unknown = AnyNetwork(n, "empty")
    clear = some_nodes(unknown.cnf, n)
    colouring = coordinate.colour(coordinate.first_class_network(unknown, numbered=False), clear)
    before, ordered = coordinate.coordination_order(colouring)
    sat = Sat(unknown.cnf, "cadical")
    random = Random(5)
    for number, (network, tree) in enumerate(starts(random, n, "empty", has_later_blues, samples)):
        nodes = plain.sink_component(network, tree)
        if number % 4 == 1:  # without verification, any nodes may believe that they are clear
            nodes = frozenset(("r", *random.sample(network.nodes, random.randrange(n))))
        pins, colours, seeds = Pins(unknown, network), plain.colour(network, nodes), first_blues(network, nodes)
        given = pins.network() + pins.nodes(clear, nodes)
        expected = [*pins.nodes(colouring.red, colours.red), *pins.nodes(colouring.first_blues, seeds), ordered]
        assert forces(sat, given, expected), network
        found = {pins.read_order(model, before) for model in every_model(sat, given, [*chain(*before)])}
        orders = plain.every_outcome(partial(plain.coordination_order, network, nodes, colours))
        assert found == set(map(tuple, orders)), network


def plain_runs(scheduler, network, state, variant, length):
    """Each run of the scheduler, as its rounds' orders, routing graphs, trees S and sets 𝕆."""
    if not length:
        return {()}
    runs = set()
    for played in plain.every_outcome(partial(scheduler, network, state, variant)):
        arcs, tree = frozenset(played.after.routing.items()), frozenset(played.tree.items())
        outcome = (played.order, arcs, tree, played.sets["held"])
        runs |= {(outcome, *rest) for rest in plain_runs(scheduler, network, played.after, variant, length - 1)}
    return runs


@pytest.mark.parametrize(
    ("name", "filters", "verify", "n", "length", "samples"),
    [
        ("fair_stabilise", "not-me", 1, 4, 3, 30),
        ("fair_stabilise", "not-me", 1, 5, 2, 25),
        ("fair_stabilise", "not-me", 1, 6, 1, 5),
        ("fair_stabilise", "size:1", 0, 4, 3, 20),
        ("stabilise_pairs", "not-me", 1, 5, 2, 25),
        ("stabilise_pairs", "per-neighbour:1", 0, 4, 3, 20),
    ],
)
def test_a_stabiliser_has_exactly_its_runs(name, filters, verify, n, length, samples):
    unknown, variant = AnyNetwork(n, filters), plain.Variant(filters=filters, verify=verify)
    start, leaves = stabilise.numbered_for_find_stable(unknown)
    stage, symbolic, watched = stabilise.Stage(start, some_spanning_tree(unknown), [FALSE] * n), [], []
    for played in range(length):
        stage, before = getattr(stabilise, name)(stage, None if played else leaves, verified=bool(verify))
        symbolic.append((before, stage))
        watched += chain(*before, *stage.routing.hop, *stage.spanning.hop, stage.held)
    sat = Sat(unknown.cnf, "cadical")
    for network, tree in starts(Random(6), n, filters, begins_imperfectly, samples):
        found = set()
        for pins in Pins.every_numbering(unknown, network):
            for model in every_model(sat, pins.routing(start.hop, tree) + pins.network(), watched):
                arcs, order = partial(pins.read_routing, model), partial(pins.read_order, model)
                found.add(
                    tuple(
                        (order(before), arcs(end.routing.hop), arcs(end.spanning.hop), pins.read_nodes(model, end.held))
                        for before, end in symbolic
                    )
                )
        expected = plain_runs(getattr(plain, name), network, plain.start_state(network, tree), variant, length)
        assert found == expected, (network, tree)
