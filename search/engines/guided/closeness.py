"""How close a run comes to being a witness. A score steers the hunt, and has no say in any verdict."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from math import factorial
from numbers import Real
from random import Random
from typing import Any, TypeAlias

from ....model import Chooser, InputError, any_order, cycles, spans
from ....properties import AtMost, Can, Case, Claim, Not
from ....properties.claim import no_premise
from ....properties.exploration import Explorer
from ....properties.freedom import Freedom
from ....properties.runs import resolve
from ...user_code.claims import in_users_code, judged
from .rollout import Rollout

Score: TypeAlias = tuple[float, ...]

NO_PREMISE: Score = (float("-inf"),)
ORDERS = 24
"""A case refutes `Can` if every schedule fails, so it is scored by how this many orders do in each state."""


def to_refute(claim: Claim) -> object:
    """The conclusion that a witness makes false, or None if a witness makes one true."""
    conclusion: Any = claim.conclusion
    false = not claim.exists
    while type(conclusion) is Not:
        conclusion, false = conclusion.conclusion, not false
    return conclusion if false else None


def unnegated(claim: Claim) -> Claim:
    """A claim with the same witnesses. `Not` would try every run whenever the hunt's one run succeeds."""
    target: Any = to_refute(claim)
    return claim if target is None or target is claim.conclusion else replace(claim, conclusion=target, exists=False)


def scored(claim: Claim, case: Case, rollout: Rollout, to_beat: Score) -> tuple[Score, bool]:
    """With whether the run, as far as it went, is a witness."""
    target = to_refute(claim)
    if type(target) is Can and claim.score is None and not claim.variant.fail_links:
        return _against_schedules(claim, target, case, rollout, to_beat)
    finding = judged(claim, case)
    if finding is None:
        return NO_PREMISE, False
    if claim.score is not None:
        return _users_score(claim, case), claim.is_witness(finding)
    return _by_rounds(claim, target, case, rollout), claim.is_witness(finding)


def _users_score(claim: Claim, case: Case) -> Score:
    assert claim.score is not None
    with in_users_code(claim, case):
        score: object = claim.score(case)
        if not isinstance(score, Real) or score != score:
            raise InputError(f"the score must be a number, not {score!r}")
    return (float(score),)


def _by_rounds(claim: Claim, target: object, case: Case, rollout: Rollout) -> Score:
    """Rounds that failed, and then what is left to fail with: only a clear node that moves can start a new cycle."""
    rounds = [played for played, _ in rollout.rounds]
    if not rounds:
        return (len(rollout.heard),)  # code that looks for a way out reads more, the fewer there are
    imperfect = [number for number, played in enumerate(rounds, 1) if not spans(case.network, played.after.routing)]
    if type(target) is AtMost:
        with in_users_code(claim, case):
            faulty = [number for number, played in enumerate(rounds, 1) if target.fault(case, played)]
        failed, last = (len(faulty), len(imperfect)), max((0, *imperfect, *faulty))
    else:
        failed, last = (len(rounds), len(imperfect)), len(rounds) - 1
    if last < len(rounds) and not (imperfect and imperfect[-1] == len(rounds)):
        del rollout.moves[rollout.moves_before[last] :]  # what came after led to success, and is not to be learnt
    state = rounds[last - 1].after if last else rounds[0].before
    known, number = rollout.rounds[last - 1][1] if last else rollout.family.root, rollout.family.number
    arcs = ((number[node], number[hop]) for node, hop in state.routing.items() if node in state.paths)
    return (*failed, sum(rollout.family.may_move(known, *arc) for arc in arcs))


def _against_schedules(claim: Claim, can: Can, case: Case, rollout: Rollout, to_beat: Score) -> tuple[Score, bool]:
    """Round by round, less the share of orders that succeed. Counting stops once the run is no witness, nor the best.

    An order that fails with no cycle has mostly woken a node too soon, and networks in which nearly all do are a
    blind alley. So where the goal is about packets, such orders count with those that succeed.
    """
    if judged(replace(claim, conclusion=no_premise), case) is None:
        return NO_PREMISE, False
    limit, escaped = resolve(can.within, case.network.n), False
    shares, states = list[float](), 1
    explorer = Explorer(replace(case, freedom=_some_orders(case.network.n)), any_order, can.goal.met)
    with in_users_code(claim, case):
        for run, short in explorer.walk(can.goal.start(case), explorer.short_of(can.goal), limit):
            if len(run) > len(shares):
                shares.append(0)
                states = sum(len(lead_in) == len(run) - 1 for lead_in in explorer.lead_ins)
            escaped |= short is None
            if short is None or (can.goal.needs_packets and not cycles(run[-1].after.routing)):
                shares[-1] -= 1 / states
            if escaped and ((*shares[:-1], shares[-1] + 1e-5) < to_beat[: len(shares)] or len(run) > 3):
                break
    score = tuple(round(share, 6) for share in shares)
    if escaped:
        return score, False
    heard = len(rollout.heard)
    is_witness = claim.is_witness(judged(claim, case))
    return (*score, len(rollout.heard) - heard), is_witness


@cache
def _some_orders(n: int) -> Freedom:
    """Each is a number whose digits are the choices. Up to n = 5 they are all the permutations."""
    random, count = Random(0), min(ORDERS, factorial(n - 1))
    numbers = [number + count * random.getrandbits(200) for number in random.sample(range(count), count)]

    def chooser(number: int) -> Chooser:
        def choose(options: Sequence[str]) -> int:
            nonlocal number
            number, position = divmod(number, len(options))
            return position

        return choose

    return lambda procedure, rounds_played: (procedure(chooser(number)) for number in numbers)
