"""The engine of Section 3's claims. It ranges over formulas, and holds each network against a SAT solver's answer.

Where a claim has a proof for every formula, that comes next, once its description is seen to fit the networks.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module
from itertools import product
from typing import TYPE_CHECKING

from ....model import Node, Routing, Undecided, Variant
from ....model.formats.dimacs import dimacs_text
from ....model.reduction import DUMMY_SINK, FAULTS, SINK, Reduction
from ....properties import Case, Claim, hardness
from ....properties.catalogue import is_about_formulas
from ...result import Result, Witness
from ...runtime.session import Options, Session
from ...solvers.stable_trees import largest_stable_tree
from ...witness.confirm import confirm
from .formulas import small_formulas
from .padding_waits import padding_can_choose
from .sweep import ENGINE, IN_EVERY_ORDER, Test, scope_of, solver_satisfies, sweep_formulas

if TYPE_CHECKING:
    from ....properties.logic.meanings import Theorem

PROOFS = {
    "reduction": "reduction_trees",
    "reduction-equilibrium": "reduction_trees",
    "reduction-packets-empty": "reduction_packets",
}
"""The module in which a function of the claim's name makes its last lemma."""


def refusal(claim: Claim, options: Options) -> str | None:
    if not is_about_formulas(claim):
        return "it is not a claim about the 3SAT reduction"
    if options.engine == "proof" and _settled_as(claim) not in PROOFS:
        return "there is no proof of it for every formula; without --engine it is checked formula by formula"
    if options.engine in ("sampled", "lazy", "guided"):
        return f"it is checked formula by formula, so --engine {options.engine} does not apply"
    return claim.objection(claim.variant)


def check(claim: Claim, session: Session) -> Result:
    began = time.monotonic()
    name, wanted = _settled_as(claim), session.options.engine
    try:
        result = _proved(claim, session) if wanted == "proof" else _SEARCHES[name](claim, session)
        if wanted == "auto" and name in PROOFS and result.verdict == "holds":
            proof = _proved(claim, session)
            note, exports = f"{proof.note} {result.note}".strip(), {**result.exports, **proof.exports}
            result = replace(proof, note=note, exports=exports)
    except Undecided as limit:
        result = Result(claim, "unknown", ENGINE, None, note=f"Not finished: {limit}.")
    return replace(result, seconds=time.monotonic() - began)


def _settled_as(claim: Claim) -> str:
    return "reduction-packets-empty" if (claim.id, claim.variant.starts) == ("reduction-packets", "empty") else claim.id


def _proved(claim: Claim, session: Session) -> Result:
    """`unknown` if the proof describes other networks than those that are built."""
    from ..proof.engine import prove

    fits, account = session.call(partial(_audit, claim, session.options.seed))
    if not fits:
        return Result(claim, "unknown", "proof", None, note=account)
    theorem = theorem_of_formulas(claim)
    result = prove(claim, theorem, session)
    return replace(
        result, audit=account, proof=theorem.fact, scope="every formula" if result.verdict == "proved" else ""
    )


def theorem_of_formulas(claim: Claim) -> Theorem:
    from ....properties.logic.meanings import Theorem

    name = _settled_as(claim)
    module = import_module(f"routeproof.properties.proofs.{PROOFS[name]}")
    return Theorem(getattr(module, name.replace("-", "_"))(), module.SETTING)


def _audit(claim: Claim, seed: int) -> tuple[bool, str]:
    from .description import audit

    return audit(claim, theorem_of_formulas(claim), seed)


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


def _every_formula(
    test_small: Test, test_sample: Test, claim: Claim, session: Session, *, brief: bool = False
) -> Result:
    scope = scope_of(session.options)
    if brief and not session.options.deep:
        scope = replace(scope, variables=2)
    sweep = sweep_formulas(claim, session, scope, test_small, test_sample)
    if sweep.failures:
        witness = _confirmed(claim, session, hardness.case_of(sweep.failures[0], claim.variant))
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


def _has_an_equilibrium(reduction: Reduction, satisfiable: bool) -> bool:
    return bool(hardness.has_an_equilibrium(reduction))


def _delivers(reduction: Reduction, satisfiable: bool) -> bool:
    return not satisfiable or bool(hardness.delivers_at_once(reduction))


def _packets_from_empty(claim: Claim, session: Session) -> Result:
    """Each formula is settled for every schedule."""
    sweep = sweep_formulas(claim, session, scope_of(session.options), _padding_waits, _padding_waits)
    if sweep.failures:
        return _delivering(claim, session, sweep.failures, "")
    small, sampled = sweep.small_answers, sweep.sampled_answers
    note = (
        f"Checked for every schedule on the {small.count(False):,} unsatisfiable among {sweep.described(len(small))}; "
        f"and on the {sampled.count(False):,} unsatisfiable in a sample of {sweep.sample_described(len(sampled))}."
    )
    return sweep.result(claim, session, "vacuous" if all(small) else "holds", note)


def _packets(claim: Claim, session: Session) -> Result:
    formulas = small_formulas(IN_EVERY_ORDER.variables, IN_EVERY_ORDER.clauses)
    return _delivering(
        claim, session, [Reduction(each) for each in formulas if not solver_satisfies(each)], "some starts"
    )


def _delivering(claim: Claim, session: Session, unsatisfiable: Sequence[Reduction], scope: str) -> Result:
    case = session.call(partial(_delivering_case, unsatisfiable, claim.variant))
    if case is None:
        note = (
            f"Nothing rules it out for {unsatisfiable[0].formula}, but no run that was tried delivers a padding packet."
        )
        return Result(claim, "unknown", ENGINE, None, note=note)
    return _refuted(claim, session, [_confirmed(claim, session, case)], scope, "It is false from the witness's start.")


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


_SEARCHES: Mapping[str, Callable[[Claim, Session], Result]] = {
    "reduction-as-printed": _as_printed,
    "reduction": partial(_every_formula, _holds_on_plain_model, _holds_on_solver),
    "reduction-equilibrium": partial(_every_formula, _has_an_equilibrium, _has_an_equilibrium, brief=True),
    "reduction-delivers": partial(_every_formula, _delivers, _delivers, brief=True),
    "reduction-packets": _packets,
    "reduction-packets-empty": _packets_from_empty,
}
