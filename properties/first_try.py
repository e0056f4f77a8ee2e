"""A schedule that `Can` tries before it tries them all. Most cases need no other, and it reads little of a network."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import fields
from functools import cached_property
from typing import Any

from ..model import Node, State, activate, best_valid_choice
from ..model.schedulers import play_order
from .claim import Case, Finding
from .goals import Goal

MOST_ROUNDS = 3


def first_try_succeeds(case: Case, goal: Goal, state: State, limit: int | None) -> bool:
    for _ in range(MOST_ROUNDS if limit is None else min(limit, MOST_ROUNDS)):
        state = play_order(case.network, state, _outwards(case, state), case.variant).after
        if goal.met(case, state):
            return True
    return False


def _outwards(case: Case, state: State) -> list[Node]:
    """The clear nodes from the sink outwards, then the others; but a node with no valid choice waits for one."""
    network, variant, paths = case.network, case.variant, dict(state.paths)
    left = sorted(network.nodes, key=lambda node: paths[node].length if node in paths else network.n + 1)
    order: list[Node] = []
    while len(left) > 1:
        node = next((node for node in left if best_valid_choice(network, paths, node, variant)), left[0])
        activate(network, {}, paths, (node,), variant)
        left.remove(node)
        order.append(node)
    return order + left


class Deferred(Finding):
    """A finding whose truth is known. Its evidence is that of the full search, which is made only if it is read."""

    _search: Callable[[], Finding]

    def __new__(cls, *values: Any, **named: Any) -> Any:
        return Finding(*values, **named)  # `dataclasses.replace` comes this way

    @staticmethod
    def of(holds: bool, search: Callable[[], Finding]) -> Finding:
        finding = object.__new__(Deferred)
        vars(finding).update(holds=holds, _search=search)
        return finding

    @cached_property
    def _found(self) -> Finding:
        return self._search()

    def in_full(self) -> Finding:
        return self._found

    def __eq__(self, other: object) -> bool:
        return self._found == (other.in_full() if isinstance(other, Finding) else other)

    def __reduce__(self) -> Any:
        return Finding, tuple(getattr(self, field.name) for field in fields(self))


for _field in fields(Finding)[1:]:
    setattr(Deferred, _field.name, property(lambda self, name=_field.name: getattr(self.in_full(), name)))
