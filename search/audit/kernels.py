"""What a bounded verdict relies on, besides the plain model."""

from __future__ import annotations

from typing import NamedTuple

from ...properties import CATALOGUE, Claim
from ...properties.catalogue import is_about_formulas
from ..engines.exhaustive.accelerators import kernel_for
from ..result import Result
from ..runtime.session import Options

KERNEL = (
    "The compiled kernel gives each case the plain model's value, for every free choice. This is tested, not proved."
)
CUT = "A ranking that ends at the sink stands for all its completions, since no node chooses what it ranks lower."
SYMMETRY = "The names of nodes affect nothing, so one network of each isomorphism class stands for all."
QUICK_BOUND = (
    "Lemmas 6 and 7 (forms-components and cycling-packets): a quick bound assumes them to clear most networks, "
    "without playing Coordinate's orders."
)


class Reliance(NamedTuple):
    trusted: tuple[str, ...] = ()
    """For an engine that does not list it itself."""
    lemmas: tuple[Claim, ...] = ()
    """The claims that are assumed."""


def relied_on(result: Result, options: Options) -> Reliance | None:
    """None if the plain model gave the verdict itself, or the reduction's engine, which has an audit of its own."""
    if is_about_formulas(result.claim):
        return None
    if result.engine != "exhaustive":
        return Reliance() if result.engine in ("proof", "smt") else None
    families = {kernel.family for size in result.sizes if (kernel := kernel_for(result.claim, size.n))}
    if not families:
        return None
    trusted = (KERNEL, CUT, *[SYMMETRY] * options.symmetry)
    if "deliveries" in families:
        return Reliance((*trusted, QUICK_BOUND), (CATALOGUE["forms-components"], CATALOGUE["cycling-packets"]))
    return Reliance(trusted)
