"""Results as the JSON that `--json` prints."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from ...model.formats.variants import variant_document
from ...properties import Claim
from ...search.result import Result
from ...search.witness.document import witness_document


def check_document(results: Sequence[Result], left_out: Mapping[str, str]) -> dict[str, Any]:
    return {"results": [result_document(result) for result in results], "left_out": dict(left_out)}


def result_document(result: Result) -> dict[str, Any]:
    witnesses = [witness_document(witness) for witness in result.witnesses]
    return {
        "claim": result.claim.id,
        "place": result.claim.place,
        "verdict": result.verdict,
        "as_expected": result.as_expected,
        "engine": result.engine,
        "max_n": result.max_n,
        "scope": result.scope_in_words,
        "variant": variant_document(result.claim.variant),
        "statement": result.claim.statement,
        "within": result.claim.within,
        "seconds": round(result.seconds, 3),
        "witness": witnesses[0] if witnesses else None,
        "witnesses": witnesses,
        "minimal": result.minimal,
        "sizes": [asdict(size) for size in result.sizes],
        "trusted": list(result.trusted),
        "audit": result.audit,
        "certified": result.certified,
        "countermodel": result.countermodel and witness_document(result.countermodel),
        "note": result.note,
    }


def claim_list(claims: Sequence[Claim]) -> dict[str, Any]:
    return {
        "claims": [
            {"claim": claim.id, "place": claim.place, "statement": claim.statement, "expected": claim.expected}
            for claim in claims
        ]
    }
