"""Code that answers differently on the same case has no verdict."""

from __future__ import annotations

import time

from ...model import InputError
from ...properties import Case, Claim, Finding
from ..user_code.claims import instance_line, judged

TRIES = 30
MOST_SECONDS = 1


def check_steady(claim: Claim, case: Case, finding: Finding | None) -> None:
    """Judge the case again some times, and refuse the claim unless it ends as `finding` did."""
    end = time.process_time() + MOST_SECONDS
    for _ in range(TRIES if claim.users_code else 0):
        again = judged(claim, case)
        if (again is None, bool(again)) != (finding is None, bool(finding)):
            raise not_deterministic(claim, case)
        if time.process_time() > end:
            return


def not_deterministic(claim: Claim, case: Case) -> InputError:
    return InputError(
        f"{claim.source or claim.id}: the code is not deterministic: it behaved in two ways on the same case. "
        f"Leave free choices to `choose`, and keep nothing from one case for another. The case: {instance_line(case)}"
    )
