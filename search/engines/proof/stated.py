"""A claim that is written in the language: look for small countermodels of its steps, then for a proof."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextvars import Context
from dataclasses import dataclass, field, replace
from functools import partial

from ....model import Undecided, any_order
from ....properties import Claim
from ....properties.logic.claims import as_claim
from ....properties.logic.facts import Fact
from ....properties.logic.meanings import Theorem
from ....properties.logic.printing import text
from ....properties.logic.statements import Statement
from ....properties.logic.terms import Term
from ...audit.plan import DEEP, USUAL, Plan
from ...result import Result
from ...runtime.session import Session
from .. import engine
from .prover import OpenStep, Prover
from .symbols import Symbols

FIRST_LOOK, SECOND_LOOK = 4, 6
"""The n to which countermodels are sought: for every step, and for one that is open or an axiom."""


@dataclass(frozen=True)
class Found:
    """A theorem whose obligations are still to be closed."""

    theorem: Theorem
    audit: str
    note: str


@dataclass
class _Search:
    """What a worker found. A fact cannot leave its process, so the proof is made again from the choices."""

    as_any_order: bool
    picks: list[list[int] | None] = field(default_factory=list[list[int] | None])
    audit: str = ""
    assumed: Sequence[Statement] = ()
    open_step: Statement | None = None
    why_not: str = ""


def find(claim: Claim, statement: Statement, session: Session) -> Found | Result:
    """Raises `Undecided` at a limit."""
    first = _bounded(claim, FIRST_LOOK, session)
    first = _bounded(claim, None, session) if first.verdict == "vacuous" else first
    if first.verdict != "holds":
        return first
    steps = [each for step in statement.every_step() for each in (*step.strict_order(), step)]
    if false := _first_false(claim, steps, session):
        return false
    plan = replace(DEEP if session.options.deep else USUAL, seed=session.options.seed)
    session.progress(f"{claim.id}: looking for a proof", 0, 1)
    search = session.call(partial(_uncertified_search, claim, statement, plan, False))
    if search.open_step is not None and statement.scheduler not in (None, any_order):
        again = session.call(partial(_uncertified_search, claim, statement, plan, True))
        search = again if again.open_step is None else search
    if search.open_step is not None:
        return _open(claim, statement, search.open_step, search.why_not, session)
    if false := _first_false(claim, (step for step in search.assumed if step not in steps), session):
        return false
    if search.why_not:
        raise Undecided(search.why_not)
    picks = iter(search.picks)
    symbols = Symbols(statement, claim.variant, as_any_order=search.as_any_order)
    prover = Prover(statement, symbols, lambda goal, own, library, effort: next(picks))
    names = ", ".join(f'"{step.name}"' for step in search.assumed)
    note = f"The proof assumes {names}, which it does not show." if names else ""
    return Found(Theorem(prover.theorem(), symbols.setting), search.audit, note)


def _uncertified_search(claim: Claim, statement: Statement, plan: Plan, as_any_order: bool) -> _Search:
    """No verdict rests on the solvers' answers here, so they are asked outside any `--certify`."""
    return Context().run(_search, claim, statement, plan, as_any_order)


def _search(claim: Claim, statement: Statement, plan: Plan, as_any_order: bool) -> _Search:
    from .fidelity import audit
    from .relevance import Picker

    search, picker = _Search(as_any_order), Picker()

    def pick(goal: Term, own: Sequence[Fact], library: Sequence[Fact], effort: int) -> list[int] | None:
        search.picks.append(picker(goal, own, library, effort))
        return search.picks[-1]

    try:
        prover = Prover(statement, Symbols(statement, claim.variant, as_any_order=as_any_order), pick)
        proof = prover.theorem()
        search.assumed = [prover.assumed[fact] for fact in proof.assumptions() if fact in prover.assumed]
        search.audit = audit(claim, prover, proof, plan)
    except Undecided as stop:
        search.why_not, search.open_step = str(stop), stop.step if isinstance(stop, OpenStep) else None
    return search


def _open(claim: Claim, statement: Statement, step: Statement, why: str, session: Session) -> Result:
    looked = _bounded(claim if step == statement else _as_claim(claim, step), SECOND_LOOK, session)
    if looked.witness:
        return looked if step == statement else _false_step(claim, step, looked)
    sought = f"It has no countermodel up to n = {looked.max_n}" if looked.max_n else "No countermodel was found"
    return Result(claim, "unknown", "proof", None, note=f"{why}. {sought}, so it may need a lemma or an induction.")


def _first_false(claim: Claim, steps: Iterable[Statement], session: Session) -> Result | None:
    for step in steps:
        looked = _bounded(_as_claim(claim, step), SECOND_LOOK if step.assumed else FIRST_LOOK, session)
        if looked.verdict == "unknown":
            raise Undecided(looked.note)
        if looked.witness:
            return _false_step(claim, step, looked)
    return None


def _false_step(claim: Claim, step: Statement, looked: Result) -> Result:
    note = f'the {"axiom" if step.assumed else "step"} "{step.name}" is false at n = {looked.max_n}'
    return Result(claim, "unknown", "proof", None, note=note, countermodel=looked.witness)


def _as_claim(claim: Claim, step: Statement) -> Claim:
    return replace(as_claim(step, claim.variant, f"{step.name}: {text(step.formula)}"), id=f"{claim.id}-step")


def _bounded(claim: Claim, max_n: int | None, session: Session) -> Result:
    with session.using(replace(session.options, max_n=max_n, deep=False, export=False)):
        return engine("smt").check(claim, session)
