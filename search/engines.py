"""Checking claims: which engines take each one, and how their results combine."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Protocol, cast

from ..model import InputError
from ..properties import Claim
from ..properties.catalogue import catalogued
from . import exhaustive
from .exhaustive.checkpoint import Checkpoint
from .result import Result
from .session import Engine, Options, Progress, Session


class _Engine(Protocol):
    def refusal(self, claim: Claim, options: Options) -> str | None: ...

    def check(self, claim: Claim, session: Session) -> Result: ...


_MODULES = {"exhaustive": "exhaustive", "smt": "bounded", "proof": "proofs", "sampled": "sampled", "sat": "formulas"}


def check(
    claim: Claim | str,
    *,
    engine: Engine = "auto",
    max_n: int | None = None,
    deep: bool = False,
    jobs: int | None = None,
    timeout: float | None = None,
    seed: int = 0,
    symmetry: bool = True,
    all_minimal: bool = False,
    checkpoint: Path | str | None = None,
    cluster: str | None = None,
) -> Result:
    """Check one claim, or the catalogue's claim of that id. The options are those of `routeproof check`."""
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
    )
    return check_all([catalogued(claim) if isinstance(claim, str) else claim], options)[0]


def check_all(claims: Sequence[Claim], options: Options, progress: Progress | None = None) -> list[Result]:
    """Check the claims in turn with one set of workers. Whatever would be refused is refused before any work."""
    for claim in claims:
        _refuse(claim, options)
    checkpoint = Checkpoint(claims, options)
    with Session(options, progress) as session:
        return [_check(claim, session, checkpoint) for claim in claims]


def check_in(claim: Claim, session: Session) -> Result:
    """Check one claim of many in a session that is already open."""
    _refuse(claim, session.options)
    return _check(claim, session, Checkpoint([claim], session.options))


def refusal(claim: Claim, options: Options) -> str | None:
    """Why the claim cannot be checked with these options."""
    first, _ = _plan(claim, options)[0]
    if options.checkpoint and first != "exhaustive" and options.engine != "auto":
        return "only enumeration can be checkpointed"
    if options.all_minimal and any(name != "exhaustive" for name, _ in _plan(claim, options)):
        return "only enumeration can list every minimal witness"
    return next((why for name, own in _plan(claim, options) if (why := _engine(name).refusal(claim, own))), None)


def _refuse(claim: Claim, options: Options) -> None:
    if reason := refusal(claim, options):
        raise InputError(f"{claim.id}: {reason}")


def _plan(claim: Claim, options: Options) -> list[tuple[str, Options]]:
    """The engines to run, in order, each with its options. A later one runs only if no witness has been found."""
    from . import formulas

    if formulas.serves(claim):
        return [("sat", options)]
    if options.engine != "auto":
        return [(options.engine, options)]
    steps = [("exhaustive", options)]
    usual = replace(options, max_n=None)
    reach = max(exhaustive.sizes(claim, usual))
    beyond = options if options.deep or options.max_n else replace(options, max_n=claim.max_n)
    wants_solver = options.deep or (reach < (beyond.max_n or 0) and not options.all_minimal)
    enumerates = options.max_n is not None and not options.deep and not exhaustive.refusal(claim, options)
    if wants_solver and not enumerates and not _engine("smt").refusal(claim, beyond):
        steps = [("exhaustive", options if (options.max_n or 0) <= reach else usual), ("smt", beyond)]
    if not options.all_minimal and not _engine("proof").refusal(claim, usual):
        steps.append(("proof", usual))
    return steps


def _check(claim: Claim, session: Session, checkpoint: Checkpoint) -> Result:
    session.progress(claim.id, 0, 1)
    result: Result | None = None
    for name, options in _plan(claim, session.options):
        if result is not None and result.verdict != "holds":
            break
        with session.using(options):
            if name == "exhaustive":
                latest = exhaustive.check(claim, session, checkpoint)
            else:
                latest = _engine(name).check(claim, session)
        result = latest if result is None else _combined(result, latest)
    assert result is not None
    return result


def _combined(earlier: Result, later: Result) -> Result:
    """The later engine's verdict, with all that the earlier one covered."""
    reached = max(earlier.max_n or 0, later.max_n or 0)
    shared = replace(later, sizes=earlier.sizes, seconds=earlier.seconds + later.seconds)
    shared = replace(shared, exports={**earlier.exports, **later.exports})
    return shared if later.witness else replace(shared, max_n=reached)


def _engine(name: str) -> _Engine:
    return cast(_Engine, import_module(f".{_MODULES[name]}", __package__))
