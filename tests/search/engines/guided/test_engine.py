"""The guided engine finds witnesses that sampling misses, and claims nothing without one."""

import json
from dataclasses import replace

import pytest

from routeproof.model import InputError, Variant
from routeproof.properties import CATALOGUE, DELIVERY, EQUILIBRIUM, Claim, Must, Not, network_alone
from routeproof.search import check, replay_witness
from routeproof.search.engines.guided.engine import near_misses
from routeproof.search.witness.document import witness_document
from tests.support.checking import CONTENT_FIRST, STABILISE_TWO, checked


def replays(result, tmp_path):
    (tmp_path / "witness.json").write_text(json.dumps(witness_document(result.witness)))
    return replay_witness(tmp_path / "witness.json", claim=result.claim).verdict == result.verdict


@pytest.mark.parametrize(
    ("claim", "max_n", "nodes"),
    [
        (STABILISE_TWO, 12, 7),
        (CATALOGUE["third-rounds"], 5, 5),
        (CATALOGUE["two-rounds"], 6, 5),
        (CATALOGUE["growth-repaired"], 12, 6),
    ],
    ids=lambda value: getattr(value, "id", value),
)
def test_a_rare_witness_is_found_shrunk_and_replayed(warm_session, tmp_path, claim, max_n, nodes):
    result = checked(warm_session, claim, "guided", max_n=max_n)
    assert (result.verdict, result.max_n, result.minimal) == ("refuted", nodes, False)
    assert replays(result, tmp_path)


@pytest.mark.parametrize("variant", [Variant(filters="size:1"), Variant(starts="spanning"), Variant(verify=0)])
def test_an_endless_run_is_a_witness(warm_session, tmp_path, variant):
    claim = Claim(id="endless", conclusion=Not(Must(EQUILIBRIUM)), exists=True, variant=variant, min_n=9)
    result = checked(warm_session, claim, "guided", max_n=10)
    assert (result.verdict, result.max_n) == ("witnessed", 9)
    assert replays(result, tmp_path)


def ring_arcs(case):
    nodes = case.network.nodes
    return sum(
        case.network.rankings[node][0] == after for node, after in zip(nodes, nodes[1:] + nodes[:1], strict=True)
    )


def test_a_users_score_finds_a_needle(warm_session):
    claim = Claim(id="ring", conclusion=lambda case: ring_arcs(case) < 11, cases=network_alone, min_n=12)
    assert checked(warm_session, replace(claim, score=ring_arcs), "guided", max_n=12).witness.case.network.arcs == 12
    with pytest.raises(InputError, match="the score must be a number"):
        checked(warm_session, replace(claim, score=lambda case: None), "guided", max_n=12)


def test_the_seed_decides_and_the_jobs_do_not():
    found = [check(replace(CONTENT_FIRST, min_n=7), engine="guided", jobs=jobs, seed=3) for jobs in (1, 2)]
    assert witness_document(found[0].witness) == witness_document(found[1].witness)


def test_without_a_witness_there_is_no_bound(warm_session):
    true = Claim(id="true", conclusion=lambda case: bool(Must(DELIVERY, within=1)(case)) or True)
    assert checked(warm_session, true, "guided", max_n=3).verdict == "sampled"
    assert checked(warm_session, replace(true, premise=lambda case: False), "guided", max_n=3).verdict == "vacuous"
    never = Claim(id="never", conclusion=lambda case: False, exists=True)
    assert checked(warm_session, never, "guided", max_n=3).verdict == "unknown"


def test_one_run_never_refutes_code_that_needs_them_all(warm_session):
    """One order may deliver where another fails, so a single run makes `not Must` look false."""
    claim = Claim(
        id="some-order-fails",
        premise=lambda case: not Must(DELIVERY, within=1)(case),
        conclusion=lambda case: not Must(DELIVERY, within=1)(case),
    )
    assert checked(warm_session, claim, "guided", max_n=3).verdict == "sampled"


def test_near_misses_are_ordinary_cases_that_need_a_second_round():
    claim = replace(CATALOGUE["half-rounds"])
    one_round = replace(claim.conclusion, within=1)
    cases = near_misses(claim, 5, 200, 0, keep=3)
    assert [(type(case.network).__name__, bool(one_round(case))) for case in cases] == [("Network", False)] * 3
