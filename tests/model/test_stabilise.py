"""Stabilise-in-Pairs against its definition, and beside Fair-Stabilise."""

from dataclasses import replace
from itertools import pairwise, permutations

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from routeproof.model import (
    Network,
    Variant,
    at_random,
    cycles,
    every_outcome,
    fair_stabilise,
    find_stable,
    real_paths,
    spans,
    stabilise_pairs,
    start_state,
)
from routeproof.model.rounds import control_phase
from routeproof.model.stabilise import Memory
from routeproof.model.trees import distances, sink_tree
from routeproof.properties import CATALOGUE, Case
from routeproof.properties.pairs import growth_below_pairs
from routeproof.search import strategies

NOT_ME = Variant(filters="not-me")


def outcomes(scheduler, network, state):
    return list(every_outcome(lambda choose: scheduler(network, state, NOT_ME, choose)))


def orders_by_definition(network, state):
    """Each order that the four steps allow, with the nodes that are held after it."""
    tree, spare = sink_tree(network, state.routing), dict(state.memory.spare_arcs)
    held = state.memory.held | (set(network.nodes) - set(tree))
    for spanning in every_outcome(lambda choose: find_stable(network, tree, spare, choose)):
        depth = distances(spanning, network.sink)
        for order in permutations(network.nodes):
            rest = [node for node in order if node not in held]
            below = set(distances(spanning, *rest[:1])) - set(rest[:1])
            steps = [[node for node in order if node in part] for part in (held - below, below)]
            by_bfs = all(depth[a] <= depth[b] for part in (*steps, rest[::-1]) for a, b in pairwise(part))
            if by_bfs and list(order) == steps[0] + rest[:1] + steps[1] + rest[1:]:
                yield order, held | set(rest[:2])


@settings(max_examples=40)
@given(strategies.cases(NOT_ME, max_n=6), st.randoms(use_true_random=False), st.booleans())
def test_the_orders_are_exactly_those_of_the_four_steps(case, random, after_a_round):
    network, state = case.network, case.state
    if after_a_round:
        state = fair_stabilise(network, state, NOT_ME, at_random(random)).after
    else:
        state = replace(state, memory=Memory(frozenset(), frozenset(network.shortest_tree.items())))
    played = {(each.order, each.sets["held"]) for each in outcomes(stabilise_pairs, network, state)}
    assert played == set(orders_by_definition(network, state))


@settings(max_examples=60)
@given(strategies.networks("not-me", min_n=4, max_n=9), st.data(), st.randoms(use_true_random=False))
def test_every_path_is_true_when_the_second_node_has_its_turn(network, data, random):
    tree = data.draw(strategies.trees(network, spanning=True))
    state = start_state(network, {node: hop for node, hop in tree.items() if random.randrange(5)})
    assume(len(state.clear) > 2)
    played = stabilise_pairs(network, state, NOT_ME, at_random(random))
    *_, now = state, *control_phase(network, state, played.order[: len(played.sets["held"]) - 1], set(), NOT_ME)
    real = real_paths(network, now.routing)
    assert {node: list(path) for node, path in now.paths.items()} == {node: list(path) for node, path in real.items()}
    assert all(played.tree[node] == played.after.routing[node] for node in played.sets["held"])


def test_a_stale_path_below_the_deepest_node_closes_no_cycle():
    network = Network("r", {"a": "b", "b": "cr", "c": "ar"}, "not-me")
    state = start_state(network, {"b": "r", "c": "r"})
    printed = {"".join(each.order): cycles(each.after.routing) for each in outcomes(fair_stabilise, network, state)}
    assert list(map(sorted, printed["abc"])) == [["a", "b", "c"]]
    repaired = {"".join(each.order): each.after.routing for each in outcomes(stabilise_pairs, network, state)}
    assert repaired == {"bac": {"a": "b", "b": "c", "c": "r"}, "acb": {"a": "b", "b": "r", "c": "a"}}


@pytest.mark.parametrize("arcs", [{}, {"a": "r"}])
def test_with_fewer_than_two_nodes_left_all_become_held(arcs):
    network = Network("r", {"a": "br", "b": "ar"}, "not-me")
    for played in outcomes(stabilise_pairs, network, start_state(network, arcs)):
        assert played.sets["held"] == {"a", "b"}
        assert spans(network, played.after.routing)


def test_fair_stabilise_fails_the_growth_of_pairs():
    network = Network("r", dict.fromkeys("abcd", "r"), "not-me")
    case = Case(network, dict.fromkeys("abcd", "r"), NOT_ME)
    assert growth_below_pairs(case, fair_stabilise(network, case.state, NOT_ME)) == "𝕆 grows only to {d}"
    assert CATALOGUE["pairs-growth"].judge(case)


@pytest.mark.parametrize(
    ("name", "bound", "values"),
    [
        ("pairs-imperfect", "limit", [0, 0, 1, 1, 1, 2, 2]),
        ("pairs-delivers", "within", [1, 1, 2, 2, 2, 3, 3]),
        ("third-rounds-ceiling", "within", [1, 1, 2, 2, 2, 3, 3]),
        ("pairs-stable", "within", [1, 1, 2, 2, 3, 3, 4]),
    ],
)
def test_the_bounds_from_two_nodes_to_eight(name, bound, values):
    assert list(map(getattr(CATALOGUE[name].conclusion, bound), range(2, 9))) == values
