"""A proof as a referee reads it: the theorem, all that is trusted, the notation, and each lemma with what it uses."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby

from ...properties.logic.facts import Fact, Rule, Shifted, Theory
from ...properties.logic.terms import Closure, Defined, Size, Symbol, Term, Variable, u, v
from ..text.escaping import counted
from .blocks import Block, Bullets, Entry, Line, Link, Paragraph, Section, Span, joined
from .glossary import meaning
from .maths import Notation, base

_HOW_TO_READ = (
    "A prime means one round later, on a symbol or on a statement. A routing graph is a function that gives each "
    "node its next hop, or the node itself if it has no arc."
)

_METHODS = {
    Rule.PATHS: "by induction along the path",
    Rule.FINITE: "by induction along a strict order of the nodes",
    Rule.PASSES: "by induction on the passes",
    Rule.ROUNDS: "by induction on the rounds",
}


class Proof:
    """Numbers the statements of a proof: A for those that are trusted, D for notation, L for lemmas."""

    def __init__(self, theorem: Fact, anchor: str) -> None:
        self.theorem, self.anchor = theorem, anchor
        facts = [fact for fact in theorem.proof() if not isinstance(fact, Shifted)]
        self.trusted = theorem.assumptions()
        # A lemma cites only its own theory and those around it, so it still comes after all that it uses.
        theories = {fact.theory for fact in facts}
        self.lemmas = sorted((fact for fact in facts if not fact.source), key=lambda each: _depth(each, theories))
        numbers = {fact.in_full: f"A{number}" for number, fact in enumerate(self.trusted, start=1)}
        self._labels = {fact: numbers[fact.in_full] for fact in facts if fact.source}
        self._labels |= {fact: f"L{number}" for number, fact in enumerate(self.lemmas, start=1)}
        self._users: dict[str, dict[Fact, None]] = {}
        for fact in self.lemmas:
            for used in fact.uses:
                self._users.setdefault(self._labels[_unshifted(used)], {})[fact] = None
        self._symbols = _in_order_of_need(term for fact in facts for term in (fact.statement, *fact.goals))
        self._notation = Notation(self._symbols, lambda symbol: f"#{anchor}.{self._symbols[symbol]}")

    @property
    def size(self) -> str:
        return f"{counted(len(self.lemmas), 'lemma')} from {counted(len(self.trusted), 'trusted statement')}"

    def blocks(self, also_trusted: Sequence[str]) -> list[Block]:
        """`also_trusted` are the verdict's other steps that no solver checks, in words."""
        has_passes = any("Pass" in symbol.takes for symbol in self._symbols)
        variables = "any node" + ", and q for any pass of Coordinate's outer loop" * has_passes
        return [
            Paragraph(f"The proof has {self.size}. A solver derives each lemma from what it cites, and nothing else."),
            Paragraph(("The theorem is ", self._link(self.theorem), ":")),
            Paragraph(self._notation.formula(self.theorem.statement), "formula"),
            Section(
                "Notation",
                [Paragraph(f"A free variable stands for {variables}. {_HOW_TO_READ}", "aside"), *self._definitions()],
            ),
            Section("What is trusted", [*self._trust(also_trusted)], f"{self.anchor}.trusted"),
            Section("Lemmas", [*self._chapters()]),
        ]

    def _trust(self, also_trusted: Sequence[str]) -> Iterator[Block]:
        for source, group in groupby(self.trusted, key=lambda fact: fact.source):
            entries = [self._entry(fact, self._used_by(fact)) for fact in group]
            yield Section(f"{source}: {counted(len(entries), 'statement')}", entries, folded=True)
        if also_trusted:
            yield Section("Steps that no solver checks", [Bullets(also_trusted)])

    def _definitions(self) -> Iterator[Block]:
        for is_basic, group in groupby(self._symbols, key=lambda symbol: type(symbol) is Symbol):
            entries = [self._definition(symbol) for symbol in group]
            yield Section(f"{'Basic symbols' if is_basic else 'Definitions'}: {len(entries)}", entries, folded=True)

    def _definition(self, symbol: Symbol) -> Entry:
        label, formula, described = self._symbols[symbol], self._notation.formula, meaning(symbol)
        words: Line = _capitalised(described.partition(": ")[2]) if described.startswith("Of ") else described
        if isinstance(symbol, Defined):
            shown = formula(symbol.body, (symbol(*symbol.parameters), ":⇔"))
        elif isinstance(symbol, Closure):
            on_the_way = (", and each earlier node x has ", formula(symbol.may_leave(Variable("x"), v)))
            words = (f"{symbol.name}: following the arcs from u reaches v", *(on_the_way if symbol.within else ()), ".")
            shown = formula(symbol(u, v))
        elif isinstance(symbol, Size):
            words, shown = ("The number of nodes v with ", formula(symbol.of(v)), "."), formula(symbol())
        else:
            shown = formula(symbol(*_arguments(symbol, described)))
        return Entry(label, f"{self.anchor}.{label}", words, shown)

    def _chapters(self) -> Iterator[Block]:
        for theory, group in groupby(self.lemmas, key=lambda fact: fact.theory):
            entries = [self._entry(fact, [*self._derivation(fact), *self._used_by(fact)]) for fact in group]
            title = f"{theory.name if theory else 'Paths and sets'}: {counted(len(entries), 'lemma')}"
            yield Section(title, entries, folded=theory is not self.theorem.theory)

    def _entry(self, fact: Fact, blocks: Sequence[Block]) -> Entry:
        label = self._labels[fact]
        return Entry(label, f"{self.anchor}.{label}", _in_words(fact), self._notation.formula(fact.statement), blocks)

    def _derivation(self, fact: Fact) -> Iterator[Block]:
        opened = [self._symbols[symbol] for symbol in map(base, fact.opens) if symbol in self._symbols]
        cited = [*map(self._link, fact.uses), *(Link(label, f"#{self.anchor}.{label}") for label in opened)]
        method = f", {_METHODS[fact.rule]}" if fact.rule else ""
        summary = ("From ", *(joined(list(dict.fromkeys(cited)), ", ") or ["the definitions"]), f"{method}.")
        uses: list[Line] = [(self._link(used), " ", _in_words(_unshifted(used))) for used in fact.uses]
        yield Section(summary, [Bullets(uses)], folded=True, role="citations") if uses else Paragraph(summary, "aside")
        if fact.rule:
            goals = [self._notation.formula(goal) for goal in fact.goals]
            yield Section("What the solver must show", [Bullets(goals)], folded=True, role="step")

    def _used_by(self, fact: Fact) -> list[Block]:
        users = [self._link(user) for user in self._users.get(self._labels[fact], ())]
        return [Paragraph(("Used in ", *joined(users, ", "), "."), "aside")] if users else []

    def _link(self, fact: Fact) -> Link:
        if isinstance(fact, Shifted):
            earlier = self._link(fact.uses[0])
            return Link(f"{earlier.text}′", earlier.target)
        return Link(self._labels[fact], f"#{self.anchor}.{self._labels[fact]}")


def _unshifted(fact: Fact) -> Fact:
    return _unshifted(fact.uses[0]) if isinstance(fact, Shifted) else fact


def _depth(fact: Fact, theories: Iterable[Theory | None]) -> int:
    return sum(fact.theory.includes(other) for other in theories) if fact.theory else 0


def _in_words(fact: Fact) -> Span:
    """Its name as a sentence. A first word that may be a symbol keeps its case."""
    name = fact.name.replace("' ", "′ ").removesuffix(".")
    first = name.partition(" ")[0].removesuffix(",")
    is_word = first.isalpha() and first not in _names_in(fact)
    return f"{_capitalised(name) if is_word else name}."


def _capitalised(text: str) -> str:
    """A variable keeps its case."""
    return text if re.match(r"[b-z]\b", text) else text[:1].upper() + text[1:]


def _names_in(fact: Fact) -> set[str]:
    return {symbol.name.partition(".")[0] for symbol in fact.statement.symbols()}


def _in_order_of_need(terms: Iterable[Term]) -> Mapping[Symbol, str]:
    """Each symbol with its label: first those that are not defined, then each definition after its parts."""
    found: dict[Symbol, None] = {}

    def visit(symbol: Symbol) -> None:
        if symbol not in found:
            for part in symbol.parts():
                visit(base(part))
            found[symbol] = None

    for term in terms:
        for symbol in term.symbols():
            visit(base(symbol))
    ordered = sorted(found, key=lambda symbol: type(symbol) is not Symbol)
    return {symbol: f"D{number}" for number, symbol in enumerate(ordered, start=1)}


def _arguments(symbol: Symbol, words: str) -> list[Variable]:
    """Named as its description names them, if that begins "Of u and v:"."""
    named = words.partition(":")[0].removeprefix("Of ").replace(" and", ",").split(", ")
    usual = ("q" if sort == "Pass" else letter for sort, letter in zip(symbol.takes, "vwxyzabc", strict=False))
    names = named if words.startswith("Of ") and len(named) == len(symbol.takes) else usual
    return [Variable(name, sort=sort) for name, sort in zip(names, symbol.takes, strict=True)]
