"""`bounds`: the table against the plain model, its witnesses against `replay`, and what its upper ends rest on."""

from __future__ import annotations

import json
from dataclasses import replace
from fractions import Fraction

import pytest

from routeproof.model import InputError, Network, Variant
from routeproof.model.trees import routings
from routeproof.properties import DELIVERY, EQUILIBRIUM, Can, Case
from routeproof.properties.bounds import bound_claim
from routeproof.properties.spaces import sink_components
from routeproof.report.text.bounds import bounds_document, bounds_text
from routeproof.search import replay_witness
from routeproof.search.engines.exhaustive import networks
from routeproof.search.kernels.screening import Screen
from routeproof.search.network.exact_odds import packet_odds
from routeproof.search.network.limits import dynamics_within_limits
from routeproof.search.network.packet_chain import each_packet
from routeproof.search.runtime.session import Options, Session
from routeproof.search.studies import bounds as tabulating
from routeproof.search.studies.bounds import bounds
from routeproof.search.studies.worst_cases import Bound
from routeproof.search.witness.document import witness_document
from tests.support.padding import padded


@pytest.fixture(scope="module")
def to_four(warm_session):
    with warm_session.using(Options()):
        return bounds(warm_session, max_n=4)


def slowest(network, start):
    odds = packet_odds(each_packet(dynamics_within_limits(network, start, Variant())))
    return max(packet.expected_rounds for packet in odds)


def replays(witness, folder):
    path = folder / "witness.json"
    path.write_text(json.dumps(witness_document(witness)))
    return replay_witness(path).verdict == "refuted"


def test_the_exact_rows_agree_with_the_plain_model(to_four):
    assert len(to_four.rows) == 2 * 3 * 4
    for row in to_four.rows:
        assert row.exact
        claim = bound_claim(row.filters, row.aim, row.schedule, row.upper)
        cases = (case for network in networks(row.n, claim.variant) for case in claim.cases(network, claim.variant))
        assert all(map(claim.conclusion, cases)) == (row.upper is not None)


def test_every_lower_end_has_a_witness_that_replays(to_four, tmp_path):
    for row in to_four.rows:
        assert (row.witness is None) == (row.lower == 1)
        if row.witness:
            assert row.witness.claim.conclusion.within == (row.lower and row.lower - 1)
            assert row.witness.case.network.n == row.n
            assert replays(row.witness, tmp_path)


def test_the_worst_networks_for_random_orders(to_four):
    found = {(worst.filters, worst.n): worst.expected_rounds for worst in to_four.random}
    assert (found["empty", 4], found["not-me", 4]) == (Fraction(117, 19), Fraction(25, 12))
    for worst in to_four.random:
        assert slowest(worst.network, worst.start) == worst.expected_rounds
        if worst.n == 3:
            uncut = networks(3, Variant(filters=worst.filters), cut=False)
            assert worst.expected_rounds == max(slowest(one, start) for one in uncut for start in routings(one))


@pytest.mark.parametrize("filters", ["empty", "not-me"])
def test_screening_agrees_with_the_exact_odds(filters):
    variant, screen = Variant(filters=filters), Screen(4)
    for network in list(networks(4, variant, cut=False))[::23]:
        exact = max(slowest(network, case.start) for case in sink_components(network, variant))
        bound, start = screen.slowest(network)
        assert exact <= bound == pytest.approx(exact)
        assert slowest(network, start) == exact


def test_padding_changes_no_number_of_rounds():
    three_rounds = Case(Network("r", {"a": "b", "b": "acr", "c": "dr", "d": "cr"}), {"a": "b", "b": "r"})
    rivals = Case(Network("r", {"a": "br", "b": "ar"}))
    assert len(Can(DELIVERY)(padded(three_rounds, 6)).rounds) == 3
    assert not Can(EQUILIBRIUM)(padded(rivals, 5))


def test_a_lower_end_comes_from_the_guided_engine_and_replays(warm_session, tmp_path):
    table, row = tabulating._Table(warm_session, 10), Bound("not-me", 6, "deliver", "paper", 2, 3, 2, "")
    with warm_session.using(Options()):
        assert table._slower(row) is None
        slower = table._slower(replace(row, n=7))
    assert (slower.case.network.n, len(slower.finding.rounds)) == (7, 2)
    assert replays(slower, tmp_path)


@pytest.mark.parametrize("proved", [True, False])
def test_intervals_say_what_they_rest_on(warm_session, monkeypatch, tmp_path, proved):
    monkeypatch.setattr(tabulating, "EXACT_N", 4)
    monkeypatch.setattr(tabulating._Table, "_is_proved", lambda self, claim: proved)
    monkeypatch.setattr(tabulating, "THEOREMS", dict.fromkeys(tabulating.THEOREMS, "half-rounds"))
    with warm_session.using(Options()):
        found = bounds(warm_session, max_n=5, filters="not-me")
    rows = {(row.aim, row.schedule): row for row in found.rows if row.n == 5}
    for row, nodes in (rows["deliver", "best"], 5), (rows["deliver", "paper"], 4):
        assert (row.lower, row.upper, row.exact, row.witness.case.network.n) == (2, 2, proved, nodes)
        assert ("proved for every n" if proved else "not machine-checked") in row.rests_on
        assert replays(row.witness, tmp_path)
    assert (rows["stabilise", "best"].lower, rows["stabilise", "best"].exact) == (1, False)
    assert ("2–2?" in bounds_text(found)) != proved


def test_the_solver_shows_that_fair_stabilise_takes_two_rounds_on_six_nodes(warm_session):
    with warm_session.using(Options()):
        row = Bound("not-me", 6, "deliver", "paper", 2, 3, 2, "a theorem")
        row = tabulating._Table(warm_session, 6)._tightened(row, "third-rounds-repaired")
    assert (row.upper, row.exact, row.rests_on) == (2, True, "third-rounds-repaired, checked at this n by the solver")


@pytest.mark.parametrize(
    ("aim", "upper", "claim"), [("deliver", 2, "chosen-last-delivers"), ("stabilise", 4, "pairs-stable")]
)
def test_the_best_schedule_is_bounded_by_our_schedulers(warm_session, aim, upper, claim):
    with warm_session.using(Options()):
        row = tabulating._Table(warm_session, 8)._by_theorem(Bound("not-me", 8, aim, "best", 2, None, None, ""))
    assert (row.upper, row.checked, row.rests_on) == (upper, True, f"{claim}, proved for every n")


def test_the_table_marks_where_the_papers_bound_is_exceeded(to_four):
    assert ["4", "1", "2", "!", "1", "1", "2", "4"] in [line.split() for line in bounds_text(to_four).splitlines()]
    assert "The repairs. pairs-delivers:" in bounds_text(to_four)
    assert "The repairs" not in bounds_text(replace(to_four, rows=[row for row in to_four.rows if row.n == 3]))
    assert "unknown: a reason" in bounds_text(replace(to_four, rows=to_four.rows[:5], unknown="a reason"))


def test_a_timeout_leaves_the_table_unfinished():
    with Session(Options(jobs=1, timeout=1e-6)) as session:
        assert "timeout" in bounds_document(bounds(session))["unknown"]


@pytest.mark.parametrize("asked", [{"max_n": 17}, {"max_n": 1}, {"filters": "size:1"}])
def test_bad_scopes_are_refused(warm_session, asked):
    with pytest.raises(InputError, match="here, not"):
        bounds(warm_session, **asked)


def test_the_command(command, to_four):
    done = command("bounds", "--max-n", 3, "--filters", "empty", "--json", "--out", "report", "--jobs", 1)
    rows = [row for row in done.json()["bounds"] if (row["n"], row["schedule"]) == (3, "best")]
    assert [(row["aim"], row["lower"], row["paper"]) for row in rows] == [("deliver", 2, 4), ("stabilise", None, None)]
    assert (done.returncode, done.json()["random"][-1]["expected_rounds"]) == (0, "3")
