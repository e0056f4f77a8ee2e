"""The lazy engine gives enumeration's answers, and accounts for every case."""

import json
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from routeproof.model import Variant, coordinate, equilibria, fair_stabilise, scheduler_from, spans
from routeproof.properties import (
    CATALOGUE,
    DELIVERY,
    EQUILIBRIUM,
    STABLE_SPANNING_TREE,
    AtMost,
    Can,
    CanAlways,
    Claim,
    Must,
    Not,
    every_start,
    network_alone,
)
from routeproof.properties.not_me import imperfect
from routeproof.properties.spaces import clear_sets, sink_components
from routeproof.search import replay_witness
from routeproof.search.engines.lazy import engine, worker
from routeproof.search.engines.lazy.scope import Scope
from routeproof.search.result import EngineFault
from routeproof.search.runtime.session import Options, Session
from routeproof.search.witness.document import witness_document
from tests.support.checking import CONTENT_FIRST, NOT_ME, ONE_ROUND, STABILISE_TWO, checked, content_first, measure
from tests.support.variants import every_variant


def all_span(case):
    return all(spans(case.network, tree) for tree in equilibria(case.network))


def few_arcs(case):
    return case.network.arcs < 4 or not case.network.filter_entries


def starts_clear(case):
    return spans(case.network, case.start)


def short_paths(network, node, neighbour, path):
    return node not in path and (len(path) <= 2 or network.rankings[node][0] == neighbour)


GOALS = st.sampled_from([DELIVERY, EQUILIBRIUM, STABLE_SPANNING_TREE])
ROUNDS = st.sampled_from([1, 2, 3])
OWN_ORDER = st.sampled_from([coordinate, fair_stabilise, scheduler_from(content_first)])
ANY_ORDER = st.one_of(
    st.builds(Must, GOALS, within=ROUNDS),
    st.builds(Can, GOALS, within=ROUNDS),
    st.builds(Must, GOALS),
    st.builds(CanAlways, GOALS),
    st.builds(AtMost, st.just(imperfect), limit=st.integers(0, 1), within=ROUNDS),
    st.sampled_from([all_span, few_arcs]),
)


@st.composite
def claims(draw):
    variant = draw(every_variant().filter(lambda variant: variant.filters != "per-neighbour:2"))
    if variant.validity == "chooser" and draw(st.integers(0, 4)) == 0:
        variant = replace(variant, validity=short_paths)
    conclusion = draw(ANY_ORDER)
    if draw(st.booleans()):
        variant, conclusion = replace(variant, activation="fair"), Must(draw(GOALS), draw(OWN_ORDER), draw(ROUNDS))
    exists = draw(st.integers(0, 5)) == 0 and isinstance(conclusion, Must)
    return Claim(
        id="drawn",
        conclusion=Not(conclusion) if exists else conclusion,
        exists=exists,
        cases=draw(st.sampled_from([every_start, sink_components, clear_sets, network_alone])),
        variant=variant,
        min_n=draw(st.sampled_from([3, 2])),
        **draw(st.sampled_from([{}, {"premise": starts_clear}])),
    )


def plainly(claim):
    """With a premise that no kernel knows, so that enumeration judges each case itself."""
    premise = claim.premise
    return replace(claim, premise=lambda case: premise(case))


@settings(max_examples=60)
@given(claim=claims())
def test_generated_claims_end_as_under_enumeration(warm_session, claim):
    lazy = checked(warm_session, claim, "lazy", max_n=3)
    assert measure(lazy) == measure(checked(warm_session, plainly(claim), "exhaustive", max_n=3))


@pytest.mark.parametrize("name", ["growth", "third-rounds-stabilise", "monotone", "no-equilibrium", "half-rounds"])
def test_the_catalogue_ends_as_under_its_kernels(warm_session, name):
    lazy, listed = (checked(warm_session, CATALOGUE[name], way, max_n=4) for way in ("lazy", "exhaustive"))
    assert measure(lazy) == measure(listed)
    assert lazy.minimal == (lazy.witness is not None)


def test_the_runs_stand_for_every_case_and_are_far_fewer(warm_session):
    result = checked(warm_session, ONE_ROUND, "lazy", max_n=4)
    assert [(size.n, size.networks, size.cases) for size in result.sizes] == [(2, 1, 2), (3, 15, 96), (4, 3278, 109136)]
    assert result.sizes[-1].classes < 500


@pytest.mark.parametrize("filters", ["empty", "size:1", "per-neighbour:1"])
@pytest.mark.parametrize("cases", [every_start, sink_components, lambda *given: every_start(*given)])
def test_cases_and_premise_hits_are_those_that_enumeration_meets(warm_session, filters, cases):
    conclusion = Must(DELIVERY, within=1)
    claim = Claim(
        id="counted",
        conclusion=lambda case: conclusion(case) is not None,
        premise=starts_clear,
        cases=cases,
        variant=Variant(filters=filters),
    )
    lazy, listed = (checked(warm_session, claim, way, max_n=3).sizes for way in ("lazy", "exhaustive"))
    assert [replace(size, classes=0) for size in lazy] == [replace(size, classes=0) for size in listed]


class InProcess:
    jobs = 1

    def run(self, tasks, deadline=None):
        yield from enumerate(task() for task in tasks)

    def close(self):
        pass


def test_a_lost_branch_gives_no_verdict(monkeypatch):
    close = worker._Search.close
    monkeypatch.setattr(worker._Search, "close", lambda search, branch: close(search, branch)[search.runs == 7 :])
    session = Session(Options(engine="lazy", max_n=3))
    session.workers = InProcess()
    with pytest.raises(EngineFault, match="the runs stand for"):
        engine.check(replace(STABILISE_TWO, symmetric=False, min_n=3), session)


def test_starts_are_merged_only_for_a_symmetric_claim():
    assert len(Scope(ONE_ROUND, 4, True, reads_start=True).starts()) == 16
    assert len(Scope(ONE_ROUND, 4, False, reads_start=True).starts()) == 64
    assert len(Scope(CONTENT_FIRST, 4, True, reads_start=True).starts()) == 64


def test_a_witness_replays_on_an_ordinary_network(warm_session, tmp_path):
    result = checked(warm_session, CONTENT_FIRST, "lazy", max_n=4)
    assert type(result.witness.case.network).__name__ == "Network"
    (tmp_path / "witness.json").write_text(json.dumps(witness_document(result.witness)))
    assert measure(replay_witness(tmp_path / "witness.json", claim=CONTENT_FIRST)) == measure(result)


def test_the_slices_change_no_answer(monkeypatch):
    session, found = Session(Options(engine="lazy", max_n=4)), []
    session.workers = InProcess()
    for seconds in (0, 10):
        monkeypatch.setattr(worker, "SLICE_SECONDS", seconds)
        found.append(witness_document(engine.check(CONTENT_FIRST, session).witness))
    assert found[0] == found[1]


SLOW = """
import os, time
from routeproof.model import Variant
from routeproof.properties import DELIVERY, Can, Claim
from pace import SECONDS

def slowly(case):
    if case.network.n == 4 and os.path.exists("stall"):
        time.sleep(SECONDS)
    return Can(DELIVERY, within=1)(case)

claim = Claim(id="slow", conclusion=slowly, variant=Variant(filters="not-me"), symmetric=True)
"""


def test_a_checkpoint_resumes_and_is_bound_to_imported_files(command, tmp_path):
    (tmp_path / "slow.py").write_text(SLOW)
    (tmp_path / "pace.py").write_text("SECONDS = 0.5\n")
    (tmp_path / "stall").touch()
    words = ("check", "slow.py:claim", "--max-n", 4, "--checkpoint", "file", "--jobs", 1, "--json")
    stopped = command(*words, "--timeout", 3)
    assert (stopped.returncode, stopped.json()["results"][0]["verdict"]) == (3, "unknown")
    (tmp_path / "stall").unlink()
    [result] = command(*words).json()["results"]
    assert (result["engine"], result["verdict"], result["sizes"][-1]["cases"]) == ("lazy", "holds", 109136)
    (tmp_path / "pace.py").write_text("SECONDS = 0\n")
    refused = command(*words)
    assert (refused.returncode, "a file that yours imports" in refused.stderr) == (2, True)


def test_too_large_a_size_is_refused(warm_session):
    with pytest.raises(ValueError, match="--engine guided"):
        checked(warm_session, Claim(id="any", conclusion=all_span, variant=NOT_ME), "lazy", max_n=8)
