# pyright: reportUnknownMemberType=false, reportUnknownVariableType=false, reportUnknownArgumentType=false
"""The one module that calls solvers. An answer is yes or no; anything else is raised as `Undecided`.

Limits here count work, so they give the same answer on any machine. For a limit on time, call from a session's
worker, which is killed at the deadline whatever the solver is doing.

Under `--certify`, "no" is returned only once a second program has confirmed it.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

from ...model import RouteproofError, Undecided
from .certificates import Certificate, Unconfirmed, checked_by_dratify, closed_by_cvc5, open_ledger
from .cnf import Cnf, Lit

Backend: TypeAlias = Literal["z3", "cadical"]

CONFLICTS_PER_SLICE = 10_000
"""CaDiCaL holds the interpreter's lock. Pausing it this often lets a worker notice that its parent has gone."""

SOLVER_IS_RIGHT = "Each formula that Z3 or CaDiCaL calls unsatisfiable is so. `--certify` checks this."
"""For `Result.trusted`."""


class SolverFault(RouteproofError):
    """A solver could not read what it was given."""


def satisfiable(smtlib: str, *, limit: int | None = None) -> bool:
    """Whether the assertions of SMT-LIB 2 text have a model. `limit` is in Z3's resource units.

    The context is fresh, so no earlier call can affect the answer or its cost.
    """
    import z3

    solver = z3.SimpleSolver(ctx=z3.Context())  # the default one spends longer on preprocessing than on the search
    try:
        solver.from_string(smtlib)
    except z3.Z3Exception as error:
        raise SolverFault(f"Z3 cannot read a formula: {' '.join(str(error).split())}") from error
    has_model = _ask_z3(solver, (), limit)
    if not has_model and (ledger := open_ledger()):
        ledger.enter(closed_by_cvc5(smtlib))
    return has_model


class Obligation(NamedTuple):
    """A step of a proof, which is closed when its script is unsatisfiable."""

    name: str
    smtlib: str


def close(waiting: Sequence[Obligation], limit: int) -> None:
    """Returns only if every obligation is closed."""
    for obligation in waiting:
        try:
            if satisfiable(obligation.smtlib, limit=limit):
                raise Undecided("it does not follow from the facts that it uses")
        except Undecided as stop:
            raise Undecided(f'the obligation "{obligation.name}" is open: {stop}') from None


@dataclass(frozen=True)
class Model:
    """A solution: `model[literal]` is the literal's value."""

    true_variables: frozenset[int]

    def __getitem__(self, literal: Lit) -> bool:
        return (abs(literal) in self.true_variables) == (literal > 0)


class Sat:
    """Solves a formula again and again as it grows, keeping what it has learnt.

    `limit` applies to each call of `solve`: resource units for Z3, conflicts for CaDiCaL.
    """

    def __init__(self, cnf: Cnf, backend: Backend = "z3", *, limit: int | None = None) -> None:
        self.cnf = cnf
        self.limit = limit
        self._solver = _Z3() if backend == "z3" else _Cadical()
        self._clauses_given = 0

    def solve(self, assuming: Iterable[Lit] = ()) -> Model | None:
        """A model of the clauses so far in which the assumed literals are true, or None if there is none."""
        assumed = list(assuming)
        if self._clauses_given < len(self.cnf.clauses):
            self._solver.read(self.cnf, self._clauses_given)
            self._clauses_given = len(self.cnf.clauses)
        model = self._solver.solve(assumed, self.limit)
        if model is None and (ledger := open_ledger()):
            # Confirming the core confirms the answer too, and callers rely on both.
            core = set(self.core() if assumed else ())
            ledger.enter(_refutation(self.cnf, [literal for literal in assumed if literal in core]))
        return model

    def core(self) -> list[Lit]:
        """After `solve` found no model: some of its assumed literals that already have none together."""
        return self._solver.core()

    @property
    def spent(self) -> int:
        """The work of all calls so far, in the units of `limit`."""
        return self._solver.spent()


def _refutation(cnf: Cnf, assumed: Sequence[Lit]) -> Certificate:
    """CaDiCaL starts afresh, since a proof is of one fixed set of clauses."""
    prover = _Cadical(with_proof=True)
    prover.read(cnf, 0)
    for literal in assumed:
        prover.add([literal])
    if prover.solve((), None) is not None:
        raise Unconfirmed("a formula was called unsatisfiable, but CaDiCaL finds a model of it")
    return checked_by_dratify(cnf.dimacs(assumed), prover.proof())


class _Z3:
    def __init__(self) -> None:
        import z3

        self._z3: Any = z3
        self._solver: Any = z3.SolverFor("QF_FD", ctx=z3.Context())
        self._terms: dict[Lit, Any] = {}
        self._literals: dict[int, Lit] = {}

    def read(self, cnf: Cnf, skip: int) -> None:
        self._solver.from_string(cnf.dimacs(skip=skip))

    def solve(self, assumed: Sequence[Lit], limit: int | None) -> Model | None:
        if not _ask_z3(self._solver, [self._term(literal) for literal in assumed], limit):
            return None
        # One string costs far less than a call for each variable. Z3 prints DIMACS variable 7 as k!7.
        words = self._solver.model().sexpr().replace(")", " ").split()
        names = (words[at - 3] for at, word in enumerate(words) if word == "true")
        return Model(frozenset(int(name[2:]) for name in names if name.startswith("k!")))

    def core(self) -> list[Lit]:
        return [self._literals[term.get_id()] for term in self._solver.unsat_core()]

    def spent(self) -> int:
        return dict(iter(self._solver.statistics())).get("rlimit count", 0)

    def _term(self, literal: Lit) -> Any:
        if literal not in self._terms:
            variable = self._z3.Bool(abs(literal), self._solver.ctx)
            term = self._terms[literal] = variable if literal > 0 else self._z3.Not(variable)
            self._literals[term.get_id()] = literal
        return self._terms[literal]


def _ask_z3(solver: Any, assumed: Sequence[Any], limit: int | None) -> bool:
    import z3

    solver.set("rlimit", 0 if limit is None else max(limit, 1))  # to Z3, 0 means no limit
    # `solver.check` would cast each assumption, which costs more than many a search.
    terms = (z3.Ast * len(assumed))(*(term.ast for term in assumed))
    answer = z3.Z3_solver_check_assumptions(solver.ctx.ref(), solver.solver, len(assumed), terms)
    if answer != z3.Z3_L_UNDEF:
        return answer == z3.Z3_L_TRUE
    reason = solver.reason_unknown()
    if "keyboard" in reason:
        raise KeyboardInterrupt
    within = "" if limit is None else f" within {limit:,} resource units"
    raise Undecided(f"Z3 gave no answer{within} ({reason})")


class _Cadical:
    def __init__(self, *, with_proof: bool = False) -> None:
        from pysat.solvers import Cadical195

        self._solver: Any = Cadical195(with_proof=with_proof)

    def read(self, cnf: Cnf, skip: int) -> None:
        for clause in cnf.clauses[skip:]:
            self._solver.add_clause(clause)

    def add(self, clause: Sequence[Lit]) -> None:
        self._solver.add_clause(clause)

    def proof(self) -> str:
        """In DRAT. The empty clause is left out of the log where the clauses conflict as they are read."""
        steps: list[str] = self._solver.get_proof()
        return "\n".join([*steps, *["0"] * ("0" not in steps), ""])

    def solve(self, assumed: Sequence[Lit], limit: int | None) -> Model | None:
        spent = 0
        while limit is None or spent < limit:
            conflicts = CONFLICTS_PER_SLICE if limit is None else min(CONFLICTS_PER_SLICE, limit - spent)
            answer = self._slice(assumed, conflicts)
            if answer is not None:
                return Model(frozenset(lit for lit in self._solver.get_model() if lit > 0)) if answer else None
            spent += conflicts
        raise Undecided(f"CaDiCaL gave no answer within {limit:,} conflicts")

    def core(self) -> list[Lit]:
        return self._solver.get_core() or []

    def spent(self) -> int:
        return self._solver.accum_stats()["conflicts"]

    def _slice(self, assumed: Sequence[Lit], conflicts: int) -> bool | None:
        self._solver.conf_budget(conflicts)
        try:
            return self._solver.solve_limited(assumed)
        except Exception as error:
            if "keyboard" in str(error):  # python-sat catches Ctrl-C, and raises an error of its own
                raise KeyboardInterrupt from None
            raise
