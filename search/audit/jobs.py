"""An audit's work, done in workers and once in a session, since claims share axioms and lemmas."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from typing import Any
from weakref import WeakKeyDictionary

from ...model import Undecided
from ..runtime.session import Session


@dataclass(frozen=True)
class Job:
    function: str
    """A module of this package and a function in it. Only a worker loads that module."""
    key: Hashable
    """Equal for jobs that give the same answer."""
    arguments: Sequence[object] = field(compare=False)


_answers: WeakKeyDictionary[Session, dict[Job, Any]] = WeakKeyDictionary()


def do(jobs: Iterable[Job], session: Session) -> None:
    """Those not done yet, side by side. One that finds a disagreement does not stop the others."""
    answers = _answers.setdefault(session, {})
    waiting = [job for job in dict.fromkeys(jobs) if job not in answers]
    for position, found in session.run(partial(_work, job.function, job.arguments) for job in waiting):
        answers[waiting[position]] = found


def answer(job: Job, session: Session) -> Any:
    """Raises `Undecided` if the job did."""
    do([job], session)
    if isinstance(found := _answers[session][job], Undecided):
        raise found
    return found


def _work(function: str, arguments: Sequence[object]) -> object:
    module, name = function.split(".")
    try:
        return getattr(import_module(f".{module}", __package__), name)(*arguments)
    except Undecided as stop:
        return stop
