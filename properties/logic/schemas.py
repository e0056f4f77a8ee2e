"""The induction and counting schemas. A proof gives only a statement: what must be shown is generated here.

The statements that are trusted here say what a closure and a size are, so they are true of any graph and any set.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property

from .facts import Fact, Rule, Theory
from .terms import (
    Closure,
    LogicError,
    Size,
    Symbol,
    Term,
    Variable,
    differ,
    exists,
    for_all_values,
    forall,
    iff,
    implies,
    q,
    same,
    u,
    v,
)

first_pass = Symbol("first-pass", (), "Pass", fixed=True)()
"""The first pass of Coordinate's outer loop."""
pass_after = Symbol("pass-after", ("Pass",), "Pass", fixed=True)
"""The pass that follows this one."""

rounds_played = Symbol("rounds-played", (), "Int")()
"""The number of rounds before this one."""

with Theory("Rounds", within=None) as ROUNDS:
    one_more_round = ROUNDS.axiom("rounds are counted", same(rounds_played.next, rounds_played + 1))


@cache
def unfolding(reaches: Closure) -> Fact:
    """u reaches v if it is v, or if it may be left and its next hop reaches v."""
    return _Unfolding(f"{reaches.name} unfolds", reaches)


def along_paths(name: str, reaches: Closure, claim: Term, *uses: Fact, to: Term = v) -> Fact:
    """The claim holds whenever u reaches `to`, if it holds of `to` and passes back along each arc of such a path."""
    return _AlongPaths(name, reaches, claim, to, uses=uses)


def along_order(name: str, earlier: Term, claim: Term, *uses: Fact) -> Fact:
    """The claim holds of every v, if it does whenever it holds of every u that is `earlier`, a strict order."""
    return _AlongOrder(name, claim, earlier, uses=uses)


def along_passes(name: str, claim: Term, *uses: Fact) -> Fact:
    """The claim holds of every pass q, if it holds of the first and carries over to the pass after."""
    return _AlongPasses(name, claim, uses=uses)


def along_rounds(name: str, claim: Term, *uses: Fact) -> Fact:
    """The claim holds before every round, if it holds before the first and each round keeps it."""
    return _AlongRounds(name, claim, uses=uses)


@cache
def larger_by(count: int, small: Size, large: Size) -> Fact:
    """A set that holds another and `count` further nodes is larger by at least `count`."""
    _require(Size, small, large)
    return _LargerBy(f"{large.of.name} has {count} more than {small.of.name}", count, small, large)


@cache
def empty_is_zero(nodes: Size) -> Fact:
    _require(Size, nodes)
    return _EmptyIsZero(f"{nodes.of.name} has size 0 if it is empty", nodes)


def is_strict_order(earlier: Term) -> Term:
    """That `earlier`, said of u and v, is irreflexive and transitive."""
    third = Variable("y")
    chain = earlier & earlier.where({u: v, v: third})
    return ~earlier.where({u: v}) & implies(chain, earlier.where({v: third}))


def is_linear_order(earlier: Term) -> Term:
    return is_strict_order(earlier) & (same(u, v) | earlier | earlier.where({u: v, v: u}))


@dataclass(frozen=True, eq=False)
class _Unfolding(Fact):
    reaches: Closure

    @cached_property
    def statement(self) -> Term:
        reaches = self.reaches
        _require(Closure, reaches)
        by_an_arc = reaches.may_leave(u, v) & reaches(reaches.hop(u), v)
        return reaches(v, v) & implies(differ(u, v), iff(reaches(u, v), by_an_arc))

    @property
    def source(self) -> str:
        return "Paths"


@dataclass(frozen=True, eq=False)
class _AlongPaths(Fact):
    reaches: Closure
    claim: Term
    to: Term
    rule = Rule.PATHS

    @cached_property
    def statement(self) -> Term:
        _require(Closure, self.reaches)
        if u in self.to.free():
            raise LogicError(f"{self.name!r}: the end of the path may not depend on its start")
        return implies(self.reaches(u, self.to), self.claim)

    @cached_property
    def goals(self) -> tuple[Term, ...]:
        reaches, claim, to, hop = self.reaches, self.claim, self.to, self.reaches.hop(u)
        on_a_path = differ(u, to) & reaches.may_leave(u, to) & reaches(u, to) & reaches(hop, to)
        return claim.where({u: to}), implies(on_a_path & claim.where({u: hop}), claim)


@dataclass(frozen=True, eq=False)
class _Induction(Fact):
    claim: Term

    @cached_property
    def statement(self) -> Term:
        return self.claim

    @cached_property
    def goals(self) -> tuple[Term, ...]:
        return (self.claim,)


@dataclass(frozen=True, eq=False)
class _AlongOrder(_Induction):
    earlier: Term
    rule = Rule.FINITE

    @cached_property
    def goals(self) -> tuple[Term, ...]:
        if u in self.claim.free():
            raise LogicError(f"{self.name!r}: u stands for the earlier node, so the claim may not mention it")
        so_far = forall([u], implies(self.earlier, self.claim.where({v: u})))
        return is_strict_order(self.earlier), implies(so_far, self.claim)


class _AlongPasses(_Induction):
    rule = Rule.PASSES

    @cached_property
    def goals(self) -> tuple[Term, ...]:
        so_far = forall([variable for variable in self.claim.free() if variable is not q], self.claim)
        return self.claim.where({q: first_pass}), implies(so_far, self.claim.where({q: pass_after(q)}))


class _AlongRounds(_Induction):
    rule = Rule.ROUNDS

    @cached_property
    def goals(self) -> tuple[Term, ...]:
        return implies(same(rounds_played, 0), self.claim), implies(for_all_values(self.claim), self.claim.next)


@dataclass(frozen=True, eq=False)
class _LargerBy(Fact):
    count: int
    small: Size
    large: Size

    @cached_property
    def statement(self) -> Term:
        small, large = self.small, self.large
        _require(Size, small, large)
        premise = forall([v], implies(small.of(v), large.of(v)))
        further = [Variable("y") for _ in range(self.count)]
        for position, node in enumerate(further):
            premise &= large.of(node) & ~small.of(node)
            for other in further[:position]:
                premise &= differ(node, other)
        return implies(exists(further, premise), small() + self.count <= large())

    @property
    def source(self) -> str:
        return "Counting"


@dataclass(frozen=True, eq=False)
class _EmptyIsZero(Fact):
    nodes: Size

    @cached_property
    def statement(self) -> Term:
        _require(Size, self.nodes)
        return implies(forall([v], ~self.nodes.of(v)), same(self.nodes(), 0))

    @property
    def source(self) -> str:
        return "Counting"


def _require(kind: type[Symbol], *symbols: Symbol) -> None:
    """A look-alike would get the schema without the meaning that makes it true."""
    if any(type(symbol) is not kind for symbol in symbols):
        raise LogicError(f"this schema is only for a {kind.__name__.lower()}")
