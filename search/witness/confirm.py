"""No witness is reported until the plain model agrees that it is one."""

from __future__ import annotations

from collections.abc import Iterable

from ...properties import Can, Case, Claim, Not
from ...properties.runs import is_built_in
from ..result import EngineFault, Witness


def confirm(claim: Claim, cases: Iterable[Case], *, minimal: str = "") -> Witness:
    """The first of the cases that the plain model finds to be a witness. An engine has said that one is."""
    network = None
    for case in cases:
        network = case.network
        finding = claim.judge(case)
        if finding is not None and claim.is_witness(finding):
            return Witness(claim, case, finding, minimal)
    raise EngineFault(f"{claim.id}: an engine reported a witness on {network}, but the plain model finds none")


def one_run_shows(conclusion: object, truth: bool) -> bool:
    """Whether this truth value stands when only some choices were followed.

    One run can show that "every run" is false, never that it is true. A user's function may use a run either way.
    """
    if not is_built_in(conclusion):
        return False
    if isinstance(conclusion, Not):
        return one_run_shows(conclusion.conclusion, not truth)
    return isinstance(conclusion, Can) or not truth
