"""The proof engine: its verdicts, what it trusts, what it exports, and that a broken proof proves nothing."""

import subprocess
import sys
from dataclasses import replace
from random import Random

import cvc5
import pytest

from routeproof.model import InputError
from routeproof.properties import CATALOGUE
from routeproof.properties.logic.facts import lemma
from routeproof.properties.logic.graphs import sink, subtree
from routeproof.properties.logic.schemas import along_order, along_passes, along_paths, along_rounds, rounds_played
from routeproof.properties.logic.terms import TRUE, define, differ, exists, forall, implies, q, relation, same, u, v, w
from routeproof.properties.proofs import colouring, coordinate_rounds, find_stable, holding_run, skeleton, stability
from routeproof.properties.proofs.catalogue import PROVED, THEOREMS, theorem_of
from routeproof.properties.proofs.stability import S, strongly_stable
from routeproof.search.engines.proof import engine as proofs
from routeproof.search.engines.proof.obligations import obligations, own_obligations
from routeproof.search.runtime.session import Options, Session
from routeproof.search.solvers.calls import satisfiable

LIMIT = proofs.RESOURCE_LIMIT


def theorem(name):
    return theorem_of(CATALOGUE[name]).fact


@pytest.fixture(scope="module")
def results():
    with Session(Options(jobs=1, export=True)) as session:
        return {name: proofs.check(CATALOGUE[name], session) for name in PROVED}


@pytest.fixture(scope="module")
def scripts(results):
    return list(dict.fromkeys(text for result in results.values() for text in result.exports.values()))


def has_small_model(smtlib, nodes=range(2, 6)):
    """Solvers seldom find a model of quantified facts unless they are told its size."""
    return any(satisfiable(_with_at_most(smtlib, count), limit=LIMIT) for count in nodes)


def _with_at_most(smtlib, count):
    for sort in ("Node", "Pass"):
        members = " ".join(f"({sort}{number})" for number in range(count))
        smtlib = smtlib.replace(f"(declare-sort {sort} 0)", f"(declare-datatype {sort} ({members}))")
    return "\n".join(line for line in smtlib.splitlines() if not line.startswith("(set-logic"))


def fails(fact, nodes=range(2, 6)):
    return any(has_small_model(obligation.smtlib, nodes) for obligation in own_obligations(fact))


@pytest.mark.parametrize("name", PROVED)
def test_the_claim_is_proved(results, name):
    result = results[name]
    assert (result.verdict, result.engine, result.max_n, result.as_expected) == ("proved", "proof", None, True)
    assert list(result.exports.values()) == [obligation.smtlib for obligation in obligations(theorem(name))]
    assert list(result.exports) == sorted(result.exports)


def test_a_result_lists_just_what_its_proof_trusts(results):
    def sources(name):
        return {text.partition(":")[0] for text in results[name].trusted}

    assert sources("union") == sources("skeleton") == {"Networks", "Paths", "Path induction"}
    assert sources("find-stable") - sources("union") == {"Finite induction", "FindStable"}
    assert sources("almost-surely-empty") - sources("three-rounds") == {"Restart"}
    assert sources("almost-surely-not-me") - sources("half-rounds") == {"Restart"}
    assert "Activate: the sink is not activated: ¬before(sink, v)" in results["three-rounds"].trusted


def test_an_export_marks_an_axiom_as_trusted_in_any_round(scripts):
    lines = {line for text in scripts for line in text.splitlines() if "the last pass changes nothing" in line}
    assert len(lines) == 3
    assert all(line.startswith("; Trusted (Coordinate): ") for line in lines)


def cvc5_answer(smtlib):
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("enum-inst", "true")
    solver.setOption("rlimit", "2000000")
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, smtlib, "obligation")
    answer = ""
    while not (command := parser.nextCommand()).isNull():
        answer += command.invoke(solver, parser.getSymbolManager())
    return answer.strip()


def test_cvc5_closes_every_exported_obligation(scripts):
    assert [text.splitlines()[0] for text in scripts if cvc5_answer(text) != "unsat"] == []
    [false] = own_obligations(lemma("false", same(u, v)))
    assert cvc5_answer(false.smtlib) == "sat"


def test_no_obligation_depends_on_luck(scripts):
    """With its assertions in another order, each still closes in a small part of the limit."""
    random = Random(0)
    for text in scripts:
        lines = text.splitlines()
        assertions = [line for line in lines if line.startswith("(assert")]
        declarations = [line for line in lines if line.startswith(("(declare", "(define"))]
        shuffled = "\n".join(declarations + random.sample(assertions, len(assertions)))
        assert not satisfiable(shuffled, limit=LIMIT // 10), lines[0]


@pytest.mark.parametrize("name", ["skeleton", "find-stable", "forms-components", "stabilise-invariant"])
def test_the_solver_finds_a_model_of_all_that_a_proof_trusts(name):
    assumed = [fact for fact in theorem(name).proof() if not fact.goals and not fact.uses]
    assert fails(lemma("there are two nodes at most", ~differ(u, v, w), *assumed), nodes=[3])


def weakened_lemmas():
    """Each with the facts that prove the true one."""
    held, found, T = skeleton.held, find_stable.found, skeleton.T
    union, repaired = theorem("union"), theorem("monotone-repaired")
    premise, conclusion = union.statement.args
    yield "union, stable on A alone", union, implies(S.is_spanning_tree & premise.args[2], conclusion)

    extended = theorem("skeleton")
    _, conclusion = extended.statement.args
    no_skeleton = S.is_spanning_tree & T.uses_arcs & strongly_stable(S, held)
    yield "skeleton, with no skeleton", extended, implies(no_skeleton, conclusion)

    correct = find_stable.correct
    yield "find-stable, with no skeleton", correct, implies(no_skeleton, correct.statement.args[1])
    yield "find-stable keeps S", correct, implies(skeleton.stable_skeleton, same(found(v), S(v)))

    printed = forall([v], implies(colouring.seeded.next(v), colouring.blue(v)))
    yield "monotone as printed", repaired, implies(printed, repaired.statement.args[1])

    cycling = theorem("cycling-packets")
    yield "cycling-packets, for any K", cycling, cycling.statement.args[1]
    yield "two rounds", coordinate_rounds.delivered_in_three, coordinate_rounds.delivered_within(2)

    count, n = holding_run.held_count, holding_run.n
    by_three = same(rounds_played, 0) | T.spans | holding_run.all_held.next | (count() + 3 <= count.next())
    yield "growth by 3", theorem("growth-by-two"), by_three
    yield "a third are imperfect", theorem("imperfect-half"), 3 * holding_run.imperfect_rounds.next <= n()


@pytest.mark.parametrize(("proved", "statement"), [pytest.param(*rest, id=name) for name, *rest in weakened_lemmas()])
def test_a_lemma_with_a_weaker_premise_or_a_stronger_conclusion_fails(proved, statement):
    assert fails(lemma("weakened", statement, *proved.uses))


PROCEDURES = ("Coordinate", "Coordinate's order", "FindStable", "BFS", "Reverse BFS", "Fair-Stabilise")
DESCRIPTIONS = [
    fact
    for fact in dict.fromkeys(fact for name in THEOREMS for fact in theorem(name).proof())
    if not fact.uses and fact.source in PROCEDURES
]


@pytest.mark.parametrize("line", DESCRIPTIONS, ids=lambda fact: fact.name)
def test_without_any_one_line_of_a_description_some_lemma_fails(line):
    users = (fact for name in THEOREMS for fact in theorem(name).proof() if line in fact.uses and fact.goals)
    without = (replace(fact, uses=tuple(used for used in fact.uses if used is not line)) for fact in users)
    assert any(fails(fact, nodes=[4]) for fact in without)


marked = relation("marked")


@pytest.mark.parametrize(
    "induction",
    [
        along_paths("false at the end of the path", S.leads, differ(u, v)),
        along_paths("lost along an arc", S.leads, same(u, v)),
        along_paths("leaves the set", subtree(S, marked), marked(u)),
        along_order("along no order", TRUE, marked(v)),
        along_order("along an order that is not transitive", differ(u, v), exists([w], same(w, v))),
        along_order("with no step", ~TRUE, marked(v)),
        along_passes("false of the first pass", colouring.red_in(q, v) & ~TRUE),
        along_passes(
            "lost in a pass", implies(colouring.blue_in(q, v), colouring.seeded(v)), colouring.starts_from_seeds
        ),
        along_rounds("false at first", ~TRUE),
        along_rounds("lost in a round", same(rounds_played, 0)),
    ],
    ids=lambda fact: fact.name,
)
def test_a_schema_refuses_a_wrong_induction(induction):
    assert fails(induction)


def test_formulas_that_would_mislead_are_refused():
    with pytest.raises(ValueError, match="two symbols are named marked"):
        obligations(lemma("confused", implies(marked(v), relation("marked")(v))))
    with pytest.raises(ValueError, match="not a parameter"):
        define("leaky", [v], same(v, w))
    with pytest.raises(ValueError, match="may not mention it"):
        along_order("captured", ~TRUE, same(u, v))
    with pytest.raises(ValueError, match="may not depend on its start"):
        along_paths("moving target", S.leads, TRUE, to=S(u))
    with pytest.raises(TypeError, match="no truth value"):
        lemma("half lost", marked(u) and marked(v))


def test_substitution_captures_no_variable():
    someone_else = exists([w], differ(v, w)).where({v: w})
    assert not fails(lemma("true of two nodes", implies(differ(u, sink), someone_else)), nodes=[2])


def test_one_open_lemma_leaves_the_claim_unknown(monkeypatch, warm_session):
    """The last step is sound, since anything follows from a false lemma."""
    false = lemma("all nodes are the same", same(u, v) & differ(u, v))
    broken = lemma("union", theorem("union").statement, false)
    monkeypatch.setattr(stability, "union", lambda: broken)
    for _ in range(2):
        result = proofs.check(CATALOGUE["union"], warm_session)
        assert (result.verdict, result.trusted) == ("unknown", ())
        assert '"all nodes are the same" is open' in result.note


def test_a_limit_gives_unknown(monkeypatch):
    with Session(Options(jobs=1, timeout=1e-9)) as session:
        assert proofs.check(CATALOGUE["union"], session).note == "the timeout was reached"
    monkeypatch.setattr(proofs, "RESOURCE_LIMIT", 1)
    with Session(Options(jobs=1)) as session:
        result = proofs.check(CATALOGUE["union"], session)
    assert (result.verdict, result.exports) == ("unknown", {})
    assert "within 1 resource units" in result.note


def test_a_shared_lemma_is_solved_once_in_a_session(monkeypatch):
    solved = []
    with Session(Options(jobs=1)) as session:
        monkeypatch.setattr(session, "run", lambda tasks: [solved.extend(task.args[0]) for task in tasks])
        for name in ("three-rounds", "four-rounds", "coordination", "three-rounds"):
            proofs.check(CATALOGUE[name], session)
    assert len(solved) == len(set(solved)) > len(obligations(theorem("three-rounds")))


@pytest.mark.parametrize(
    "claim",
    [
        CATALOGUE["growth-repaired"],
        CATALOGUE["three-rounds"].under(verify=2),
        replace(CATALOGUE["two-rounds"], id="three-rounds"),
        replace(CATALOGUE["union"], premise=lambda case: True),
    ],
)
def test_a_proof_serves_only_the_catalogued_claim(claim, warm_session):
    assert proofs.refusal(claim, Options())
    with pytest.raises(InputError, match=claim.id):
        proofs.check(claim, warm_session)


def test_only_the_proof_asked_for_is_built():
    program = "import sys, routeproof.search as s; s.check('union', engine='proof', jobs=1); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert {name for name in THEOREMS.values() if f"routeproof.properties.proofs.{name}" in modules} == {"stability"}
