"""The published strategies draw only what the model allows, and can draw all of it."""

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from routeproof.model import InputError, Network, Variant, spans
from routeproof.model.rounds import check_order
from routeproof.model.trees import is_tree
from routeproof.search import strategies
from tests.support.variants import every_variant

SEEDED = settings(derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))
TRIANGLE = Network("r", {"a": ["b", "c", "r"], "b": ["a", "r"], "c": ["a", "b"]})


def drawn(strategy, count):
    found = []

    @settings(SEEDED, max_examples=count, phases=[Phase.generate])
    @given(strategy)
    def collect(value):
        found.append(value)

    collect()
    return found


@settings(SEEDED, max_examples=100)
@given(strategies.cases(every_variant()), st.data())
def test_cases_and_orders_belong_to_their_variant(case, data):
    case.network.check_routing(case.start)
    check_order(case.network, data.draw(strategies.orders(case.network, case.variant)), case.variant)
    assert case.variant.admits(case.network, case.start)


def test_every_network_on_three_nodes_is_drawn():
    assert len(set(drawn(strategies.networks(min_n=3, max_n=3), 400))) == 15


@pytest.mark.parametrize(("filters", "count"), [("empty", 1), ("not-me", 1), ("size:1", 2), ("per-neighbour:1", 2)])
def test_every_list_on_two_nodes_is_drawn(filters, count):
    assert len(set(drawn(strategies.networks(filters, max_n=2), 50))) == count


def test_thirty_nodes_have_thirty_names():
    assert {network.n for network in drawn(strategies.networks("size:2", min_n=30, max_n=30), 5)} == {30}


def test_every_start_is_drawn():
    assert len({frozenset(start.items()) for start in drawn(strategies.starts(TRIANGLE), 300)}) == 4 * 3 * 3


def test_trees_are_trees_and_span_when_asked():
    assert all(is_tree(TRIANGLE, tree) for tree in drawn(strategies.trees(TRIANGLE), 50))
    spanning = drawn(strategies.trees(TRIANGLE, spanning=True), 50)
    assert all(spans(TRIANGLE, tree) for tree in spanning)
    assert len({frozenset(tree.items()) for tree in spanning}) == 7


@pytest.mark.parametrize(("activation", "count"), [("fair", 6), ("simultaneous", 13), ("unfair", 3 + 9 + 27)])
def test_every_order_is_drawn(activation, count):
    assert len(set(drawn(strategies.orders(TRIANGLE, Variant(activation=activation)), 100))) == count


def test_a_fixed_field_stays_fixed():
    found = drawn(strategies.variants(validity="printed", verify=0), 40)
    assert {(variant.validity, variant.verify) for variant in found} == {("printed", 0)}
    assert len({variant.activation for variant in found}) == 4


def test_any_field_can_be_fixed():
    found = drawn(strategies.variants(activation="weakly-fair", fail_links=1), 20)
    assert {(variant.activation, variant.fail_links) for variant in found} == {("weakly-fair", 1)}


@pytest.mark.parametrize("fields", [{"policies": "paths"}, {"policies": "gao-rexford"}, {"assume": "no-dispute-wheel"}])
def test_no_case_is_drawn_outside_the_class_asked_for(fields):
    with pytest.raises(InputError, match="next-hop"):
        drawn(strategies.cases(Variant(**fields)), 1)


@pytest.mark.parametrize(
    "make",
    [
        lambda: strategies.networks("some"),
        lambda: strategies.networks(min_n=5, max_n=4),
        lambda: strategies.variants(colour="red"),
    ],
)
def test_bad_arguments_are_refused_at_once(make):
    with pytest.raises(InputError):
        make()
