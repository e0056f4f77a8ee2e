"""The exact method and the compiled runs leave to the plain model whatever they do not list."""

from dataclasses import dataclass

import pytest

from routeproof.model import Network, Undecided, Variant, activation, rounds
from routeproof.search.kernels.large_runs import flatten
from routeproof.search.kernels.packing import Rules
from routeproof.search.kernels.screening import Screen
from routeproof.search.network.analyse import Request, random_odds
from routeproof.search.network.answers import ExactOdds, SampledOdds
from routeproof.search.network.dynamics import Budget, Dynamics
from routeproof.search.network.fewest_rounds import fewest_rounds

RANKINGS = {"a": "br", "b": "ar"}
START = {"a": "r", "b": "r"}


@dataclass(frozen=True, kw_only=True)
class Extended(Variant):
    frozen_packets: bool = False


class Picky(Network):
    """No neighbour is good enough."""

    def best(self, node, accept):
        return None


@pytest.fixture(params=["field", "subclass"])
def unknown(request, monkeypatch):
    """A network and a variant in which nothing is ever delivered, as only the plain model knows; and their name."""
    if request.param == "subclass":
        return lambda rankings: Picky("r", rankings), Variant(), "a Picky"
    usual = rounds.forward

    def forward(network, routing, packets, entered, variant):
        return packets if variant.frozen_packets else usual(network, routing, packets, entered, variant)

    monkeypatch.setattr(rounds, "forward", forward)
    return lambda rankings: Network("r", rankings), Extended(frozen_packets=True), "--frozen-packets"


def test_both_refuse_by_name(unknown):
    network_of, variant, name = unknown
    with pytest.raises(Undecided, match=f"not support {name}$"):
        Dynamics(network_of(RANKINGS), START, variant, Budget(10**6))
    with pytest.raises(Undecided, match=f"not support {name}$"):
        flatten(network_of(RANKINGS), START, variant)


def test_the_packed_kernels_refuse_too():
    with pytest.raises(Undecided, match=r"not support --frozen-packets$"):
        Rules.of(Extended(frozen_packets=True))
    for network in (Picky("r", RANKINGS), Network("r", RANKINGS, {"a": {"b": "a"}})):
        with pytest.raises(Undecided, match="screening supports only"):
            Screen(3).slowest(network)


def test_the_exact_method_takes_each_choice_from_the_model(monkeypatch):
    network = Network("r", RANKINGS)
    assert random_odds(network, START, Variant(), Request(), seed=0)[0].all_arrived_by == (0, 1)
    monkeypatch.setattr(activation, "best_valid_choice", lambda network, paths, node, variant: "r")
    assert random_odds(network, START, Variant(), Request(), seed=0)[0].all_arrived_by == (1,)


def test_the_plain_model_answers_instead(unknown):
    network_of, variant, name = unknown
    assert not fewest_rounds(network_of(RANKINGS), START, variant)
    odds, _ = random_odds(network_of(RANKINGS), START, variant, Request(horizon=2), seed=0)
    assert isinstance(odds, SampledOdds)
    assert name in odds.note
    assert [packet.probability.value for packet in odds.packets.values()] == [0, 0]


def test_past_the_plain_models_reach_there_is_no_answer(unknown):
    network_of, variant, name = unknown
    with pytest.raises(Undecided, match=f"{name}.*searched only up to 5 nodes"):
        fewest_rounds(network_of(dict.fromkeys("abcde", "r")), {}, variant)
    with pytest.raises(Undecided, match=f"{name}.*sampled only up to 40 nodes"):
        random_odds(network_of({str(node): "r" for node in range(40)}), {}, variant, Request(samples=30), seed=0)


def test_a_new_field_at_its_default_changes_nothing():
    network = Network("r", RANKINGS)
    odds, _ = random_odds(network, START, Extended(), Request(), seed=0)
    assert isinstance(odds, ExactOdds)
    assert odds.all_arrived_by == (0, 1)
    assert len(fewest_rounds(network, START, Extended()).rounds) == 2
