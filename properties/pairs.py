"""Our repair of Section 5.2: the claims about Stabilise-in-Pairs, and what is left of Theorem 3's bound."""

from __future__ import annotations

from dataclasses import replace

from ..model import Round, stabilise_pairs
from .claim import Case
from .goals import DELIVERY, STABLE_SPANNING_TREE
from .not_me import (
    SECTION_5,
    broken_invariant,
    half_rounded_down,
    imperfect,
    n_rounds,
    third_rounded_up,
    too_little_growth_with_room,
)
from .runs import AtMost, Can, Must
from .spaces import needs_own_order


def third_of_the_others(n: int) -> int:
    return (n - 1) // 3


def growth_below_pairs(case: Case, played: Round) -> str | None:
    return too_little_growth_with_room(case, played, spurt=3, step=2)


_OURS = replace(SECTION_5, ours=True)
_IN_PAIRS = replace(_OURS, objection=needs_own_order)

CLAIMS = (
    replace(
        _IN_PAIRS,
        id="pairs-invariant",
        place="Lemma 14 †",
        statement="After each round of Stabilise-in-Pairs, S is strongly stable on 𝕆, and every node of 𝕆 has "
        "chosen its parent in S.",
        conclusion=AtMost(broken_invariant, stabilise_pairs, within=n_rounds),
    ),
    replace(
        _IN_PAIRS,
        id="pairs-growth",
        place="Lemma 15 †",
        statement="Under Stabilise-in-Pairs, unless it comes to hold all nodes but the sink, 𝕆 grows by 2 every "
        "round, and by 3 after an imperfect round.",
        conclusion=AtMost(growth_below_pairs, stabilise_pairs, within=n_rounds),
    ),
    replace(
        _IN_PAIRS,
        id="pairs-imperfect",
        place="Theorem 16 †",
        statement="At most ⌊(n − 1)/3⌋ rounds of Stabilise-in-Pairs end with a routing graph that does not span.",
        conclusion=AtMost(imperfect, stabilise_pairs, limit=third_of_the_others, within=n_rounds),
    ),
    replace(
        _IN_PAIRS,
        id="pairs-delivers",
        place="Theorem 16 †",
        statement="Stabilise-in-Pairs delivers every packet within ⌈n/3⌉ rounds.",
        conclusion=Must(DELIVERY, stabilise_pairs, within=third_rounded_up),
    ),
    replace(
        _IN_PAIRS,
        id="pairs-stable",
        place="Theorems 3, 16 †",
        statement="Stabilise-in-Pairs reaches a stable spanning tree within ⌊n/2⌋ rounds.",
        conclusion=Must(STABLE_SPANNING_TREE, stabilise_pairs, within=half_rounded_down),
    ),
    replace(
        _OURS,
        id="third-rounds-ceiling",
        place="Theorems 3, 16 †",
        statement="With Not-me filters, some schedule delivers every packet within ⌈n/3⌉ rounds.",
        conclusion=Can(DELIVERY, within=third_rounded_up),
    ),
)
