"""The claims about Chosen-Last, which show that Theorem 3's ⌊n/3⌋ fails only at n = 2 and n = 5."""

from __future__ import annotations

from dataclasses import replace

from ..model import chosen_last
from .goals import DELIVERY
from .not_me import SECTION_5, imperfect, n_rounds, third_rounded_down
from .runs import AtMost, Can, Must
from .spaces import needs_own_order


def quarter_of_the_others(n: int) -> int:
    return (n - 1) // 4


def quarter_rounded_up(n: int) -> int:
    return -(-n // 4)


_OURS = replace(SECTION_5, ours=True, place="Theorems 3, 16 †")
# No kernel runs this scheduler, so the usual sweep is small. The proof's audit plays it on larger networks.
_CHOSEN_LAST = replace(_OURS, objection=needs_own_order, max_n=3)

CLAIMS = (
    replace(
        _CHOSEN_LAST,
        id="chosen-last-imperfect",
        statement="At most ⌊(n − 1)/4⌋ rounds of Chosen-Last end with a routing graph that does not span.",
        conclusion=AtMost(imperfect, chosen_last, limit=quarter_of_the_others, within=n_rounds),
    ),
    replace(
        _CHOSEN_LAST,
        id="chosen-last-delivers",
        statement="Chosen-Last delivers every packet within ⌈n/4⌉ rounds.",
        conclusion=Must(DELIVERY, chosen_last, within=quarter_rounded_up),
    ),
    replace(
        _CHOSEN_LAST,
        id="chosen-last-third",
        statement="For n ≥ 6, Chosen-Last delivers every packet within ⌊n/3⌋ rounds.",
        conclusion=Must(DELIVERY, chosen_last, within=third_rounded_down),
        min_n=6,
        max_n=6,
    ),
    replace(
        _OURS,
        id="third-rounds-from-six",
        statement="For n ≥ 6 with Not-me filters, some schedule delivers every packet within ⌊n/3⌋ rounds.",
        conclusion=Can(DELIVERY, within=third_rounded_down),
        min_n=6,
        max_n=6,
    ),
)
