"""The prover on statements of the language: what it shows alone, what it refuses, and that the audit watches it."""

from dataclasses import replace

import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

from routeproof.model import InputError, Undecided, any_order, coordinate, fair_stabilise, stabilise_pairs
from routeproof.properties import logic as L
from routeproof.properties import tree_lemmas
from routeproof.properties.logic.claims import statement_of
from routeproof.properties.logic.facts import Rule, lemma
from routeproof.properties.logic.terms import TRUE
from routeproof.properties.proofs.holding import begins
from routeproof.search.audit.plan import USUAL, Disagreement
from routeproof.search.checking import check_in
from routeproof.search.engines.proof import fidelity, relevance
from routeproof.search.engines.proof.engine import RESOURCE_LIMIT
from routeproof.search.engines.proof.obligations import own_obligations
from routeproof.search.engines.proof.prover import OpenStep, Prover
from routeproof.search.engines.proof.symbols import Symbols
from routeproof.search.runtime.session import Options
from routeproof.search.solvers.calls import close
from tests.support.formulas import about_a_round, about_trees

QUICK = replace(USUAL, largest=6, runs=3)
not_me = L.theorem(filters="not-me")


def prover_of(claim, pick=None, **keywords):
    statement = statement_of(claim)
    return Prover(statement, Symbols(statement, claim.variant, **keywords), pick or relevance.Picker())


@pytest.fixture
def prove(warm_session):
    def run(claim):
        with warm_session.using(Options(engine="proof")):
            return check_in(claim, warm_session)

    return run


@not_me
def equilibria_span(R: L.RoutingGraph):
    return L.implies(L.equilibrium(R), L.spans(R))


@L.theorem
def has_a_leaf(S: L.SpanningTree):
    return L.exists(lambda v: L.forall(lambda u: L.implies(S(u) == v, u == v)))


@L.theorem
def has_a_best(A: L.Nodes, v: L.Node, w: L.Node):
    return L.implies(L.ranks(v, w) & A(w), L.exists(lambda distinct: L.is_best(v, distinct, A)))


@L.theorem
def clear_set_grows(T: L.Tree, U: L.Tree):
    return L.implies(T <= U, L.size(T.clear) <= L.size(U.clear))


@L.theorem(filters="size:1")
def packets_stay_opaque(round: L.Round):
    return (round.after.packets & round.after.clear) == L.nobody


@L.theorem(scheduler=coordinate)
def clear_cycles_turn_opaque(round: L.Round, v: L.Node):
    return L.implies(L.first_choices.on_cycle(v) & round.before.clear(v), ~round.after.clear(v))


@L.theorem(filters="not-me", scheduler=stabilise_pairs)
def stable_once_all_are_held(round: L.Round):
    return L.implies(round.after.held == ~L.only(L.sink), L.stable(round.after.tree))


@pytest.mark.parametrize(
    "claim",
    [
        *(tree_lemmas.union, tree_lemmas.skeleton_lemma, tree_lemmas.strong_implies_stable),
        *(equilibria_span, has_a_leaf, has_a_best, clear_set_grows),
        *(packets_stay_opaque, clear_cycles_turn_opaque, stable_once_all_are_held),
    ],
    ids=lambda claim: claim.id,
)
def test_a_true_statement_is_proved_with_no_help(claim):
    prover = prover_of(claim)
    proof = prover.theorem()
    own = [fact for fact in proof.proof() if fact.name.startswith(claim.id)]
    close([each for fact in own for each in own_obligations(fact)], RESOURCE_LIMIT)
    assert "Each trusted statement is true" in fidelity.audit(claim, prover, proof, QUICK)


@not_me
def unique(S: L.SpanningTree, T: L.SpanningTree):
    return L.implies(L.stable(S) & L.stable(T), S == T)


@L.theorem
def small():
    return L.n <= 20


@L.theorem(filters="not-me", scheduler=fair_stabilise)
def nothing_is_held(round: L.Round):
    """True of the first round of a run, and so of no interest."""
    return round.before.held == L.nobody


@pytest.mark.parametrize("claim", [unique, small, nothing_is_held], ids=lambda claim: claim.id)
def test_the_search_alone_finds_no_proof_of_a_false_statement(claim, monkeypatch):
    monkeypatch.setattr(relevance, "BUDGET", 200_000)
    with pytest.raises(OpenStep, match=claim.id):
        prover_of(claim).theorem()


@pytest.mark.parametrize("scheduler", [fair_stabilise, stabilise_pairs])
def test_no_fact_on_offer_assumes_that_a_run_reached_the_state(scheduler):
    statement = replace(statement_of(nothing_is_held), scheduler=scheduler)
    rested_on = {fact for each in Symbols(statement, nothing_is_held.variant).facts for fact in each.proof()}
    assert begins not in rested_on
    assert Rule.ROUNDS not in {fact.rule for fact in rested_on}


def test_the_kernel_does_not_take_the_search_at_its_word():
    proof = prover_of(unique, pick=lambda *question: [0]).theorem()
    with pytest.raises(Undecided, match='the obligation "unique" is open'):
        close(own_obligations(proof), 200_000)


@settings(max_examples=25)
@given(st.randoms(use_true_random=True), st.sampled_from([None, None, any_order, coordinate, fair_stabilise]))
def test_a_generated_statement_has_the_same_value_in_the_kernel(random, scheduler):
    filters = "not-me" if scheduler is fair_stabilise else random.choice(["empty", "not-me", "per-neighbour:1"])
    claim = about_a_round(random, filters, scheduler) if scheduler else about_trees(random, filters)
    try:
        prover = prover_of(claim)
    except Undecided:  # it counts a set that varies with a node
        reject()
    assert "the same value" in fidelity.audit(claim, prover, lemma("", TRUE), QUICK)


def test_the_audit_notices_a_wrong_translation(monkeypatch):
    monkeypatch.setattr(Symbols, "avoids", lambda *nodes: ~TRUE)
    with pytest.raises(Disagreement, match="the translation of"):
        fidelity.audit(equilibria_span, prover_of(equilibria_span), lemma("", TRUE), QUICK)


def test_the_audit_notices_a_model_that_differs_from_its_description(monkeypatch):
    prover = prover_of(packets_stay_opaque)
    proof = prover.theorem()
    monkeypatch.setattr("routeproof.model.rounds.forward", lambda network, routing, packets, *rest: packets)
    with pytest.raises(Disagreement, match=r"trusted statement .* an undelivered packet"):
        fidelity.audit(packets_stay_opaque, prover, proof, QUICK)


def with_step(step):
    @L.theorem
    def mine(S: L.SpanningTree, v: L.Node):
        return L.proof(L.implies(v != L.sink, L.ranks(v, S(v))), step(S, v))

    return mine


@pytest.mark.parametrize(
    ("step", "note"),
    [
        (lambda S, v: L.lemma("star", S(v) == L.sink), 'the step "star" is false at n = 3'),
        (lambda S, v: L.axiom("few", L.n <= 5), 'the axiom "few" is false at n = 6'),
        (
            lambda S, v: L.induction("up", lambda w: S.clear(w), along=lambda u, w: S.leads(w, u)),
            'the step "the order of up is strict" is false at n = 2',
        ),
    ],
)
def test_a_false_step_is_named_with_its_countermodel(prove, step, note):
    result = prove(with_step(step))
    found = result.countermodel
    assert (result.verdict, result.note, result.witness) == ("unknown", note, None)
    assert found.claim.judge(found.case).holds is False


def test_an_axiom_that_is_used_is_listed(prove):
    @L.theorem
    def mine(A: L.Nodes, B: L.Nodes):
        counts = L.size(A | B) + L.size(A & B) == L.size(A) + L.size(B)
        steps = L.axiom("inclusion and exclusion", counts), L.axiom("idle", L.n >= 2)
        return L.proof(L.size(A | B) <= L.size(A) + L.size(B), *steps)

    result = prove(mine)
    assert (result.verdict, result.note) == (
        "proved",
        'The proof assumes "inclusion and exclusion", which it does not show.',
    )
    assert [each.split(": ")[1] for each in result.trusted if "Assumed" in each] == ["inclusion and exclusion"]


def test_what_is_no_proof(prove):
    @L.theorem
    def impossible(S: L.SpanningTree):
        return L.implies(~L.spans(S), S != S)

    @L.theorem
    def sizes(S: L.SpanningTree, v: L.Node):
        return L.size(S.subtree(v)) >= 1

    assert (prove(unique).verdict, prove(impossible).verdict) == ("refuted", "vacuous")
    assert "cannot take the size of a set that varies with a node" in prove(sizes).note
    with pytest.raises(InputError, match="and not --validity"):
        prove(equilibria_span.under(validity="printed"))
