"""How much an audit tries, and what it reports. Counts set its length, never the clock, so it can be repeated."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import contextmanager
from dataclasses import dataclass

from ...model import Undecided
from ...properties import Case
from ..user_code.claims import instance_line


@dataclass(frozen=True)
class Plan:
    every_case_to: int
    most_cases: int
    """A size with more cases than this is sampled instead."""
    largest: int
    runs: int
    """Seeded runs of a predicate, at each size. Other counts are multiples of it."""
    guided_runs: int
    seed: int = 0


USUAL = Plan(every_case_to=3, most_cases=3_000, largest=16, runs=6, guided_runs=60)
DEEP = Plan(every_case_to=4, most_cases=30_000, largest=24, runs=30, guided_runs=1_000)


class Disagreement(Undecided):
    """The evidence is not about the code in `model/`. That refutes nothing, and leaves nothing shown."""

    @classmethod
    def on(cls, case: Case | None, what: str) -> Disagreement:
        return cls(f"{what}, on {instance_line(case)}" if case else f"{what}, in a guided run")


@contextmanager
def running(case: Case | None) -> Generator[None]:
    """Code that fails on a case is not the code that the evidence is about."""
    try:
        yield
    except (Undecided, MemoryError):
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {error}".removesuffix(": ")
        raise Disagreement.on(case, f"the plain model fails with {cause}") from None
