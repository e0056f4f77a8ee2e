"""Which verdicts are audited, by what, and what becomes of them."""

from __future__ import annotations

import time
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

from ...model import Undecided
from ...properties import CATALOGUE, Claim
from ...properties.catalogue import is_catalogued
from ...properties.claim import no_premise
from ...properties.proofs.catalogue import PROVED, RESTART, theorem_of
from ..engines.exhaustive.accelerators import kernel_for
from ..result import Result, Witness
from ..runtime.session import Options, Session
from .kernels import Reliance, relied_on
from .plan import DEEP, USUAL, Disagreement, Plan

if TYPE_CHECKING:
    from ...properties.logic.facts import Fact
    from ...properties.logic.meanings import Setting
    from .predicates import Judged

_SHARES = 2
"""Of a setting's runs. It is fixed, so that `--jobs` changes no answer."""

_done: WeakKeyDictionary[Session, dict[Hashable, Any]] = WeakKeyDictionary()
"""Each session's findings, since claims share axioms and lemmas."""


def audited(result: Result, session: Session) -> Result:
    """The result with what it trusts and how far that was held against `model/`, or else `refuted` or `unknown`."""
    reliance = relied_on(result, session.options)
    if result.verdict not in ("proved", "holds") or reliance is None:
        return result
    began = time.monotonic()
    session.progress(f"{result.claim.id}: audit", 0, 1)
    try:
        found = _audit(result, reliance, session)
    except Undecided as stop:
        why = "does not match the plain model" if isinstance(stop, Disagreement) else "could not be audited"
        note = f"The {result.engine} engine's evidence {why}: {stop}"
        found = replace(result, verdict="unknown", max_n=None, note=note, trusted=(), audit="", certified=False)
    return replace(found, seconds=result.seconds + time.monotonic() - began)


def _audit(result: Result, reliance: Reliance, session: Session) -> Result:
    claim, plan = result.claim, _plan(result, session.options)
    if claim.variant.policies != "next-hop":
        raise Undecided("the audit knows next-hop rankings only")
    theorem = theorem_of(claim) if result.engine == "proof" and claim.id in PROVED and is_catalogued(claim) else None
    stated = CATALOGUE[theorem.corollary_of] if theorem and theorem.corollary_of else claim
    lemmas = [*reliance.lemmas, *[stated] * (stated is not claim)]
    tasks = {("predicate", each.id, plan): _task("predicates.judge", each, plan) for each in lemmas}
    own = ("predicate", claim.id if is_catalogued(claim) else object(), plan)
    tasks[own] = _task("predicates.judge", claim, plan)
    if theorem:
        tasks |= _axiom_tasks(theorem.setting, stated, plan)
        tasks["formula", stated.id, plan] = _task("statements.compare", stated, plan)
        tasks |= (
            {("restart", claim.id, plan): _task("descriptions.check_restart", claim, plan)}
            if theorem.step == RESTART
            else {}
        )
    found = _findings(tasks, session)
    if not isinstance(found[own], Undecided) and (witness := found[own].witness):
        return _refuted(result, replace(witness, claim=claim))
    axioms = _check_axioms(theorem.setting, theorem.fact, stated, plan, session) if theorem else ""
    for each in found.values():
        if isinstance(each, Undecided):
            raise each
    for lemma in lemmas:
        if witness := found["predicate", lemma.id, plan].witness:
            raise Disagreement.on(witness.case, f"it rests on {lemma.id}, which is false")
    _check_counts(result, found[own])
    said = [f"The predicate was judged on the plain model: {_coverage(found[own])}."]
    said += (f"So was {lemma.id}: {_coverage(found['predicate', lemma.id, plan])}." for lemma in lemmas)
    if theorem:
        compared = found["formula", stated.id, plan]
        said.append(
            f"{axioms} The theorem's formula agrees with the predicate on {compared.runs} runs, of which "
            f"{compared.failing} were made to fail."
        )
    audit = " ".join((result.audit, *said)).strip()
    return replace(result, audit=audit, trusted=result.trusted or reliance.trusted)


def check_axioms(setting: Setting, fact: Fact, claim: Claim, session: Session) -> str:
    """A sentence on where the fact's axioms were found true. Raises `Disagreement` if one is false."""
    return _check_axioms(setting, fact, claim, _usual_plan(session.options), session)


def _check_axioms(setting: Setting, fact: Fact, claim: Claim, plan: Plan, session: Session) -> str:
    shares = list(_findings(_axiom_tasks(setting, claim, plan), session).values())
    for share in shares:
        if isinstance(share, Undecided):
            raise share
        for axiom in (each for each in fact.assumptions() if each.theory):
            if fault := share.faults.get(axiom.in_full, f'the axiom "{axiom.in_full}" has no meaning in these runs'):
                raise Disagreement(fault)
    calls, largest = sum(share.calls for share in shares), max(share.largest for share in shares)
    return f"Each axiom cited is true in {calls:,} calls of the code, to n = {largest}."


def _axiom_tasks(setting: Setting, claim: Claim, plan: Plan) -> dict[Hashable, Callable[[], Any]]:
    """A scheduler's axioms are about every start. Another procedure's are tried on the cases of the claim."""
    space = claim
    if setting.scheduler is not None:
        space = Claim(id="", conclusion=no_premise, variant=setting.variant, symmetric=True)
    return {
        (setting, space.cases, plan, share): _task("descriptions.describe", setting, space, plan, share, _SHARES)
        for share in range(_SHARES)
    }


def _usual_plan(options: Options) -> Plan:
    return replace(DEEP if options.deep else USUAL, seed=options.seed)


def _plan(result: Result, options: Options) -> Plan:
    """A witness beyond a bound that was asked for, or that is known to be too low, would be no disagreement."""
    plan = _usual_plan(options)
    if result.verdict == "holds" and result.max_n and (options.max_n or result.claim.expected != "holds"):
        return replace(plan, every_case_to=min(plan.every_case_to, result.max_n), largest=result.max_n)
    return plan


def _findings(tasks: Mapping[Any, Callable[[], Any]], session: Session) -> dict[Any, Any]:
    done = _done.setdefault(session, {})
    waiting = [key for key in tasks if key not in done]
    for position, finding in session.run(tasks[key] for key in waiting):
        done[waiting[position]] = finding
    return {key: done[key] for key in tasks}


def _task(name: str, *arguments: object) -> Callable[[], Any]:
    return partial(_work, name, arguments)


def _work(name: str, arguments: Sequence[object]) -> object:
    """In a worker, which alone loads the modules that do it. A disagreement must not stop the other tasks."""
    module, function = name.split(".")
    try:
        return getattr(import_module(f".{module}", __package__), function)(*arguments)
    except Undecided as stop:
        return stop


def _refuted(result: Result, witness: Witness) -> Result:
    n = witness.case.network.n
    said = f'"{result.verdict}" ({result.scope_in_words})'
    note = f"The {result.engine} engine said {said}, but the plain model has this witness."
    return Result(result.claim, "refuted", "audit", n, witnesses=(witness,), note=note, exports=result.exports)


def _check_counts(result: Result, judged: Judged) -> None:
    """A kernel with another premise or space than the claim's would agree with it on all the cases that they share."""
    for size in (size for size in result.sizes if kernel_for(result.claim, size.n)):
        if (plain := judged.counts.get(size.n)) and plain != (size.cases, size.premise_hits):
            raise Disagreement(
                f"at n = {size.n} enumeration has {size.cases} cases, of which {size.premise_hits} meet the premise, "
                f"and the plain model {plain[0]} and {plain[1]}"
            )


def _coverage(judged: Judged) -> str:
    parts = [f"every case and free choice to n = {judged.every_case_to}"] * bool(judged.every_case_to)
    if judged.runs:
        parts.append(f"{judged.runs.total()} seeded runs to n = {max(judged.runs)}")
    if not parts:
        raise Undecided("none of its cases could be listed or drawn")
    return ", ".join(parts)
