"""The two readings of "every packet will be routed before the control plane reaches an equilibrium"."""

from __future__ import annotations

from dataclasses import replace

from ..model import State, Variant
from .claim import Case, Claim
from .goals import DELIVERY, EQUILIBRIUM, Goal
from .runs import Can
from .spaces import sink_components


def starts_out_of_equilibrium(case: Case) -> bool:
    return not EQUILIBRIUM.met(case, case.state)


def _delivered_early(case: Case, state: State) -> bool:
    """No run leaves an equilibrium, so this one has not been in any."""
    return DELIVERY.met(case, state) and not EQUILIBRIUM.met(case, state)


_EARLY = Claim(
    id="before-equilibrium",
    place="Abstract, Theorem 3",
    statement="With Not-me filters, in some network some schedule has delivered every packet while the network is "
    "still out of equilibrium.",
    cases=sink_components,
    premise=starts_out_of_equilibrium,
    conclusion=Can(Goal(_delivered_early, "some packet is undelivered or the network is in equilibrium")),
    variant=Variant(filters="not-me"),
    symmetric=True,
)

CLAIMS = (
    replace(_EARLY, exists=True, expected="witnessed", expected_at=3),
    replace(
        _EARLY,
        id="always-before-equilibrium",
        place="Abstract †",
        ours=True,
        statement="With Not-me filters, from every start that is no equilibrium, some schedule delivers every packet "
        "before it reaches one.",
        expected="refuted",
        expected_at=2,
        repair="before-equilibrium",
    ),
)
