"""Chosen-Last against its definition, and on the network that makes its bound tight."""

from dataclasses import replace
from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from routeproof.model import Network, Variant, at_random, chosen_last, every_outcome, play_round, start_state
from routeproof.properties import CATALOGUE, Case
from routeproof.search import strategies

NOT_ME = Variant(filters="not-me")
RING = Network("r", {"a": "br", "b": "cr", "c": "ar"}, "not-me")


def outcomes(network, state):
    return list(every_outcome(lambda choose: chosen_last(network, state, NOT_ME, choose)))


def test_a_chosen_node_waits_and_so_closes_no_cycle_of_three():
    state = start_state(RING, dict.fromkeys("abc", "r"))
    perfect = {order for order in permutations("abc") if play_round(RING, state, order, NOT_ME).after.packets.delivered}
    assert {played.order for played in outcomes(RING, state)} == perfect == set(map(tuple, ["acb", "bac", "cba"]))


def test_a_team_follows_its_leader():
    network = Network("r", {"a": "b", "b": "cr", "c": "ar", "d": "a", "e": "r"}, "not-me")
    played = outcomes(network, start_state(network, {"b": "r", "c": "r"}))
    assert {"".join(each.order) for each in played} == {"ebadc", "ecbad"}
    assert all(each.after.packets.delivered and each.sets["held"] == set("ade") for each in played)


@settings(max_examples=60)
@given(strategies.cases(NOT_ME, max_n=9), st.randoms(use_true_random=False))
def test_a_round_strands_no_new_node_or_four(case, random):
    state = case.state
    for _ in range(3):
        played = chosen_last(case.network, state, NOT_ME, at_random(random))
        assert sorted(played.order) == sorted(case.network.nodes)
        state = played.after
        opaque = case.network.everyone - state.clear
        assert not opaque or len(opaque - played.sets["held"]) >= 4


def test_the_bounds_are_tight_on_five_nodes():
    network = Network("r", {"a": "bcdr", "b": "acdr", "c": "dabr", "d": "cabr"}, "not-me")
    case = Case(network, dict.fromkeys("abcd", "r"), NOT_ME)
    for name, less in (("chosen-last-imperfect", {"limit": 0}), ("chosen-last-delivers", {"within": 1})):
        conclusion = CATALOGUE[name].conclusion
        assert conclusion(case)
        assert not replace(conclusion, **less)(case)


@pytest.mark.parametrize(
    ("name", "bound", "values"),
    [
        ("chosen-last-imperfect", "limit", [1, 1, 1, 2, 2, 2, 2, 3]),
        ("chosen-last-delivers", "within", [2, 2, 2, 3, 3, 3, 3, 4]),
        ("chosen-last-third", "within", [2, 2, 2, 3, 3, 3, 4, 4]),
        ("third-rounds-from-six", "within", [2, 2, 2, 3, 3, 3, 4, 4]),
    ],
)
def test_the_bounds_from_six_nodes_to_thirteen(name, bound, values):
    assert list(map(getattr(CATALOGUE[name].conclusion, bound), range(6, 14))) == values
