"""Checking claims: which engines take each one, and how their results combine."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from ..model import InputError
from ..properties import CATALOGUE, PROPERTIES, Case, Claim, Finding
from ..properties.catalogue import is_about_formulas
from .audit.verdict import audited
from .engines import engine
from .result import Result
from .runtime.checkpoint import Checkpoint
from .runtime.session import EngineName, Options, Progress, Session
from .solvers.certified import checked, open_session
from .user_code.claims import ready_to_check

_SAMPLED_SIZES = 3
"""How far past enumeration a user's claim is sampled, unless more is asked for."""


def check(
    claim: Claim | Callable[[Case], bool | Finding] | str,
    *,
    engine: EngineName = "auto",
    max_n: int | None = None,
    deep: bool = False,
    jobs: int | None = None,
    timeout: float | None = None,
    seed: int = 0,
    symmetry: bool = True,
    all_minimal: bool = False,
    checkpoint: Path | str | None = None,
    cluster: str | None = None,
    certify: bool = False,
) -> Result:
    """Check a claim, a function of one case, a catalogue id or `file.py:name`, with `routeproof check`'s options."""
    options = Options(
        engine=engine,
        max_n=max_n,
        deep=deep,
        jobs=jobs,
        timeout=timeout,
        seed=seed,
        symmetry=symmetry,
        all_minimal=all_minimal,
        checkpoint=None if checkpoint is None else Path(checkpoint),
        cluster=cluster,
        certify=certify,
    )
    with ready_to_check(claim) as found:
        return check_all([found], options)[0]


def check_all(claims: Sequence[Claim], options: Options, progress: Progress | None = None) -> list[Result]:
    """Check the claims in turn with one set of workers. Whatever would be refused is refused before any work."""
    with open_session(options, progress) as session:
        if options.cluster is None:
            session.workers.warm_up()
        for claim in claims:
            _refuse(claim, options)
        if options.checkpoint is not None:
            from .engines.exhaustive.checkpoint import binding

            session.checkpoint = Checkpoint(options.checkpoint, binding(claims, options))
        return [_check(claim, session) for claim in claims]


def check_in(claim: Claim, session: Session) -> Result:
    """Check one claim of many in a session that is already open."""
    _refuse(claim, session.options)
    return _check(claim, session)


def refusal(claim: Claim, options: Options) -> str | None:
    """Why the claim cannot be checked with these options."""
    if options.engine not in ("auto", "exhaustive") and options.all_minimal:
        return "only enumeration takes --all"
    if options.engine not in ("auto", "exhaustive", "lazy") and (options.checkpoint or options.cluster):
        return "only enumeration and the lazy engine take --checkpoint and --cluster"
    return next((why for name, own in _plan(claim, options) if (why := engine(name).refusal(claim, own))), None)


def _refuse(claim: Claim, options: Options) -> None:
    if reason := refusal(claim, options):
        raise InputError(f"{claim.id}: {reason}")


def _plan(claim: Claim, options: Options) -> list[tuple[str, Options]]:
    """The engines to run, in order, each with its options. A later one runs only if no witness has been found."""
    if is_about_formulas(claim):
        return [("reduction", options)]
    if options.engine != "auto":
        return [(options.engine, options)]
    usual = replace(options, max_n=None)
    proof = [] if options.all_minimal or engine("proof").refusal(claim, usual) else [("proof", usual)]
    if proof and engine("exhaustive").refusal(claim, usual):  # even its smallest networks are too many to list
        asked = options.deep or (options.max_n or 0) >= claim.min_n
        return ([("smt", options)] if asked and not engine("smt").refusal(claim, options) else []) + proof
    return _searches(claim, options) + proof


def _searches(claim: Claim, options: Options) -> list[tuple[str, Options]]:
    """Enumeration to its usual reach. Larger sizes go to the solver, or for a user's claim to sampling."""
    from .engines import exhaustive

    usual = replace(options, max_n=None)
    reach = max(exhaustive.sizes(claim, usual))
    insisted = options.all_minimal or options.checkpoint or options.cluster or not options.symmetry
    enumerated = options if insisted or (options.max_n or 0) <= reach else usual
    further = options if options.deep or options.max_n else replace(options, max_n=claim.max_n)
    beyond_reach = reach < (further.max_n or 0) and not (insisted and options.max_n)
    if (options.deep or beyond_reach) and not engine("smt").refusal(claim, further):
        return [("exhaustive", enumerated), ("smt", further)]
    if _is_users(claim) and not insisted and (options.max_n is None or exhaustive.refusal(claim, options)):
        return [("exhaustive", usual), ("sampled", replace(options, max_n=options.max_n or reach + _SAMPLED_SIZES))]
    return [("exhaustive", options)]


def _is_users(claim: Claim) -> bool:
    return bool(claim.source) or claim.id not in {*CATALOGUE, *PROPERTIES}


def _check(claim: Claim, session: Session) -> Result:
    session.progress(claim.id, 0, 1)
    result: Result | None = None
    for name, options in _plan(claim, session.options):
        if result is not None and result.verdict != "holds":
            break
        with session.using(options):
            latest = checked(engine(name).check, claim, session)
        result = latest if result is None else _combined(result, latest, session.options)
    assert result is not None
    return audited(result, session)


def _combined(earlier: Result, later: Result, options: Options) -> Result:
    """The later engine's verdict, with all that the earlier one covered."""
    if later.engine == "sampled" and not later.witness and options.max_n is None:
        # No larger scope was asked for, so the bound that enumeration gave stays the verdict.
        note = f"Sampling found no witness either ({later.scope}), which bounds nothing. {later.note}"
        return replace(earlier, seconds=earlier.seconds + later.seconds, note=note.strip())
    reached = max(earlier.max_n or 0, later.max_n or 0)
    shared = replace(later, sizes=earlier.sizes, seconds=earlier.seconds + later.seconds)
    shared = replace(shared, exports={**earlier.exports, **later.exports})
    return shared if later.witness else replace(shared, max_n=reached)
