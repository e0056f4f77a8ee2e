"""Facts, and the only ways to come by one: a solver closes its obligations, or it is listed as trusted.

A fact holds the facts it uses, which existed before it, so no proof is circular and none can leave a lemma out. Its
statement and obligations are computed by its kind from its fields, so no copy with other fields escapes them.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cached_property
from typing import ClassVar, Self

from .notation import written
from .terms import LogicError, Symbol, Term, check_formula


class Rule(Enum):
    """The steps of reasoning that the solver does not check."""

    PATHS = "Path induction: what is true of a path's end, and passes back along each arc, is true of its start."
    FINITE = "Finite induction: a strict order of the nodes has no endless descent."
    PASSES = "Induction on the passes of Coordinate's outer loop."
    ROUNDS = "Induction on the rounds."
    ANY_ROUND = "Any round: what is shown of an arbitrary round, or call of a procedure, holds of the next."


class Theory:
    """What is taken on trust about one procedure, besides all that is trusted in the theory it lies `within`.

    Its axioms are declared in a `with` block, and none can be added afterwards. A fact may cite the facts of one
    theory and of those around it, so what is known of one scheduler is never used of another.
    """

    def __init__(self, name: str, *, within: Theory | None) -> None:
        self.name = name
        self._around: tuple[Theory, ...] = (self, *(within._around if within else ()))
        self._axioms: list[Axiom] = []
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *raised: object) -> None:
        self._closed = True

    def axiom(self, name: str, statement: Term) -> Fact:
        return Axiom(name, statement, self)

    def admit(self, axiom: Axiom) -> None:
        if self._closed:
            raise LogicError(f"the axioms of {self.name} are a closed list; `assume` {axiom.name!r} instead")
        self._axioms.append(axiom)

    @property
    def axioms(self) -> list[Fact]:
        """Its own, after those of the theories around it."""
        return [axiom for theory in reversed(self._around) for axiom in theory._axioms]

    def includes(self, other: Theory | None) -> bool:
        return other is None or other in self._around

    def check(self, fact: Fact) -> None:
        """Refuse a fact that rests on the axioms of any other theory."""
        if fact.theory and not self.includes(fact.theory):
            raise LogicError(f"{fact.name!r} is about {fact.theory.name}, and cannot be cited for {self.name}")


@dataclass(frozen=True, eq=False)
class Fact:
    """A statement that is true in every round. Make one with `lemma`, a theory, or a schema from schemas.py."""

    name: str
    uses: tuple[Fact, ...] = field(default=(), kw_only=True)
    opens: tuple[Symbol, ...] = field(default=(), kw_only=True)
    """The sealed definitions whose bodies the solver is given."""
    theory: Theory | None = field(init=False)
    """The innermost theory whose axioms it rests on."""

    rule: ClassVar[Rule | None] = None
    """What leads from the goals to the statement, unless the statement is itself the goal."""

    def __init_subclass__(cls) -> None:
        if cls.__module__ not in (__name__, f"{__package__}.schemas"):
            raise LogicError("the kinds of fact are a closed list")

    def __post_init__(self) -> None:
        object.__setattr__(self, "uses", tuple(self.uses))  # a list could be made to hold this very fact
        for formula in (self.statement, *self.goals):
            check_formula(formula, repr(self.name))
        theory = None
        for used in self.uses:
            if Fact not in type(used).__mro__:
                raise LogicError(f"{self.name!r} cites a {type(used).__name__}, which is not a fact")
            if used.theory and used.theory.includes(theory):
                theory = used.theory
            elif theory:
                theory.check(used)
        object.__setattr__(self, "theory", theory)

    @cached_property
    def statement(self) -> Term:
        raise LogicError(f"{self.name!r} is neither an obligation nor a trusted statement")

    @cached_property
    def goals(self) -> tuple[Term, ...]:
        """What the solver must derive from the statements of `uses`."""
        return ()

    @property
    def source(self) -> str | None:
        """For a trusted statement, what it describes. None for a fact that is shown."""
        return None

    @cached_property
    def next(self) -> Fact:
        """The same fact about the next round."""
        return Shifted(f"{self.name}, a round later", uses=(self,))

    def later(self, rounds: int) -> Fact:
        return self.next.later(rounds - 1) if rounds else self

    def given(self, others: Mapping[Fact, Fact]) -> Fact:
        """The same proof, citing other facts in place of these. The solver checks every changed step anew."""
        new = dict(others)
        for fact in self.proof():
            if fact not in new:
                uses = tuple(new[used] for used in fact.uses)
                new[fact] = fact if uses == fact.uses else replace(fact, uses=uses)
        return new[self]

    def proof(self) -> list[Fact]:
        """Every fact that this one rests on, each after those it uses, and this one last."""
        return list(self._unseen(set()))

    def assumptions(self) -> list[Fact]:
        """The trusted statements that it rests on, each once, by what they describe."""
        once = {fact.in_full: fact for fact in self.proof() if fact.source and not fact.uses}
        sources = list(dict.fromkeys(fact.source for fact in once.values()))
        return sorted(once.values(), key=lambda fact: sources.index(fact.source))

    def trusted(self) -> tuple[str, ...]:
        """Each trusted statement, in words and as a formula, and then each rule."""
        used = {fact.rule for fact in self.proof()}
        return *(fact.in_full for fact in self.assumptions()), *(rule.value for rule in Rule if rule in used)

    @cached_property
    def in_full(self) -> str:
        return f"{f'{self.source}: ' if self.source else ''}{self.name}: {written(self.statement)}"

    def _unseen(self, seen: set[Fact]) -> Iterator[Fact]:
        if self not in seen:
            seen.add(self)
            for fact in self.uses:
                yield from fact._unseen(seen)
            yield self


@dataclass(frozen=True, eq=False)
class Lemma(Fact):
    claim: Term

    @cached_property
    def statement(self) -> Term:
        return self.claim

    @cached_property
    def goals(self) -> tuple[Term, ...]:
        return (self.claim,)


@dataclass(frozen=True, eq=False)
class Shifted(Fact):
    rule = Rule.ANY_ROUND

    @cached_property
    def statement(self) -> Term:
        [earlier] = self.uses
        return earlier.statement.next

    @property
    def source(self) -> str | None:
        return self.uses[0].source


@dataclass(frozen=True, eq=False)
class Assumption(Fact):
    """A statement taken on its author's word. No theorem of the catalogue may rest on one."""

    claim: Term

    def __post_init__(self) -> None:
        if self.uses:
            raise LogicError(f"{self.name!r} is trusted, so it cites nothing")
        super().__post_init__()

    @cached_property
    def statement(self) -> Term:
        return self.claim

    @property
    def source(self) -> str:
        return "Assumed without proof"


@dataclass(frozen=True, eq=False)
class Axiom(Assumption):
    """An assumption that a theory lists: a line of a procedure's description."""

    of: Theory

    def __post_init__(self) -> None:
        super().__post_init__()
        self.of.admit(self)
        object.__setattr__(self, "theory", self.of)

    @property
    def source(self) -> str:
        return self.of.name


def lemma(name: str, statement: Term, *uses: Fact, opens: tuple[Symbol, ...] = ()) -> Fact:
    """A statement that the solver must derive from these facts alone."""
    return Lemma(name, statement, uses=uses, opens=opens)


def assume(name: str, statement: Term) -> Fact:
    """Your own axiom. Whatever rests on it lists it as assumed without proof."""
    return Assumption(name, statement)
