"""Formulas in conjunctive normal form. Writing clauses directly is far cheaper than building a solver's terms."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import TypeAlias

Lit: TypeAlias = int
"""A variable's number, or its negative for "not", as in DIMACS."""

TRUE: Lit = 1
FALSE: Lit = -1


class Cnf:
    """A growing list of clauses. Variable 1 is `TRUE`, so constants can stand wherever a literal can.

    A gate returns a literal that is equivalent to it, and so may be negated or assumed. Gates only define new
    variables and never exclude a solution; `add`, `require` and the `at_…` methods constrain.
    """

    def __init__(self) -> None:
        self.variables = 1
        self.clauses: list[list[Lit]] = [[TRUE]]
        self._conjunctions: dict[frozenset[Lit], Lit] = {}

    def fresh(self) -> Lit:
        self.variables += 1
        return self.variables

    def add(self, *literals: Lit) -> None:
        """At least one of the literals is true."""
        if TRUE not in literals:
            self.clauses.append([literal for literal in literals if literal != FALSE] or [FALSE])

    def require(self, given: Iterable[Lit], *then: Lit) -> None:
        """If all that is given is true, then so is one of `then`."""
        self.add(*(-literal for literal in given), *then)

    def all_of(self, literals: Iterable[Lit]) -> Lit:
        parts = frozenset(literals) - {TRUE}
        if FALSE in parts or any(-part in parts for part in parts):
            return FALSE
        if len(parts) <= 1:
            return next(iter(parts), TRUE)
        if parts not in self._conjunctions:
            gate = self._conjunctions[parts] = self.fresh()
            self.clauses += ([-gate, part] for part in parts)
            self.clauses.append([gate, *(-part for part in parts)])
        return self._conjunctions[parts]

    def any_of(self, literals: Iterable[Lit]) -> Lit:
        return -self.all_of(-literal for literal in literals)

    def both(self, *literals: Lit) -> Lit:
        return self.all_of(literals)

    def either(self, *literals: Lit) -> Lit:
        return self.any_of(literals)

    def if_else(self, condition: Lit, then: Lit, otherwise: Lit) -> Lit:
        if condition == TRUE or then == otherwise:
            return then
        if condition == FALSE:
            return otherwise
        if TRUE in (abs(then), abs(otherwise)):
            return self.either(self.both(condition, then), self.both(-condition, otherwise))
        gate = self.fresh()
        for taken, value in ((condition, then), (-condition, otherwise)):
            self.add(-taken, -value, gate)
            self.add(-taken, value, -gate)
        return gate

    def iff(self, one: Lit, other: Lit) -> Lit:
        return self.if_else(one, other, -other)

    def count(self, literals: Sequence[Lit], up_to: int) -> list[Lit]:
        """For k from 0 to `up_to`, a literal for "k or more of them are true"."""
        reached = [TRUE] + [FALSE] * up_to
        for literal in literals:
            reached[1:] = [self.either(reached[k + 1], self.both(reached[k], literal)) for k in range(up_to)]
        return reached

    def k_or_more(self, literals: Sequence[Lit], k: int) -> Lit:
        """The gate for "k or more are true". It counts the false ones where that is less work."""
        if not 0 < k <= len(literals):
            return TRUE if k <= 0 else FALSE
        too_many_false = len(literals) - k + 1
        if too_many_false < k:
            return -self.count([-literal for literal in literals], too_many_false)[-1]
        return self.count(literals, k)[-1]

    def at_least(self, literals: Sequence[Lit], k: int) -> None:
        self.add(self.k_or_more(literals, k))

    def at_most(self, literals: Sequence[Lit], k: int) -> None:
        if k == 1 and len(literals) <= 20:
            for one, other in combinations(literals, 2):
                self.add(-one, -other)
        else:
            self.add(-self.k_or_more(literals, k + 1))

    def exactly_one(self, literals: Sequence[Lit]) -> None:
        self.add(*literals)
        self.at_most(literals, 1)

    def dimacs(self, assuming: Iterable[Lit] = (), *, comment: str = "", skip: int = 0) -> str:
        """The clauses after the first `skip`, with a unit clause for each assumption."""
        clauses = [*self.clauses[skip:], *([literal] for literal in assuming)]
        lines = [f"c {line}" for line in comment.splitlines()]
        lines.append(f"p cnf {self.variables} {len(clauses)}")
        lines += (f"{' '.join(map(str, clause))} 0" for clause in clauses)
        return "\n".join(lines) + "\n"
