"""Which facts a goal needs. Z3 is lost among many facts, and quick with few, so small models pick the few.

A set of facts that leaves the goal false in some small model cannot prove it. A least set that does not often can.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice
from typing import NamedTuple

from ....model import Undecided
from ....properties.logic.facts import Fact, lemma
from ....properties.logic.terms import QUANTIFIERS, Symbol, Term
from ...solvers.calls import satisfiable
from .obligations import script
from .small_models import SmallModels


class Effort(NamedTuple):
    sizes: tuple[int, ...]
    horizon: int | None
    suggestions: int
    limit: int
    """Z3's resource units for each suggested set of facts."""


EFFORTS = (Effort((3, 5), 1, 2, 200_000), Effort((3, 5), 2, 3, 200_000), Effort((3, 4), None, 4, 400_000))

BUDGET = 4_000_000
"""What Z3 may spend in vain since its last success. It counts work, so the prover gives up alike on any machine."""


class Picker:
    def __init__(self) -> None:
        self._models = cache(SmallModels)
        self._tried: dict[tuple[str, int], bool] = {}
        self._left = BUDGET

    def __call__(self, goal: Term, own: Sequence[Fact], library: Sequence[Fact], effort: int) -> list[int] | None:
        """The positions, among the proof's own facts and then the library's, of some from which Z3 derives the goal."""
        sizes, horizon, tries, limit = EFFORTS[effort]
        suggested = _suggestions(goal, own, library, [self._models(size, horizon) for size in sizes])
        for facts in islice(suggested, tries if self._left > 0 else 0):
            if self._closes(goal, facts, limit):
                self._left = BUDGET
                return list(map([*own, *library].index, facts))
        return None

    def _closes(self, goal: Term, facts: Sequence[Fact], limit: int) -> bool:
        text = script("", goal, lemma("", goal, *facts))
        if (text, limit) not in self._tried:
            try:
                self._tried[text, limit] = not satisfiable(text, limit=limit)
            except Undecided:
                self._tried[text, limit] = False
                self._left -= limit
        return self._tried[text, limit]


def _suggestions(
    goal: Term, own: Sequence[Fact], library: Sequence[Fact], models: Sequence[SmallModels]
) -> Iterator[list[Fact]]:
    """A set may do in small models only because they are small, so others follow."""
    pool = [*own, *library]
    shelves = ([*own, *library[:length]] for length in (0, len(library) // 4, len(library) // 2, len(library)))
    needed = next((found for facts in shelves if (found := _fewest(goal, facts, models)) is not None), None)
    if needed is None:
        return
    yield needed
    yield _with_basics(goal, [*own, *needed], pool)
    yield _fewest(goal, [*own, *library[::-1]], models) or []
    while needed:
        without = ([fact for fact in pool if fact is not banned] for banned in reversed(needed))
        pool = next((facts for facts in without if _core(goal, facts, models) is not None), list[Fact]())
        needed = _fewest(goal, pool, models) or []
        yield needed


def _with_basics(goal: Term, needed: list[Fact], pool: Sequence[Fact]) -> list[Fact]:
    """With the simplest facts about the same symbols."""
    mentioned = {part for each in (goal, *(fact.statement for fact in needed)) for part in _symbols(each)}

    def is_basic(fact: Fact) -> bool:
        formula = fact.statement
        return (
            fact.source != "Paths"
            and len(formula.free()) <= 2
            and _is_flat(formula)
            and {*formula.symbols()} <= mentioned
        )

    return [fact for fact in pool if fact in needed or is_basic(fact)]


def _is_flat(term: Term) -> bool:
    return term.head not in QUANTIFIERS and all(map(_is_flat, term.args))


def _symbols(term: Term) -> Iterator[Symbol]:
    waiting = list(dict.fromkeys(term.symbols()))
    for symbol in waiting:
        waiting += (part for part in dict.fromkeys(symbol.parts()) if part not in waiting)
    return iter(waiting)


def _core(goal: Term, facts: Sequence[Fact], models: Sequence[SmallModels]) -> list[Fact] | None:
    used: set[Fact] = set()
    for each in models:
        if (core := each.core(goal, facts)) is None:
            return None
        used.update(core)
    return [fact for fact in facts if fact in used]


def _fewest(goal: Term, facts: Sequence[Fact], models: Sequence[SmallModels]) -> list[Fact] | None:
    """Enough facts, with none to spare. Later ones are dropped first."""
    needed = _core(goal, facts, models)
    if needed is None:
        return None
    for fact in needed[::-1]:
        fewer = _core(goal, [each for each in needed if each is not fact], models) if fact in needed else None
        needed = needed if fewer is None else fewer
    return needed
