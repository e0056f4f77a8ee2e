"""The axioms that a proof cites, evaluated in runs of the procedures that they describe."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, groupby
from random import Random

from ...model import Chooser, Round, State, any_order, at_random, every_outcome, start_state
from ...model.rounds import check_order, state_key
from ...model.workings import watch
from ...properties import Case, Claim
from ...properties.logic.facts import Fact
from ...properties.logic.meanings import Call, Setting
from ...properties.logic.worlds import Instance, Moment, batches, can_read, rounds_ahead
from ...properties.spaces import sink_components
from ..user_code.claims import instance_line
from .cases import seeded_cases, small_cases
from .guided import SIZES, slow_cases
from .plan import Disagreement, Plan, running

RUNS_FOR_EACH = 4
"""Times the plan's. All the claims of a setting share them."""


@dataclass
class Described:
    calls: int
    largest: int
    faults: dict[str, str]
    """For each axiom that was evaluated, in full: where it is false, or nothing."""


def describe(setting: Setting, space: Claim, plan: Plan, share: int, shares: int) -> Described:
    """Every axiom that the setting can read, on one share of the cases of `space`."""
    # A round forgets the arcs outside the sink component, so only seeded starts need have any.
    small = small_cases(replace(space, cases=sink_components) if setting.scheduler else space, plan)
    listed = (case for cases in small.values() for case in cases)
    networks = [list(cases) for _, cases in groupby(listed, key=lambda case: case.network)][share::shares]
    sizes = range(max(small, default=1) + 1, plan.largest + 1)[share::shares]
    cases = [seeded_cases(space, sizes, RUNS_FOR_EACH * plan.runs, f"{plan.seed}:axioms")]
    if setting.scheduler is not None:
        cases += (
            slow_cases(setting.scheduler, setting.variant, n, plan) for n in SIZES[share::shares] if n <= plan.largest
        )
    every = (moment for alike in networks for moment in _every_call(setting, alike))
    return _evaluate(setting, chain(every, seeded_calls(setting, chain(*cases))))


def seeded_calls(setting: Setting, cases: Iterable[tuple[Case, int]]) -> Iterator[Moment]:
    for case, seed in cases:
        with running(case):
            run = _seeded_run(setting, case, Random(seed))
        yield from (Moment(run, number) for number in range(len(run)))


def _evaluate(setting: Setting, moments: Iterable[Moment]) -> Described:
    ahead = 1 if setting.scheduler else 0
    readable = (each for each in setting.theory.axioms if can_read(each.statement, setting.readings))
    axioms = [axiom for axiom in readable if rounds_ahead(axiom.statement) <= ahead]
    found = Described(0, 0, dict.fromkeys((axiom.in_full for axiom in axioms), ""))
    for worlds in batches(moments, setting.readings):
        case = worlds.moments[0].call().case
        found.calls, found.largest = found.calls + len(worlds.moments), max(found.largest, case.network.n)
        with running(case):
            for axiom in axioms:
                if not found.faults[axiom.in_full] and (instance := worlds.false_instance(axiom.statement)):
                    found.faults[axiom.in_full] = falsehood(axiom, instance)
    return found


def falsehood(fact: Fact, instance: Instance) -> str:
    values = ", ".join(f"{name} = {value}" for name, value in instance.values.items())
    place = f"{f' for {values}' if values else ''} {where(instance.moment)}"
    return f'the trusted statement "{fact.in_full}" is false of the plain model{place}'


def where(moment: Moment) -> str:
    call = moment.call()
    rounds = [each.result for each in (*call.earlier, call) if isinstance(each.result, Round)]
    orders = "; ".join(", ".join(map(str, played.order)) for played in rounds)
    return f"{f'in round {len(rounds)} of the orders {orders}, ' * bool(rounds)}on {instance_line(call.case)}"


def next_call(
    setting: Setting, case: Case, earlier: Sequence[Call], choose: Chooser, start: State | None = None
) -> Call:
    """Run the setting's code once more, and keep its notes."""
    if setting.scheduler is not None:
        state = earlier[-1].result.after if earlier else start or case.state
        result, notes = watch(setting.scheduler, case.network, state, case.variant, choose)
        check_order(case.network, result.order, case.variant)
    else:
        result, notes = watch(setting.procedures[len(earlier)] if setting.procedures else _idle, case, choose)
    return Call(case, result, notes, tuple(earlier))


def check_restart(claim: Claim, plan: Plan) -> None:
    """That a round in any order ends in a start, which is what the restart step trusts."""
    for case, seed in seeded_cases(claim, range(2, plan.largest + 1), plan.runs, f"{plan.seed}:restart"):
        with running(case):
            after = any_order(case.network, case.state, case.variant, at_random(Random(seed))).after
            anew = start_state(case.network, after.routing, packets=after.packets.nodes)
            if state_key(case.network, after, case.variant) != state_key(case.network, anew, case.variant):
                raise Disagreement.on(case, "the restart step is false of the plain model: a round ends in no start")


def _idle(case: Case, choose: Chooser) -> None:
    return None


def _every_call(setting: Setting, cases: Sequence[Case]) -> Iterator[Moment]:
    """Of one network's cases, with every free choice. A scheduler is followed to each state that it can reach."""
    runs: list[tuple[Case, tuple[Call, ...]]] = [(case, ()) for case in cases]
    seen: set[object] = set()
    for case, run in runs:
        with running(case):
            calls = list(every_outcome(partial(next_call, setting, case, run)))
        for call in calls:
            yield Moment((*run, call), len(run))
            if _goes_on(setting, call, seen):
                runs.append((case, (*run, call)))


def _seeded_run(setting: Setting, case: Case, random: Random) -> list[Call]:
    """No axiom says where packets begin, so some runs have only a few."""
    share = random.choice((0.3, 1))
    packets = [node for node in case.network.nodes if random.random() < share]
    start = start_state(case.network, case.start, packets=packets)
    run, seen = list[Call](), set[object]()
    while not run or _goes_on(setting, run[-1], seen):
        run.append(next_call(setting, case, run, at_random(random), start))
    return run


def _goes_on(setting: Setting, call: Call, seen: set[object]) -> bool:
    """Until a state comes again. Without a memory each round begins as some first round does, so a few are enough."""
    if setting.scheduler is None:
        return len(call.earlier) + 1 < len(setting.procedures)
    after, count = call.result.after, len(seen)
    seen.add(state_key(call.network, after, call.case.variant))
    return len(seen) > count and len(call.earlier) < (2 if after.memory is None else call.network.n)
