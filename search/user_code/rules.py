"""A user's scheduler or validity rule, given as `file.py:name`, made safe to call while playing one network."""

from __future__ import annotations

import inspect
import sys
from collections.abc import Generator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Any

from ...model import Chooser, InputError, Network, Node, Round, Scheduler, State, ValidityRule, Variant, scheduler_from
from ...model.rounds import check_order
from ...model.variant import InOrder
from .claims import load_object, users_line


def load_scheduler(spec: str) -> Scheduler:
    """A `Scheduler`, or a function `(network, state)` that gives the next round's order."""
    found: Any = load_object(spec)
    if not _takes(found, 4) and not _takes(found, 2):
        raise InputError(f"{spec}: a scheduler takes (network, state) and returns an order, or is a Scheduler")
    theirs = found if _takes(found, 4) else scheduler_from(found)

    def scheduler(network: Network, state: State, variant: Variant, choose: Chooser) -> Round:
        with _blaming(spec):
            played: object = theirs(network, state, variant, choose)
            if not isinstance(played, Round):  # pyright: ignore[reportUnnecessaryIsInstance]
                raise InputError(f"a Scheduler must return a Round, not {type(played).__name__}")
            check_order(network, played.order, variant)
            hash(played.after.memory)  # states are compared by it
        return played

    return scheduler


def load_validity(spec: str) -> ValidityRule:
    found: Any = load_object(spec)
    if not _takes(found, 4):
        raise InputError(f"{spec}: a validity rule takes (network, node, neighbour, path)")

    def rule(network: Network, node: Node, neighbour: Node, path: Any) -> bool:
        with _blaming(spec, f", when {node!r} was offered the path of {neighbour!r}"):
            if (valid := found(network, node, neighbour, path)) is None:
                raise InputError("a validity rule must return True or False, not None")
            return bool(valid)

    rule.__name__ = spec  # what output calls it
    return InOrder(rule) if isinstance(found, InOrder) else rule


def _takes(function: Any, arguments: int) -> bool:
    try:
        inspect.signature(function).bind(*range(arguments))
    except (TypeError, ValueError):
        return False
    return True


@contextmanager
def _blaming(spec: str, when: str = "") -> Generator[None]:
    """Turn an exception into one line that points into the user's file, and keep their prints out of `--json`."""
    try:
        with redirect_stdout(sys.stderr):
            yield
    except MemoryError:
        raise
    except InputError as error:
        raise InputError(f"{spec}: {error}{when}") from error
    except (Exception, SystemExit) as error:
        file, line = users_line(error) or ("", 0)
        in_spec = Path(file) == Path(spec.rpartition(":")[0]).resolve()
        place = f"line {line}: " if in_spec else f"{file}, line {line}: " * bool(file)
        raise InputError(f"{spec}: {place}{type(error).__name__}: {error}{when}") from error
