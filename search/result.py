"""What an engine reports."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from ..model import RouteproofError
from ..properties import Case, Claim, Finding

if TYPE_CHECKING:
    from ..properties.logic.facts import Fact

Verdict: TypeAlias = Literal["proved", "holds", "sampled", "refuted", "witnessed", "vacuous", "unknown"]


MINIMAL = "fewest nodes, then fewest arcs, then fewest filter entries"


class EngineFault(RouteproofError):
    """An accelerator disagrees with the plain model, or failed to account for its work. No verdict is given."""


@dataclass(frozen=True)
class Witness:
    """A case that refutes a claim, or bears out an existence claim, as judged by the plain model."""

    claim: Claim
    case: Case
    finding: Finding
    minimal: str = ""
    """In what sense nothing is smaller, as a phrase; empty if smaller ones were not excluded."""


@dataclass(frozen=True)
class Size:
    """What enumeration covered at one n. All but `classes` count labelled networks, whatever symmetry saved."""

    n: int
    networks: int
    cases: int
    premise_hits: int
    witnesses: int = 0
    """The cases that refute the claim or, for an existence claim, bear it out."""
    classes: int = 0
    """The networks that were really visited, or the runs of the lazy engine."""
    max_arcs: int | None = None
    """Set if the search went by number of arcs, and stopped here."""


@dataclass(frozen=True)
class Result:
    claim: Claim
    verdict: Verdict
    engine: str
    max_n: int | None
    """The largest n finished, or the witness's. None if nothing was bounded by n, or nothing was finished."""
    seconds: float = 0.0
    witnesses: tuple[Witness, ...] = ()
    """The smallest witness, followed by the others that were asked for."""
    sizes: tuple[Size, ...] = ()
    trusted: tuple[str, ...] = ()
    """Every step that is assumed rather than machine-checked."""
    scope: str = ""
    """A few words on what was covered, where "up to `max_n`" would not say it."""
    note: str = ""
    """Why the verdict is unknown, or anything else that a reader must know."""
    exports: Mapping[str, str] = field(default_factory=dict[str, str], repr=False)
    """If asked for: the SMT-LIB or DIMACS text behind the verdict, by file name."""
    audit: str = ""
    """How far a kernel's, an encoding's or a proof's verdict was held against the plain model, as a sentence."""
    certified: bool = False
    """Whether a second program confirmed every unsatisfiable answer behind the verdict. Never so for enumeration."""
    countermodel: Witness | None = None
    """A small case on which an open step of a proof is false. Its claim is that step, and it refutes nothing."""
    proof: Fact | None = field(default=None, repr=False, compare=False)
    """For `proved`: the last lemma, which holds all that it rests on."""

    @property
    def witness(self) -> Witness | None:
        return self.witnesses[0] if self.witnesses else None

    @property
    def minimal(self) -> bool:
        return self.witness is not None and bool(self.witness.minimal)

    @property
    def scope_in_words(self) -> str:
        if self.verdict == "proved":
            return (self.scope or "every n") + (f"; searched to {self.max_n}" if self.max_n else "")
        if self.scope or self.max_n is None:
            return self.scope or "none finished"
        return f"n = {self.max_n}" if self.witness else f"n ≤ {self.max_n}"

    @property
    def decided(self) -> bool:
        return self.verdict not in ("unknown", "vacuous")

    @property
    def as_expected(self) -> bool:
        """Whether the verdict is what the claim expects for the scope covered."""
        claim = self.claim
        if self.witness is not None:
            n = self.witness.case.network.n
            right_size = not claim.expected_at or n == claim.expected_at or (n > claim.expected_at and not self.minimal)
            return self.verdict == claim.expected and right_size
        if self.verdict == "holds" and claim.expected == "refuted":
            return self.max_n is not None and self.max_n < claim.expected_at
        # A sample may miss a rare witness, so finding none is no surprise.
        return self.verdict == "sampled" or (self.decided and claim.expected == "holds")

    # IPython asks for these two by name. `report` is a later layer, so it is loaded by name too, and only then.

    def _repr_html_(self) -> str:
        return import_module("..report.notebook", __package__).result_html(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(import_module("..report.notebook", __package__).result_text(self))


def without_witness(result: Result, covered: Sequence[Size]) -> Result:
    """The verdict of a search that met every case of these sizes, and no witness."""
    if not any(size.premise_hits for size in covered):
        why = "no case met the premise" if covered else f"the claim begins at n = {result.claim.min_n}"
        return replace(result, verdict="vacuous", note=why)
    if result.claim.exists:
        return replace(result, note=f"there is no witness up to n = {covered[-1].n}")
    return replace(result, verdict="holds")


def exit_code(results: Iterable[Result]) -> int:
    """1 for an unexpected verdict, else 3 for an unknown or vacuous one, else 0."""
    listed = list(results)
    if any(result.decided and not result.as_expected for result in listed):
        return 1
    return 0 if all(result.decided for result in listed) else 3
