"""The kernel proves nothing false. Each test is a way in which it could, and must be refused."""

from dataclasses import replace

import pytest

from routeproof.model import coordinate
from routeproof.properties import CATALOGUE, DELIVERY, EQUILIBRIUM, Can, CanAlways, Must
from routeproof.properties.logic.facts import Axiom, Fact, Lemma, Theory, assume, lemma
from routeproof.properties.logic.meanings import Theorem
from routeproof.properties.logic.notation import written
from routeproof.properties.logic.schemas import along_paths, empty_is_zero, larger_by, unfolding
from routeproof.properties.logic.terms import (
    TRUE,
    LogicError,
    Symbol,
    Term,
    Variable,
    define,
    differ,
    exists,
    forall,
    implies,
    number,
    q,
    relation,
    same,
    u,
    v,
)
from routeproof.properties.proofs import activation, catalogue, coordinate_rounds, stabilise_run, stability
from routeproof.properties.proofs.activation import ACTIVATE, packet
from routeproof.properties.proofs.catalogue import PROVED, theorem_of
from routeproof.properties.proofs.coordinate_rounds import COORDINATE
from routeproof.search.engines.proof.obligations import own_obligations
from routeproof.search.solvers.calls import satisfiable
from tests.support import trusted_list

FALSE = ~TRUE
ESCAPES = [
    "x\n(assert false)",
    "x\r(assert false)",
    "x\u2028(assert false)",
    "x| () Bool) (assert false) (declare-fun |y",
    "x () Bool) (assert false) (declare-fun y",
    "x'|) (assert false) ;",
    "false",
    "not",
    "\\",
    "\0",
    "",
]


def closes(fact):
    return not any(satisfiable(obligation.smtlib, limit=10**6) for obligation in own_obligations(fact))


# The axioms are a closed list.


def test_forwarding_cannot_be_asked_of_another_graph():
    with pytest.raises(TypeError):
        activation.undelivered_packets(stability.S.next)


@pytest.mark.parametrize(
    "adding",
    [
        lambda: ACTIVATE.axiom("no packets", ~packet.next(v)),
        lambda: ACTIVATE.__enter__().axiom("no packets", ~packet.next(v)),
        lambda: Axiom("no packets", ~packet.next(v), ACTIVATE),
        lambda: replace(activation.forwarding, claim=~packet.next(v)),
    ],
)
def test_no_axiom_can_be_added_to_a_theory(adding):
    with pytest.raises(LogicError, match="closed list"):
        adding()


def test_a_new_theory_is_not_the_claims(monkeypatch):
    with Theory("Wishes", within=COORDINATE) as wishes:
        wish = wishes.axiom("no packets", ~packet.next(v))
    monkeypatch.setattr(coordinate_rounds, "three_rounds", lambda: lemma("at once", ~packet.next(v), wish))
    with pytest.raises(LogicError, match="is about Wishes"):
        theorem_of(CATALOGUE["three-rounds"])


def test_the_catalogue_assumes_nothing(monkeypatch):
    wish = assume("no packets", ~packet.next(v))
    monkeypatch.setattr(coordinate_rounds, "three_rounds", lambda: lemma("at once", ~packet.next(v), wish.next))
    with pytest.raises(LogicError, match="not a listed axiom"):
        theorem_of(CATALOGUE["three-rounds"])


def test_there_is_no_other_kind_of_fact():
    with pytest.raises(LogicError, match="neither an obligation nor a trusted statement"):
        Fact("free of charge")
    with pytest.raises(LogicError, match="closed list"):
        type("Gift", (Lemma,), {"goals": ()})
    with pytest.raises(LogicError, match="not a fact"):
        lemma("from a formula", FALSE, FALSE)


def test_a_copy_of_a_fact_has_its_own_obligations():
    assert not closes(replace(lemma("true", TRUE), claim=FALSE))


def test_a_fact_cannot_come_to_cite_itself():
    uses = []
    circular = Lemma("circular", FALSE, uses=uses)
    uses.append(circular)
    assert not closes(circular)


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: unfolding(relation("reaches", 2)),
        lambda: along_paths("of no closure", relation("reaches", 2), FALSE),
        lambda: empty_is_zero(Symbol("count", (), "Int")),
        lambda: larger_by(1, Symbol("count", (), "Int"), Symbol("other", (), "Int")),
        lambda: replace(define("now", [v], packet(v)), fixed=True),
    ],
)
def test_a_schema_is_only_for_what_makes_it_true(misuse):
    with pytest.raises(LogicError):
        misuse()


def test_the_manual_lists_every_trusted_statement():
    page = trusted_list.PAGE.read_text(encoding="utf-8")
    assert page == trusted_list.page(), "run python -m tests.support.trusted_list"
    cited = {fact for name in PROVED for fact in theorem_of(CATALOGUE[name]).fact.assumptions() if fact.theory}
    assert len(cited) > 40
    assert [fact.name for fact in cited if f"`{written(fact.statement)}`" not in page] == []
    manual = trusted_list.PAGE.with_name("proofs.md").read_text(encoding="utf-8")
    assert [name for name in PROVED if f"`{name}`" not in manual] == []


# What is known of one scheduler is not known of another.


def test_no_lemma_cites_two_schedulers():
    for fact in (stabilise_run.half_rounds(), stabilise_run.half_rounds().next):
        with pytest.raises(LogicError, match="cannot be cited"):
            lemma("mixed", TRUE, coordinate_rounds.verified, fact)


def test_half_rounds_is_no_theorem_about_coordinate(monkeypatch):
    with pytest.raises(LogicError, match="cannot be cited"):
        Theorem(lemma("borrowed", TRUE, stabilise_run.half_rounds()), coordinate_rounds.SETTING)
    monkeypatch.setitem(catalogue.THEOREMS, "three-rounds", "stabilise_run")
    monkeypatch.setattr(stabilise_run, "three_rounds", stabilise_run.half_rounds, raising=False)
    with pytest.raises(LogicError, match="three-rounds is not about Fair-Stabilise"):
        theorem_of(CATALOGUE["three-rounds"])


def test_nor_is_it_one_about_another_scheduler_with_the_same_filters():
    claim = CATALOGUE["half-rounds"]
    with pytest.raises(LogicError, match="is not about"):
        theorem_of(replace(claim, conclusion=replace(claim.conclusion, scheduler=coordinate)))


# Names stay text.


@pytest.mark.parametrize("name", ESCAPES)
def test_no_name_reaches_the_solver_as_a_command(name):
    with Theory(name, within=None) as theory:
        axiom = theory.axiom(name, TRUE)
    assert not closes(lemma(name, FALSE, lemma(name, TRUE), assume(name, TRUE), axiom, axiom.next))
    assert not closes(lemma("a symbol", relation(name)(v)))
    assert not closes(lemma("a definition", define(name, [], FALSE)()))
    if name not in ("false", "not"):
        assert not closes(lemma("a variable", same(Variable(name), v)))


@pytest.mark.parametrize(
    "making",
    [
        lambda: Term("true) (assert false"),
        lambda: Term("and", (TRUE, "false")),
        lambda: Term("1\n"),
        lambda: Term("forall", (TRUE, TRUE)),
        lambda: Term("div", (number(1), number(0))),
        lambda: Symbol("s", ("Node) Bool) (assert false",)),
        lambda: Symbol("s", (), "Bool) (assert false"),
        lambda: Variable("x", sort="Int"),
        lambda: Variable("true"),
        lambda: packet(q),
        lambda: same(v, q),
        lambda: lemma("a node", v),
    ],
)
def test_only_well_sorted_terms_are_made(making):
    with pytest.raises(LogicError):
        making()


def test_variables_of_one_name_stay_apart():
    namesake = Variable("v")
    assert not closes(lemma("one node", same(v, namesake)))
    assert not closes(lemma("one node", forall([namesake], same(v, namesake))))
    assert written(implies(differ(u, v), exists([namesake], same(v, namesake)))) == "u ≠ v → (∃v2. v = v2)"


# The restart step fits one kind of claim. That a theorem says what its claim does is for tests/search/audit.


@pytest.mark.parametrize("source", ["forms-components", "stable-in-n", "half-rounds", "two-rounds", "union"])
def test_restart_needs_a_scheduler_that_delivers_in_the_same_model(source, monkeypatch):
    monkeypatch.setitem(catalogue.COROLLARIES, "almost-surely-empty", source)
    with pytest.raises(LogicError, match="does not follow"):
        theorem_of(CATALOGUE["almost-surely-empty"])


@pytest.mark.parametrize(
    "conclusion", [CanAlways(EQUILIBRIUM), Can(DELIVERY, within=2), Must(DELIVERY), lambda case: False]
)
def test_restart_gives_no_other_conclusion(conclusion):
    with pytest.raises(LogicError, match="does not follow"):
        theorem_of(replace(CATALOGUE["almost-surely-empty"], conclusion=conclusion))
