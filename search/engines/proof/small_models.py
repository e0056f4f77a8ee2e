"""Kernel formulas as clauses over a few nodes. They guide the search for a proof, and no verdict rests on them."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import combinations, pairwise, product
from typing import Any, TypeAlias

from ....model import Undecided
from ....properties.logic.facts import Fact
from ....properties.logic.graphs import sink
from ....properties.logic.terms import QUANTIFIERS, Defined, Symbol, Term, Variable
from ...solvers.calls import Sat
from ...solvers.cnf import FALSE, TRUE, Cnf, Lit

_CONFLICTS = 5_000

Value: TypeAlias = tuple[tuple[int, Lit], ...]
"""An unknown node, pass or number: each value that it may have, and whether it does."""

_ARITHMETIC: Mapping[str, Callable[[int, int], int]] = {"+": operator.add, "-": operator.sub, "*": operator.mul}
_COMPARISONS: Mapping[str, Callable[[int, int], bool]] = {"=": operator.eq, "<=": operator.le, "<": operator.lt}


class SmallModels:
    """As in an obligation, nothing is known of a symbol but what facts say.

    In a finite model every order has a first node, so a goal may follow there and not in first-order logic. A `horizon`
    prevents that. Each hop or witness is then a step further from the goal's own nodes, and past the horizon it may be
    one more node, of which no "for all" speaks.
    """

    def __init__(self, size: int, horizon: int | None) -> None:
        self._cnf = cnf = Cnf()
        self._sat = Sat(cnf, "cadical", limit=_CONFLICTS)
        self._ranges = {"Node": range(size), "Pass": range(3), "Int": range(-1, size + 2)}
        self._beyond = [] if horizon is None else [size]
        self._within = [[TRUE, *(cnf.fresh() for _ in range(1, size)), FALSE] for _ in range(horizon or 0)]
        """For each number of steps, the nodes that are no further away."""
        self._within.append([TRUE] * size + [FALSE])
        for near, far in pairwise(self._within):
            for node in range(size):
                cnf.require([near[node]], far[node])
        self._applied: dict[tuple[object, ...], Any] = {}
        self._values: dict[object, Any] = {}
        self._free = cache(_free)

    def core(self, goal: Term, facts: Sequence[Fact]) -> list[Fact] | None:
        """Some of the facts that leave no model in which the goal is false, if they all leave none."""
        literals = {fact: self._truth(fact.statement, True) for fact in facts}
        try:
            if self._sat.solve([-self._truth(goal, False), *literals.values()]) is not None:
                return None
        except Undecided:
            return list(facts)
        core = set(self._sat.core())
        return [fact for fact, literal in literals.items() if literal in core]

    def _truth(self, formula: Term, asserted: bool) -> Lit:
        if (formula, asserted) not in self._values:
            parts = formula.args if formula.head == "and" else [formula]
            each = (self._quantified(True, self._free(part), part, {}, asserted) for part in parts)
            self._values[formula, asserted] = self._cnf.all_of(each)
        return self._values[formula, asserted]

    def _quantified(
        self, every: bool, variables: Sequence[Term], body: Term, scope: Mapping[Term, int], asserted: bool
    ) -> Lit:
        cnf, sign, found = self._cnf, 1 if every else -1, list[Lit]()
        sources = [scope[each] for each in self._free(body) if each not in variables and each.sort == "Node"]
        ranges = [
            [(value, TRUE) for value in self._ranges[each.sort]]
            if every == asserted
            else self._next(each.sort, sources)
            for each in variables
        ]
        for chosen in product(*ranges):
            inner = {**scope, **{each: value for each, (value, _) in zip(variables, chosen, strict=True)}}
            found.append(cnf.either(sign * self._value(body, inner, asserted), *(-may for _, may in chosen)))
        return sign * cnf.all_of(found)

    def _next(self, sort: str, sources: Sequence[int]) -> Value:
        """The values that a hop or a witness may have, given the nodes that it depends on."""
        cnf, within = self._cnf, self._within
        if sort != "Node" or not self._beyond:
            return tuple((value, TRUE) for value in self._ranges[sort])
        if not sources:
            return tuple((node, within[0][node]) for node in self._ranges[sort])
        limits = [(cnf.all_of(near[each] for each in sources), far) for near, far in pairwise(within)]
        nodes = (*self._ranges[sort], *self._beyond)
        return tuple((node, cnf.all_of(cnf.either(-close, far[node]) for close, far in limits)) for node in nodes)

    def _value(self, term: Term, scope: Mapping[Term, int], asserted: bool) -> Any:
        """Within a horizon, a quantifier is weakened one way where it is asserted, and another where it is denied."""
        if isinstance(term, Variable):
            return ((scope[term], TRUE),)
        asserted = asserted or not self._beyond or term.sort != "Bool"
        key = term, asserted, *map(scope.__getitem__, self._free(term))
        if key not in self._values:
            self._values[key] = self._new(term, scope, asserted)
        return self._values[key]

    def _new(self, term: Term, scope: Mapping[Term, int], asserted: bool) -> Any:
        cnf, head = self._cnf, term.head

        def implication(premise: Term, conclusion: Term) -> Lit:
            return cnf.either(-self._value(premise, scope, not asserted), self._value(conclusion, scope, asserted))

        if head in QUANTIFIERS:
            return self._quantified(head == "forall", term.args[:-1], term.args[-1], scope, asserted)
        if head == "not":
            return -self._value(term.args[0], scope, not asserted)
        if head == "=>":
            return implication(*term.args)
        if head == "=" and term.args[0].sort == "Bool":
            return cnf.both(implication(*term.args), implication(*term.args[::-1]))
        args = [self._value(arg, scope, asserted) for arg in term.args]
        match head:
            case Symbol():
                return self._apply(head, tuple(args), asserted)
            case "true" | "and":
                return cnf.all_of(args)
            case "false" | "or":
                return cnf.any_of(args)
            case "ite":
                return self._one_of([(args[0], args[1]), (-args[0], args[2])])
            case "distinct":
                return -cnf.any_of(self._compared("=", *pair) for pair in combinations(args, 2))
            case "=" | "<=" | "<":
                return self._compared(head, *args)
            case "+" | "-" | "*":
                pairs = product(*args)
                return self._one_of([(cnf.both(x, y), ((_ARITHMETIC[head](a, b), TRUE),)) for (a, x), (b, y) in pairs])
            case _:
                return ((int(head), TRUE),)

    def _compared(self, how: str, one: Value, other: Value) -> Lit:
        cnf = self._cnf
        return cnf.any_of(cnf.both(x, y) for (a, x), (b, y) in product(one, other) if _COMPARISONS[how](a, b))

    def _apply(self, symbol: Symbol, args: tuple[Value, ...], asserted: bool) -> Any:
        key = symbol, args, asserted or not isinstance(symbol, Defined) or symbol.sealed
        if key not in self._applied:
            self._applied[key] = self._entry(symbol, args, asserted)
        return self._applied[key]

    def _entry(self, symbol: Symbol, args: tuple[Value, ...], asserted: bool) -> Any:
        cnf = self._cnf
        for at, arg in enumerate(args):
            if len(arg) > 1:
                known = (((*args[:at], ((value, TRUE),), *args[at + 1 :]), so) for value, so in arg)
                return self._one_of([(so, self._apply(symbol, each, asserted)) for each, so in known])
        values = [value for [(value, _)] in args]
        if isinstance(symbol, Defined) and not symbol.sealed:
            return self._value(symbol.body, dict(zip(symbol.parameters, values, strict=True)), asserted)
        if symbol is sink.head or symbol.gives == "Bool":
            return ((0, TRUE),) if symbol is sink.head else cnf.fresh()
        choices = tuple((value, cnf.both(may, cnf.fresh())) for value, may in self._next(symbol.gives, values))
        cnf.exactly_one([so for _, so in choices])
        return choices

    def _one_of(self, cases: Sequence[tuple[Lit, Any]]) -> Any:
        """The value of the one case that applies."""
        cnf = self._cnf
        if isinstance(cases[0][1], int):
            return cnf.any_of(cnf.both(*case) for case in cases)
        ways: dict[int, list[Lit]] = {}
        for applies, choices in cases:
            for value, so in choices:
                ways.setdefault(value, []).append(cnf.both(applies, so))
        return tuple((value, so) for value, each in ways.items() if (so := cnf.any_of(each)) != FALSE)


def _free(term: Term) -> tuple[Variable, ...]:
    return term.free()
