"""`--certify`: a session in which every task has its unsatisfiable answers confirmed, whichever engine sets it."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import TypeVar

from ...properties import Claim
from ..result import Result
from ..runtime.session import Options, Progress, Session
from .calls import SOLVER_IS_RIGHT
from .certificates import Certificate, certifying, require_checkers

T = TypeVar("T")

_ON_SOLVERS = ("smt", "proof", "sat")
"""The engines whose verdicts rest on unsatisfiable answers, as `Result.engine` names them."""


def open_session(options: Options, progress: Progress | None = None) -> Session:
    return _Certifying(options, progress) if options.certify else Session(options, progress)


def checked(check: Callable[[Claim, Session], Result], claim: Claim, session: Session) -> Result:
    """An engine's result. In a certifying session it has `certified` set, and the certificates among its exports."""
    return session.certify(check, claim) if isinstance(session, _Certifying) else check(claim, session)


class _Certifying(Session):
    """An answer that is not confirmed is never given, so whatever an engine decides or remembers here is confirmed."""

    def __init__(self, options: Options, progress: Progress | None) -> None:
        require_checkers()
        super().__init__(options, progress)
        self._kept: list[Certificate] = []

    def run(self, tasks: Iterable[Callable[[], T]]) -> Generator[tuple[int, T]]:
        with closing(super().run(partial(_confirmed, task, self.options.export) for task in tasks)) as replies:
            for position, (result, certificates) in replies:
                self._kept += certificates
                yield position, result

    def certify(self, check: Callable[[Claim, Session], Result], claim: Claim) -> Result:
        earlier = len(self._kept)
        with certifying(self._kept if self.options.export else None):
            result = check(claim, self)
        if result.engine not in _ON_SOLVERS:
            return result
        result = replace(result, exports={**result.exports, **self._files(result, self._kept[earlier:])})
        if not result.decided:
            return result
        return replace(
            result, certified=True, trusted=tuple(step for step in result.trusted if step != SOLVER_IS_RIGHT)
        )

    def _files(self, result: Result, new: Iterable[Certificate]) -> dict[str, str]:
        """A proof beside each exported formula, though an earlier claim asked for it. Other formulas are numbered."""
        known = {_without_comments(each.formula): each for each in self._kept}
        exported = {name: _without_comments(text) for name, text in result.exports.items()}
        files = {
            f"{name.rpartition('.')[0]}.{known[text].proof_suffix}": known[text].proof
            for name, text in exported.items()
            if text in known
        }
        others = sorted({_without_comments(each.formula) for each in new} - {*exported.values()})
        for number, each in enumerate(map(known.__getitem__, others), start=1):
            stem = f"{result.claim.id}-{result.engine}-answer-{number}"
            files |= {f"{stem}.{each.language}": each.formula, f"{stem}.{each.proof_suffix}": each.proof}
        return files


def _confirmed(task: Callable[[], T], keep: bool) -> tuple[T, list[Certificate]]:
    kept: list[Certificate] = []
    with certifying(kept if keep else None):
        return task(), kept


def _without_comments(formula: str) -> str:
    """DIMACS from its `p` line on. SMT-LIB is left as it is."""
    return formula[formula.find("\np cnf ") + 1 :] if formula.startswith("c ") else formula
