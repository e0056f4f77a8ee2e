"""Putting one formula to a solver at one n. This runs in a worker, and the plain model checks each model here."""

from __future__ import annotations

from dataclasses import dataclass

from ....model import Undecided
from ....properties import Case, Claim
from ...result import EngineFault, Witness
from ...solvers.calls import Backend, Sat
from ...solvers.cnf import FALSE, TRUE, Lit
from ...witness.confirm import confirm
from .question import Formula, Question

LARGEST_FOR_Z3 = 5
"""CaDiCaL takes the same clauses past this n, where it is the faster."""

SHRINKING_CONFLICTS = 200_000
"""What CaDiCaL may spend on one step of making a witness smaller."""


@dataclass(frozen=True)
class Answer:
    premise_met: bool
    has_model: bool = False
    witness: Witness | None = None
    """Set if there is a model and the formula is a claim's."""
    dimacs: str = ""

    @property
    def passed(self) -> bool:
        return self.premise_met and not self.has_model


def backend_for(n: int) -> Backend:
    return "z3" if n <= LARGEST_FOR_Z3 else "cadical"


def answer(formula: Formula, n: int, *, export: bool = False, limit: int | None = None) -> Answer:
    """`limit` is the solver's, for each call. A witness is called minimal by `smallest` alone."""
    question, claim = formula.ask(n), formula.claim
    cnf = question.network.cnf
    sat = Sat(cnf, backend_for(n), limit=limit)
    example = sat.solve([question.premise])
    if example is None:
        if sat.solve() is None:
            raise EngineFault(f"{formula.name}: the clauses leave no case at n = {n}, even without the premise")
        return Answer(premise_met=False)
    if claim and question.premise != TRUE and not claim.premise(question.read(example, claim.variant)):
        raise EngineFault(f"{claim.id}: the solver meets the premise at n = {n}, but the plain model disagrees")
    cnf.add(question.premise)
    cnf.add(question.witness)
    case = _find(question, sat, claim) if claim else None
    has_model = case is not None if claim else sat.solve() is not None
    comment = f"{formula.name} at n = {n}: {'satisfiable' if has_model else 'unsatisfiable'}"
    witness = confirm(claim, [case]) if claim and case else None
    return Answer(True, has_model, witness, cnf.dimacs(comment=comment) if export else "")


def smallest(formula: Formula, witness: Witness) -> Witness:
    """Given a witness with the fewest nodes: one with the fewest arcs too, and then the fewest filter entries."""
    claim, case, n = witness.claim, witness.case, witness.case.network.n
    question = formula.ask(n)
    network, cnf = question.network, question.network.cnf
    sat = Sat(cnf, backend_for(n), limit=SHRINKING_CONFLICTS if backend_for(n) == "cadical" else None)
    cnf.add(question.premise)
    cnf.add(question.witness)
    measures = {"arcs": network.arc}
    if claim.variant.filters not in ("empty", "not-me"):
        measures["filter entries"] = network.lists
    for name, relation in measures.items():
        counted = [literal for row in relation for literal in row if literal != FALSE]
        reached = cnf.count(counted, _size(case, name) + 1)
        try:
            while smaller := _find(question, sat, claim, -reached[_size(case, name)]):
                case = smaller
        except Undecided:
            return confirm(claim, [case])
        cnf.add(-reached[_size(case, name) + 1])
    return confirm(claim, [case], minimal=", then fewest ".join(("fewest nodes", *measures)))


def _size(case: Case, measure: str) -> int:
    return case.network.arcs if measure == "arcs" else case.network.filter_entries


def _find(question: Question, sat: Sat, claim: Claim, *assuming: Lit) -> Case | None:
    """A model that refinement has nothing against, as a case."""
    while model := sat.solve(assuming):
        case = question.read(model, claim.variant)
        if question.refine is None or not question.refine(case):
            return case
    return None
