# pyright: reportMissingTypeStubs=false
"""The second opinion on an unsatisfiable answer, from a program that shares no code with the solver that gave it."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from importlib import import_module
from typing import Any, Literal

from ...model import InputError, Undecided

CVC5_LIMIT = 20_000_000
"""cvc5's resource units for one script. Far more than any obligation of ours needs."""

_LIBRARIES = ("cvc5", "dratify", "cdclkit.native", "cdclkit_native")


class Unconfirmed(Undecided):
    """A solver answered "unsatisfiable", and the second program would not agree."""


@dataclass(frozen=True)
class Certificate:
    formula: str
    proof: str
    language: Literal["cnf", "smt2"]

    @property
    def proof_suffix(self) -> str:
        return "drat" if self.language == "cnf" else "cpc"


@dataclass(frozen=True)
class Ledger:
    """While one is open, no unsatisfiable answer is given until it has been confirmed."""

    kept: list[Certificate] | None
    """Where the certificates go, if they are wanted. They can be large."""

    def enter(self, certificate: Certificate) -> None:
        if self.kept is not None:
            self.kept.append(certificate)


_LEDGER: ContextVar[Ledger | None] = ContextVar("ledger", default=None)


def open_ledger() -> Ledger | None:
    return _LEDGER.get()


@contextmanager
def certifying(kept: list[Certificate] | None = None) -> Generator[None]:
    token = _LEDGER.set(Ledger(kept))
    try:
        yield
    finally:
        _LEDGER.reset(token)


def require_checkers() -> None:
    for name in _LIBRARIES:
        try:
            import_module(name)
        except ImportError:
            advice = "install the extra with: pip install 'routeproof[certify]'"
            raise InputError(f"--certify needs {name}, which cannot be imported; {advice}") from None


def checked_by_dratify(dimacs: str, drat: str) -> Certificate:
    """Replays a DRAT proof on the very text that is saved beside it."""
    import_module("cdclkit.native")  # registers the compiled checker
    dratify: Any = import_module("dratify")
    try:
        outcome = dratify.check_proof(dratify.parse_dimacs(dimacs), drat, engine="native")
    except ValueError as error:
        raise Unconfirmed(f"dratify cannot read the certificate: {error}") from None
    if not (outcome.ok and outcome.reached_empty):
        raise Unconfirmed(f"dratify rejects the certificate: {outcome.reason}")
    return Certificate(dimacs, drat, "cnf")


def closed_by_cvc5(smtlib: str) -> Certificate:
    """cvc5 solves the script afresh, and checks its own proof."""
    cvc5: Any = import_module("cvc5")
    solver = cvc5.Solver(cvc5.TermManager())
    for option in ("enum-inst", "produce-proofs", "check-proofs"):
        solver.setOption(option, "true")
    solver.setOption("rlimit", str(CVC5_LIMIT))
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, smtlib, "script")
    try:
        # As for Z3, the assertions are the question, whatever else the script would print or ask.
        while not (command := parser.nextCommand()).isNull():
            if command.getCommandName() != "check-sat":
                command.invoke(solver, parser.getSymbolManager())
        answer = solver.checkSat()
        if answer.isUnsat():
            return Certificate(smtlib, solver.proofToString(solver.getProof()[0]).decode(), "smt2")
    except RuntimeError as error:
        raise Unconfirmed(f"cvc5 cannot confirm Z3's answer: {' '.join(str(error).split())}") from None
    found = "finds a model" if answer.isSat() else f"gives no answer within {CVC5_LIMIT:,} resource units"
    raise Unconfirmed(f"Z3 finds it unsatisfiable, but cvc5 {found}")
