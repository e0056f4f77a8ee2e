"""Verdicts as plain text, in 100 columns."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence

from ...model import Variant
from ...properties import CATALOGUE, Claim
from ...search.result import Result, Witness
from ...search.witness.story import in_brief, tell, variant_flags, what_it_shows
from .escaping import printable

WIDTH = 100


def verdicts(results: Sequence[Result], left_out: Mapping[str, str] | None = None) -> str:
    """The table, then each witness told round by round, then whatever else a reader must know."""
    blocks = [list(_table(results))]
    blocks += [witness_lines(result, number) for result in results for number in range(len(result.witnesses))]
    blocks += map(_countermodel, results)
    blocks.append([line for note in _notes(results, left_out or {}) for line in wrapped(note, "", "  ")])
    return "\n\n".join("\n".join(block) for block in blocks if block)


def claim_list(claims: Sequence[Claim]) -> str:
    width = max(len(claim.id) for claim in claims) + 2
    entries = (f"{claim.id:<{width}}{claim.place}{': ' * bool(claim.place)}{claim.statement}" for claim in claims)
    return "\n".join(line for entry in entries for line in wrapped(entry, "", " " * min(width, WIDTH // 2)))


def wrapped(text: str, first: str, later: str) -> list[str]:
    return textwrap.wrap(printable(text), WIDTH, initial_indent=first, subsequent_indent=later, break_on_hyphens=False)


def _table(results: Sequence[Result]) -> Iterator[str]:
    rows = [("claim", "place in the paper", "verdict", "scope", "time")]
    for result in results:
        verdict = result.verdict + " (!)" * _surprises(result)
        cells = (result.claim.id, result.claim.place, verdict, result.scope_in_words, f"{result.seconds:.1f} s")
        rows.append((printable(cells[0]), printable(cells[1]), *cells[2:]))
    widths = [max(len(row[column]) for row in rows) for column in range(5)]
    while sum(widths) + 2 * 4 > WIDTH:
        widths[widths.index(max(widths))] -= 1
    for row in rows:
        cells = [
            cell if len(cell) <= width else cell[: width - 1] + "…" for cell, width in zip(row, widths, strict=True)
        ]
        yield "  ".join([*map(str.ljust, cells[:4], widths), cells[4].rjust(widths[4])])


def witness_lines(result: Result, number: int) -> list[str]:
    witness, claim = result.witnesses[number], result.claim
    which = f" ({number + 1} of {len(result.witnesses)})" * (len(result.witnesses) > 1)
    heading = f"{claim.id} is {result.verdict}{which}, by {in_brief(witness)}. {what_it_shows(claim) * (number == 0)}"
    repair = [f"  Repair: {claim.repair}."] if claim.repair and number == len(result.witnesses) - 1 else []
    return [*_told(heading, witness), *repair]


def _countermodel(result: Result) -> list[str]:
    if result.countermodel is None:
        return []
    step = result.countermodel.claim.statement
    return _told(
        f"{result.claim.id}: a step of the proof fails here, which refutes nothing. {step}", result.countermodel
    )


def _told(heading: str, witness: Witness) -> list[str]:
    return [*wrapped(heading, "", ""), *(line for part in tell(witness) for line in wrapped(part, "  ", " " * 12))]


def _notes(results: Sequence[Result], left_out: Mapping[str, str]) -> Iterable[str]:
    for flags in dict.fromkeys(" ".join(_changed_flags(result.claim)) for result in results):
        if flags:
            yield f"Variant: {flags}"
    for result in results:
        if result.claim.id not in CATALOGUE and result.claim.statement and not result.witness:
            yield f"{result.claim.id} says: {result.claim.statement}"
        if result.note:
            yield f"{result.claim.id}: {result.note}"
        if result.audit and len(results) == 1:
            yield f"Audit: {result.audit}"
        if _surprises(result):
            size = f" at n = {result.claim.expected_at}" * bool(result.claim.expected_at)
            yield f"(!) {result.claim.id}: the expected verdict was {result.claim.expected}{size}."
    if len(results) > 1 and any(result.audit for result in results):
        yield "Kernels, encodings and proofs were audited against the plain model. Check one claim to see how far."
    if certified := [result.claim.id for result in results if result.certified]:
        yield f"Certified, since a second program confirmed each unsatisfiable answer: {', '.join(certified)}."
    for reason in dict.fromkeys(left_out.values()):
        yield f"Left out, since {reason}: {', '.join(name for name, why in left_out.items() if why == reason)}."
    if any(result.claim.ours for result in results):
        yield "† marks a statement of ours, not the paper's."


def _changed_flags(claim: Claim) -> list[str]:
    return variant_flags(claim.variant, CATALOGUE[claim.id].variant if claim.id in CATALOGUE else Variant())


def _surprises(result: Result) -> bool:
    """Only the catalogue's claims, in their own variant, have a verdict that is known beforehand."""
    known = result.claim.id in CATALOGUE and not result.claim.source and not _changed_flags(result.claim)
    return known and result.decided and not result.as_expected
