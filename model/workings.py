"""What a procedure worked out on the way to its result. The audit holds the proofs' descriptions against this."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, TypeAlias, TypeVar

T = TypeVar("T")

Workings: TypeAlias = dict[str, list[Any]]
"""All that was noted under each name, in order."""

_watched: ContextVar[Workings | None] = ContextVar("workings", default=None)


def note(name: str, value: object) -> None:
    """Keep the value, uncopied, if anyone is watching."""
    if (workings := _watched.get()) is not None:
        workings[name].append(value)


def is_watched() -> bool:
    """For a note that would be costly to make for nobody."""
    return _watched.get() is not None


def watch(procedure: Callable[..., T], *arguments: object) -> tuple[T, Workings]:
    """The procedure's result, and what it noted."""
    workings: Workings = defaultdict(list)
    token = _watched.set(workings)
    try:
        return procedure(*arguments), workings
    finally:
        _watched.reset(token)
