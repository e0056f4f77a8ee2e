"""A theorem's formula against its claim's predicate: both must be true of the same runs, and false of the same."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from random import Random
from typing import Any

from ...model import Chooser, Round, at_random
from ...model.workings import watch
from ...properties import AtMost, Case, Claim, Must
from ...properties.claim import no_premise
from ...properties.logic.claims import Cases
from ...properties.logic.facts import Fact
from ...properties.logic.meanings import Call, Setting
from ...properties.logic.notation import written
from ...properties.logic.terms import Term
from ...properties.logic.worlds import Moment, Worlds, batches, can_read, rounds_ahead
from ...properties.proofs.catalogue import theorem_of
from ...properties.runs import resolve
from .cases import seeded_cases
from .descriptions import falsehood, next_call, where
from .plan import Disagreement, Plan, running
from .spoiling import Spoiler

_FURTHER_SMALL_RUNS = 3
"""Times the plan's, at each n up to 6. Small runs are cheap, and a slip in one is more often the only fault."""


@dataclass
class _Trial:
    """A case's `freedom`, which hands the predicate one spoiled outcome of each call, and keeps it."""

    setting: Setting
    case: Case
    seed: int
    spoiler: Spoiler
    run: list[Call] = field(default_factory=list[Call])
    asked: int = 0
    """How many calls the predicate looked at."""
    premise: bool = True
    conclusion: bool = True

    def __call__(self, procedure: Callable[[Chooser], Any], rounds_played: int) -> Iterable[Any]:
        if rounds_played == len(self.run):
            result, notes = watch(procedure, self._chooser())
            if not self.run and _gist(result) != _gist(self._settings_own().result):
                raise Disagreement.on(self.case, f"the predicate runs other code than {self.setting.theory.name}")
            self._keep(Call(self.case, result, notes, tuple(self.run)))
        return [self.run[rounds_played].result]

    def go_on(self, calls: int) -> None:
        """Until the run has so many calls."""
        while len(self.run) < calls:
            self._keep(self._settings_own())

    def _settings_own(self) -> Call:
        return next_call(self.setting, self.case, self.run, self._chooser())

    def _chooser(self) -> Chooser:
        return at_random(Random(self.seed + len(self.run)))

    def _keep(self, call: Call) -> None:
        # A predicate that compares two calls makes them itself. Its conclusion is false where its premise is.
        spoiled = self.spoiler.spoil(call.result, len(self.run)) if len(self.setting.procedures) < 2 else call.result
        self.run.append(replace(call, result=spoiled))


def compare(claim: Claim, plan: Plan) -> tuple[int, int]:
    """Premise with premise and conclusion with conclusion, in the rounds that the predicate looks at.

    Returns the number of runs, and of those in which both conclusions are false.
    """
    theorem = theorem_of(claim)
    setting, formula, premise = theorem.setting, theorem.fact.statement, None
    if not can_read(formula, setting.readings):
        raise Disagreement(f"the theorem {written(formula)} speaks of something that has no meaning in the plain model")
    if claim.premise is not no_premise and formula.head == "=>":
        premise, formula = formula.args
    seed = f"{plan.seed}:{claim.id}:formula"
    cases = [
        *seeded_cases(claim, range(max(claim.min_n, 3), 7), _FURTHER_SMALL_RUNS * plan.runs, f"{seed}:small"),
        *seeded_cases(claim, range(claim.min_n, plan.largest + 1), plan.runs, seed),
    ]
    cases.sort(key=lambda drawn: drawn[0].network.n)
    regardless, ahead = replace(claim, premise=no_premise), rounds_ahead(formula)
    trials = [_tried(claim, regardless, setting, case, seed, ahead) for case, seed in cases]
    values = _values(premise, trials, setting) if premise is not None else [True] * len(trials)
    _check_alike("premise", premise, values, trials, [trial.premise for trial in trials])
    _check_alike("conclusion", formula, _values(formula, trials, setting), trials, [each.conclusion for each in trials])
    failing = sum(not trial.conclusion for trial in trials)
    if not failing:
        raise Disagreement(
            f"none of {len(trials)} spoiled runs fails the predicate, so any theorem would agree with it"
        )
    _check_schemas(theorem.fact.assumptions(), setting, trials)
    return len(trials), failing


def _tried(claim: Claim, regardless: Claim, setting: Setting, case: Case, seed: int, ahead: int) -> _Trial:
    """`regardless` is the claim without its premise."""
    conclusion = claim.conclusion
    limit = (conclusion.limit or None) if isinstance(conclusion, AtMost) else None
    bound = resolve(conclusion.within if isinstance(conclusion, Must) else limit, case.network.n)
    trial = _Trial(setting, case, seed, Spoiler(case, Random(seed), bound, must_span=isinstance(claim.cases, Cases)))
    with running(case):
        trial.premise = bool(claim.premise(case))
        trial.conclusion = bool(regardless.judge(replace(case, freedom=trial)))
        trial.asked = max(len(trial.run), 1)
        trial.go_on(trial.asked + max(ahead - 1, 0) if setting.scheduler else max(len(setting.procedures), 1))
    return trial


def _values(formula: Term, trials: Sequence[_Trial], setting: Setting) -> list[bool]:
    moments = [Moment(trial.run, number) for trial in trials for number in range(trial.asked)]
    truths = iter([truth for worlds in batches(moments, setting.readings) for truth in _truth(worlds, formula)])
    return [all([next(truths) for _ in range(trial.asked)]) for trial in trials]  # noqa: C419


def _truth(worlds: Worlds, formula: Term) -> list[bool]:
    with running(worlds.moments[0].call().case):
        return worlds.truth(formula)


def _check_alike(
    part: str, formula: Term | None, values: Sequence[bool], trials: Sequence[_Trial], plain: Sequence[bool]
) -> None:
    for value, trial, truth in zip(values, trials, plain, strict=True):
        if value != truth:
            said = "which it lacks" if formula is None else written(formula)
            raise Disagreement(
                f"the theorem's {part}, {said}, is {str(value).lower()} where the claim's is {str(truth).lower()}: "
                f"in a run that may have been spoiled on purpose, {where(Moment(trial.run, trial.asked - 1))}"
            )


def _check_schemas(assumed: Iterable[Fact], setting: Setting, trials: Sequence[_Trial]) -> None:
    """What is trusted of paths and sizes is true of any graph and set, so these runs serve as well as real ones."""
    schemas = [fact for fact in assumed if fact.theory is None]
    for worlds in batches([Moment(trial.run) for trial in trials[:: len(trials) // 16 or 1]], setting.readings):
        for fact in schemas:
            with running(worlds.moments[0].call().case):
                if instance := worlds.false_instance(fact.statement):
                    raise Disagreement(falsehood(fact, instance))


def _gist(result: object) -> object:
    return (result.order, result.after.routing) if isinstance(result, Round) else result
