"""The report of `check`, `search` and `replay`: the verdicts at a glance, and then each claim."""

from __future__ import annotations

import shlex
from collections.abc import Mapping, Sequence
from itertools import pairwise
from pathlib import PurePath

from ...model import Variant
from ...properties import CATALOGUE, Claim
from ...properties.catalogue import is_catalogued
from ...search.result import Result, Witness
from ..text.escaping import counted
from .blocks import (
    Badge,
    Block,
    Bullets,
    Code,
    Facts,
    Line,
    Link,
    Paragraph,
    Report,
    Section,
    Span,
    Table,
    Tone,
    joined,
    spans,
)
from .evidence import attach, case_blocks, network_text, variant_line, witness_blocks
from .ownership import Folder, file_stem
from .proof_files import proof_blocks

PAPER_TITLE = "“Routing Regardless of Network Stability”"

_MOST_WITNESSES_SHOWN = 12

_VISITED = "Visited counts the networks that were enumerated, or the lazy engine's runs. Each may stand for many."

_GROUPS: Mapping[str, tuple[str, Tone, str]] = {
    "false as printed": (
        "False as printed",
        "bad",
        "The paper states or relies on each of these, and a witness refutes it.",
    ),
    "refuted": ("Refuted", "bad", "Each has a counterexample. None is a statement of the paper in its own model."),
    "proved": ("Proved for every n", "good", "Machine-checked, apart from the steps that each lists as trusted."),
    "holds": ("Hold within a bound", "fair", "No counterexample exists in the scope given. That is not a proof."),
    "witnessed": ("Borne out by an example", "good", "Each says that something exists, and a witness shows it."),
    "sampled": ("Only sampled", "open", "No sample settled it. That bounds nothing."),
    "undecided": ("Undecided", "open", "A limit was reached, or no case met the premise."),
}

_STANDING = {
    "false as printed": "False as printed:",
    "refuted": "False:",
    "sampled": "Not established:",
    "undecided": "Not established:",
}
"""What a statement is introduced by, so that it is never read as a fact when it is none."""

_ENGINES = {
    "exhaustive": "enumeration",
    "lazy": "enumeration that decides a ranking only as far as the claim reads it",
    "guided": "a search that learns which choices come close to a witness",
    "sampled": "random cases",
    "smt": "a solver, at each n",
    "proof": "a proof whose steps a solver closes",
}


def claims_report(folder: Folder, results: Sequence[Result], command: str, left_out: Mapping[str, str]) -> Report:
    sections = [_claim_section(folder, result, results, command) for result in results]
    omitted = Bullets([(Code(name), f": {reason}") for name, reason in left_out.items()])
    closing = [Section("Not checked", [omitted], "not-checked")] if left_out else []
    if len(results) == 1:
        [result] = results
        return Report(result.claim.id, verdict_badge(result), [*sections[0].blocks, *closing])
    groups = {name: [result for result in results if _group(result) == name] for name in _GROUPS}
    groups = {name: members for name, members in groups.items() if members}
    tally = [
        Badge(
            f"{len(members)} {'within a bound' if name == 'holds' else name}", _GROUPS[name][1], f"#{file_stem(name)}"
        )
        for name, members in groups.items()
    ]
    blocks: list[Block] = [Paragraph(joined(tally, " "))]
    if surprises := [_link(result, results) for result in results if _is_surprise(result)]:
        blocks.append(Paragraph(("Not the verdict that was expected: ", *joined(surprises, ", "), "."), "finding"))
    blocks += [_overview(name, members, results) for name, members in groups.items()]
    blocks += [*closing, Section("Claim by claim", sections, "claim-by-claim")]
    of_paper = all(result.claim.id in CATALOGUE and not result.claim.source for result in results)
    title = f"A machine check of {PAPER_TITLE}" if of_paper else "A machine check of routing claims"
    daggers = " † marks a statement of ours, not the paper's." * any(result.claim.ours for result in results)
    return Report(title, f"{counted(len(results), 'claim')}. n counts the sink.{daggers}", blocks)


def verdict_badge(result: Result) -> Badge:
    group = _group(result)
    words: str = result.verdict
    if result.witness:
        n = result.witness.case.network.n
        size = f"at n = {n}" if result.minimal else f"on {n} nodes"
        words = f"{'false' if group == 'false as printed' else words} {size}"
    elif result.verdict == "proved":
        words = f"proved for {result.scope or 'every n'}"
    elif result.verdict == "holds":
        words = f"holds to n = {result.max_n}" if result.max_n and not result.scope else "holds in its scope"
    return Badge(words, _GROUPS[group][1])


def _statement(result: Result) -> Line:
    claim, group = result.claim, _group(result)
    fails_further_on = group == "holds" and claim.expected == "refuted"
    statement, standing = claim.statement, _STANDING.get("undecided" if fails_further_on else group)
    return (Badge(standing, "plain"), f" “{statement}”") if statement and standing else statement


def _group(result: Result) -> str:
    claim = result.claim
    if result.verdict == "refuted" and is_catalogued(claim) and not claim.ours:
        return "false as printed"
    return result.verdict if result.decided else "undecided"


def _overview(group: str, members: Sequence[Result], results: Sequence[Result]) -> Section:
    title, _, meaning = _GROUPS[group]
    with_repair = group == "false as printed" or any(_repair(result, results) for result in members)
    rows = [
        (
            (_link(result, results), " ", Badge(result.claim.place, "plain"), " ", *spans(_changes(result.claim))),
            _statement(result),
            (verdict_badge(result), " ", _caveat(result)),
            *(
                [
                    _repair(result, results)
                    or "None is stated." + f" Scope of the failure: {result.scope}." * bool(result.scope)
                ]
                if with_repair
                else []
            ),
        )
        for result in members
    ]
    head = ("Claim", "Statement", "Verdict", *["Repair"] * with_repair)
    return Section(title, [Paragraph(meaning, "aside"), Table(head, rows)], file_stem(group))


def _caveat(result: Result) -> str:
    """What must be read with a verdict that rests on no witness."""
    if result.witness:
        return ""
    if result.verdict == "proved":  # only a user's proof may have axioms of its own, which the note names
        return "" if is_catalogued(result.claim) else result.note
    expected = _expectation(result)
    parts = (result.scope, "" if result.decided else result.note, expected and f"Expected: {expected.lower()}")
    return " ".join(f"{part.removesuffix('.')}." for part in parts if part)


def _claim_section(folder: Folder, result: Result, results: Sequence[Result], command: str) -> Section:
    claim = result.claim
    formulas = [
        attach(folder, PurePath(name).stem, _suffix(name), text, "formulas") for name, text in result.exports.items()
    ]
    facts: list[tuple[str, Line]] = [
        ("In the paper", claim.place),
        ("Defined in", Code(claim.source) if claim.source else ""),
        ("Variant", _changes(claim)),
        ("Engine", ": ".join(filter(None, (result.engine, _ENGINES.get(result.engine))))),
        ("Scope", _scope(result)),
        ("Cases", _cases(result)),
        ("Trusted", "" if result.trusted else _trusted(result)),
        ("Audit", result.audit),
        ("Certified", "A second program confirmed each unsatisfiable answer." * result.certified),
        ("Note", result.note),
        ("Expected", _expectation(result)),
        ("Repair", _repair(result, results)),
        ("Reproduce", Code(_reproduction(claim, results, command))),
    ]
    blocks: list[Block] = [Paragraph(_statement(result), "statement"), Facts(facts)]
    title = counted(len(formulas), "solver file") + ", certificates included" * result.certified
    attached = [Section(title, [Bullets(formulas)], folded=True, on_paper=False)] if formulas else []
    if result.sizes:
        blocks.append(Section("Coverage at each n", [_sizes(result), Paragraph(_VISITED, "aside")], folded=True))
    trusted = [Section("What is trusted", [Bullets(result.trusted)])] if result.trusted else []
    blocks += proof_blocks(folder, result, facts, attached, in_place=len(results) == 1) or [*trusted, *attached]
    blocks += _witnesses(folder, result)
    if result.countermodel:
        blocks.append(_countermodel(folder, claim.id, result.countermodel))
    return Section(claim.id, blocks, _anchor(result, results), verdict_badge(result))


def _witnesses(folder: Folder, result: Result) -> list[Block]:
    kind, count = "Example" if result.claim.exists else "Counterexample", len(result.witnesses)
    sections: list[Block] = []
    others: list[Line] = []
    for number, witness in enumerate(result.witnesses, start=1):
        blocks = witness_blocks(folder, result.claim.id, witness)
        if number <= _MOST_WITNESSES_SHOWN:
            title = kind if count == 1 else f"{kind} {number} of {count:,}"
            sections.append(Section(title, blocks, folded=number > 3))
        elif isinstance(files := blocks[-1], Paragraph) and isinstance(files.line, tuple):
            others.append((f"{kind} {number}. {witness.finding.clause} ", *files.line))
    return [*sections, *([Section(f"{len(others):,} more", [Bullets(others)], folded=True)] if others else [])]


def _countermodel(folder: Folder, name: str, found: Witness) -> Section:
    _, shown = case_blocks(folder, f"{name}-countermodel", found.case, found.finding)
    step = f"“{found.claim.statement or found.claim.id}”"
    blocks = [
        Paragraph("A step of the proof is false of this case. That refutes the step, and not the claim."),
        Facts([("False step", step), ("Network", network_text(found.case.network))]),
        Paragraph(found.finding.clause, "finding"),
    ]
    return Section("Countermodel to an open step", [*blocks, *shown])


def _sizes(result: Result) -> Table:
    head = ("n", "Labelled networks", "Visited", "Cases", "Premise hits", "Witnesses")
    rows = [
        (
            f"{size.n}" if size.max_arcs is None else f"{size.n}, to {counted(size.max_arcs, 'arc')}",
            *(f"{count:,}" for count in (size.networks, size.classes, size.cases, size.premise_hits, size.witnesses)),
        )
        for size in result.sizes
    ]
    return Table(head, rows, "numbers")


def _scope(result: Result) -> str:
    if result.scope:
        return result.scope[0].upper() + result.scope[1:] if result.verdict == "proved" else result.scope
    if result.verdict == "proved":
        return result.scope_in_words.capitalize()
    if result.witness:
        return f"A witness on {result.witness.case.network.n} nodes"
    if result.max_n is None:
        return "Nothing was finished" if result.verdict == "unknown" else ""
    covered = "Samples" if result.verdict == "sampled" else "Every case"
    return f"{covered} with up to {result.max_n} nodes"


def _cases(result: Result) -> str:
    if not result.sizes:
        return "Not enumerated"
    cases, hits = sum(size.cases for size in result.sizes), sum(size.premise_hits for size in result.sizes)
    return f"{cases:,}, of which {hits:,} met the premise"


def _trusted(result: Result) -> str:
    if result.witness:
        search = f", and the {result.engine} engine for minimality" if result.minimal else ""
        return f"The plain model, which confirmed the witness{search}."
    return f"The plain model as a reading of the paper, and the {result.engine} engine." if result.decided else ""


def _is_surprise(result: Result) -> bool:
    return is_catalogued(result.claim) and result.decided and not result.as_expected


def _expectation(result: Result) -> str:
    claim = result.claim
    if not is_catalogued(claim) or (not _is_surprise(result) and (result.witness or claim.expected == "holds")):
        return ""
    size = f" at n = {claim.expected_at}" if claim.expected_at else ""
    return f"{claim.expected.capitalize()}{size}."


def _repair(result: Result, results: Sequence[Result]) -> tuple[Span, ...]:
    """The replacement with its verdict here: a repair is never called right unless this report checked it."""
    claim = result.claim
    if result.verdict != "refuted" or not claim.repair:
        return ()
    for other in results:
        if other.claim.id == claim.repair and _changes(other.claim) == _changes(claim):
            return _link(other, results), " ", verdict_badge(other), " ", *spans(_statement(other))
    if " " in claim.repair:
        return (f"{claim.repair[0].upper()}{claim.repair[1:]}.",)
    statement = f" “{CATALOGUE[claim.repair].statement}”" if claim.repair in CATALOGUE else ""
    return Code(claim.repair), " ", Badge("not checked in this report", "open"), statement


def _reproduction(claim: Claim, results: Sequence[Result], command: str) -> str:
    """The command that was run, narrowed to this claim."""
    words = shlex.split(command)
    if len(results) == 1 or words[1:2] != ["check"] or not (claim.source or claim.id in CATALOGUE):
        return command
    names = {name for result in results for name in (result.claim.id, result.claim.source)}
    # Any `file.py:name` is a claim, unless it is the value of --validity.
    names |= {
        word
        for before, word in pairwise(words)
        if ".py:" in word and not word.startswith("--") and before != "--validity"
    }
    flags = [word for word in words[2:] if word not in names]
    return shlex.join([*words[:2], claim.source or claim.id, *flags])


def _changes(claim: Claim) -> Line:
    """The flags that set the claim's variant apart from the one it is stated in."""
    own = CATALOGUE[claim.id].variant if claim.id in CATALOGUE and not claim.source else Variant()
    return variant_line(claim.variant, own)


def _anchor(result: Result, results: Sequence[Result]) -> str:
    """Ids that differ may have the same stem, so all but the first get a number."""
    stem = file_stem(result.claim.id)
    namesakes = [other for other in results if file_stem(other.claim.id) == stem]
    position = next(position for position, other in enumerate(namesakes) if other is result)
    return f"claim-{stem}" + f".{position + 1}" * bool(position)


def _link(result: Result, results: Sequence[Result]) -> Link:
    return Link(result.claim.id, f"#{_anchor(result, results)}")


def _suffix(name: str) -> str:
    return f".{file_stem(PurePath(name).suffix or 'txt')}"
