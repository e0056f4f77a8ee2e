"""Facts, and the only ways to come by one: a solver closes its obligations, or a named step is trusted.

A fact holds the facts it uses, which existed before it, so no proof is circular and none can leave a lemma out.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

from .terms import Symbol, Term


class Trust(Enum):
    """Everything that a proof may take on trust. docs/proofs.md explains each."""

    NETWORK = "networks: rankings are strict orders of a node's neighbours, and every node has a path to the sink"
    PATHS = "paths: reaching a node is the least relation that is closed under following an arc (path induction)"
    FINITE = "finiteness: induction along a strict order of the nodes"
    PASSES = "passes: induction on the passes of Coordinate's outer loop"
    ROUNDS = "rounds: induction on the rounds"
    ANY_ROUND = "any round: what is shown of an arbitrary round, or call of a procedure, holds of the next"
    RESTART = "restart: a run reaches only starts, so orders that deliver from any start do so from any reachable state"
    COUNTING = "counting: the empty set has size 0, and a set with k more nodes than another is larger by k"
    COLOURING = "Coordinate: the description of its colouring"
    ORDER = "Coordinate's order: the description of its four parts"
    ACTIVATION = "Activate: the description of a round's activations and route verification"
    FORWARDING = "forwarding: an undelivered packet ends on the cycle or dead end that its arcs lead to"
    FIND_STABLE = "FindStable: the description of its loop"
    FAIR_STABILISE = "Fair-Stabilise: the description of its start, its order and its updates"


@dataclass(frozen=True, eq=False)
class Fact:
    """A statement that is true in every round. Make one with `lemma`, `trusted` or a schema from schemas.py."""

    name: str
    statement: Term
    goals: tuple[Term, ...]
    """What the solver must derive from the statements of `uses`."""
    uses: tuple[Fact, ...]
    trusts: Trust | None
    """What leads from the goals to the statement, unless the statement is itself the goal."""
    opens: tuple[Symbol, ...] = ()
    """The sealed definitions whose bodies the solver is given."""

    def __post_init__(self) -> None:
        if not isinstance(self.trusts, Trust) and self.statement not in self.goals:
            raise ValueError(f"{self.name!r} is neither an obligation nor a trusted step")

    @cached_property
    def next(self) -> Fact:
        """The same fact about the next round."""
        return Fact(f"{self.name}, a round later", self.statement.next, (), (self,), Trust.ANY_ROUND)

    def later(self, rounds: int) -> Fact:
        return self.next.later(rounds - 1) if rounds else self

    def proof(self) -> list[Fact]:
        """Every fact that this one rests on, each after those it uses, and this one last."""
        return list(self._unseen(set()))

    def trusted(self) -> tuple[str, ...]:
        used = {fact.trusts for fact in self.proof()}
        return tuple(step.value for step in Trust if step in used)

    def _unseen(self, seen: set[Fact]) -> Iterator[Fact]:
        if self not in seen:
            seen.add(self)
            for fact in self.uses:
                yield from fact._unseen(seen)
            yield self


def lemma(name: str, statement: Term, *uses: Fact, opens: tuple[Symbol, ...] = ()) -> Fact:
    """A statement that the solver must derive from these facts alone."""
    return Fact(name, statement, (statement,), uses, None, opens)


def trusted(step: Trust, name: str, statement: Term) -> Fact:
    """An axiom, or a line of a procedure's description. Tests evaluate each on the plain model."""
    return Fact(name, statement, (), (), step)
