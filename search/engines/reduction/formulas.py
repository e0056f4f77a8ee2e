"""The formulas on which Section 3 is checked: all the small ones, and random larger ones."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations_with_replacement, permutations, product
from random import Random

from ....model.reduction import Formula


def small_formulas(variables: int, clauses: int, *, symmetry: bool = True) -> Iterator[Formula]:
    """Every formula with at most this many of each, the smallest networks first. Variables may go unused.

    With `symmetry`, one stands for all that differ in the names and signs of variables, the order of clauses and
    the order within a clause.
    """
    sizes = product(range(1, variables + 1), range(1, clauses + 1))
    for n, m in sorted(sizes, key=lambda size: 4 * size[0] + 5 * size[1]):
        if symmetry:
            yield from _one_of_each_class(n, m)
        else:
            yield from (Formula(n, chosen) for chosen in product(product(_literals(n), repeat=3), repeat=m))


def random_formula(random: Random, variables: int) -> Formula:
    """Three distinct variables to a clause, and so many clauses that both answers are common."""
    clauses = (
        tuple(random.choice((i, -i)) for i in random.sample(range(1, variables + 1), 3))
        for _ in range(random.randint(4 * variables, 7 * variables))
    )
    return Formula(variables, tuple(clauses))


def _literals(variables: int) -> list[int]:
    return [literal for i in range(1, variables + 1) for literal in (i, -i)]


def _one_of_each_class(variables: int, count: int) -> Iterator[Formula]:
    """A formula is a sorted tuple of clause numbers. The first of a class to come up strikes out the others."""
    clauses = list(combinations_with_replacement(_literals(variables), 3))
    number = {tuple(sorted(clause)): position for position, clause in enumerate(clauses)}
    renumberings = [
        [number[tuple(sorted(renamed[literal] for literal in clause))] for clause in clauses]
        for renamed in _renamings(variables)
    ]
    seen: set[tuple[int, ...]] = set()
    for chosen in combinations_with_replacement(range(len(clauses)), count):
        if chosen not in seen:
            seen.update(tuple(sorted(new[old] for old in chosen)) for new in renumberings)
            yield Formula(variables, tuple(clauses[position] for position in chosen))


def _renamings(variables: int) -> Iterator[dict[int, int]]:
    """Every way to permute the variables and negate some of them, as a map of literals."""
    for names in permutations(range(1, variables + 1)):
        for images in product(*((name, -name) for name in names)):
            yield {sign * old: sign * new for old, new in enumerate(images, start=1) for sign in (1, -1)}
