"""The claims of Section 5.2, where each node filters only itself. `held` is the paper's 𝕆."""

from __future__ import annotations

from dataclasses import replace

from ..model import Node, Round, fair_stabilise, spans
from ..model.stabilise import Memory
from ..model.stability import not_strongly_stable
from .claim import Case, Claim
from .goals import DELIVERY, STABLE_SPANNING_TREE
from .runs import AtMost, Can, CanAlways, Must
from .spaces import needs_own_order, sink_components
from .tree_lemmas import NOT_ME
from .wording import braces


def n_rounds(n: int) -> int:
    return n


def half_rounded_down(n: int) -> int:
    return n // 2


def third_rounded_down(n: int) -> int:
    return n // 3


def third_rounded_up(n: int) -> int:
    return -(-n // 3)


def broken_invariant(case: Case, played: Round) -> str | None:
    spanning, held = played.tree or {}, played.sets["held"]
    if not spans(case.network, spanning):
        return "S does not span"
    if restless := not_strongly_stable(case.network, spanning, held):
        return f"S is not strongly stable on 𝕆 = {braces(held)}: {restless[0]} prefers another parent"
    if astray := [node for node in sorted(held) if played.after.routing.get(node) != spanning[node]]:
        return f"{astray[0]} is in 𝕆 but does not choose its parent in S"
    return None


def imperfect(case: Case, played: Round) -> str | None:
    """A round is imperfect if it ends with a node whose packets, had it any, would not arrive."""
    return None if spans(case.network, played.after.routing) else "the routing graph does not span"


def too_little_growth(case: Case, played: Round, spurt: int = 3, step: int = 1) -> str | None:
    """𝕆 should gain `step` nodes in a round, and `spurt` in a round that follows an imperfect one."""
    memory = played.before.memory
    before = memory.held if isinstance(memory, Memory) else frozenset[Node]()
    after = played.sets["held"]
    if memory is not None and not spans(case.network, played.before.routing):
        short = len(after) < len(before) + spurt
        return f"𝕆 grows only from {braces(before)} to {braces(after)} after an imperfect round" if short else None
    if len(after) >= len(before) + step or len(before) == len(case.network.nodes):
        return None
    return f"𝕆 stays at {braces(before)}" if after == before else f"𝕆 grows only to {braces(after)}"


def too_little_growth_with_room(case: Case, played: Round, spurt: int = 3, step: int = 1) -> str | None:
    is_full = len(played.sets["held"]) == len(case.network.nodes)
    return None if is_full else too_little_growth(case, played, spurt, step)


def growth_below_two(case: Case, played: Round) -> str | None:
    return too_little_growth_with_room(case, played, spurt=2)


SECTION_5 = Claim(id="", conclusion=CanAlways(DELIVERY), cases=sink_components, variant=NOT_ME, max_n=5, symmetric=True)
_FAIR_STABILISE = replace(SECTION_5, objection=needs_own_order)

CLAIMS = (
    replace(
        _FAIR_STABILISE,
        id="stabilise-invariant",
        place="Lemma 14",
        statement="After each round of Fair-Stabilise, S is strongly stable on 𝕆, and every node of 𝕆 has "
        "chosen its parent in S.",
        conclusion=AtMost(broken_invariant, fair_stabilise, within=n_rounds),
    ),
    replace(
        _FAIR_STABILISE,
        id="growth",
        place="Lemma 15",
        statement="𝕆 grows every round until it holds all nodes but the sink, and by 3 after an imperfect round.",
        conclusion=AtMost(too_little_growth, fair_stabilise, within=n_rounds),
        expected="refuted",
        expected_at=4,
        repair="pairs-growth",
    ),
    replace(
        _FAIR_STABILISE,
        id="growth-repaired",
        place="Lemma 15 †",
        ours=True,
        statement="Unless it comes to hold all nodes but the sink, 𝕆 grows every round, and by 3 after an "
        "imperfect round.",
        conclusion=AtMost(too_little_growth_with_room, fair_stabilise, within=n_rounds),
        max_n=6,
        expected="refuted",
        expected_at=6,
        repair="pairs-growth",
    ),
    replace(
        _FAIR_STABILISE,
        id="growth-by-two",
        place="Lemma 15 †",
        ours=True,
        statement="Unless it comes to hold all nodes but the sink, 𝕆 grows every round, and by 2 after an "
        "imperfect round.",
        conclusion=AtMost(growth_below_two, fair_stabilise, within=n_rounds),
    ),
    replace(
        _FAIR_STABILISE,
        id="stable-in-n",
        place="Theorems 3, 16",
        statement="Fair-Stabilise reaches a stable spanning tree within n rounds.",
        conclusion=Must(STABLE_SPANNING_TREE, fair_stabilise, within=n_rounds),
    ),
    replace(
        _FAIR_STABILISE,
        id="imperfect-rounds",
        place="Theorem 16",
        statement="At most ⌊n/3⌋ of Fair-Stabilise's rounds end with a routing graph that does not span.",
        conclusion=AtMost(imperfect, fair_stabilise, limit=third_rounded_down, within=n_rounds),
        max_n=6,
    ),
    replace(
        _FAIR_STABILISE,
        id="imperfect-half",
        place="Theorem 16 †",
        ours=True,
        statement="At most ⌊n/2⌋ of Fair-Stabilise's rounds end with a routing graph that does not span.",
        conclusion=AtMost(imperfect, fair_stabilise, limit=half_rounded_down, within=n_rounds),
    ),
    replace(
        SECTION_5,
        id="third-rounds",
        place="Theorems 3, 16",
        statement="For n ≥ 3 with Not-me filters, some schedule delivers every packet within ⌊n/3⌋ rounds.",
        conclusion=Can(DELIVERY, within=third_rounded_down),
        min_n=3,
        expected="refuted",
        expected_at=5,
        repair="third-rounds-ceiling",
    ),
    replace(
        _FAIR_STABILISE,
        id="third-rounds-stabilise",
        place="Theorem 16, proof",
        statement="For n ≥ 3, Fair-Stabilise delivers every packet within ⌊n/3⌋ rounds.",
        conclusion=Must(DELIVERY, fair_stabilise, within=third_rounded_down),
        min_n=3,
        expected="refuted",
        expected_at=4,
        repair="pairs-delivers",
    ),
    replace(
        _FAIR_STABILISE,
        id="third-rounds-repaired",
        place="Theorem 16 †",
        ours=True,
        statement="Fair-Stabilise delivers every packet within ⌈n/3⌉ rounds.",
        conclusion=Must(DELIVERY, fair_stabilise, within=third_rounded_up),
        max_n=6,
    ),
    replace(
        _FAIR_STABILISE,
        id="half-rounds",
        place="Theorem 16 †",
        ours=True,
        statement="Fair-Stabilise delivers every packet within ⌊n/2⌋ rounds.",
        conclusion=Must(DELIVERY, fair_stabilise, within=half_rounded_down),
    ),
    replace(
        SECTION_5,
        id="almost-surely-not-me",
        place="Abstract",
        statement="With Not-me filters and uniformly random orders, every packet arrives with probability one.",
        conclusion=CanAlways(DELIVERY),
    ),
)
