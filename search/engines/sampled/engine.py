"""The sampled engine: random cases of every size in turn, drawn and shrunk with Hypothesis.

A witness found here is real, but is never called minimal. Finding none bounds nothing.
`draws` says how a claim's cases are drawn, `trial` judges one, `batch` runs Hypothesis, and `pruning` ends a shrink.
"""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial

from ....model import Undecided
from ....properties import CATALOGUE, Claim, hardness
from ...result import Result, Verdict, Witness
from ...runtime.session import Options, Session
from .tally import Tally

MAX_N = 30

_FORMULAS = [claim.cases for claim in hardness.CLAIMS]


def refusal(claim: Claim, options: Options) -> str | None:
    if claim.cases in _FORMULAS or claim.definition == CATALOGUE["figure-2"].definition:
        return "its networks have a special form, which random ones do not"
    if claim.variant.policies != "next-hop" or claim.variant.fail_links or claim.variant.activation == "weakly-fair":
        return "sampling knows next-hop rankings only, and neither failures nor weak fairness; use --engine guided"
    if max(options.max_n or 0, claim.min_n) > MAX_N:
        return f"sampling goes to n = {MAX_N}"
    return None


def check(claim: Claim, session: Session) -> Result:
    began = time.monotonic()
    sizes = _sizes(claim, session.options)
    tallies: list[Tally] = []
    obstacle = ""
    try:
        tallies.extend(_climb(claim, sizes, session))
    except Undecided as stop:
        obstacle = str(stop)
    result = _witnessed(claim, tallies[-1], session) if tallies and tallies[-1].found else None
    result = result or _unwitnessed(claim, tallies, obstacle, session.options)
    return replace(result, seconds=time.monotonic() - began)


def _sizes(claim: Claim, options: Options) -> list[int]:
    every = range(max(claim.min_n, 2), (options.max_n or MAX_N) + 1)
    return [n for n in every if not claim.names or n == len(claim.names) + 1]


def _climb(claim: Claim, sizes: Sequence[int], session: Session) -> Iterator[Tally]:
    """The tallies by increasing n, up to the first that ends the search. So --jobs changes no answer."""
    waiting: dict[int, Tally] = {}
    done = 0
    with closing(session.run(partial(_draw, claim, n, session.options.seed) for n in sizes)) as finished:
        for position, tally in finished:
            waiting[position] = tally
            while done in waiting:
                yield waiting[done]
                if waiting[done].is_last:
                    return
                done += 1
                session.progress(f"{claim.id}: sampling", done, len(sizes))


def _witnessed(claim: Claim, tally: Tally, session: Session) -> Result | None:
    witness, note = tally.witness, "Not shrunk: a limit was reached first."
    with suppress(Undecided):
        witness, note = session.call(partial(_shrink, claim, tally, session.options.seed)), ""
    if witness is None:
        return None
    verdict: Verdict = "witnessed" if claim.exists else "refuted"
    n = witness.case.network.n
    scope = f"n = {n}, {'as drawn' if note else 'shrunk'}"
    witnesses = (replace(witness, claim=claim),)
    return Result(claim, verdict, "sampled", n, witnesses=witnesses, scope=scope, note=note)


def _unwitnessed(claim: Claim, tallies: Sequence[Tally], obstacle: str, options: Options) -> Result:
    """An undecided case may be the very witness, so the verdict stops short of the first size that has one."""
    open_sizes = [tally for tally in tallies if tally.undecided or tally.found]
    decided = [tally for tally in tallies if not open_sizes or tally.n < open_sizes[0].n]
    max_n = max((tally.n for tally in decided if tally.hits), default=None)
    hits = sum(tally.hits for tally in decided)
    scope = f"{hits:,} samples, n ≤ {max_n}" if hits else "no samples"
    notes = [f"{obstacle[0].upper()}{obstacle[1:]}."] if obstacle else []
    if reasons := [reason for tally in tallies for reason in tally.undecided]:
        first = next(tally.n for tally in tallies if tally.undecided)
        tried = f"{len(reasons)} of the {sum(tally.drawn for tally in tallies):,} cases drawn up to n = {tallies[-1].n}"
        notes.append(f"{tried} could not be decided, the first at n = {first}: {reasons[0]}.")
    if unconfirmed := bool(tallies and tallies[-1].found):
        notes.append(f"A witness was drawn at n = {tallies[-1].n}, but is too large for the plain model to confirm.")
    verdict: Verdict = "sampled" if hits else "vacuous"
    if obstacle or unconfirmed or (open_sizes and (options.max_n or not hits)):
        verdict = "unknown"
    elif not hits:
        notes.append(f"None of the {sum(tally.drawn for tally in tallies):,} cases drawn met the premise.")
    elif claim.exists:
        verdict = "unknown"
        notes.append("No witness was drawn, which does not show that there is none.")
    return Result(claim, verdict, "sampled", max_n, scope=scope, note=" ".join(notes))


# These two run in workers, which are then the only processes to import Hypothesis.


def _draw(claim: Claim, n: int, seed: int) -> Tally:
    from .batch import draw_batch

    return draw_batch(claim, n, seed)


def _shrink(claim: Claim, tally: Tally, seed: int) -> Witness:
    from .batch import shrink

    return shrink(claim, tally, seed)
