"""Which verdicts are audited, by what, and what becomes of them."""

from __future__ import annotations

import time
from dataclasses import replace
from typing import TYPE_CHECKING

from ...model import Undecided
from ...properties import CATALOGUE, Claim
from ...properties.catalogue import is_catalogued
from ...properties.claim import no_premise
from ...properties.proofs.catalogue import PROVED, RESTART, theorem_of
from ..engines.exhaustive.accelerators import kernel_for
from ..result import Result, Witness
from ..runtime.session import Options, Session
from .jobs import Job, answer, do
from .kernels import Reliance, relied_on
from .plan import DEEP, USUAL, Disagreement, Plan

if TYPE_CHECKING:
    from ...properties.logic.facts import Fact
    from ...properties.logic.meanings import Setting, Theorem
    from .descriptions import Described
    from .predicates import Judged

_SHARES = 2
"""Of a setting's runs. It is fixed, so that `--jobs` changes no answer."""


def audited(result: Result, session: Session) -> Result:
    """The result with what it trusts and how far that was held against `model/`, or else `refuted` or `unknown`."""
    if result.verdict not in ("proved", "holds") or (reliance := relied_on(result, session.options)) is None:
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


def check_axioms(setting: Setting, fact: Fact, claim: Claim, session: Session) -> str:
    """A sentence on where the fact's axioms were found true. Raises `Disagreement` if one is false."""
    jobs = _axiom_jobs(setting, claim, _whole_plan(session.options))
    do(jobs, session)
    shares: list[Described] = [answer(job, session) for job in jobs]
    for axiom in (each.in_full for each in fact.assumptions() if each.theory):
        for share in shares:
            if fault := share.faults.get(axiom, f'the axiom "{axiom}" has no meaning in these runs'):
                raise Disagreement(fault)
    calls, largest = sum(share.calls for share in shares), max(share.largest for share in shares)
    return f"Each axiom cited is true in {calls:,} calls of the code, to n = {largest}."


def _audit(result: Result, reliance: Reliance, session: Session) -> Result:
    """A witness comes before any other disagreement, since it says the most."""
    claim, plan = result.claim, _plan(result, session.options)
    if claim.variant.policies != "next-hop":
        raise Undecided("the audit knows next-hop rankings only")
    theorem = theorem_of(claim) if result.engine == "proof" and claim.id in PROVED and is_catalogued(claim) else None
    stated = CATALOGUE[theorem.corollary_of] if theorem and theorem.corollary_of else claim
    own = _predicate_job(claim, plan)
    lemmas = {each.id: _predicate_job(each, plan) for each in (*reliance.lemmas, stated) if each is not claim}
    of_proof = [*_axiom_jobs(theorem.setting, stated, plan), _formula_job(stated, plan)] if theorem else []
    do([*of_proof, own, *lemmas.values()], session)

    judged: Judged = answer(own, session)
    if judged.witness:
        return _refuted(result, replace(judged.witness, claim=claim))
    _check_counts(result, judged)
    said = [result.audit, f"The predicate was judged on the plain model: {_coverage(judged)}."]
    for name, job in lemmas.items():
        if witness := (judged := answer(job, session)).witness:
            raise Disagreement.on(witness.case, f"it rests on {name}, which is false")
        said.append(f"So was {name}: {_coverage(judged)}.")
    said += _check_proof(theorem, stated, plan, session) if theorem else ()
    return replace(result, audit=" ".join(said).strip(), trusted=result.trusted or reliance.trusted)


def _check_proof(theorem: Theorem, stated: Claim, plan: Plan, session: Session) -> tuple[str, str]:
    axioms = check_axioms(theorem.setting, theorem.fact, stated, session)
    if theorem.step == RESTART:
        answer(Job("descriptions.check_restart", (stated.id, plan), (stated, plan)), session)
    runs, failing = answer(_formula_job(stated, plan), session)
    return axioms, f"The theorem's formula agrees with the predicate on {runs} runs, {failing} of them made to fail."


def _predicate_job(claim: Claim, plan: Plan) -> Job:
    return Job("predicates.judge", (claim.id if is_catalogued(claim) else object(), plan), (claim, plan))


def _formula_job(claim: Claim, plan: Plan) -> Job:
    return Job("statements.compare", (claim.id, plan), (claim, plan))


def _axiom_jobs(setting: Setting, claim: Claim, plan: Plan) -> list[Job]:
    """A scheduler's axioms are about every start. Another procedure's are tried on the cases of the claim."""
    space = claim
    if setting.scheduler is not None:
        space = Claim(id="", conclusion=no_premise, variant=setting.variant, symmetric=True)
    return [
        Job("descriptions.describe", (setting, space.cases, plan, share), (setting, space, plan, share, _SHARES))
        for share in range(_SHARES)
    ]


def _whole_plan(options: Options) -> Plan:
    return replace(DEEP if options.deep else USUAL, seed=options.seed)


def _plan(result: Result, options: Options) -> Plan:
    """A witness beyond a bound that was asked for, or that is known to be too low, would be no disagreement."""
    plan = _whole_plan(options)
    if result.verdict == "holds" and result.max_n and (options.max_n or result.claim.expected != "holds"):
        largest = min(plan.largest, result.max_n)
        return replace(plan, every_case_to=min(plan.every_case_to, largest), largest=largest)
    return plan


def _refuted(result: Result, witness: Witness) -> Result:
    said = f'"{result.verdict}" ({result.scope_in_words})'
    note = f"The {result.engine} engine said {said}, but the plain model has this witness."
    n = witness.case.network.n
    return Result(result.claim, "refuted", "audit", n, witnesses=(witness,), note=note, exports=result.exports)


def _check_counts(result: Result, judged: Judged) -> None:
    """A kernel with another premise or space than the claim's would agree with it on all the cases that they share."""
    for size in (size for size in result.sizes if kernel_for(result.claim, size.n)):
        if (plain := judged.counts.get(size.n)) and plain != (size.cases, size.premise_hits):
            raise Disagreement(
                f"at n = {size.n} the kernel has {size.cases} cases, of which {size.premise_hits} meet the premise, "
                f"and the plain model {plain[0]} and {plain[1]}"
            )


def _coverage(judged: Judged) -> str:
    parts = [f"every case and free choice to n = {judged.every_case_to}"] * bool(judged.every_case_to)
    if judged.runs:
        parts.append(f"{judged.runs.total()} seeded runs to n = {max(judged.runs)}")
    if judged.guided_runs:
        parts.append(f"{judged.guided_runs} guided runs at n = {judged.guided_n}")
    if not parts:
        raise Undecided("none of its cases could be listed or drawn")
    return ", ".join(parts)
