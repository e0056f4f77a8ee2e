"""A run's free choices, in a form that outlives a change to its network, and the judging of a case with them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from random import Random
from typing import NamedTuple, TypeVar

from ....model import Chooser
from ....properties import Case, Claim, Finding
from ...user_code.claims import judged
from ...witness.confirm import one_run_shows

T = TypeVar("T")


@dataclass(frozen=True)
class Script:
    """For each round, the options to take. Of those on offer, the earliest that is left is taken."""

    rounds: tuple[tuple[str, ...], ...]

    @classmethod
    def of(cls, rounds: Iterable[Iterable[str]]) -> Script:
        return cls(tuple(map(tuple, rounds)))

    def renamed(self, names: Mapping[str, str]) -> Script:
        return Script.of([names.get(name, name) for name in taken] for taken in self.rounds)

    def varied(self, random: Random) -> Script:
        """With one option of each round taken sooner or later."""
        rounds = [list(taken) for taken in self.rounds]
        for taken in filter(None, rounds):
            taken.insert(random.randrange(len(taken)), taken.pop(random.randrange(len(taken))))
        return Script.of(rounds)

    def __call__(self, procedure: Callable[[Chooser], T], rounds_played: int) -> Iterable[T]:
        left = list(self.rounds[min(rounds_played, len(self.rounds) - 1)]) if self.rounds else []

        def choose(options: Sequence[str]) -> int:
            name = next((name for name in left if name in options), None)
            if name is None:
                return 0
            left.remove(name)
            return options.index(name)

        return (procedure(choose),)


class Found(NamedTuple):
    """A witness on an ordinary network."""

    case: Case
    finding: Finding
    script: Script


def shown(claim: Claim, case: Case, script: Script) -> Found | None:
    """The case if it is a witness: by the script's one run where that is enough, and else by every run."""
    case = replace(case, freedom=script) if one_run_shows(claim.conclusion, claim.exists) else case.in_full()
    finding = judged(claim, case)
    return Found(case, finding, script) if finding is not None and claim.is_witness(finding) else None
