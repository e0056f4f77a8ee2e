"""Go up n by n until a witness turns up or the scope ends, with idle workers running ahead."""

from __future__ import annotations

import time
from collections.abc import Generator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeAlias
from weakref import WeakKeyDictionary

from ....model import Undecided
from ....properties import Claim
from ...result import Result, Witness
from ...runtime.session import Session
from ...solvers.calls import SOLVER_IS_RIGHT
from .answers import Answer, answer, smallest
from .encodings import Encoding
from .question import Formula

Job: TypeAlias = tuple[Formula, int]

_KNOWN: WeakKeyDictionary[Session, dict[tuple[Job, bool], Answer | Undecided]] = WeakKeyDictionary()
"""Each session's answers, with or without their text, since several claims rest on one lemma."""

_ALWAYS_TRUSTED = (
    SOLVER_IS_RIGHT,
    "Each case, with each run that its free choices allow, is a solution of the clauses, in which the premise and "
    "the conclusion have the plain model's values. This is tested, not proved.",
    "The names of nodes affect nothing, so one numbering of each case stands for all.",
)


def sweep(claim: Claim, encoding: Encoding, sizes: range, session: Session) -> Result:
    began, vacuous = time.monotonic(), list[int]()
    result = Result(claim, "unknown", "smt", None)
    desk = _Desk(session, [(formula, n) for n in sizes for formula in encoding.first_try])
    try:
        for done, n in enumerate(sizes):
            session.progress(f"{claim.id}, solver at n = {n}", done, len(sizes))
            formula, found = _decide(encoding, n, desk)
            result = replace(result, max_n=n)
            vacuous += [n] * (not found.premise_met)
            if found.witness is not None:
                desk.stop()
                witness = _shrunk(formula, found.witness, session)
                result = replace(result, verdict="witnessed" if claim.exists else "refuted", witnesses=(witness,))
                break
        else:
            result = _without_witness(result, sizes, vacuous)
    except Undecided as limit:
        result = replace(result, note=str(limit))
    finally:
        desk.stop()
    trusted = (*_ALWAYS_TRUSTED, *dict.fromkeys(desk.trusted)) if result.verdict == "holds" else ()
    return replace(result, seconds=time.monotonic() - began, exports=desk.exports, trusted=trusted)


def _decide(encoding: Encoding, n: int, desk: _Desk) -> tuple[Formula, Answer]:
    """A model of a lemma or an argument may be no real run, so it only sends us to the claim in full."""
    lemmas_hold = all(desk.ask(lemma, n).passed for lemma in encoding.lemmas)
    if lemmas_hold and encoding.argument and (found := desk.ask(encoding.argument, n)).passed:
        return encoding.argument, found
    formula = (lemmas_hold and encoding.full_with_lemmas) or encoding.full
    if formula is None:
        raise Undecided(f"the solver's argument fails at n = {n}, which refutes nothing; use --engine exhaustive")
    return formula, desk.ask(formula, n)


def _shrunk(formula: Formula, witness: Witness, session: Session) -> Witness:
    """Every smaller n has been excluded. A timeout from here on costs the word "minimal", never the witness."""
    with suppress(Undecided):
        return session.call(partial(smallest, formula, witness))
    return witness


def _without_witness(result: Result, sizes: range, vacuous: Sequence[int]) -> Result:
    """A premise may need some nodes before it can be met. From then on, each size must meet it for itself."""
    met = [n for n in sizes if n not in vacuous]
    if not met:
        why = "no case met the premise" if sizes else f"the claim begins at n = {result.claim.min_n}"
        return replace(result, verdict="vacuous", note=why)
    if result.claim.exists:
        return replace(result, note=f"there is no witness up to n = {result.max_n}")
    note = f"no case meets the premise at n = {', '.join(map(str, vacuous))}" if vacuous else ""
    if gap := next((n for n in vacuous if n > met[0]), None):
        return replace(result, verdict="vacuous", note=f"it holds up to n = {gap - 1}, but {note}")
    return replace(result, verdict="holds", note=note)


class _Desk:
    """Answers one job at a time, while the other workers start on the jobs that are likely to be asked next."""

    def __init__(self, session: Session, likely: Sequence[Job]) -> None:
        self.exports: dict[str, str] = {}
        self.trusted: list[str] = []
        """What the formulas without a model assume."""
        self._session = session
        self._export = session.options.export
        self._known = _KNOWN.setdefault(session, {})
        # Which certificates are saved must not depend on how far a worker got.
        self._likely = () if self._export and session.options.certify else likely
        self._started: list[Job] = []
        self._replies: Generator[tuple[int, Answer | Undecided]] | None = None

    def ask(self, formula: Formula, n: int) -> Answer:
        job = formula, n
        while (job, self._export) not in self._known:
            if self._replies is None or job not in self._started:
                self._replies = self._start(job)
            position, found = next(self._replies)
            self._known[self._started[position], self._export] = found
        found = self._known[job, self._export]
        if isinstance(found, Undecided):
            raise found
        if found.passed:
            self.trusted += formula.trusts
        if found.dimacs:
            self.exports[f"{formula.name}-n{n}.cnf"] = found.dimacs
        return found

    def stop(self) -> None:
        if self._replies is not None:
            self._replies.close()
        self._replies = None

    def _start(self, job: Job) -> Generator[tuple[int, Answer | Undecided]]:
        self.stop()
        later = (other for other in self._likely if other[1] >= job[1] and (other, self._export) not in self._known)
        self._started = list(dict.fromkeys((job, *later)))
        return self._session.run(partial(_attempt, each, self._export) for each in self._started)


def _attempt(job: Job, export: bool) -> Answer | Undecided:
    """A limit met by a worker that ran ahead must not end the work on a smaller n."""
    try:
        return answer(*job, export=export)
    except Undecided as limit:
        return limit
