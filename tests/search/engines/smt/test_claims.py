"""The solver's verdicts: against the plain model case by case, against enumeration, and with faults planted."""

import time
from dataclasses import replace
from random import Random

import pytest

from routeproof.model import Undecided, at_random, coordinate, fair_stabilise, stabilise_pairs, start_state
from routeproof.model.trees import sink_tree
from routeproof.properties import CATALOGUE, DELIVERY, STABLE_SPANNING_TREE, Case, Must
from routeproof.properties.tree_lemmas import NOT_ME, strongly_stable_on_each_set
from routeproof.search.engines import exhaustive
from routeproof.search.engines.smt import answers, anything_goes, tree_lemmas
from routeproof.search.engines.smt import engine as bounded
from routeproof.search.engines.smt.answers import answer, smallest
from routeproof.search.engines.smt.encodings import ENCODINGS, ROUND_LEMMAS, encoding_of
from routeproof.search.engines.smt.question import Formula
from routeproof.search.engines.smt.sweep import sweep
from routeproof.search.result import EngineFault
from routeproof.search.runtime.session import Options, Session
from routeproof.search.solvers.calls import Sat
from routeproof.search.solvers.cnf import FALSE, TRUE
from tests.support.pinning import Pins, forces, random_network, random_sink_tree, random_spanning_tree

REFINED = ["two-rounds", "third-rounds", "no-equilibrium", "size-one-impossible", "size-one-despite-paths"]
DIRECT = [
    name
    for name, encoding in ENCODINGS.items()
    if encoding.full and name != "figure-2" and not encoding.full.ask(2).refine
]
ROUND_LEMMA = ROUND_LEMMAS[fair_stabilise]


@pytest.fixture(scope="module")
def session():
    with Session(Options(engine="smt", jobs=1)) as opened:
        yield opened


def check(session, name, **options):
    with session.using(replace(session.options, **options)):
        return bounded.check(CATALOGUE[name], session)


def random_case(random, question, variant):
    network = random_network(random, question.network.n, variant.filters)
    spanning = random_spanning_tree(random, network)
    trees = {"S": spanning, "T": random_sink_tree(random, network, random.choice((spanning, None)))}
    trees["other start"] = random_sink_tree(random, network)
    start = random_sink_tree(random, network) if question.start and variant.starts != "empty" else {}
    sets = {name: frozenset(random.sample(("r", *network.nodes), random.randrange(4))) for name in question.sets}
    return Case(network, start, variant, {name: trees[name] for name in question.trees}, sets)


def admitted(sat, question, case):
    """The case's pins under each numbering that the formula allows."""
    every = (pins.case(question, case) for pins in Pins.every_numbering(question.network, case.network))
    return [pins for pins in every if sat.solve(pins)]


@pytest.mark.parametrize("name", DIRECT)
def test_a_formula_admits_every_case_and_judges_it_as_the_plain_model_does(name):
    """The conclusion is compared even where the premise fails, since only there can a true claim's be false."""
    claim, encoding, random = CATALOGUE[name], ENCODINGS[name], Random(name)
    question = (encoding.full_with_lemmas or encoding.full).ask(4 if encoding.lemmas else 5)
    sat = Sat(question.network.cnf, "cadical")
    for _ in range(10 if encoding.lemmas else 20):
        case = random_case(random, question, claim.variant)
        numberings = admitted(sat, question, case)
        assert numberings, case
        assert all(forces(sat, pins, [question.premise * (1 if claim.premise(case) else -1)]) for pins in numberings)
        assert any(sat.solve([*pins, question.witness]) for pins in numberings) != bool(claim.conclusion(case)), case


@pytest.mark.parametrize("name", REFINED)
def test_refinement_excludes_its_candidates_and_never_a_witness(name, session):
    claim, witness, excluded = CATALOGUE[name], check(session, name).witness.case, 0
    question = ENCODINGS[name].full.ask(witness.network.n)
    sat = Sat(question.network.cnf, "cadical")
    while question.refine(case := question.read(sat.solve([question.premise]), claim.variant)):
        assert not claim.is_witness(claim.judge(case))
        assert not sat.solve(Pins(question.network, case.network).case(question, case))
        excluded += 1
    assert excluded
    assert claim.is_witness(claim.judge(case))
    assert any(sat.solve([*pins, question.premise]) for pins in admitted(sat, question, witness))


def test_accepted_paths_are_the_plain_premise():
    claim, random, seen = CATALOGUE["size-one-despite-paths"], Random(0), set()
    question = ENCODINGS[claim.id].full.ask(4)
    sat = Sat(question.network.cnf, "cadical")
    for _ in range(60):
        case = random_case(random, question, claim.variant)
        seen.add(claim.premise(case))
        assert {bool(sat.solve([*pins, question.premise])) for pins in admitted(sat, question, case)} == {
            claim.premise(case)
        }
    assert seen == {True, False}


@pytest.mark.parametrize("scheduler", [fair_stabilise, stabilise_pairs])
def test_the_round_lemma_covers_every_stage_of_real_runs(scheduler):
    question, random = ROUND_LEMMAS[scheduler].ask(5), Random(0)
    sat = Sat(question.network.cnf, "cadical")
    for _ in range(8):
        network = random_network(random, 5, "not-me")
        state = start_state(network, random_sink_tree(random, network))
        spanning, held = random_spanning_tree(random, network), frozenset()
        for _ in range(4):
            stage = Case(network, trees={"S": spanning, "T": sink_tree(network, state.routing)}, sets={"held": held})
            numberings = admitted(sat, question, stage)
            assert numberings
            assert all(forces(sat, pins, [question.premise]) for pins in numberings)
            played = scheduler(network, state, NOT_ME, at_random(random))
            state, spanning, held = played.after, played.tree, played.sets["held"]


@pytest.mark.parametrize("name", [name for name in ENCODINGS if CATALOGUE[name].min_n <= 4])
def test_verdicts_and_smallest_sizes_agree_with_enumeration(name, session):
    claim = CATALOGUE[name]
    with session.using(replace(session.options, max_n=5 if claim.expected_at == 5 else 4)):
        solved, enumerated = bounded.check(claim, session), exhaustive.check(claim, session)
    assert (solved.verdict, solved.max_n) == (enumerated.verdict, enumerated.max_n)
    assert solved.as_expected
    if solved.witness:
        mine, theirs = solved.witness.case.network, enumerated.witness.case.network
        assert (mine.arcs, mine.filter_entries) == (theirs.arcs, theirs.filter_entries)
        assert solved.witness.minimal.startswith("fewest nodes, then fewest arcs")


@pytest.mark.parametrize("name", ["figure-2", "growth-repaired"])
def test_witnesses_past_enumeration_are_found_by_default(name, session):
    result = check(session, name)
    assert result.as_expected
    assert result.witness.case.network.n == 6
    assert result.claim.is_witness(result.claim.judge(result.witness.case))


def changed(name, **changes):
    """A claim's formula with parts of its question replaced."""
    ask = ENCODINGS[name].full.ask
    return Formula(f"{name}, with {changes}", lambda n: replace(ask(n), **changes), CATALOGUE[name])


def test_a_model_that_the_plain_model_rejects_is_a_fault_and_no_verdict():
    with pytest.raises(EngineFault, match="the plain model finds none"):
        answer(changed("union", premise=TRUE), 4)
    question = ENCODINGS["union"].full.ask(4)
    with pytest.raises(EngineFault, match="meets the premise"):
        answer(changed("union", premise=-question.premise), 4)


def test_a_weakened_lemma_is_refuted(monkeypatch):
    monkeypatch.setattr(tree_lemmas, "is_skeleton", lambda *arguments: TRUE)
    weakened = replace(CATALOGUE["find-stable"], premise=strongly_stable_on_each_set)
    assert answer(replace(ENCODINGS["find-stable"].full, claim=weakened), 4).witness


def test_a_wrong_scheduler_breaks_the_lemmas(monkeypatch):
    monkeypatch.setattr("routeproof.search.engines.smt.stabilise.put_before", lambda *arguments: None)
    assert answer(ROUND_LEMMA, 4).has_model
    monkeypatch.setattr("routeproof.search.engines.smt.coordinate.put_before", lambda *arguments: None)
    assert answer(Formula("careless", anything_goes.forms_components), 5).has_model


def test_the_arguments_do_not_show_false_bounds():
    for name, goal, scheduler, within, n in (
        ("three-rounds", DELIVERY, coordinate, 2, 5),
        ("stable-in-n", STABLE_SPANNING_TREE, fair_stabilise, 1, 4),
        ("pairs-stable", STABLE_SPANNING_TREE, stabilise_pairs, 1, 4),
    ):
        encoding = encoding_of(replace(CATALOGUE[name], conclusion=Must(goal, scheduler, within)))
        assert answer(encoding.argument, n).has_model
        assert answer(encoding.full, n).witness


def test_a_premise_that_cannot_be_met_is_vacuous(session):
    encoding = replace(ENCODINGS["union"], full=changed("union", premise=FALSE))
    assert sweep(CATALOGUE["union"], encoding, range(2, 4), session).verdict == "vacuous"
    assert check(session, "third-rounds", max_n=2).verdict == "vacuous"


@pytest.mark.parametrize(
    ("empty", "verdict", "note"),
    [
        ([4], "vacuous", "it holds up to n = 3, but no case meets the premise at n = 4"),
        ([3], "vacuous", "it holds up to n = 2, but no case meets the premise at n = 3"),
        ([2, 3], "holds", "no case meets the premise at n = 2, 3"),
    ],
)
def test_no_size_is_excused_by_a_smaller_one(empty, verdict, note, session):
    real = ENCODINGS["find-stable"].full
    formula = replace(real, ask=lambda n: replace(real.ask(n), premise=FALSE) if n in empty else real.ask(n))
    result = sweep(real.claim, replace(ENCODINGS["find-stable"], full=formula), range(2, 5), session)
    assert (result.verdict, result.note) == (verdict, note)


def test_clauses_that_contradict_each_other_are_a_fault():
    real = ENCODINGS["find-stable"].full

    def ask(n):
        question = real.ask(n)
        question.network.cnf.add(FALSE)
        return question

    with pytest.raises(EngineFault, match="leave no case at n = 4"):
        answer(replace(real, ask=ask), 4)


@pytest.mark.parametrize("fault", [{"witness": TRUE}, {"premise": FALSE}])
def test_a_failed_or_vacuous_lemma_is_not_assumed_and_refutes_nothing(fault, session):
    lemma = Formula(f"broken by {fault}", lambda n: replace(ROUND_LEMMA.ask(n), **fault))
    with session.using(replace(session.options, export=True)):
        result = sweep(
            CATALOGUE["stable-in-n"], replace(ENCODINGS["stable-in-n"], lemmas=(lemma,)), range(2, 4), session
        )
    assert (result.verdict, result.max_n) == ("holds", 3)
    assert {name for name in result.exports if "stable" in name} == {"stable-in-n-n2.cnf", "stable-in-n-n3.cnf"}
    name = "almost-surely-not-me"
    result = sweep(CATALOGUE[name], replace(ENCODINGS[name], lemmas=(lemma,)), range(2, 4), session)
    assert (result.verdict, result.max_n) == ("unknown", None)


def test_a_limit_met_further_ahead_does_not_hide_a_smaller_witness(tmp_path):
    name, given_up = "no-equilibrium", tmp_path / "given up"
    real = ENCODINGS[name].full

    def ask(n):
        if n > 3:
            given_up.touch()
            raise Undecided("too large")
        while n == 3 and not given_up.exists():
            time.sleep(0.01)
        return real.ask(n)

    encoding = replace(ENCODINGS[name], full=replace(real, ask=ask))
    with Session(Options(jobs=2)) as two_workers:
        assert sweep(CATALOGUE[name], encoding, range(3, 5), two_workers).verdict == "witnessed"
        assert sweep(CATALOGUE[name], encoding, range(4, 5), two_workers).note == "too large"


def test_an_existence_claim_without_a_witness_is_unknown(session):
    result = check(session, "size-one-despite-paths", max_n=3)
    assert (result.verdict, result.note) == ("unknown", "there is no witness up to n = 3")


def test_a_witness_is_called_minimal_only_as_far_as_was_shown(monkeypatch):
    monkeypatch.setattr(answers, "SHRINKING_CONFLICTS", 0)
    formula = ENCODINGS["figure-2"].full
    assert smallest(formula, answer(formula, 6).witness).minimal == ""


@pytest.mark.parametrize("n", [5, 8])
def test_a_resource_limit_is_undecided(n):
    with pytest.raises(Undecided):
        answer(ENCODINGS["forms-components"].full, n, limit=100)


def test_exported_formulas_have_the_answers_they_state(session):
    from pysat.formula import CNF
    from pysat.solvers import Glucose4

    exports = {**check(session, "growth", export=True).exports, **check(session, "two-rounds", export=True).exports}
    assert {"round-lemma-n4.cnf", "growth-from-lemma-n3.cnf", "two-rounds-n5.cnf"} <= exports.keys()
    for text in exports.values():
        with Glucose4(bootstrap_with=CNF(from_string=text).clauses) as other:
            assert other.solve() == text.splitlines()[0].endswith(": satisfiable")


def test_refusals_say_what_would_work():
    union, options = CATALOGUE["union"], Options(engine="smt")
    assert bounded.refusal(union, replace(options, max_n=12)) is None
    assert "--max-n 16" in bounded.refusal(union, replace(options, max_n=10**9))
    assert "--engine exhaustive" in bounded.refusal(union, replace(options, all_minimal=True))
    for other in (replace(union, premise=lambda case: True), CATALOGUE["forms-components"].under(verify=2)):
        assert "--engine exhaustive" in bounded.refusal(other, options)
        assert bounded.deep_n(other) is None


def test_deep_sizes():
    least = {"union": 12, "skeleton": 12, "find-stable": 8, "three-rounds": 8, "forms-components": 8, "stable-in-n": 7}
    assert {name: bounded.deep_n(CATALOGUE[name]) for name in least} == least
