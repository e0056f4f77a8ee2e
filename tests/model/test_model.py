"""The plain model on instances small enough to work by hand."""

from itertools import permutations
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from routeproof import model
from routeproof.model import InputError, Network, Variant, every_outcome, play_round, start_state
from routeproof.model.packets import forward, hop
from routeproof.model.paths import Path
from routeproof.model.stabilise import arbitrary_spanning_tree
from routeproof.model.trees import sink_tree, spanning_trees
from routeproof.properties import CATALOGUE, DELIVERY, Can, CanAlways, Case, Claim, Must, Not
from routeproof.properties.freedom import RandomChoice
from routeproof.search import strategies

PAIR = {"a": ["b", "r"], "b": ["a", "r"]}
NOT_ME = Variant(filters="not-me")


def test_with_empty_filters_two_nodes_choose_each_other_and_trap_their_packets():
    network = Network("r", PAIR)
    after = play_round(network, start_state(network, {"a": "r"}), "ba").after
    assert (after.routing, after.clear, after.packets.nodes) == ({"a": "b", "b": "a"}, {"r"}, {"a", "b"})


def test_the_loop_filter_stops_that():
    network = Network("r", PAIR, "not-me")
    after = play_round(network, start_state(network, {"a": "r"}), "ba").after
    assert (after.routing, after.packets.delivered) == ({"a": "r", "b": "a"}, True)


def test_a_node_with_no_valid_choice_drops_its_arc_and_its_packet_waits():
    network = Network("r", {"a": ["r"], "b": ["a"], "c": ["b"]}, {"b": ["a"]})
    after = play_round(network, start_state(network, {"a": "r", "b": "a", "c": "b"}), "cba").after
    assert (after.routing, after.packets.nodes) == ({"a": "r", "c": "b"}, {"b"})


def test_all_24_orders_leave_a_cycle_in_the_five_node_counterexample():
    network = Network("r", {"a": "bcdr", "b": "acdr", "c": "dabr", "d": "cabr"}, "not-me")
    start = start_state(network, dict.fromkeys("abcd", "r"))
    assert all(model.cycles(play_round(network, start, order).after.routing) for order in permutations("abcd"))


def test_coordinate_is_not_monotone():
    network = Network("r", {"a": "d", "b": "cr", "c": "db", "d": "ab"})
    assert model.colour(network, {"r", "b", "c"}).red == {"r"}
    assert model.colour(network, {"r"}).red == network.everyone


def test_a_loop_can_have_a_single_node_outside_the_held_set():
    network = Network("r", {"w": "a", "a": "vr", "v": "wr", "x": "r", "y": "r"}, "not-me")
    case = Case(network, dict.fromkeys("avxy", "r"), NOT_ME)
    finding = CATALOGUE["growth-repaired"].judge(case)
    assert [len(played.sets["held"]) for played in finding.rounds] == [2, 4]
    assert CATALOGUE["growth-by-two"].judge(case)


def test_the_papers_example_of_strong_stability():
    path = {"e": "d", "d": "c", "c": "b", "b": "a", "a": "r"}
    assert model.subtree(path, "b", {"b", "c", "e"}) == {"b", "c"}
    for ranking, strong in (("cae", True), ("ea", False)):
        network = Network("r", {**path, "b": ranking})
        assert model.is_stable(network, path)
        assert model.is_strongly_stable(network, path, {"b", "c", "e"}) == strong


def test_a_stable_tree_need_not_be_an_equilibrium_nor_an_equilibrium_span():
    network = Network("r", {"a": "r", "b": "a"}, {"b": ["a"]})
    assert model.is_stable_tree(network, {})
    assert list(model.equilibria(network)) == [{"a": "r"}]


@given(strategies.networks("not-me", max_n=5))
def test_with_the_loop_filter_stable_spanning_trees_are_the_equilibria(network):
    stable = [tree for tree in spanning_trees(network) if model.is_stable(network, tree)]
    assert list(model.equilibria(network)) == stable != []


@given(strategies.cases(max_n=5))
def test_every_spanning_tree_can_be_fair_stabilises_first(case):
    tree = sink_tree(case.network, case.start)
    chosen = every_outcome(lambda choose: arbitrary_spanning_tree(case.network, tree, choose))
    possible = ({**spanning, **tree} for spanning in spanning_trees(case.network))
    assert {frozenset(each.items()) for each in chosen} == {frozenset(each.items()) for each in possible}


@given(strategies.cases(NOT_ME), st.data())
def test_a_round_depends_only_on_the_sink_component(case, data):
    order = data.draw(strategies.orders(case.network))
    starts = (case.start, sink_tree(case.network, case.start))
    whole, pruned = (play_round(case.network, start_state(case.network, start), order).after for start in starts)
    assert (whole.routing, whole.packets) == (pruned.routing, pruned.packets)


@given(strategies.cases(Variant(packets="n-hops")))
def test_the_forwarding_phase_is_n_single_hops(case):
    stepped, entered, all_at_once = case.state.packets, set(), set()
    for _ in range(case.network.n):
        stepped = hop(case.network, case.start, stepped, entered)
    assert forward(case.network, case.start, case.state.packets, all_at_once, case.variant) == stepped
    assert all_at_once == entered


def test_a_shared_path_knows_its_own_nodes():
    random, paths = Random(0), [Path("r")]
    for _ in range(400):
        paths.append(Path(str(random.randrange(60)), random.choice(paths[-3:])))
    assert all((name in path) == (name in list(path)) for path in paths for name in map(str, range(60)))


@pytest.mark.parametrize(("activation", "count"), [("fair", 6), ("fixed", 6), ("simultaneous", 13), ("unfair", 39)])
def test_any_order_yields_each_order_once(activation, count):
    network, variant = Network("r", dict.fromkeys("abc", "r")), Variant(activation=activation)
    rounds = list(every_outcome(lambda choose: model.any_order(network, start_state(network), variant, choose)))
    assert len(rounds) == len({played.order for played in rounds}) == count


def test_an_endless_failure_is_a_lead_in_and_a_cycle():
    network = Network("r", {"a": "r", "b": "a"}, {"b": ["a"]})
    endless, never = (question(DELIVERY)(Case(network)) for question in (Must, CanAlways))
    assert (endless.holds, len(endless.rounds), endless.cycle_from) == (False, 2, 1)
    assert (never.holds, never.closed, len(never.branches)) == (False, True, 4)


def test_a_lucky_sample_cannot_pass_for_every_run():
    network = Network("r", {"a": "r", "b": "a"})
    assert Can(DELIVERY, within=1)(Case(network))
    assert all(Not(Must(DELIVERY, within=1))(Case(network, freedom=RandomChoice(seed))) for seed in range(8))


def test_a_conclusion_that_returns_nothing_is_an_error_and_no_verdict():
    with pytest.raises(InputError, match="must return True or False"):
        Claim(id="forgetful", conclusion=lambda case: None).judge(Case(Network("r", PAIR)))


@pytest.mark.parametrize(
    ("rankings", "filters", "cause"),
    [
        ({}, "empty", "at least one node"),
        ({"a": ["a", "r"]}, "empty", "ranks itself"),
        ({"a": ["r", "r"]}, "empty", "'r' is repeated"),
        ({"a": ["z"]}, "empty", "unknown node 'z'"),
        ({"a": ["r"], "r": ["a"]}, "empty", "sink may have no arcs"),
        ({"a": ["b"], "b": ["a"]}, "empty", "no path to the sink"),
        (PAIR, "some", "expected"),
        (PAIR, {"a": ["z"]}, "filters.a: unknown node 'z'"),
        ({"a": ["r"], "b": ["r"]}, {"a": {"b": []}}, "no arc from 'a' to 'b'"),
    ],
)
def test_a_bad_network_is_refused(rankings, filters, cause):
    with pytest.raises(InputError, match=cause):
        Network("r", rankings, filters)
