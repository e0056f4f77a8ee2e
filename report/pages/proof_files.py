"""Where a proof goes in a report: always into a LaTeX file, and on a page of its own if there are other claims."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ...properties import CATALOGUE
from ...properties.catalogue import is_catalogued
from ...properties.proofs.catalogue import COROLLARIES
from ...search.result import Result
from .blocks import Block, Code, Facts, Line, Link, Paragraph, Report, Section, joined
from .latex import report_latex
from .markdown import report_markdown
from .ownership import Folder
from .proofs import Proof
from .webpage import report_html

_FORMATS = {".html": "page", ".md": "Markdown", ".tex": "LaTeX"}

_REPEATED = ("In the paper", "Defined in", "Variant", "Scope", "Note", "Audit", "Certified", "Reproduce")
"""The facts about a claim that a copy of its proof carries with it."""


def proof_blocks(
    folder: Folder, result: Result, facts: Sequence[tuple[str, Line]], attached: Sequence[Block], *, in_place: bool
) -> list[Block]:
    """Nothing unless the claim was proved. `attached` lists the solver's files, which go wherever the proof does."""
    claim = result.claim
    if result.verdict != "proved" or result.proof is None:
        return []
    proof = Proof(result.proof, "proof")
    as_formulas = {fact.in_full for fact in proof.trusted}
    blocks = proof.blocks([step for step in result.trusted if step not in as_formulas])
    if claim.id in COROLLARIES and is_catalogued(claim):
        source = CATALOGUE[COROLLARIES[claim.id]]
        blocks.insert(0, Paragraph(("It follows by a trusted step from ", Code(source.id), f": {source.statement}")))
    heading = [Paragraph(claim.statement, "statement"), Facts([pair for pair in facts if pair[0] in _REPEATED])]
    report = Report(f"Proof of {claim.id}", "", [*heading, *blocks])
    page = replace(report, blocks=[*report.blocks, *attached])
    texts = {} if in_place else {".html": report_html(page), ".md": report_markdown(page)}
    texts[".tex"] = report_latex(report)
    stem = folder.reserve(f"{claim.id}-proof", list(texts))
    for suffix, text in texts.items():
        folder.add(stem + suffix, text)
    files = joined([Link(_FORMATS[suffix], stem + suffix) for suffix in texts], " · ")
    if in_place:
        return [Section("Proof", [*blocks, Paragraph(("Files: ", *files), "aside"), *attached], "proof")]
    return [Section("Proof", [Paragraph((f"{proof.size}, each in words and as a formula: ", *files))])]
