"""First-order formulas about one round and the rounds after it. A free variable means "for all".

A symbol has a value in each round, and its `next` is its value one round later. The network's symbols are `fixed`.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, Self, TypeAlias, get_args

from ...model import InputError

Sort: TypeAlias = Literal["Node", "Pass", "Int", "Bool"]
"""`Node` is finite. `Pass` numbers the passes of Coordinate's outer loop."""

QUANTIFIERS = ("forall", "exists")

_OPERATORS: Mapping[str, tuple[str, Sort]] = {
    **dict.fromkeys(("true", "false"), ("", "Bool")),
    **dict.fromkeys(("and", "or"), ("Bool( Bool)+", "Bool")),
    **dict.fromkeys(("<=", "<"), ("Int Int", "Bool")),
    **dict.fromkeys(("+", "-", "*", "div"), ("Int Int", "Int")),
    **dict.fromkeys(QUANTIFIERS, (r"((Node|Pass) )+Bool", "Bool")),
    "not": ("Bool", "Bool"),
    "=>": ("Bool Bool", "Bool"),
    "=": (r"(\w+) \1", "Bool"),
    "distinct": (r"(\w+)( \1)+", "Bool"),
    "ite": (r"Bool (\w+) \1", "Bool"),
}
"""All there are: a pattern for the sorts of each one's arguments, and the sort it gives. `ite` gives its branches'."""


class LogicError(InputError):
    """A formula is malformed, or a step of a proof is one that could prove something false."""


@dataclass(frozen=True, eq=False)
class Term:
    """A symbol or an SMT-LIB operator with its arguments. A quantifier's are its variables, then its body."""

    head: Symbol | str
    args: tuple[Term, ...] = ()
    sort: Sort = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "sort", _sort_of(self.head, self.args))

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
        """With terms in place of variables. Nothing is captured, as each quantifier gets variables of its own."""
        if self.head in QUANTIFIERS:
            values = {**values, **{bound: replace(bound) for bound in self.args[:-1] if isinstance(bound, Variable)}}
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

    def __post_init__(self) -> None:
        if self.sort not in ("Node", "Pass") or self.args or not isinstance(self.head, str):
            raise LogicError("a variable has a name, and stands for a node or a pass")
        if self.head in _OPERATORS:
            raise LogicError(f"{self.head} is an operator, and cannot name a variable")

    @property
    def next(self) -> Term:
        return self

    def where(self, values: Mapping[Variable, Term]) -> Term:
        value = values.get(self, self)
        if value.sort != self.sort:
            raise LogicError(f"{self.head} stands for a {self.sort}, not a {value.sort}")
        return value

    def free(self) -> tuple[Variable, ...]:
        return (self,)


@dataclass(frozen=True, eq=False)
class Symbol:
    """A relation or function about which nothing is known but what facts say."""

    name: str
    takes: tuple[Sort, ...]
    gives: Sort = "Bool"
    fixed: bool = False
    earlier: Symbol | None = field(default=None, kw_only=True, repr=False)
    """The symbol whose `next` this is."""

    def __post_init__(self) -> None:
        if not {*self.takes} <= {"Node", "Pass"} or self.gives not in get_args(Sort):
            raise LogicError(f"{self.name} must take nodes or passes, and give one of {', '.join(get_args(Sort))}")
        if self.fixed and not all(part.fixed for part in self.parts()):
            raise LogicError(f"{self.name} cannot be fixed, since it is made of something that changes")

    def parts(self) -> Sequence[Symbol]:
        """The symbols that determine this one."""
        return ()

    def __call__(self, *args: Term) -> Term:
        return Term(self, args)

    @cached_property
    def next(self) -> Self:
        return self if self.fixed else replace(self._with_next_parts(), name=f"{self.name}'", earlier=self)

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

    def __post_init__(self) -> None:
        super().__post_init__()
        check_formula(self.body, self.name)
        if not set(self.body.free()) <= set(self.parameters):
            raise LogicError(f"the definition of {self.name} has a variable that is not a parameter")
        if not all(isinstance(parameter, Variable) for parameter in self.parameters):  # pyright: ignore[reportUnnecessaryIsInstance]
            raise LogicError(f"the parameters of {self.name} must be variables")
        _check_signature(self, tuple(parameter.sort for parameter in dict.fromkeys(self.parameters)), "Bool")

    def parts(self) -> Sequence[Symbol]:
        return list(self.body.symbols())

    def _with_next_parts(self) -> Self:
        return replace(self, body=self.body.next)


@dataclass(frozen=True, eq=False, kw_only=True)
class Closure(Symbol):
    """Of u and v: following `hop` from u reaches v, and every node left on the way is in `within`.

    `within` is a set of nodes, a set for each v, or None for all nodes. This is the model's `subtree`.
    """

    hop: Symbol
    within: Symbol | None

    def __post_init__(self) -> None:
        super().__post_init__()
        _check_signature(self, ("Node", "Node"), "Bool")
        _check_signature(self.hop, ("Node",), "Node")
        check_formula(self.may_leave(u, v), self.name)

    def parts(self) -> Sequence[Symbol]:
        return (self.hop, self.within) if self.within else (self.hop,)

    def may_leave(self, node: Term, root: Term) -> Term:
        return TRUE if self.within is None else self.within(*(node, root)[: len(self.within.takes)])

    def _with_next_parts(self) -> Self:
        return replace(self, hop=self.hop.next, within=self.within and self.within.next)


@dataclass(frozen=True, eq=False, kw_only=True)
class Size(Symbol):
    """The number of nodes in a set."""

    of: Symbol

    def __post_init__(self) -> None:
        super().__post_init__()
        _check_signature(self, (), "Int")
        _check_signature(self.of, ("Node",), "Bool")

    def parts(self) -> Sequence[Symbol]:
        return (self.of,)

    def _with_next_parts(self) -> Self:
        return replace(self, of=self.of.next)


def check_formula(formula: object, owner: str) -> None:
    if not isinstance(formula, Term) or formula.sort != "Bool":
        raise LogicError(f"{owner} needs a formula, which is true or false")


def _check_signature(symbol: Symbol, takes: tuple[Sort, ...], gives: Sort) -> None:
    if (symbol.takes, symbol.gives) != (takes, gives):
        raise LogicError(f"{symbol.name} must take ({', '.join(takes)}) and give {gives}")


def _sort_of(head: Symbol | str, args: Sequence[object]) -> Sort:
    """Only a well-sorted use of a symbol, a listed operator or a numeral is a term. No other text reaches a solver."""
    terms = [arg for arg in args if isinstance(arg, Term)]
    name, sorts = head.name if isinstance(head, Symbol) else head, " ".join(arg.sort for arg in terms)
    if len(terms) != len(args):
        raise LogicError(f"the arguments of {name} must be terms")
    if isinstance(head, Symbol):
        if sorts != " ".join(head.takes):
            raise LogicError(f"{name} takes ({', '.join(head.takes)}), not ({sorts.replace(' ', ', ')})")
        return head.gives
    if not args and re.fullmatch(r"0|[1-9][0-9]*", head):
        return "Int"
    if head not in _OPERATORS or not re.fullmatch(_OPERATORS[head][0], sorts):
        raise LogicError(f"there is no operator {head!r} that takes ({sorts.replace(' ', ', ')})")
    if head in QUANTIFIERS and not all(isinstance(arg, Variable) for arg in terms[:-1]):
        raise LogicError("only variables can be quantified")
    if head == "div" and not re.fullmatch(r"[1-9][0-9]*", "" if isinstance(terms[1].head, Symbol) else terms[1].head):
        raise LogicError("a divisor must be a positive whole number")
    return terms[1].sort if head == "ite" else _OPERATORS[head][1]


TRUE = Term("true")

u, v, w, x = map(Variable, "uvwx")
q = Variable("q", sort="Pass")


def relation(name: str, arity: int = 1, *, fixed: bool = False) -> Symbol:
    return Symbol(name, ("Node",) * arity, "Bool", fixed)


def function(name: str, *, fixed: bool = False) -> Symbol:
    return Symbol(name, ("Node",), "Node", fixed)


def define(name: str, parameters: list[Variable], body: Term, *, sealed: bool = False) -> Defined:
    fixed = all(symbol.fixed for symbol in body.symbols())
    takes = tuple[Sort, ...](parameter.sort for parameter in parameters)
    return Defined(name, takes, "Bool", fixed, parameters=tuple(parameters), body=body, sealed=sealed)


def closure(name: str, hop: Symbol, within: Symbol | None = None) -> Closure:
    fixed = hop.fixed and (within is None or within.fixed)
    return Closure(name, ("Node", "Node"), "Bool", fixed, hop=hop, within=within)


def size(nodes: Symbol) -> Size:
    return Size(f"size.{nodes.name}", (), "Int", nodes.fixed, of=nodes)


def number(value: Term | int) -> Term:
    if not isinstance(value, int):
        return value
    return Term(str(value)) if value >= 0 else Term("-", (number(0), number(-value)))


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
        return Term(kind, (*dict.fromkeys(variables), body)).where({}) if variables else body

    return bind


forall, exists = map(_quantifier, QUANTIFIERS)


def for_all_values(formula: Term) -> Term:
    """The formula with its free variables bound."""
    return forall(list(formula.free()), formula)
