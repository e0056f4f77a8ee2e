"""The sampled engine: it reaches large networks, invents no witness, and passes nothing that it did not decide."""

import json
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from routeproof.model import InputError, Network, Undecided, Variant, sink_component
from routeproof.properties import CATALOGUE, DELIVERY, PROPERTIES, Can, Case, Claim, Must, Not, searchable
from routeproof.properties.freedom import RandomChoice
from routeproof.properties.size_one import everyone_has_an_accepted_path
from routeproof.properties.spaces import clear_sets
from routeproof.search import strategies
from routeproof.search.checking import check
from routeproof.search.engines.sampled import batch
from routeproof.search.engines.sampled import engine as sampled
from routeproof.search.engines.sampled.draws import cases_on
from routeproof.search.engines.sampled.shortcuts import NoScheduleFound, shortcut
from routeproof.search.engines.sampled.trial import trial
from routeproof.search.runtime.session import Options, Session
from routeproof.search.witness.document import witness_document
from routeproof.search.witness.replay import replay_witness
from routeproof.search.witness.shrink import pruned, renamed
from tests.support.variants import every_variant

SEEDED = settings(derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))
SAMPLED = [claim for claim in (*CATALOGUE.values(), *PROPERTIES.values()) if not sampled.refusal(claim, Options())]


class InThisProcess(Session):
    """Starting a worker costs more than most of these tests."""

    def run(self, tasks):
        return ((position, task()) for position, task in enumerate(tasks))


@pytest.fixture
def sample(monkeypatch):
    def run(claim, samples=10, **options):
        monkeypatch.setattr(batch, "samples_at", lambda n: samples)
        monkeypatch.setattr(batch, "SHRINK_TRIALS", 30)
        return sampled.check(claim, InThisProcess(Options(**options)))

    return run


def ids(claim):
    return claim.id


def test_only_special_networks_are_refused():
    left_out = CATALOGUE.keys() - {claim.id for claim in SAMPLED}
    assert left_out == {"figure-2"} | {name for name in CATALOGUE if name.startswith(("reduction", "valley-free"))}
    assert "n = 30" in sampled.refusal(SAMPLED[0], Options(max_n=31))


LIST_EQUILIBRIA = ("despite-a-wheel", "two-equilibria-oscillate")  # in their premises, which is too slow there


@pytest.mark.parametrize("claim", [claim for claim in SAMPLED if claim.id not in LIST_EQUILIBRIA], ids=ids)
def test_every_claim_meets_its_premise_and_is_decided_at_thirty_nodes(claim, monkeypatch):
    monkeypatch.setattr(batch, "samples_at", lambda n: 5)
    monkeypatch.setattr(batch, "_confirmed", lambda *arguments: None)
    if claim.id in ("can-converge", "size-one-impossible", "fair-consistency"):
        claim = claim.under(filters="not-me")  # as they stand, small witnesses end the search
    tally = batch.draw_batch(claim, 30, seed=0)
    assert 2 * tally.hits >= tally.drawn > 0


@pytest.mark.parametrize("claim", {(claim.cases, claim.premise): claim for claim in SAMPLED}.values(), ids=ids)
@settings(SEEDED, max_examples=10)
@given(data=st.data())
def test_drawn_cases_are_in_the_claims_space(claim, data):
    case = data.draw(cases_on(claim, data.draw(strategies.networks(claim.variant.filters, min_n=3, max_n=4))))
    by_clear_set = claim.cases is clear_sets or "other start" in case.trees

    def essence(case):
        graphs = [case.start, *case.trees.values()]
        return [sink_component(case.network, graph) if by_clear_set else graph for graph in graphs], case.sets

    assert essence(case) in map(essence, claim.cases(case.network, claim.variant))


@pytest.mark.parametrize(
    "judge",
    [
        *(claim.conclusion for name, claim in PROPERTIES.items() if name.endswith("equilibrium")),
        Can(DELIVERY, within=1),
        Not(Can(DELIVERY, within=2)),
        everyone_has_an_accepted_path,
    ],
)
@settings(SEEDED, max_examples=25)
@given(case=strategies.cases(every_variant(ttl=None), min_n=3, max_n=4))
def test_shortcuts_agree_with_the_definitions(judge, case):
    assert bool(shortcut(judge)(case)) == bool(judge(case))


# To deliver at once the order must put a before b, so many sampled runs pass although "every run" is false.
STAR = Case(Network("r", {"a": ["r"], "b": ["a"], "c": ["r"], "d": ["r"]}))
AT_ONCE = Must(DELIVERY, within=1)


class MustNot(Must):
    def __call__(self, case):
        return not super().__call__(case)


@pytest.mark.parametrize(
    "claim",
    [
        Claim(id="negated", conclusion=Not(AT_ONCE)),
        Claim(id="hidden", conclusion=lambda case: not AT_ONCE(case)),
        Claim(id="subclass", conclusion=MustNot(DELIVERY, within=1)),
        Claim(id="exists", conclusion=AT_ONCE, exists=True),
        Claim(id="premise", premise=lambda case: bool(AT_ONCE(case)), conclusion=lambda case: False),
    ],
    ids=ids,
)
def test_a_lucky_run_makes_no_witness(claim):
    assert any(AT_ONCE(replace(STAR, freedom=RandomChoice(seed))) for seed in range(10))
    assert not any(isinstance(trial(claim, STAR, seed), Case) for seed in range(10))


def test_a_schedule_that_was_not_found_is_not_a_witness():
    stranded = Network("r", {name: ["r"] for name in "abcdefg"}, {"a": ["r"]})
    with pytest.raises(NoScheduleFound):
        trial(searchable("can-deliver", rounds=1), Case(stranded), 0)
    assert trial(searchable("can-deliver", rounds=1), STAR, 0) == "no witness"


def test_pruning_keeps_only_what_the_witness_needs():
    rankings = {"p": ["q", "s", "r"], "q": ["t", "r"], "s": ["r", "p"], "t": ["p", "s"]}
    case = Case(Network("r", rankings, "not-me"), {"p": "r"}, Variant(filters="not-me"))
    claim = PROPERTIES["unique-equilibrium"]
    small = renamed(pruned(case, lambda case: None if claim.judge(case) else case, 2))
    assert (small.network, small.start) == (Network("r", {"a": ["b", "r"], "b": ["a", "r"]}, "not-me"), {})


@pytest.mark.parametrize(
    ("claim", "n"),
    [
        (replace(PROPERTIES["unique-equilibrium"].under(filters="not-me"), min_n=9), 9),
        (replace(PROPERTIES["must-converge"], min_n=12), 12),
        (PROPERTIES["respects-filters"].under(filters="size:2"), None),
        (PROPERTIES["can-deliver"].under(filters="per-neighbour:1", verify=2), 3),
        (CATALOGUE["size-one-impossible"], 3),
    ],
    ids=lambda value: getattr(value, "id", ""),
)
def test_a_shrunk_witness_saves_and_replays_and_is_not_called_minimal(sample, tmp_path, claim, n):
    result = sample(claim, samples=40)
    assert (result.verdict, result.minimal) == ("witnessed" if claim.exists else "refuted", False)
    assert result.max_n == (n or result.witness.case.network.n)
    path = tmp_path / "witness.json"
    path.write_text(json.dumps(witness_document(result.witness)))
    assert replay_witness(path).witness.case.network == result.witness.case.network


def test_a_users_own_space_and_names_are_drawn_from(sample):
    def each_node(network, variant):
        return [Case(network, data={"node": node}) for node in network.nodes]

    def ranks_the_sink(case):
        return "r" in case.network.rankings[case.data["node"]]

    case = sample(Claim(id="mine", cases=each_node, conclusion=ranks_the_sink, names=("x", "y", "z"))).witness.case
    assert case.network.nodes == ("x", "y", "z")
    assert not ranks_the_sink(case)


def gives_up_at_five(case):
    if case.network.n == 5:
        raise Undecided("too hard")
    return True


@pytest.mark.parametrize(("max_n", "verdict"), [(None, "sampled"), (8, "unknown")])
def test_undecided_cases_are_counted_and_end_the_scope(sample, max_n, verdict):
    result = sample(Claim(id="mine", conclusion=gives_up_at_five), max_n=max_n)
    assert (result.verdict, result.max_n) == (verdict, 4)
    assert result.note.startswith("4 of the")
    assert "the first at n = 5: too hard" in result.note


def test_code_that_never_ends_is_undecided(sample, monkeypatch):
    def endless(case):
        while True:
            pass

    monkeypatch.setattr(batch, "SECONDS_A_CASE", 0.02)
    result = sample(Claim(id="mine", conclusion=endless))
    assert (result.verdict, result.max_n) == ("unknown", None)


def test_max_n_is_the_largest_size_that_met_the_premise(sample):
    claim = Claim(id="mine", premise=lambda case: case.network.n <= 3, conclusion=lambda case: True)
    assert sample(claim, max_n=6).max_n == 3
    assert sample(replace(claim, min_n=4), max_n=6).verdict == "vacuous"


def test_an_existence_claim_is_not_borne_out_by_finding_nothing(sample):
    assert sample(Claim(id="mine", conclusion=lambda case: False, exists=True), max_n=4).verdict == "unknown"


def test_an_exception_comes_with_its_instance(sample):
    with pytest.raises(InputError, match=r"KeyError: 'z' at .*test_engine.py, line \d+, on \{"):
        sample(Claim(id="mine", conclusion=lambda case: case.start["z"]))


def test_the_seed_alone_decides_the_samples(sample):
    def seen(seed):
        cases = []
        sample(Claim(id="mine", conclusion=lambda case: cases.append(case) is None, min_n=8), max_n=8, seed=seed)
        return cases

    assert seen(1) == seen(1) != seen(2)


def test_workers_leave_no_files_and_a_timeout_is_unknown(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert check("no-equilibrium", engine="sampled", jobs=1).verdict == "witnessed"
    assert check("four-rounds", engine="sampled", jobs=1, timeout=0.05).verdict == "unknown"
    assert not list(tmp_path.iterdir())
