"""Checking claims: running the engines that `planning` names, and combining their results."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from ..model import InputError
from ..properties import Case, Claim, Finding
from ..properties.catalogue import is_catalogued
from .audit.verdict import audited
from .engines import engine
from .engines.guided.sizes import ROOMY_N
from .planning import plan, refusal
from .result import Result
from .runtime.checkpoint import Checkpoint
from .runtime.session import EngineName, Options, Progress, Session
from .solvers.certified import checked, open_session
from .user_code.claims import ready_to_check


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


def _refuse(claim: Claim, options: Options) -> None:
    if reason := refusal(claim, options):
        raise InputError(f"{claim.id}: {reason}")


def _check(claim: Claim, session: Session) -> Result:
    session.progress(claim.id, 0, 1)
    result: Result | None = None
    for name, options in plan(claim, session.options):
        if result is not None:
            if not _goes_on(result, name, options):
                continue
            if name == "guided":
                result, options = audited(result, session), replace(options, settled_to=result.max_n)
                return result if result.witness else _hunted(result, _run(name, claim, options, session), session)
        latest = _run(name, claim, options, session)
        result = latest if result is None else _combined(result, latest)
    assert result is not None
    return audited(result, session)


def _run(name: str, claim: Claim, options: Options, session: Session) -> Result:
    with session.using(options):
        return checked(engine(name).check, claim, session)


def _goes_on(result: Result, name: str, options: Options) -> bool:
    """Larger networks may yet meet a premise that small ones missed, or bear out an existence claim."""
    if name != "guided":
        return result.verdict == "holds"
    covered = (result.max_n or 0) >= (options.max_n or ROOMY_N)
    return not (result.witness or result.verdict == "proved" or covered)


def _combined(earlier: Result, later: Result) -> Result:
    """The later engine's verdict, with all that the earlier one covered."""
    seconds, exports = earlier.seconds + later.seconds, {**earlier.exports, **later.exports}
    if later.engine == "proof" and later.verdict == "unknown" and not is_catalogued(later.claim):
        note = f"Not proved for every n: {later.note}"
        return replace(earlier, seconds=seconds, exports=exports, note=note, countermodel=later.countermodel)
    shared = replace(later, sizes=earlier.sizes, seconds=seconds, exports=exports)
    if later.witness or (earlier.max_n or 0) <= (later.max_n or 0):
        return shared
    return replace(shared, max_n=earlier.max_n, certified=later.certified and later.verdict == "proved")


def _hunted(earlier: Result, hunt: Result, session: Session) -> Result:
    seconds = earlier.seconds + hunt.seconds
    covered = f"There is no witness up to n = {earlier.max_n}." if earlier.max_n else ""
    if hunt.witness or (session.options.max_n and earlier.verdict in ("holds", "vacuous")):
        max_n = hunt.max_n if hunt.witness else max(earlier.max_n or 0, hunt.max_n or 0) or None
        verdict = "unknown" if hunt.verdict == "vacuous" and earlier.verdict == "holds" else hunt.verdict
        note = f"{covered} {hunt.note}".strip()
        return replace(hunt, verdict=verdict, max_n=max_n, sizes=earlier.sizes, seconds=seconds, note=note)
    # No larger scope was asked for, so the bound stays the verdict.
    note = f"A guided search found no witness either ({hunt.scope}), which bounds nothing. {hunt.note}"
    stop = "." * (bool(earlier.note) and not earlier.note.endswith("."))
    return replace(earlier, seconds=seconds, note=f"{earlier.note}{stop} {note}".strip())
