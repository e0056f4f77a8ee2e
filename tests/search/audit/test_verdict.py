"""What the audit covers and says, and that a theorem must say what its claim does."""

from dataclasses import replace

import pytest

from routeproof.model import Variant, fair_stabilise
from routeproof.properties import CATALOGUE, DELIVERY, Can, Claim, Must, anything_goes
from routeproof.properties.logic.facts import lemma
from routeproof.properties.logic.terms import TRUE, implies, relation, v
from routeproof.properties.proofs import coordinate_rounds, find_stable, stabilise_run
from routeproof.properties.spaces import network_alone
from routeproof.search.audit import descriptions, predicates, statements, verdict
from routeproof.search.audit.cases import seeded_cases, small_cases
from routeproof.search.audit.plan import DEEP, USUAL, Disagreement
from routeproof.search.audit.verdict import audited
from routeproof.search.checking import check_in
from routeproof.search.engines.exhaustive.universe import Universe
from routeproof.search.result import Result
from routeproof.search.runtime.session import Options, Session

BRIEF = replace(USUAL, largest=7, runs=3)


class InThisProcess(Session):
    """So that a patched function is the one that runs."""

    def run(self, tasks):
        yield from enumerate(task() for task in tasks)


def checked(claim, session, **options):
    with session.using(Options(**options)):
        return check_in(claim, session)


def test_a_proof_says_how_much_was_covered(warm_session):
    said = checked(CATALOGUE["almost-surely-empty"], warm_session, engine="proof").audit
    assert "every case and free choice to n = 3, 78 seeded runs to n = 16" in said
    assert "So was three-rounds" in said
    assert "calls of the code, to n = 16" in said
    assert "60 guided runs at n = 16" in said
    assert "of them made to fail" in said


def test_a_kernel_lists_what_it_trusts_and_keeps_to_the_size_asked_for(warm_session):
    quick, plain = (
        checked(CATALOGUE[name], warm_session, engine="exhaustive", max_n=4)
        for name in ("three-rounds", "coordination")
    )
    assert next(text for text in quick.trusted if text not in plain.trusted).startswith("Lemmas 6 and 7")
    assert "So was cycling-packets" in quick.audit
    assert plain.audit.endswith("6 seeded runs to n = 4.")
    assert len(checked(plain.claim, warm_session, engine="exhaustive", max_n=3, symmetry=False).trusted) == 2


def test_the_plain_model_needs_no_audit(warm_session):
    result = checked(Claim(id="mine", conclusion=lambda case: True), warm_session, engine="exhaustive", max_n=3)
    assert (result.verdict, result.audit, result.trusted) == ("holds", "", ())


def test_a_witness_beyond_the_bound_refutes_unless_that_bound_was_asked_for():
    claim = Claim(id="at-once", conclusion=Must(DELIVERY, fair_stabilise, 1), variant=Variant(filters="not-me"))
    evidence = Result(claim, "holds", "smt", 3)
    assert audited(evidence, InThisProcess(Options(max_n=3))).verdict == "holds"
    result = audited(evidence, InThisProcess())
    assert (result.verdict, result.max_n) == ("refuted", 4)
    assert claim.is_witness(claim.judge(result.witness.case.in_full()))


def test_some_schedule_is_looked_for_on_networks_too_large_for_every_order():
    judged = predicates.judge(replace(CATALOGUE["two-rounds"], conclusion=Can(DELIVERY, within=3)), BRIEF)
    assert judged.witness is None
    assert max(judged.runs) == 7


def test_a_false_lemma_behind_the_quick_bound(monkeypatch):
    monkeypatch.setattr(anything_goes, "wrong_sink_component", lambda case, played: "planted")
    result = checked(CATALOGUE["three-rounds"], InThisProcess(), engine="exhaustive", max_n=2)
    assert result.verdict == "unknown"
    assert "it rests on forms-components, which is false, on {" in result.note


def test_a_timeout_in_the_audit_gives_unknown():
    with Session(Options(jobs=1, timeout=1e-9)) as session:
        result = audited(Result(CATALOGUE["union"], "proved", "proof", None), session)
    assert (result.verdict, result.note.rpartition(": ")[2]) == ("unknown", "the timeout was reached")


def test_a_true_lemma_that_says_nothing_proves_no_claim(monkeypatch):
    monkeypatch.setattr(coordinate_rounds, "three_rounds", lambda: lemma("nothing", TRUE))
    monkeypatch.setattr(verdict, "USUAL", BRIEF)
    session = InThisProcess()
    for name in ("three-rounds", "almost-surely-empty"):
        result = checked(CATALOGUE[name], session, engine="proof")
        assert result.verdict == "unknown"
        assert "the theorem's conclusion, true, is true where the claim's is false" in result.note


@pytest.mark.parametrize(
    ("module", "name", "formula", "words"),
    [
        (coordinate_rounds, "three-rounds", coordinate_rounds.delivered_within(4), "conclusion"),
        (coordinate_rounds, "cycling-packets", TRUE, "premise, which it lacks"),
        (find_stable, "find-stable", implies(~TRUE, find_stable.correct.statement.args[1]), "premise, ¬true"),
        (stabilise_run, "half-rounds", stabilise_run.stable_in_n().statement, "conclusion"),
        (stabilise_run, "imperfect-half", stabilise_run.half_rounds().statement, "conclusion"),
        (stabilise_run, "half-rounds", relation("fine")(v), "no meaning in the plain model"),
    ],
)
def test_another_statement_is_not_the_claims(module, name, formula, words, monkeypatch):
    monkeypatch.setattr(module, name.replace("-", "_"), lambda: lemma("other", formula))
    with pytest.raises(Disagreement, match=words):
        statements.compare(CATALOGUE[name], BRIEF)


@pytest.mark.parametrize("name", ["skeleton", "monotone-repaired"])
def test_a_right_theorem_agrees_with_its_claim_in_the_deep_audit(name):
    """It meets spoiled extensions under a false premise, and later calls with more passes than any earlier one."""
    runs, failing = statements.compare(CATALOGUE[name], DEEP)
    assert 0 < failing < runs


def test_a_predicate_about_another_scheduler_is_noticed_though_it_hides_it(monkeypatch):
    monkeypatch.setattr(anything_goes, "coordinate", fair_stabilise)
    with pytest.raises(Disagreement, match="runs other code"):
        statements.compare(CATALOGUE["cycling-packets"], BRIEF)


def test_restart_is_false_where_paths_go_stale():
    descriptions.check_restart(CATALOGUE["half-rounds"], BRIEF)
    with pytest.raises(Disagreement, match="a round ends in no start"):
        descriptions.check_restart(CATALOGUE["half-rounds"].under(verify=0), USUAL)


@pytest.mark.parametrize("filters", ["empty", "not-me", "size:1", "per-neighbour:1"])
def test_the_small_cases_are_all_there_are(filters):
    claim = Claim(id="", conclusion=bool, cases=network_alone, variant=Variant(filters=filters))
    found = {n: {case.network for case in cases} for n, cases in small_cases(claim, USUAL).items()}
    assert {n: len(networks) for n, networks in found.items()} == {n: Universe(n, filters).labelled() for n in (2, 3)}


def test_a_deep_audit_lists_each_class_of_four_nodes():
    claim = Claim(id="", conclusion=bool, cases=network_alone, symmetric=True)
    assert 3278 / 6 <= len(small_cases(claim, DEEP)[4]) < 3278 / 5


@pytest.mark.parametrize("variant", [{}, {"filters": "per-neighbour:2"}, {"starts": "spanning"}, {"verify": 0}])
def test_a_seeded_case_is_one_of_the_claims_and_often_mostly_opaque(variant):
    claim = CATALOGUE["two-rounds"].under(**variant)
    cases = [case for case, _ in seeded_cases(claim, range(16, 17), 40, "seed")]
    assert cases == [case for case, _ in seeded_cases(claim, range(16, 17), 40, "seed")]
    assert all(claim.variant.admits(case.network, case.start) for case in cases)
    assert "starts" in variant or sum(len(case.state.clear) <= 8 for case in cases) >= 15
