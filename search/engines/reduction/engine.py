"""The engine of Section 3's claims. It ranges over formulas, and holds each network against a SAT solver's answer."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from random import Random
from typing import TypeAlias

from ....model import Node, Routing, Undecided, Variant
from ....model.formats.dimacs import dimacs_text
from ....model.reduction import DUMMY_SINK, FAULTS, SINK, Formula, Reduction
from ....properties import Case, Claim, hardness
from ....properties.catalogue import is_about_formulas
from ...result import Result, Verdict, Witness
from ...runtime.session import Options, Session
from ...solvers.calls import Backend, Sat
from ...solvers.cnf import Cnf
from ...solvers.stable_trees import largest_stable_tree
from ...witness.confirm import confirm
from .formulas import random_formula, small_formulas
from .padding_waits import padding_can_choose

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


def refusal(claim: Claim, options: Options) -> str | None:
    if not is_about_formulas(claim):
        return "it is not a claim about the 3SAT reduction"
    if options.engine in ("proof", "sampled"):
        return f"it is checked formula by formula, so --engine {options.engine} does not apply"
    return claim.objection(claim.variant)


def check(claim: Claim, session: Session) -> Result:
    began = time.monotonic()
    checker = {"reduction-as-printed": _as_printed, "reduction": _repaired, "reduction-packets": _packets}[claim.id]
    try:
        result = checker(claim, session)
    except Undecided as limit:
        result = Result(claim, "unknown", ENGINE, None, note=f"Not finished: {limit}.")
    return replace(result, seconds=time.monotonic() - began)


def solver_satisfies(formula: Formula, backend: Backend = "cadical") -> bool:
    """The reference: a SAT solver's answer on the formula itself."""
    cnf = Cnf()
    variables = {i: cnf.fresh() for i in range(1, formula.variables + 1)}
    for clause in formula.clauses:
        cnf.add(*(variables[literal] if literal > 0 else -variables[-literal] for literal in clause))
    return Sat(cnf, backend).solve() is not None


def _as_printed(claim: Claim, session: Session) -> Result:
    """The verdict is that of the printed construction, with both faults. The witnesses show each on its own."""
    printed = session.call(partial(_smallest_failure, frozenset(FAULTS)))
    if printed is None:
        return Result(claim, "holds", ENGINE, None, scope=str(IN_EVERY_ORDER))
    both = _confirmed(claim, session, hardness.case_of(printed))
    minimal = "no formula gives a smaller network that shows this fault"
    alone = (session.call(partial(_smallest_failure, frozenset({fault}))) for fault in FAULTS)
    witnesses = [_confirmed(claim, session, hardness.case_of(each), minimal) for each in alone if each]
    note = (
        f"The construction as printed fails on {printed.formula}. Each witness has one fault, with the other repaired."
    )
    return _refuted(claim, session, witnesses or [both], "each fault on its own", note)


def _smallest_failure(faults: frozenset[str]) -> Reduction | None:
    """These faults favour the first variable and the first literal, so no symmetry is used."""
    formulas = small_formulas(IN_EVERY_ORDER.variables, IN_EVERY_ORDER.clauses, symmetry=False)
    reductions = (Reduction(formula, faults=faults) for formula in formulas)
    return next((each for each in reductions if not hardness.spans_iff(each, solver_satisfies(each.formula))), None)


def _repaired(claim: Claim, session: Session) -> Result:
    sweep = _sweep(claim, session, _holds_on_plain_model, _holds_on_solver)
    if sweep.failures:
        witness = _confirmed(claim, session, hardness.case_of(sweep.failures[0]))
        return _refuted(claim, session, [witness], "", "")
    small, sampled = sweep.small_answers, sweep.sampled_answers
    note = (
        f"Checked on {sweep.described(len(small))}; {small.count(False):,} are unsatisfiable. "
        f"Also on a sample of {sweep.sample_described(len(sampled))}; {sampled.count(False):,} are unsatisfiable."
    )
    return sweep.result(claim, session, "holds", note)


def _holds_on_plain_model(reduction: Reduction, satisfiable: bool) -> bool:
    return bool(hardness.has_its_shape(reduction) and hardness.has_its_gap(reduction, satisfiable))


def _holds_on_solver(reduction: Reduction, satisfiable: bool) -> bool:
    largest = largest_stable_tree(reduction.network)
    return bool(hardness.has_its_shape(reduction) and hardness.has_its_gap(reduction, satisfiable, [largest]))


def _packets(claim: Claim, session: Session) -> Result:
    """The empty start is settled for every schedule. Other starts are searched for a run that delivers."""
    sweep = _sweep(claim, session, _padding_waits, _padding_waits)
    small, sampled = sweep.small_answers.count(False), sweep.sampled_answers.count(False)
    if sweep.failures:
        from_empty = f"From the empty start, a padding node can choose an arc in {sweep.failures[0].formula}."
    else:
        from_empty = (
            f"From the empty start it holds for every schedule, on the {small:,} unsatisfiable among "
            f"{sweep.described(len(sweep.small_answers))}; and on the {sampled:,} unsatisfiable in a sample of "
            f"{sweep.sample_described(len(sweep.sampled_answers))}."
        )
    if claim.variant.starts == "empty" and not sweep.failures:
        return sweep.result(claim, session, "holds" if small else "vacuous", from_empty)
    case = session.call(partial(_delivering_case, sweep.failures or sweep.unsatisfiable, claim.variant))
    if case is None:
        note = f"None of the runs that were tried delivers a padding packet. {from_empty}"
        return Result(claim, "unknown", ENGINE, None, note=note)
    scope = "" if sweep.failures else "some starts, not the empty one"
    note = f"It is false from the witness's start. {from_empty}"
    return _refuted(claim, session, [_confirmed(claim, session, case)], scope, note)


def _padding_waits(reduction: Reduction, satisfiable: bool) -> bool:
    return satisfiable or not padding_can_choose(reduction)


def _delivering_case(reductions: Sequence[Reduction], variant: Variant) -> Case | None:
    """Tries a few rounds towards the sink, so that nodes act on old paths, and a few away from it."""
    for reduction in reductions:
        outwards = reduction.network.nodes
        inwards = (DUMMY_SINK, *(node for node in reversed(outwards) if node != DUMMY_SINK))
        for rounds, order, start in product((1, 2, 3), (inwards, outwards), _starts(reduction, variant)):
            case = hardness.case_of(reduction, variant, start, [order] * rounds)
            if not hardness.no_padding_packet_arrives(case):
                return case
    return None


def _starts(reduction: Reduction, variant: Variant) -> Iterator[Routing]:
    """The empty start, and one in which a padding node has a path along the whole line, whatever the lists say."""
    network = reduction.network
    path: dict[Node, Node] = {}
    node = reduction.padding_nodes[0]
    while node != SINK:
        path[node] = next(hop for hop in network.rankings[node] if hop not in path)
        node = path[node]
    starts: tuple[Routing, ...] = ({}, path, {**network.shortest_tree, **path})
    return (start for start in starts if variant.admits(network, start))


@dataclass(frozen=True)
class _Sweep:
    """The reductions of a scope, the small ones first, with the solver's answer and the test's for each."""

    scope: Scope
    seed: int
    rows: Sequence[tuple[Reduction, bool, bool]]

    @property
    def failures(self) -> list[Reduction]:
        return [reduction for reduction, _, passed in self.rows if not passed]

    @property
    def unsatisfiable(self) -> list[Reduction]:
        return [reduction for reduction, satisfiable, _ in self.rows if not satisfiable]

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


def _sweep(claim: Claim, session: Session, test_small: Test, test_sample: Test) -> _Sweep:
    scope, seed = scope_of(session.options), session.options.seed
    small = session.call(scope.small)
    batches = [(test_small, small[at : at + BATCH]) for at in range(0, len(small), BATCH)]
    batches += ((test_sample, [reduction]) for reduction in scope.sampled(seed))
    outcomes: dict[int, list[tuple[bool, bool]]] = {}
    try:
        for position, outcome in session.run(partial(_tested, *batch) for batch in batches):
            outcomes[position] = outcome
            session.progress(claim.id, len(outcomes), len(batches))
    except Undecided as limit:
        done = sum(map(len, outcomes.values()))
        raise Undecided(f"{limit}, after {done:,} of {len(small) + scope.samples:,} formulas") from limit
    rows = (zip(batch, outcomes[position], strict=True) for position, (_, batch) in enumerate(batches))
    return _Sweep(scope, seed, [(reduction, *outcome) for row in rows for reduction, outcome in row])


def _tested(test: Test, reductions: Sequence[Reduction]) -> list[tuple[bool, bool]]:
    answers = ((reduction, solver_satisfies(reduction.formula)) for reduction in reductions)
    return [(satisfiable, test(reduction, satisfiable)) for reduction, satisfiable in answers]


def _confirmed(claim: Claim, session: Session, case: Case, minimal: str = "") -> Witness:
    """In a worker, since the plain model is slow on a large sample."""
    return replace(session.call(partial(confirm, claim, [case], minimal=minimal)), claim=claim)


def _refuted(claim: Claim, session: Session, witnesses: Sequence[Witness], scope: str, note: str) -> Result:
    shown = enumerate(witnesses if session.options.export else (), start=1)
    exports = {
        f"{claim.id}-witness-{number}.cnf": dimacs_text(hardness.reduction_of(witness.case).formula)
        for number, witness in shown
    }
    n = witnesses[0].case.network.n
    return Result(claim, "refuted", ENGINE, n, witnesses=tuple(witnesses), scope=scope, note=note, exports=exports)
