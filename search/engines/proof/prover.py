"""Finding a proof of a statement. It only picks the steps and what each cites, and the kernel checks them all."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial, reduce
from itertools import product
from typing import TypeAlias

from ....model import Undecided
from ....properties.logic.facts import Fact, Rule, assume, lemma
from ....properties.logic.graphs import prefers, shortest
from ....properties.logic.language import Formula, Node
from ....properties.logic.printing import text
from ....properties.logic.rounds import WITH_MEMORY, Round, lemma_14
from ....properties.logic.schemas import along_order, along_paths
from ....properties.logic.statements import EARLIER, LATER, Spine, Statement
from ....properties.logic.syntax import Key, given
from ....properties.logic.terms import Term, Variable, forall, implies, u, v
from ....properties.logic.vocabulary import spans
from . import goals
from .library import library, offers
from .symbols import Symbols
from .translation import Scope, Translation, variable_for

Pick: TypeAlias = Callable[[Term, Sequence[Fact], Sequence[Fact], int], list[int] | None]
"""Given a goal, the proof's own facts, the library's and an effort: the positions of facts that suffice."""

Method: TypeAlias = Callable[..., Fact]
"""Makes a fact that cites the given ones."""

EFFORTS = 3
"""Every method is tried with each effort before any is with the next."""

MOST_PARTS = 24


class OpenStep(Undecided):
    def __init__(self, step: Statement, part: str = "") -> None:
        super().__init__(f'the step "{step.name}" is open{f" at: {part}" if part else ""}')
        self.step = step


class Prover:
    def __init__(self, statement: Statement, symbols: Symbols, pick: Pick) -> None:
        statement = replace(statement, offered=(*statement.offered, *offers(statement, symbols)))
        self.statement, self._pick = statement, pick
        self.terms = terms = Translation(symbols)
        types = [*statement.typing, *(formula.expr for tree in statement.extensions for formula in tree.typing)]
        self.typing = [*symbols.premises, *(terms.named(part, {}) for part in types)]
        """True of every case, and the premise of every lemma."""
        for step in _all_of(statement):
            self._said(step.spine)
            if step.order is not None:
                self._own_induction(step)
        for part in _of_the_round(statement):
            terms.formula(part.expr, {})
        self._library = library(terms)
        self._offers: dict[Fact, Callable[[], Fact]] = {}
        self.assumed: dict[Fact, Statement] = {}

    def theorem(self) -> Fact:
        return self._prove(self.statement, [])

    def _prove(self, step: Statement, known: list[Fact]) -> Fact:
        said = self._said(step.spine)
        if step.assumed:
            self.assumed[fact := assume(step.name, said)] = step
            return fact
        known = list(known)
        for offer in step.offered:
            stand_in = lemma(offer.name, self._said(offer.spine))
            self._offers[stand_in] = cache(partial(self._prove, offer, known[:]))
            known.append(stand_in)
        for inner in step.steps:
            known.append(self._prove(inner, known))
        direct = partial(lemma, step.name, said)
        if step.order is not None:
            found = self._first([self._own_induction(step)], known)
        elif not (found := self._first([direct], known, efforts=[0])):
            found = self._by_parts(step, direct, known)
        if found is None:
            raise OpenStep(step)
        return found

    def _by_parts(self, step: Statement, direct: Method, known: list[Fact]) -> Fact | None:
        """A part may use the others, so once one is shown, the rest begin again from the least effort."""
        read, parts = step.spine, list(goals.parts(step.spine))
        parts = parts if len(parts) <= MOST_PARTS else [read]
        if parts == [read] and not read.nodes:  # an induction then shows the very statement
            return self._first([direct, *self._inductions(step.name, read)], known)
        names = [f"part {number}" for number in range(1, len(parts) + 1)] if parts[1:] else ["written out"]
        waiting = {f"{step.name}, {name}": part for name, part in zip(names, parts, strict=True)}
        known, effort = list(known), 0
        while waiting and effort < EFFORTS:
            before = len(waiting)
            for name, part in list(waiting.items()):
                methods = [partial(lemma, name, self._said(part)), *self._inductions(name, part)]
                if shown := self._first(methods, known, [effort]):
                    known.append(shown)
                    del waiting[name]
            effort = 0 if len(waiting) < before else effort + 1
        found = self._first([direct], known)
        if found is None and waiting and parts[1:]:
            part = next(iter(waiting.values()))
            raise OpenStep(step, text(given(part.guards[len(read.guards) :], part.goal)))
        return found

    def _first(self, methods: list[Method], known: list[Fact], efforts: Sequence[int] = range(EFFORTS)) -> Fact | None:
        tries = (self._attempt(method, known, effort) for effort, method in product(efforts, methods))
        return next(filter(None, tries), None)

    def _attempt(self, method: Method, known: list[Fact], effort: int) -> Fact | None:
        """Each goal of an induction is a lemma of its own, so that neither is led astray by the other's facts."""
        bare = method()
        if bare.rule is None:
            cited = self._cited(bare.statement, known, effort)
            return None if cited is None else method(*cited)
        opening = f"{bare.name}: {'at the end of the path' if bare.rule is Rule.PATHS else 'the order is strict'}"
        if (step := self._in_pieces(f"{bare.name}: the induction step", bare.goals[1], known, effort)) is None:
            return None
        efforts = (self._cited(bare.goals[0], known, each) for each in range(effort + 1))
        cited = next((facts for facts in efforts if facts is not None), None)
        return None if cited is None else method(lemma(opening, bare.goals[0], *cited), step)

    def _in_pieces(self, name: str, goal: Term, known: list[Fact], effort: int) -> Fact | None:
        """Each conjunct of the goal's conclusion in turn."""
        pieces, shown = goals.conclusions(goal), list[Fact]()
        for number, piece in enumerate(pieces if pieces[1:] else (), start=1):
            if (cited := self._cited(piece, [*shown, *known], effort)) is None:
                break
            shown.append(lemma(f"{name}, part {number}", piece, *cited))
        cited = self._cited(goal, [*shown, *known], effort)
        return None if cited is None else lemma(name, goal, *cited)

    def _cited(self, goal: Term, known: list[Fact], effort: int) -> list[Fact] | None:
        """An offered lemma is proved only once it is cited."""
        if (positions := self._pick(goal, known, self._library, effort)) is None:
            return None
        facts = map([*known, *self._library].__getitem__, positions)
        return [self._offers[fact]() if fact in self._offers else fact for fact in facts]

    def _said(self, read: Spine, scope: Scope | None = None) -> Term:
        scope = _variables(read) if scope is None else scope
        guards = [self.terms.named(guard, scope) for guard in read.guards]
        return _given([*self.typing, *guards], self.terms.formula(read.goal, scope))

    def _own_induction(self, step: Statement) -> Method:
        """The step's node parameters stay fixed, so the order may mention them."""
        assert step.order is not None
        read, fixed = step.spine, {each.key for each in step.parameters if each.kind is Node}
        scope = _variables(read) | {LATER: v}
        varying = {node.key for node in read.nodes} - fixed
        context = [self.terms.named(guard, scope) for guard in step.context]
        order = reduce(Term.__and__, [*self.typing, *context, self.terms.formula(step.order, scope | {EARLIER: u})])
        claim = forall([each for key, each in scope.items() if key in varying], self._said(read, scope))
        return partial(along_order, step.name, order, claim)

    def _inductions(self, name: str, read: Spine) -> Iterator[Method]:
        terms, scope = self.terms, _variables(read)

        def about(key: Key, node: Variable, kept: Sequence[Key] = ()) -> Term:
            others = [each for other, each in scope.items() if other != key and other not in kept]
            return forall(others, self._said(read, {**scope, key: node}))

        for along, start, end in goals.paths(read):
            closure = terms.closure(along, scope) if along.op == "subtree" else terms.graph(along).leads
            yield partial(along_paths, name, closure, about(start.key, u, end.free), to=terms.node(end, scope))
        for atom in goals.atoms(read.guards):
            if atom.op == "ranks" and atom.args[1].op == "var" and atom.args[1].key not in atom.args[0].free:
                node, neighbour = atom.args
                yield partial(
                    along_order, name, prefers(terms.node(node, scope), u, v), about(neighbour.key, v, node.free)
                )
        orders = [terms.symbols.earlier(u, v)] if self.statement.scheduler else []
        orders += (graph.leads(v, u) & ~graph.leads(u, v) for graph in terms.graphs)
        orders += [shortest.leads(v, u) & ~shortest.leads(u, v), *(each.where({u: v, v: u}) for each in orders)]
        for order in orders:
            for key in [node.key for node in read.nodes[:2]] or [LATER]:  # with no node, this finds a first one
                yield partial(along_order, name, order, about(key, v))


def _of_the_round(statement: Statement) -> list[Formula]:
    """Formulas with the graphs and subtrees that the round's description speaks of, though the statement may not."""
    if statement.scheduler is None:
        return []
    played = Round(statement.scheduler)
    states = (played.before, played.after)
    return [lemma_14(each) if statement.scheduler in WITH_MEMORY else spans(each.routing) for each in states]


def _all_of(statement: Statement) -> Iterator[Statement]:
    yield statement
    for inner in (*statement.steps, *statement.offered):
        yield from _all_of(inner)


def _variables(read: Spine) -> dict[Key, Variable]:
    return {node.key: variable_for(node) for node in read.nodes}


def _given(premises: Sequence[Term], conclusion: Term) -> Term:
    return implies(reduce(Term.__and__, premises), conclusion) if premises else conclusion
