"""Checking a claim from a test suite."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..properties import Case, Claim, Finding
from .checking import check
from .result import Result
from .user_code.claims import ready_to_check
from .witness.story import in_brief, tell, what_it_shows


def assert_holds(claim: Claim | Callable[[Case], bool | Finding] | str, **options: Any) -> Result:
    """Check the claim, and fail unless it is borne out. The options are those of `check`.

    A counterexample is told round by round. `unknown` and `vacuous` fail too, since neither is a pass.
    """
    __tracebackhide__ = True  # pytest then points at the caller
    with ready_to_check(claim) as found:
        result = check(found, **options)
    if result.verdict == "refuted" or not result.decided:
        raise AssertionError("\n".join(_failure(result)))
    return result


def _failure(result: Result) -> list[str]:
    claim, witness = result.claim, result.witness
    if witness is None:
        return [f"{claim.id} is {result.verdict} ({result.scope_in_words}): {result.note}"]
    heading = f"{claim.id} is refuted by {in_brief(witness)}. {what_it_shows(claim)}"
    return [heading.strip(), *(f"  {line}" for line in tell(witness))]
