"""Sweep n upwards. At each, hand out branches until none is open, and then see that they add up to every case."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from math import inf

from ....model import Undecided
from ....properties import Claim
from ...result import MINIMAL, EngineFault, Result, Size, Witness, without_witness
from ...revealing.families import unsupported
from ...runtime.session import Options, Session
from .estimate import estimate
from .frontier import Frontier
from .scope import Scope
from .worker import Share, roots, witness_of, work

MAX_N = 7
USUAL_SECONDS = 60
"""Unless a size is asked for, it is begun only if it should take the workers about this long at most."""
DEEP_SECONDS = 1200
PATIENCE = 2.5
"""And it is given up once it has taken this many times as long."""
MOST_BRANCHES = 256
SAVE_SECONDS = 5
STEPS = 1000


class _TooLong(Exception):
    pass


def refusal(claim: Claim, options: Options) -> str | None:
    largest = max(options.max_n or 0, claim.min_n, len(claim.names) + 1)
    if largest > MAX_N:
        return f"the lazy engine ends at n = {MAX_N}; use --engine guided for more"
    return unsupported(claim, largest)


def check(claim: Claim, session: Session) -> Result:
    began, covered = time.monotonic(), list[Size]()
    result = Result(claim, "unknown", "lazy", None)
    try:
        for n, seconds in _sizes(claim, session.options):
            try:
                scope, frontier, unfinished = _sweep(Scope(claim, n, session.options.symmetry), session, seconds)
            except (_TooLong, Undecided) as limit:
                if seconds == inf:
                    raise
                why = str(limit) or f"it would take long, so ask for it with --engine lazy --max-n {n}"
                result = replace(result, note=f"n = {n} was left out: {why}.")
                break
            tally = frontier.tally
            if tally.smallest is not None:
                result = _with_witness(result, _witness(scope, frontier, session), unfinished)
                return replace(result, sizes=tuple(covered), seconds=time.monotonic() - began)
            covered.append(Size(n, scope.networks(), round(tally.cases), _hits(frontier), classes=tally.runs))
        result = without_witness(result, covered)
    except Undecided as limit:
        result = replace(result, note=str(limit))
    largest = covered[-1].n if covered else None
    return replace(result, max_n=largest, sizes=tuple(covered), seconds=time.monotonic() - began)


def _sizes(claim: Claim, options: Options) -> Iterator[tuple[int, float]]:
    """Each n, with the seconds that it may be expected to take."""
    if claim.names:
        yield len(claim.names) + 1, inf
        return
    least = max(2, claim.min_n)
    stated = claim.max_n if claim.states_its_reach and not options.deep else MAX_N
    for n in range(least, min(MAX_N, options.max_n or max(stated, least)) + 1):
        if unsupported(claim, n):
            return
        insisted = n == least or n <= (options.insist_to or options.max_n or 0)
        yield n, inf if insisted else DEEP_SECONDS if options.deep else USUAL_SECONDS


def _sweep(scope: Scope, session: Session, seconds: float) -> tuple[Scope, Frontier, str]:
    """With the reason why it is unfinished, if it has a witness all the same. `scope` may have been widened."""
    name = f"{scope.claim.id}, n = {scope.n}"
    saved = session.checkpoint.read("frontiers", name, Frontier.read) if session.checkpoint else None
    budget = seconds * session.workers.jobs
    if saved is None and scope.n > 3 and budget < inf and session.call(partial(estimate, scope, budget)) > budget:
        raise _TooLong
    frontier = saved or Frontier(roots(scope))
    try:
        while frontier.waiting:
            scope = replace(scope, reads_start=frontier.reads_start, whole=frontier.whole)
            if wider := _wave(scope, frontier, session, name, budget * PATIENCE):
                scope = replace(scope, reads_start=wider[0], whole=wider[1])
                frontier = Frontier(roots(scope), *wider)
    except (Undecided, _TooLong) as limit:
        if frontier.tally.smallest is None:
            raise
        return scope, frontier, str(limit) or "the time for this size was up"
    finally:
        _save(frontier, session, name)
    scope = replace(scope, reads_start=frontier.reads_start, whole=frontier.whole)
    if frontier.tally.covered != scope.total():
        raise EngineFault(f"{name}: the runs stand for {frontier.tally.covered} cases, not {scope.total()}")
    return scope, frontier, ""


def _wave(scope: Scope, frontier: Frontier, session: Session, name: str, most: float) -> tuple[bool, bool] | None:
    """Keep the workers busy until one of them finds nothing waiting."""

    def tasks() -> Iterator[Callable[[], Share]]:
        position = 0
        while frontier.waiting:
            size = min(MOST_BRANCHES, 1 + len(frontier.waiting) // (2 * session.workers.jobs))
            frontier.running[position] = batch = frontier.waiting[-size:]
            del frontier.waiting[-size:]
            position += 1
            yield partial(work, scope, batch, frontier.tally.smallest)

    total, saved_at = scope.total() or 1, time.monotonic()
    session.progress(name, int(STEPS * frontier.tally.covered / total), STEPS)
    with closing(session.run_shards(tasks())) as shares:
        for position, share in shares:
            if share.wider:
                return share.wider
            frontier.tally.add(share.tally)
            frontier.waiting += share.left
            del frontier.running[position]
            session.progress(name, int(STEPS * frontier.tally.covered / total), STEPS)
            if frontier.tally.seconds > most:
                raise _TooLong
            if time.monotonic() > saved_at + SAVE_SECONDS:
                _save(frontier, session, name)
                saved_at = time.monotonic()
    return None


def _save(frontier: Frontier, session: Session, name: str) -> None:
    if session.checkpoint:
        session.checkpoint.write("frontiers", name, frontier.document())


def _hits(frontier: Frontier) -> int:
    hits = frontier.tally.premise_hits
    return max(round(hits), hits > 0)


def _witness(scope: Scope, frontier: Frontier, session: Session) -> Witness:
    """Past the deadline too: it is one case, and a witness in hand is worth more than `unknown`."""
    assert frontier.tally.smallest is not None
    [(_, witness)] = session.workers.run([partial(witness_of, scope, frontier.tally.smallest)])
    return replace(witness, claim=scope.claim)


def _with_witness(result: Result, witness: Witness, unfinished: str) -> Result:
    n = witness.case.network.n
    note = f"No witness has fewer nodes. One may have fewer arcs, since {unfinished}." if unfinished else ""
    witness = witness if unfinished else replace(witness, minimal=MINIMAL)
    verdict = "witnessed" if result.claim.exists else "refuted"
    return replace(result, verdict=verdict, max_n=n, witnesses=(witness,), note=note)
