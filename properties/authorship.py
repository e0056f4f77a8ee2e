"""Which of a claim's parts are routeproof's own, and so keep promises that a user's code never made."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from functools import partial
from typing import Any

_PROPERTIES = f"{__package__}."
_MODEL = f"{_PROPERTIES.removesuffix('properties.')}model."


def is_built_in(function: object) -> bool:
    """Whether a premise, conclusion, space, goal, fault or scheduler is ours, whatever it has been given to hold.

    A scheduler that the model has made from a user's function is the user's.
    """
    module = getattr(function, "__module__", None) or ""
    return module.startswith(_PROPERTIES) or (module.startswith(_MODEL) and not getattr(function, "__closure__", None))


def parts_of(part: Any) -> Iterator[object]:
    """The part with all the functions that it holds: a `Must`'s goal and scheduler, a variant's rule, and so on."""
    held: list[Any] = []
    if isinstance(part, tuple):
        held = [*part]
    elif isinstance(part, partial):
        held = [part.func, *part.args, *part.keywords.values()]  # pyright: ignore[reportUnknownMemberType]
    elif callable(part):
        yield part
    if is_dataclass(part) and is_built_in(part):  # pyright: ignore[reportUnknownArgumentType]
        # A bound is a function of n alone, so it can tell no two nodes apart.
        held = [getattr(part, field.name) for field in fields(part) if field.name not in ("within", "limit")]
    for each in held:
        yield from parts_of(each)


def users_code(part: object) -> tuple[object, ...]:
    return tuple(each for each in parts_of(part) if not is_built_in(each))
