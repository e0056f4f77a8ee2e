"""Proofs for every n. A claim is proved when the solver closes every obligation of its theorem.

Read `properties/logic` for what a proof may do, then `properties/proofs/catalogue.py` for the proofs.
For a claim that is written in the language, `stated.py` searches for the theorem.
"""

from __future__ import annotations

import re
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from ....model import InputError, Undecided
from ....model.variant import ALL_FILTERS, Support
from ....properties import Claim
from ....properties.catalogue import is_catalogued
from ....properties.logic.claims import statement_of
from ....properties.logic.statements import Statement
from ....properties.proofs.catalogue import PROVED, theorem_of
from ...result import Result
from ...runtime.session import Options, Session
from ...solvers.calls import Obligation, close

if TYPE_CHECKING:
    from ....properties.logic.meanings import Theorem

SUPPORT: Support = {"filters": ALL_FILTERS}
"""For a claim that is written in the language."""

RESOURCE_LIMIT = 20_000_000
"""Z3's resource units for one obligation. Far more than any needs, so only a broken proof meets it."""

_closed: WeakKeyDictionary[Session, set[Obligation]] = WeakKeyDictionary()


def refusal(claim: Claim, options: Options) -> str | None:
    if statement_of(claim) is not None:
        flag = claim.variant.beyond(SUPPORT)
        return flag and f"the prover knows the paper's model, and not {flag}; use --engine exhaustive or sampled"
    if claim.id not in PROVED:
        return "there is no proof of it for every n; another --engine can check it up to a size"
    if not is_catalogued(claim):
        return "its proof is of the claim as catalogued, in the paper's own model"
    return None


def check(claim: Claim, session: Session) -> Result:
    """`proved`, or `unknown` with the reason. An open obligation refutes nothing: the proof may be at fault."""
    if reason := refusal(claim, session.options):
        raise InputError(f"{claim.id}: {reason}")
    began = time.perf_counter()
    statement = None if claim.id in PROVED and is_catalogued(claim) else statement_of(claim)
    result = prove(claim, theorem_of(claim), session) if statement is None else _by_search(claim, statement, session)
    return replace(result, seconds=time.perf_counter() - began)


def _by_search(claim: Claim, statement: Statement, session: Session) -> Result:
    from .stated import find

    try:
        found = find(claim, statement, session)
    except Undecided as stop:
        return Result(claim, "unknown", "proof", None, note=str(stop))
    if isinstance(found, Result):
        return found
    result = prove(claim, found.theorem, session)
    return replace(result, audit=found.audit, note=found.note) if result.verdict == "proved" else result


def prove(claim: Claim, theorem: Theorem, session: Session) -> Result:
    """Close the theorem's obligations, but for those that this session has closed already."""
    from .obligations import obligations

    needed = obligations(theorem.fact)
    exports = _files(claim, needed) if session.options.export else {}
    closed = _closed.setdefault(session, set())
    try:
        if waiting := [obligation for obligation in needed if obligation not in closed]:
            shares = min(session.workers.jobs, 2, len(waiting))  # they are quick, so more workers would only cost
            list(session.run(partial(close, waiting[share::shares], RESOURCE_LIMIT) for share in range(shares)))
            closed.update(waiting)
    except Undecided as stop:
        return Result(claim, "unknown", "proof", None, note=str(stop), exports=exports)
    return Result(claim, "proved", "proof", None, trusted=theorem.trusted, exports=exports, proof=theorem.fact)


def _files(claim: Claim, needed: Sequence[Obligation]) -> dict[str, str]:
    """Numbered in the order of the proof, so the last is the claim itself."""
    words = ("-".join(re.findall(r"[a-z0-9]+", obligation.name.lower())[:8]) for obligation in needed)
    names = (f"{claim.id}-{number:03}-{text}.smt2" for number, text in enumerate(words, start=1))
    return {name: obligation.smtlib for name, obligation in zip(names, needed, strict=True)}
