"""From a witness as it was found to one from which nothing more can be taken."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from random import Random

from ....model import Undecided
from ....properties import Case, Claim
from ....properties.freedom import RecordedChoice
from ....properties.logic.claims import Cases
from ...result import Witness
from ...revealing.families import starts_of
from ...runtime.cpu_limit import cpu_limit
from ...user_code.claims import cases_of, judged
from ...witness.confirm import one_run_shows
from ...witness.shrink import pruned, renamed
from ...witness.steadiness import check_steady, not_deterministic
from .closeness import unnegated
from .scripts import Found, Script, shown

OTHER_SCRIPTS = 3
"""If the script's choices fail on a smaller case, this many variations on them are tried."""
CASE_SECONDS = 10


def shrunk(claim: Claim, found: Found, least: int = 2) -> Found:
    """To no fewer than `least` nodes."""
    claim, random = unnegated(claim), Random(0)
    listed = starts_of(claim) == "listed" and not isinstance(claim.cases, Cases)  # a statement's premise has its types

    def still_shown(case: Case, script: Script | None = None) -> Case | None:
        nonlocal found
        script = script or found.script
        others = OTHER_SCRIPTS if any(played.picks for played in found.finding.rounds) else 0
        with suppress(Undecided), cpu_limit(CASE_SECONDS):
            if listed and case.in_full() not in cases_of(claim, case.network):
                return None
            for tried in (script, *(script.varied(random) for _ in range(others))):
                if smaller := shown(claim, case, tried):
                    found = smaller
                    return case
        return None

    if not claim.names:
        case = pruned(found.case, still_shown, max(claim.min_n, least))
        tidy = renamed(case)
        still_shown(tidy, found.script.renamed(dict(zip(case.network.nodes, tidy.network.nodes, strict=True))))
    return found


def as_witness(claim: Claim, found: Found) -> Witness:
    """Judged once more, just as `replay` will judge it."""
    picks = [played.picks for played in found.finding.rounds]
    one_run = picks and one_run_shows(claim.conclusion, claim.exists)
    case = replace(found.case, freedom=RecordedChoice(picks)) if one_run else found.case.in_full()
    finding = judged(claim, case)
    if finding is None or not claim.is_witness(finding):
        raise not_deterministic(claim, case)
    check_steady(claim, case, finding)
    return Witness(claim, case, finding)
