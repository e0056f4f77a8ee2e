"""`analyse` as a whole: its parts, its limits and how each answer is labelled."""

from __future__ import annotations

import json
import re
from fractions import Fraction

import numpy
import pytest

from routeproof.model import InputError, Network, Undecided, Variant, is_stable_tree
from routeproof.model.formats.document import network_document
from routeproof.model.schedulers import play_order
from routeproof.properties import Case
from routeproof.report.text.analysis import analysis_document, analysis_text, exact_text
from routeproof.search.network import equilibria as trees
from routeproof.search.network import schedule_formula
from routeproof.search.network.analyse import Request, analyse, random_odds
from routeproof.search.network.answers import SampledOdds
from routeproof.search.network.fewest_rounds import best_delivery, fewest_rounds
from tests.support.padding import padded

THREE_ROUNDS = Case(Network("r", {"a": "b", "b": "acr", "c": "dr", "d": "cr"}), {"a": "b", "b": "r"})
TWO_PAIRS = Case(
    Network("r", {"a": "bcdr", "b": "acdr", "c": "dabr", "d": "cabr"}, "not-me"), dict.fromkeys("abcd", "r")
)
BARRED = Case(Network("r", {"a": "r", "b": "a"}, {"b": ["a"]}))
# Whichever of a and b goes first decides for good whether c has a path that it accepts.
A_GAMBLE = Case(Network("r", {"a": "br", "b": "ar", "c": "a"}, {"a": "a", "b": "b", "c": "b"}))


@pytest.fixture
def analysed(warm_session):
    def run(case, variant=None, **request):
        return analyse(case.network, case.start, variant or Variant(), Request(**request), warm_session)

    return run


@pytest.fixture
def saved(tmp_path):
    def save(case):
        (tmp_path / "network.json").write_text(json.dumps(network_document(case.network, case.start)))
        return "network.json"

    return save


def test_the_json_document_and_the_report(command, saved, tmp_path):
    done = command("analyse", saved(THREE_ROUNDS), "--json", "--out", "report", "--jobs", 1)
    document = done.json()
    assert done.returncode == 0
    assert (document["equilibria"], document["max_stable_tree"], document["fewest_rounds"]) == (0, 3, 3)
    assert document["random"]["a"] == {"probability": "1", "expected_rounds": "11/3"}
    assert document["all_arrived_by"][:3] == ["0", "0", "3/4"]
    assert (document["random_method"], document["limits"], len(document["schedule"])) == ("exact", {}, 3)
    assert done.stderr.startswith("Report: ")
    assert list((tmp_path / "report").glob("*.prism"))


def test_never_is_null_with_a_reason(analysed):
    analysis = analysed(BARRED)
    document = analysis_document(analysis)
    assert document["fewest_rounds"] is None
    assert "No round takes a packet from {b} to the sink" in document["why_never"]
    assert document["random"]["b"] == {"probability": "0", "expected_rounds": None}
    assert analysis.delivery.finding.closed
    assert analysis.delivery.finding.branches
    assert "Fewest rounds to deliver: never" in analysis_text(analysis)


def test_a_packet_may_arrive_with_a_probability_between_0_and_1(analysed):
    document = analysis_document(analysed(A_GAMBLE))
    assert document["random"]["c"] == {"probability": "1/2", "expected_rounds": None}
    assert (document["equilibria"], document["fewest_rounds"]) == (2, 1)


def test_only_the_part_asked_for_has_keys(analysed):
    document = analysis_document(analysed(TWO_PAIRS, only="rounds"))
    assert document["fewest_rounds"] == 2
    assert not {"equilibria", "max_stable_tree", "random"} & document.keys()


def test_the_solver_shows_a_schedule_on_twenty_nodes_to_be_shortest(analysed):
    assert analysis_document(analysed(padded(TWO_PAIRS, 20), only="rounds"))["fewest_rounds"] == 2


def test_a_schedule_on_a_large_network_is_only_an_upper_bound(analysed):
    large = padded(TWO_PAIRS, schedule_formula.MOST_NODES + 1)
    analysis = analysed(large, only="rounds")
    document = analysis_document(analysis)
    assert (document["fewest_rounds"], document["fewest_rounds_at_most"]) == ("unknown", 2)
    assert "at most 2" in analysis_text(analysis)
    with pytest.raises(Undecided, match="a shorter one may exist"):
        fewest_rounds(large.network, large.start, Variant())


def test_unknown_is_not_never(analysed):
    rankings = {**BARRED.network.rankings, **{f"x{number}": "r" for number in range(20)}}
    document = analysis_document(analysed(Case(Network("r", rankings, {"b": ["a"]})), only="rounds"))
    assert document["fewest_rounds"] == "unknown"
    assert "no schedule that was tried delivers" in document["limits"]["fewest_rounds"]


def test_one_round_is_fewest_on_any_network_however_deep():
    chain = Network("0", {f"{node}": [f"{node - 1}"] for node in range(3000, 0, -1)}, "not-me")
    assert len(fewest_rounds(chain, {}, Variant()).rounds) == 1


@pytest.mark.parametrize(("activation", "rounds"), [("fair", 2), ("fixed", 2), ("simultaneous", 2), ("unfair", 1)])
def test_the_schedule_obeys_the_activation_rule(activation, rounds):
    variant, state = Variant(activation=activation), TWO_PAIRS.state
    delivery = best_delivery(TWO_PAIRS.network, TWO_PAIRS.start, variant)
    for played in delivery.finding.rounds:
        state = play_order(TWO_PAIRS.network, state, played.order, variant).after
    assert (state.packets.delivered, delivery.fewest, len(delivery.finding.rounds)) == (True, True, rounds)


def test_random_orders_are_refused_without_fair_activation(analysed):
    with pytest.raises(InputError, match="not unfair activation"):
        analysed(BARRED, Variant(activation="unfair"), only="random")
    document = analysis_document(analysed(BARRED, Variant(activation="unfair")))
    assert ("random" in document, document["fewest_rounds"], document["equilibria"]) == (False, None, 1)


def test_a_sample_cannot_be_mistaken_for_exact_odds(analysed):
    analysis = analysed(padded(THREE_ROUNDS, 13), only="random", horizon=30)
    document, text = analysis_document(analysis), analysis_text(analysis)
    assert document["random_method"] == "sampled"
    assert document["random"]["a"]["expected_rounds"]["estimate"] == pytest.approx(11 / 3, abs=0.1)
    assert "SAMPLED" in text
    assert "not the adversary's best" in " ".join(text.split())


def test_variants_that_are_not_compiled_are_sampled_or_refused():
    request, variant = Request(samples=30, horizon=5), Variant(ttl=1)
    odds, _ = random_odds(BARRED.network, {}, variant, request, 0)
    assert isinstance(odds, SampledOdds)
    assert [packet.probability.value for packet in odds.packets.values()] == [1, 0]
    star = Network("r", {f"{node}": "r" for node in range(50)})
    with pytest.raises(Undecided, match="sampled only up to 40 nodes"):
        random_odds(star, {}, variant, request, 0)


def test_a_stable_tree_past_the_solver_is_a_lower_bound(analysed, monkeypatch):
    monkeypatch.setattr(trees, "SOLVER_SECONDS", 0)
    analysis = analysed(THREE_ROUNDS)
    assert "the solver had 0 s" in analysis.stable_tree.note
    assert is_stable_tree(THREE_ROUNDS.network, analysis.stable_tree.tree)
    document = analysis_document(analysis)
    assert (document["max_stable_tree"], document["max_stable_tree_at_least"]) == ("unknown", 3)


@pytest.mark.parametrize(
    ("most", "keys"), [(3, {"equilibria": "unknown", "equilibria_at_least": 4}), (4, {"equilibria": 4})]
)
def test_equilibria_past_the_limit_are_a_lower_bound(analysed, monkeypatch, most, keys):
    monkeypatch.setattr(trees, "LISTED", most)
    two_disagreements = Case(Network("r", {"a": "br", "b": "ar", "c": "dr", "d": "cr"}, "not-me"))
    assert keys.items() <= analysis_document(analysed(two_disagreements)).items()


def test_a_validity_rule_of_ones_own(analysed):
    direct_only = Variant(validity=lambda network, node, neighbour, path: len(path) == 1)
    document = analysis_document(analysed(THREE_ROUNDS, direct_only))
    assert (document["equilibria"], document["max_stable_tree"], document["fewest_rounds"]) == (1, 4, None)


@pytest.mark.parametrize("packets", ["adversary", "n-hops"])
def test_the_prism_text_has_the_odds_that_are_reported(packets):
    network = Network("r", {"a": "b", "b": "ac", "c": "abr"})
    odds, text = random_odds(network, {}, Variant(packets=packets), Request(prism=True), 0)
    assert ("\nmdp\n" if packets == "adversary" else "\ndtmc\n") in text
    commands = [
        (int(state), [(float(Fraction(chance)), int(after)) for chance, after in re.findall(r"(\S+):\(s'=(\d+)", rest)])
        for state, rest in re.findall(r"\[\] s=(\d+) -> (.*);", text)
    ]
    rounds = numpy.zeros(commands[-1][0] + 1)
    for _ in range(300):
        for state, updates in commands[2:]:
            rounds[state] = max(rounds[state], 1 + sum(chance * rounds[after] for chance, after in updates))
    starts = [int(state) for state in re.findall(r'label "from_\d+" = s=(\d+)', text)]
    assert rounds[starts].tolist() == pytest.approx([packet.expected_rounds for packet in odds.packets.values()])


def test_prism_replaces_only_its_own_file(command, saved, tmp_path):
    name = saved(BARRED)
    for _ in range(2):
        assert command("analyse", name, "--only", "random", "--prism", "odds.prism").returncode == 0
    assert "endmodule" in (tmp_path / "odds.prism").read_text()
    refused = command("analyse", name, "--prism", name)
    assert (refused.returncode, json.loads((tmp_path / name).read_text())["sink"]) == (2, "r")


@pytest.mark.parametrize("request_", [{"only": "all"}, {"horizon": 0}, {"samples": 1}])
def test_bad_requests_are_refused(request_):
    with pytest.raises(InputError, match=f"--{next(iter(request_))} must be"):
        Request(**request_)


def test_a_timeout_leaves_the_rest_unknown(command, saved):
    done = command("analyse", saved(THREE_ROUNDS), "--samples", 10_000_000, "--timeout", 3, "--json")
    assert (done.returncode, done.json()["random"]) == (3, "unknown")


def test_nearly_certain_is_not_shown_as_certain():
    assert exact_text(1 - Fraction(1, 10**30)) == "≈ 1 − 1e-30 (fraction in --json)"
