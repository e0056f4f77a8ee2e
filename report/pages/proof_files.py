"""Where a proof goes in a report: always into a LaTeX file, and on a page of its own if there are other claims."""

from __future__ import annotations

from collections.abc import Sequence

from ...properties import CATALOGUE
from ...properties.catalogue import is_catalogued
from ...properties.proofs.catalogue import COROLLARIES, PROVED, theorem_of
from ...search.result import Result
from .blocks import Badge, Block, Code, Facts, Line, Link, Paragraph, Report, Section, joined
from .latex import report_latex
from .markdown import report_markdown
from .ownership import Folder
from .proofs import Proof
from .webpage import report_html

_REPEATED = ("In the paper", "Variant", "Audit", "Certified", "Reproduce")
"""The facts about a claim that a copy of its proof carries with it."""


def proof_blocks(folder: Folder, result: Result, facts: Sequence[tuple[str, Line]], *, in_place: bool) -> list[Block]:
    """Nothing unless the claim was proved. An open proof is not shown, since some lemma of it may be false."""
    claim = result.claim
    if result.verdict != "proved" or claim.id not in PROVED or not is_catalogued(claim):
        return []
    proof = Proof(theorem_of(claim).fact, "proof")
    as_formulas = {fact.in_full for fact in proof.trusted}
    blocks = proof.blocks([step for step in result.trusted if step not in as_formulas])
    if claim.id in COROLLARIES and is_catalogued(claim):
        source = CATALOGUE[COROLLARIES[claim.id]]
        blocks.insert(0, Paragraph(("It follows by a trusted step from ", Code(source.id), f": {source.statement}")))
    heading = [Paragraph(claim.statement, "statement"), Facts([pair for pair in facts if pair[0] in _REPEATED])]
    report = Report(f"Proof of {claim.id}", Badge("proved for every n", "good"), [*heading, *blocks])
    writers = {".html": ("page", report_html), ".md": ("Markdown", report_markdown)} if not in_place else {}
    writers[".tex"] = ("LaTeX", report_latex)
    stem = folder.reserve(f"{claim.id}-proof", list(writers))
    for suffix, (_, write) in writers.items():
        folder.add(stem + suffix, write(report))
    files = joined([Link(label, stem + suffix) for suffix, (label, _) in writers.items()], " · ")
    if in_place:
        return [Section("Proof", [*blocks, Paragraph(("Files: ", *files), "aside")], "proof")]
    return [Section("Proof", [Paragraph((f"{proof.size}, each in words and as a formula: ", *files))])]
