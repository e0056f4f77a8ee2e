"""Who decides a network's open questions, and what a class of networks must provide for that."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property
from random import Random
from typing import Any, Literal, TypeAlias

from ...model import Chooser, InputError, Network, Node, Variant
from ...model.choices import Recording
from ...model.network import node_names
from .knowledge import Knowledge, Ranking

SINK = "r"

Heard: TypeAlias = tuple[int, object]
"""A slot, and an answer about it."""

Starts: TypeAlias = Literal["empty", "any", "trees", "spanning"]


class Stop(BaseException):
    """Ends a run. Not an `Exception`, so that a user's `except` is unlikely to swallow it; the run records it too."""


class Revealer(ABC):
    """What is known of one network, a slot for each ranking or list, and a way to decide the rest."""

    def __init__(self, known: Iterable[Knowledge]) -> None:
        self.known: list[Any] = list(known)
        self.heard: list[Heard] = []
        """The answers that the code has been given. The same code on the same network hears the same."""
        self.over = False

    @abstractmethod
    def decide(self, slot: int, question: int, answers: Sequence[int]) -> int:
        """One of two or more answers, each of which some network of the family gives."""

    def ask(self, slot: int, question: int, answers: Sequence[int]) -> int:
        if len(answers) == 1:
            answer = answers[0]
        elif self.over:
            raise InputError("the code kept an earlier case's network and read it again; no case may depend on another")
        else:
            answer = self.decide(slot, question, answers)
        self.known[slot] = self.known[slot].after(question, answer)
        self.heard.append((slot, answer))
        return answer

    def forget(self, since: int) -> None:
        """Take back what was heard on the way to an answer, since that depends on what was known already."""
        del self.heard[since:]

    def any_item(self, slot: int, names: Sequence[Node], choose: Chooser) -> int | None:
        """Let one of this revealer's own choosers take any ranked item, without revealing the others. Else None."""
        return None

    def is_own(self, choose: Chooser) -> bool:
        return isinstance(choose, Recording) and choose.choose is self


class AtRandom(Revealer):
    def __init__(self, known: Iterable[Knowledge], random: Random) -> None:
        super().__init__(known)
        self.random = random

    def decide(self, slot: int, question: int, answers: Sequence[int]) -> int:
        return self.random.choice(answers)


class Family(ABC):
    """All the networks on some nodes that a variant ranges over. The sink is number 0."""

    def __init__(self, n: int, variant: Variant, nodes: Sequence[Node] = ()) -> None:
        self.n, self.variant = n, variant
        self.nodes = tuple(nodes) or node_names(n)
        self.names = (SINK, *self.nodes)
        self.everyone = frozenset(self.names)
        self.number = {name: number for number, name in enumerate(self.names)}

    symmetric = True
    """Whether renaming the nodes of any network of the family gives another that behaves alike."""

    @cached_property
    def root(self) -> tuple[Knowledge, ...]:
        """`unknown`, kept with all that has been worked out from it."""
        return self.unknown()

    def size(self, network: Network) -> tuple[int, int]:
        """Of two witnesses on as many nodes, the smaller by this is the one to show."""
        return network.arcs, network.filter_entries

    def is_ranking(self, slot: int) -> bool:
        return isinstance(self.root[slot], Ranking)

    def may_move(self, known: Sequence[Any], node: int, hop: int) -> bool:
        """Whether the node may yet turn out to like something better than this hop."""
        return True

    @abstractmethod
    def census(self, starts: Starts) -> int:
        """The labelled networks, each once for each such start, by a formula that shares nothing with `count`."""

    @abstractmethod
    def unknown(self) -> tuple[Knowledge, ...]:
        """Nothing revealed."""

    @abstractmethod
    def network(self, revealer: Revealer) -> Network:
        """One that asks the revealer whatever it does not know."""

    @abstractmethod
    def with_arcs(self, known: Sequence[Any], arcs: Iterable[tuple[int, int]]) -> Iterable[tuple[Knowledge, ...]]:
        """Disjoint parts that make up the networks that agree with `known` and have these arcs."""

    @abstractmethod
    def count(self, known: Sequence[Any], *, times_starts: bool = False) -> int:
        """`scale` times the number of networks that agree, each once or once for each of its routing graphs."""

    scale = 1

    @abstractmethod
    def least_arcs(self, known: Sequence[Any]) -> int:
        """No network that agrees has a `size` that begins with less."""

    @abstractmethod
    def smallest(self, known: Sequence[Any]) -> Network:
        """The ordinary network that agrees with the fewest arcs, and then the fewest filter entries."""

    @abstractmethod
    def settled(self, revealer: Revealer) -> Network:
        """Reveal all that is left, and return the ordinary network."""
