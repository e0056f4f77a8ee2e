"""A claim is data: a space of cases, a premise and a conclusion, each in plain Python over the model."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

from ..model import (
    InputError,
    Network,
    Node,
    Round,
    Routing,
    State,
    Variant,
    chosen_last,
    coordinate,
    fair_stabilise,
    stabilise_pairs,
    start_state,
)
from ..model.disputes import meets_assumption
from ..model.in_force import IN_FORCE, meant
from ..model.trees import routings
from .authorship import parts_of, users_code
from .freedom import Freedom, every_choice


@dataclass(frozen=True)
class Case:
    """One instance of a claim: a network and a start, with whatever else the claim ranges over."""

    network: Network
    start: Routing = field(default_factory=dict[Node, Node])
    variant: Variant = field(default_factory=lambda: replace(meant()))
    trees: Mapping[str, Routing] = field(default_factory=dict[str, Routing])
    sets: Mapping[str, frozenset[Node]] = field(default_factory=dict[str, frozenset[Node]])
    data: Mapping[str, object] = field(default_factory=dict[str, object])
    """Anything else, as JSON values."""
    freedom: Freedom = every_choice
    """Which of a scheduler's free choices are followed: all, unless a sample or a replay narrows them."""

    @property
    def state(self) -> State:
        """The state before round 1."""
        return start_state(self.network, self.start)

    def in_full(self) -> Case:
        """The same case with every free choice followed."""
        return self if self.freedom is every_choice else replace(self, freedom=every_choice)


@dataclass(frozen=True)
class Finding:
    """Whether a conclusion is true of a case, and the evidence. It counts as true or false in a condition."""

    holds: bool
    clause: str = ""
    """One sentence: the clause that failed, or what was found."""
    rounds: tuple[Round, ...] = ()
    """A run from the start."""
    cycle_from: int | None = None
    """If set, `rounds[cycle_from:]` return to the state they began in, and so repeat for ever."""
    branches: tuple[Round, ...] = ()
    """For "no schedule does it": every round that can be played from where `rounds` end, and from there on."""
    closed: bool = False
    """Whether the branches cover every state they reach, which shows "never" rather than "not in time"."""
    trees: Mapping[str, Routing] = field(default_factory=dict[str, Routing])
    sets: Mapping[str, frozenset[Node]] = field(default_factory=dict[str, frozenset[Node]])

    def __bool__(self) -> bool:
        return self.holds

    def in_full(self) -> Finding:
        """With its evidence worked out now, if that was put off."""
        return self


_TRUE = Finding(True, "The conclusion is true of this case.")
_ASSUMED_AWAY = Finding(True, "The conclusion fails, but the network has a dispute wheel.")
_FALSE = Finding(False, "The conclusion is false of this case. To say why, return a sentence in place of False.")

Space: TypeAlias = Callable[[Network, Variant], Iterable[Case]]
"""The cases that a claim ranges over on one network."""


def every_start(network: Network, variant: Variant) -> Iterable[Case]:
    """One case for each routing graph that the variant allows as a start, the fewest arcs first."""
    starts: Iterable[Routing] = [{}] if variant.starts == "empty" else sorted(routings(network), key=len)
    return (Case(network, start, variant) for start in starts if variant.admits(network, start))


def no_premise(case: Case) -> bool:
    return True


def any_variant(variant: Variant) -> str | None:
    return None


class _Usual(int):
    """The default of `max_n`, told from the same number given on purpose."""


@dataclass(frozen=True, kw_only=True)
class Claim:
    """Every case that meets the premise meets the conclusion; or with `exists`, some case meets both."""

    id: str
    conclusion: Callable[[Case], bool | Finding | str]
    """True or False, a `Finding` with evidence, or a sentence that says why it is false."""
    premise: Callable[[Case], bool] = no_premise
    cases: Space = every_start
    variant: Variant = field(default_factory=Variant)
    exists: bool = False
    statement: str = ""
    place: str = ""
    """Where the paper says it, for display. A † after it tells the reader that `ours` is set."""
    ours: bool = False
    """Whether the statement is routeproof's own. If it is refuted, that is no error of the paper's."""
    min_n: int = 2
    max_n: int = _Usual(4)
    """How far a check goes unless told otherwise, or unless that would take too long."""
    symmetric: bool = False
    """Promises that renaming nodes never changes the outcome, so one network per isomorphism class is enough.
    A tie-break by name or position breaks the promise, which is why it is off unless asked for.
    It covers the code that the claim holds when it is made: a copy with other code of a user's loses it."""
    score: Callable[[Case], float] | None = None
    """For `--engine guided`: how close a case comes to being a witness, the higher the closer."""
    names: tuple[Node, ...] = ()
    """For a claim about particular nodes: their names, without the sink. This fixes n."""
    objection: Callable[[Variant], str | None] = any_variant
    """Why the claim has no meaning under a variant, or None if it has one."""
    expected: Literal["holds", "refuted", "witnessed"] = "holds"
    expected_at: int = 0
    """The fewest nodes of the expected witness. With `expected` it sets the exit code, and steers no search."""
    repair: str = ""
    """For a statement that is false as printed: the id of the claim that replaces it, or else a sentence."""
    source: str = ""
    """For a claim loaded from a user's file: its `file.py:name`."""
    _promised: tuple[object, ...] | None = field(default=None, repr=False, compare=False)

    def __post_init__(self) -> None:
        for name in ("conclusion", "premise", "cases"):
            if not callable(getattr(self, name)):
                raise InputError(f"claim {self.id}: {name} must be a function")
        theirs = self.users_code if self.symmetric else None
        if theirs and self._promised is not None and not {*map(id, theirs)} <= {*map(id, self._promised)}:
            object.__setattr__(self, "symmetric", False)
        object.__setattr__(self, "_promised", theirs if self.symmetric else None)

    @property
    def users_code(self) -> tuple[object, ...]:
        """The functions in the definition that are not routeproof's own."""
        return users_code((self.conclusion, self.premise, self.cases, self.variant))

    @property
    def assumes_last(self) -> bool:
        """Whether `--assume` is tested only where the conclusion fails: a wheel depends on paths that no run reads.

        That is never so for a user's code, which may rely on it, nor with a premise, which it might leave unmet.
        """
        wheels = (self.variant.policies, self.variant.assume) == ("paths", "no-dispute-wheel")
        return wheels and self.premise is no_premise and not self.exists and not self.users_code

    @property
    def states_its_reach(self) -> bool:
        return not isinstance(self.max_n, _Usual)

    def objection_to(self, variant: Variant) -> str | None:
        """Why the claim has no meaning under the variant: its own objection, or its scheduler's."""
        changing = (coordinate, fair_stabilise, stabilise_pairs, chosen_last)
        if variant.activation == "fixed" and any(
            part is each for part in parts_of(self.conclusion) for each in changing
        ):
            return (
                self.objection(variant)
                or "its scheduler makes a new permutation each round, which is not fixed activation"
            )
        return self.objection(variant)

    @property
    def definition(self) -> tuple[object, ...]:
        """All that a verdict depends on. An accelerator serves a definition, never an id."""
        return self.conclusion, self.premise, self.cases, self.variant, self.exists, self.min_n, self.names

    @property
    def within(self) -> int | None:
        """The number of rounds that the conclusion is about, where that is one number for every n."""
        rounds = getattr(self.conclusion, "within", None)
        return rounds if isinstance(rounds, int) else None

    def under(self, **changes: object) -> Claim:
        """The same claim with these fields of its variant changed. Refuses a variant that leaves it no meaning."""
        variant = replace(self.variant, **changes)
        if variant == self.variant:
            return self
        if reason := self.objection_to(variant):
            raise InputError(f"{self.id} has no meaning under this variant: {reason}")
        # Nothing is known about the changed claim, so it is expected to be true as stated.
        return replace(self, variant=variant, expected="witnessed" if self.exists else "holds", expected_at=0)

    def judge(self, case: Case) -> Finding | None:
        """The conclusion on this case, or None if the case does not meet the premise."""
        token = IN_FORCE.set(case.variant)
        try:
            # Whether a case counts never depends on which choices are followed.
            if self.premise is not no_premise and not self._truth("premise", self.premise(case.in_full())):
                return None
            assumes = case.variant.assume is not None
            if assumes and not self.assumes_last and not meets_assumption(case.network, case.variant):
                return None
            outcome = self.conclusion(case)
            if assumes and self.assumes_last and not outcome and not meets_assumption(case.network, case.variant):
                return _ASSUMED_AWAY
        finally:
            IN_FORCE.reset(token)
        if isinstance(outcome, Finding):
            return outcome.in_full() if self.is_witness(outcome) else outcome
        if isinstance(outcome, str) and outcome.strip():
            return Finding(False, outcome)
        return _TRUE if self._truth("conclusion", outcome) else _FALSE

    def is_witness(self, finding: Finding | None) -> bool:
        """Whether a case with this finding refutes the claim or, for an existence claim, bears it out."""
        return finding is not None and finding.holds == self.exists

    def _truth(self, part: str, value: object) -> bool:
        # A forgotten `return`, or a function returned uncalled, must not pass for a verdict.
        if not isinstance(value, bool | Finding) and type(value).__name__ not in ("bool", "bool_"):
            raise InputError(f"claim {self.id}: the {part} must return True or False, not {type(value).__name__}")
        return bool(value)
