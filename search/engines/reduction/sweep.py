"""Tests the network of each formula in a scope, beside a SAT solver's answer on the formula itself."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from random import Random
from typing import TypeAlias

from ....model import Undecided
from ....model.formats.dimacs import dimacs_text
from ....model.reduction import Formula, Reduction
from ....properties import Claim
from ...result import Result, Verdict
from ...runtime.session import Options, Session
from ...solvers.calls import Backend, Sat
from ...solvers.cnf import Cnf
from .formulas import random_formula, small_formulas

ENGINE = "sat"

BATCH = 100
"""Small formulas in one task."""

Test: TypeAlias = Callable[[Reduction, bool], bool]
"""Whether a reduction passes, given the solver's answer on its formula."""


@dataclass(frozen=True)
class Scope:
    """Every formula up to a size, then a number of random ones."""

    variables: int
    clauses: int
    symmetry: bool
    samples: int = 0
    sampled_variables: range = range(4, 9)

    def __str__(self) -> str:
        return f"≤{self.variables} vars, ≤{self.clauses} clauses" + ", 1 per class" * self.symmetry

    def small(self) -> list[Reduction]:
        return [Reduction(each) for each in small_formulas(self.variables, self.clauses, symmetry=self.symmetry)]

    def sampled(self, seed: int) -> list[Reduction]:
        random = Random(seed)
        sizes = (random.choice(self.sampled_variables) for _ in range(self.samples))
        return [Reduction(random_formula(random, variables), padding=random.randint(1, 2)) for variables in sizes]


IN_EVERY_ORDER = Scope(2, 2, symmetry=False)


def scope_of(options: Options) -> Scope:
    if options.deep:
        scope = Scope(3, 4, symmetry=True, samples=100, sampled_variables=range(4, 11))
    else:
        scope = Scope(3, 3, symmetry=True, samples=10)
    if options.symmetry:
        return scope
    return replace(scope, variables=IN_EVERY_ORDER.variables, clauses=IN_EVERY_ORDER.clauses, symmetry=False)


def solver_satisfies(formula: Formula, backend: Backend = "cadical") -> bool:
    """The reference: a SAT solver's answer on the formula itself."""
    cnf = Cnf()
    variables = {i: cnf.fresh() for i in range(1, formula.variables + 1)}
    for clause in formula.clauses:
        cnf.add(*(variables[literal] if literal > 0 else -variables[-literal] for literal in clause))
    return Sat(cnf, backend).solve() is not None


@dataclass(frozen=True)
class Sweep:
    """The reductions of a scope, the small ones first, with the solver's answer and the test's for each."""

    scope: Scope
    seed: int
    rows: Sequence[tuple[Reduction, bool, bool]]

    @property
    def failures(self) -> list[Reduction]:
        return [reduction for reduction, _, passed in self.rows if not passed]

    @property
    def small_answers(self) -> list[bool]:
        return [satisfiable for _, satisfiable, _ in self.rows[: -self.scope.samples]]

    @property
    def sampled_answers(self) -> list[bool]:
        return [satisfiable for _, satisfiable, _ in self.rows[-self.scope.samples :]]

    def described(self, count: int) -> str:
        classes = "up to the names and signs of variables and the order of clauses and literals"
        return (
            f"all {count:,} formulas of at most {self.scope.variables} variables and {self.scope.clauses} clauses "
            f"({classes if self.scope.symmetry else 'in every order'}), with one padding node"
        )

    def sample_described(self, count: int) -> str:
        sizes = self.scope.sampled_variables
        return f"{count:,} random formulas of {sizes[0]} to {sizes[-1]} variables (seed {self.seed})"

    def result(self, claim: Claim, session: Session, verdict: Verdict, note: str) -> Result:
        samples = enumerate(self.rows[-self.scope.samples :] if session.options.export else (), start=1)
        exports = {f"{claim.id}-sample-{number}.cnf": dimacs_text(row[0].formula) for number, row in samples}
        return Result(claim, verdict, ENGINE, None, scope=str(self.scope), note=note, exports=exports)


def sweep_formulas(claim: Claim, session: Session, scope: Scope, test_small: Test, test_sample: Test) -> Sweep:
    seed = session.options.seed
    small = session.call(scope.small)
    rows: list[tuple[Reduction, bool, bool]] = []
    for test, reductions, size in ((test_small, small, BATCH), (test_sample, scope.sampled(seed), 1)):
        batches = [reductions[at : at + size] for at in range(0, len(reductions), size)]
        outcomes: dict[int, list[tuple[bool, bool]]] = {}
        done, total = len(rows), len(small) + scope.samples
        try:
            for position, outcome in session.run(partial(_tested, test, batch) for batch in batches):
                outcomes[position] = outcome
                done += len(outcome)
                session.progress(claim.id, done, total)
        except Undecided as limit:
            raise Undecided(f"{limit}, after {done:,} of {total:,} formulas") from limit
        for position, batch in enumerate(batches):
            rows += ((reduction, *outcome) for reduction, outcome in zip(batch, outcomes[position], strict=True))
        if not all(passed for _, _, passed in rows):
            break  # a limit on some large formula must not hide this witness
    return Sweep(scope, seed, rows)


def _tested(test: Test, reductions: Sequence[Reduction]) -> list[tuple[bool, bool]]:
    answers = ((reduction, solver_satisfies(reduction.formula)) for reduction in reductions)
    return [(satisfiable, test(reduction, satisfiable)) for reduction, satisfiable in answers]
