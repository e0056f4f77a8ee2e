"""First-order formulas about one round and the rounds after it. A free variable means "for all".

A symbol has a value in each round, and its `next` is its value one round later. The network's symbols are `fixed`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, Self, TypeAlias

Sort: TypeAlias = Literal["Node", "Pass", "Int", "Bool"]
"""`Node` is finite. `Pass` numbers the passes of Coordinate's outer loop."""


@dataclass(frozen=True, eq=False)
class Term:
    """A symbol or an SMT-LIB operator with its arguments. A quantifier's are its variables, then its body."""

    head: Symbol | str
    args: tuple[Term, ...] = ()

    def __and__(self, other: Term) -> Term:
        return Term("and", (*(self.args if self.head == "and" else (self,)), other))

    def __or__(self, other: Term) -> Term:
        return Term("or", (*(self.args if self.head == "or" else (self,)), other))

    def __invert__(self) -> Term:
        return Term("not", (self,))

    def __add__(self, other: Term | int) -> Term:
        return Term("+", (self, number(other)))

    def __rmul__(self, factor: int) -> Term:
        return Term("*", (number(factor), self))

    def __le__(self, other: Term | int) -> Term:
        return Term("<=", (self, number(other)))

    def __bool__(self) -> bool:
        raise TypeError("a formula has no truth value: join formulas with &, | and ~")

    @property
    def next(self) -> Term:
        """The same, one round later."""
        head = self.head.next if isinstance(self.head, Symbol) else self.head
        return Term(head, tuple(arg.next for arg in self.args))

    def later(self, rounds: int) -> Term:
        return self.next.later(rounds - 1) if rounds else self

    def where(self, values: Mapping[Variable, Term]) -> Term:
        """With terms in place of variables. Nothing is captured, as each quantifier has variables of its own."""
        return Term(self.head, tuple(arg.where(values) for arg in self.args))

    def free(self) -> tuple[Variable, ...]:
        """The free variables, in order of appearance."""
        bound = self.args[:-1] if self.head in QUANTIFIERS else ()
        return tuple(dict.fromkeys(found for arg in self.args for found in arg.free() if found not in bound))

    def symbols(self) -> Iterator[Symbol]:
        if isinstance(self.head, Symbol):
            yield self.head
        for arg in self.args:
            yield from arg.symbols()


@dataclass(frozen=True, eq=False)
class Variable(Term):
    sort: Sort = field(default="Node", kw_only=True)

    @property
    def next(self) -> Term:
        return self

    def where(self, values: Mapping[Variable, Term]) -> Term:
        return values.get(self, self)

    def free(self) -> tuple[Variable, ...]:
        return (self,)


@dataclass(frozen=True, eq=False)
class Symbol:
    """A relation or function about which nothing is known but what facts say."""

    name: str
    takes: tuple[Sort, ...]
    gives: Sort = "Bool"
    fixed: bool = False

    def __call__(self, *args: Term) -> Term:
        if len(args) != len(self.takes):
            raise TypeError(f"{self.name} takes {len(self.takes)} arguments, not {len(args)}")
        return Term(self, args)

    @cached_property
    def next(self) -> Self:
        return self if self.fixed else replace(self._with_next_parts(), name=f"{self.name}'")

    def later(self, rounds: int) -> Self:
        return self.next.later(rounds - 1) if rounds else self

    def _with_next_parts(self) -> Self:
        return self


@dataclass(frozen=True, eq=False, kw_only=True)
class Defined(Symbol):
    """An abbreviation. The solver is given its body, so nothing about it is assumed."""

    parameters: tuple[Variable, ...]
    body: Term
    sealed: bool
    """Whether the body is withheld from the solver unless a lemma opens it. That keeps obligations small."""

    def _with_next_parts(self) -> Self:
        return replace(self, body=self.body.next)


@dataclass(frozen=True, eq=False, kw_only=True)
class Closure(Symbol):
    """Of u and v: following `hop` from u reaches v, and every node left on the way is in `within`.

    `within` is a set of nodes, a set for each v, or None for all nodes. This is the model's `subtree`.
    """

    hop: Symbol
    within: Symbol | None

    def may_leave(self, node: Term, root: Term) -> Term:
        return TRUE if self.within is None else self.within(*(node, root)[: len(self.within.takes)])

    def _with_next_parts(self) -> Self:
        return replace(self, hop=self.hop.next, within=self.within and self.within.next)


@dataclass(frozen=True, eq=False, kw_only=True)
class Size(Symbol):
    """The number of nodes in a set."""

    of: Symbol

    def _with_next_parts(self) -> Self:
        return replace(self, of=self.of.next)


QUANTIFIERS = ("forall", "exists")
TRUE = Term("true")

u, v, w, x = map(Variable, "uvwx")
q = Variable("q", sort="Pass")


def relation(name: str, arity: int = 1, *, fixed: bool = False) -> Symbol:
    return Symbol(name, ("Node",) * arity, "Bool", fixed)


def function(name: str, *, fixed: bool = False) -> Symbol:
    return Symbol(name, ("Node",), "Node", fixed)


def define(name: str, parameters: list[Variable], body: Term, *, sealed: bool = False) -> Defined:
    if not set(body.free()) <= set(parameters):
        raise ValueError(f"the definition of {name} has a variable that is not a parameter")
    fixed = all(symbol.fixed for symbol in body.symbols())
    takes = tuple[Sort, ...](parameter.sort for parameter in parameters)
    return Defined(name, takes, "Bool", fixed, parameters=tuple(parameters), body=body, sealed=sealed)


def closure(name: str, hop: Symbol, within: Symbol | None = None) -> Closure:
    fixed = hop.fixed and (within is None or within.fixed)
    return Closure(name, ("Node", "Node"), "Bool", fixed, hop=hop, within=within)


def size(nodes: Symbol) -> Size:
    return Size(f"size.{nodes.name}", (), "Int", nodes.fixed, of=nodes)


def number(value: Term | int) -> Term:
    return Term(str(value)) if isinstance(value, int) else value


def implies(premise: Term, conclusion: Term) -> Term:
    return Term("=>", (premise, conclusion))


def same(one: Term, other: Term | int) -> Term:
    return Term("=", (one, number(other)))


def iff(one: Term, other: Term) -> Term:
    return same(one, other)


def differ(*terms: Term) -> Term:
    return Term("distinct", terms)


def if_else(condition: Term, then: Term, otherwise: Term) -> Term:
    return Term("ite", (condition, then, otherwise))


def _quantifier(kind: str) -> Callable[[list[Variable], Term], Term]:
    def bind(variables: list[Variable], body: Term) -> Term:
        own = {variable: replace(variable) for variable in variables}
        return Term(kind, (*own.values(), body.where(own))) if own else body

    return bind


forall, exists = map(_quantifier, QUANTIFIERS)


def for_all_values(formula: Term) -> Term:
    """The formula with its free variables bound."""
    return forall(list(formula.free()), formula)
