"""A proof in the report: nothing is left out, the notation says what the terms say, and the LaTeX compiles."""

import re
from functools import cache

import pytest

from routeproof.properties import CATALOGUE
from routeproof.properties.logic.facts import Shifted, assume, lemma
from routeproof.properties.logic.graphs import graph, n, prefers, ranks, sink, subtree
from routeproof.properties.logic.terms import (
    TRUE,
    Term,
    Variable,
    exists,
    forall,
    if_else,
    iff,
    implies,
    number,
    relation,
    same,
    size,
    u,
    v,
    w,
)
from routeproof.properties.proofs.catalogue import THEOREMS, theorem_of
from routeproof.report.folder import write_report
from routeproof.report.pages.blocks import Entry, Link, Report, Section, spans
from routeproof.report.pages.glossary import meaning
from routeproof.report.pages.latex import report_latex
from routeproof.report.pages.markdown import report_markdown
from routeproof.report.pages.maths import Notation
from routeproof.report.pages.proofs import Proof
from routeproof.report.pages.webpage import report_html
from routeproof.report.text.escaping import tex_can_set
from routeproof.search import check
from tests.report.test_names import WORSE_NAMES, compiled
from tests.support.report_subjects import AWKWARD_NAMES, proved

p, q, held, T = relation("p", 0)(), relation("q", 0)(), relation("held"), graph("T")
r = Variable("r")


@cache
def proof_of(name):
    return Proof(theorem_of(CATALOGUE[name]).fact, "proof")


def entries(blocks):
    for block in blocks:
        if isinstance(block, Entry):
            yield block
        elif isinstance(block, Section):
            yield from entries(block.blocks)


@pytest.mark.parametrize(
    ("term", "text"),
    [
        (implies(implies(p, q), p), "(p ⇒ q) ⇒ p"),
        (implies(p, implies(q, p)), "p ⇒ (q ⇒ p)"),
        (iff(p, q) & (p | q & p), "(p ⇔ q) ∧ (p ∨ (q ∧ p))"),
        (~(p & q) | ~~p | ~~~q, "¬(p ∧ q) ∨ p ∨ ¬q"),
        (TRUE & (p | TRUE), "p ∨ true"),
        (~(TRUE & (p | q)), "¬(p ∨ q)"),
        (~(TRUE & ~p) & ~same(u, v) & ~iff(p, q), "p ∧ u ≠ v ∧ ¬(p ⇔ q)"),
        (~relation("S is stable", 0)(), "¬(S is stable)"),
        (implies(forall([v], held(v)), exists([u, v], ~held.next(u))), "(∀v: v ∈ 𝕆) ⇒ (∃u, v: u ∉ 𝕆′)"),
        (held(v) & forall([v], same(v, u)), "v ∈ 𝕆 ∧ (∀v2: v2 = u)"),
        (same(r, sink), "r2 = r"),
        (prefers(v, T(v), w) & ~ranks(v, w), "T(v) ≻[v] w ∧ w ∉ N(v)"),
        (~subtree(T, held).next(u, v) & T.leads(u, sink), "¬(u ⇝[T′|𝕆′] v) ∧ u ⇝[T] r"),
        (2 * (size(held)() + 1) <= Term("div", (n() + 1, number(3))), "2 · (|𝕆| + 1) ≤ ⌊(n + 1)/3⌋"),
        (Term("-", (n(), n() + 1)) <= 0, "n − (n + 1) ≤ 0"),
        (held(if_else(p, u, v)), "(if p then u else v) ∈ 𝕆"),
        (relation("red")(v) & relation("R")(v) & relation("R")(v), "red(v) ∧ v ∈ R ∧ R*(v)"),
    ],
)
def test_notation(term, text):
    symbols = [part for symbol in term.symbols() for part in (symbol, *symbol.parts())]
    assert Notation(symbols, lambda symbol: "").formula(term).text == text


@pytest.mark.parametrize("name", THEOREMS)
def test_each_lemma_is_shown_after_exactly_what_it_cites(name):
    proof = proof_of(name)
    shown = {entry.label: entry for entry in entries(proof.blocks([]))}
    facts = [fact for fact in proof.theorem.proof() if not isinstance(fact, Shifted)]
    assert set(proof.lemmas) == {fact for fact in facts if fact.goals}
    assert sum(label[0] == "A" for label in shown) == len({fact.in_full for fact in facts if fact.source})
    for number_, fact in enumerate(proof.lemmas, start=1):
        citations = shown[f"L{number_}"].blocks[0]
        links = [each.text for each in spans(getattr(citations, "title", "")) if isinstance(each, Link)]
        cited = {shown[label.rstrip("′")].words.lower()[:-1] for label in links if label[0] != "D"}
        names = {used.name.replace(", a round later", "").replace("' ", "′ ").lower() for used in fact.uses}
        assert cited == names
        assert all(int(label.strip("L′")) < number_ for label in links if label[0] == "L")


def test_a_long_formula_is_broken_and_keeps_its_brackets():
    long = relation("x" * 50, 0)()
    shown = Notation([long.head, p.head], lambda symbol: "").formula((long | p) & implies(p, long))
    assert shown.text == f"({'x' * 50} ∨ p) ∧ (p ⇒ {'x' * 50})"
    assert [piece.kind for piece in shown.pieces].count("break") == 1


def test_a_symbol_is_explained_by_its_docstring_and_a_namesake_is_not():
    def explained(proof):
        return {entry.formula.text: entry.words for entry in entries(proof.blocks([]))}

    assert explained(proof_of("union"))["w ≻[v] x"] == "v ranks both, and w higher."
    namesake = relation("prefers", 3)(v, w, u)
    assert explained(Proof(lemma("mine", namesake | ~namesake), "proof"))["prefers(v, w, x)"] == ""


def test_one_claim_has_its_proof_in_place_and_several_have_a_page_each(tmp_path):
    results = [check("union", engine="proof", jobs=1), proved("almost-surely-empty")]
    alone = write_report(tmp_path / "one", results[:1], "routeproof check")
    index = write_report(tmp_path / "two", results, "routeproof check")
    assert {path.name for path in alone.parent.glob("*proof.*")} == {"union-proof.tex"}
    assert 'class="entry"' not in index.read_text(encoding="utf-8")
    for page in (alone, index.parent / "union-proof.html", index.parent / "almost-surely-empty-proof.html"):
        html = page.read_text(encoding="utf-8")
        assert set(re.findall(r'href="#([^"]*)"', html)) == set(re.findall(r'"entry" id="([^"]*)"', html)) != set()
    corollary = (index.parent / "almost-surely-empty-proof.md").read_text(encoding="utf-8")
    assert "by a trusted step from `three-rounds`" in corollary
    assert "- Restart: each state" in corollary
    assert "Proofofalmost-surely-empty" in compiled(index.parent / "almost-surely-empty-proof.tex")


def test_latex_can_set_every_character_of_the_catalogues_proofs():
    facts = {fact for name in THEOREMS for fact in proof_of(name).theorem.proof()}
    words = [*(fact.in_full for fact in facts), *(claim.place + claim.statement for claim in CATALOGUE.values())]
    words += [meaning(symbol) for fact in facts for symbol in fact.statement.symbols()]
    assert all(map(tex_can_set, set("".join(words))))


def test_names_stay_text(tmp_path):
    names = (*AWKWARD_NAMES, *WORSE_NAMES, r"\input{x}", "}", "x_1^2")
    axioms = [assume(name, relation(name)(Variable(name))) for name in names]
    report = Report(names[0], "", Proof(lemma("\\end{document}", TRUE, *axioms), "proof").blocks(names))
    assert not re.search("<b>|</script>.*</script>", report_html(report), re.DOTALL)
    assert "Assumed without proof" in report_markdown(report)
    (tmp_path / "proof.tex").write_text(report_latex(report))
    page = compiled(tmp_path / "proof.tex")
    assert "a_b&c%" in page
    assert "FromA1" in page
