"""The variant that a model function plays when its caller names none.

A claim's code that calls `equilibria(case.network)` means the case's variant, whatever flags have made of it. So
`PAPER`, the default of every function, stands for the variant of the case that is being judged, if there is one.
"""

from __future__ import annotations

from contextvars import ContextVar

from .variant import PAPER, Variant

IN_FORCE: ContextVar[Variant] = ContextVar("variant", default=PAPER)


def meant(variant: Variant = PAPER) -> Variant:
    """The variant itself, unless it is the default."""
    return IN_FORCE.get() if variant is PAPER else variant
