"""One run in which a policy decides everything: the start, the network's answers and the scheduler's choices."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from random import Random
from typing import Any, TypeVar

from ....model import Chooser, Network, Node, Round
from ....properties import Case, Claim
from ....properties.logic import RoutingGraph, SpanningTree, Tree
from ....properties.logic.claims import Cases
from ....properties.logic.rounds import PACKETS
from ....properties.logic.statements import Statement
from ...revealing.families import starts_of
from ...revealing.knowledge import NONE, members
from ...revealing.reach import reaching
from ...revealing.revealer import Family, Revealer
from ...user_code.claims import cases_of
from .policy import Move, Policy

T = TypeVar("T")

MOST_LISTED = 2000
"""Of the cases that a claim lists itself, only so many on each network are tried."""
_GRAPHS: Mapping[type, str] = {RoutingGraph: "any", Tree: "trees", SpanningTree: "spanning"}


class Rollout(Revealer):
    """Also the chooser of each round, of which there is one outcome."""

    def __init__(self, family: Family, policy: Policy, random: Random) -> None:
        super().__init__(family.root)
        self.family, self.policy, self.random = family, policy, random
        self.moves: list[Move] = []
        self.rounds: list[tuple[Round, list[Any]]] = []
        """Each with what was known at its end."""
        self.script: list[list[str]] = []
        """For each round, every option that was taken."""
        self.moves_before: list[int] = []
        """For each round, how many moves came before it."""
        self.position = 0
        """Of the case, among those that the claim lists."""
        self._times = Counter[str]()

    def case(self, claim: Claim, *, whole: bool) -> Case | None:
        """If `whole`, on an ordinary network that is revealed first."""
        if isinstance(claim.cases, Cases):
            return self._stated(claim, claim.cases.statement, whole=whole)
        starts = starts_of(claim)
        start = {} if starts in ("empty", "listed") else self._start(starts)
        network = self.family.settled(self) if whole else self.family.network(self)
        if starts != "listed":
            return Case(network, start, claim.variant, freedom=self._freedom)
        cases = list(islice(cases_of(claim, network), MOST_LISTED))
        self.position = self._move("case", range(len(cases))) if cases else 0
        return replace(cases[self.position], freedom=self._freedom) if cases else None

    def ordinary(self, claim: Claim, case: Case) -> Case:
        """The same case, on the smallest ordinary network that gives this run."""
        network: Network = self.family.smallest(self.known)
        if starts_of(claim) == "listed" and not isinstance(claim.cases, Cases):
            return next(islice(cases_of(claim, network), self.position, None), Case(network, variant=claim.variant))
        return Case(network, case.start, claim.variant, case.trees, case.sets)

    def decide(self, slot: int, question: int, answers: Sequence[int]) -> int:
        # A yes or a no means something only beside its question. The best of several means much the same in any.
        return answers[self._move(slot if self.family.is_ranking(slot) else (slot, question), answers)]

    def __call__(self, options: Sequence[str]) -> int:
        """A procedure may order the same nodes twice in a round, and each time is learnt on its own."""
        position = 0
        if len(options) > 1:
            position = self._move(("round", len(self.script)), [(name, self._times[name]) for name in options])
        self._times[options[position]] += 1
        self.script[-1].append(options[position])
        return position

    def any_item(self, slot: int, names: Sequence[Node], choose: Chooser) -> int | None:
        if not self.is_own(choose):
            return None
        items = [item for item in range(len(names)) if self.known[slot].answers(1 << item) != (NONE,)]
        item = items[self._move(("any", slot), items)]
        self.known[slot] = self.known[slot].after(1 << item, item)
        self.script[-1].append(names[item])
        return item

    def _move(self, subject: Hashable, options: Sequence[Hashable]) -> int:
        if len(options) == 1:
            return 0
        move = self.policy.move(subject, options, self.random)
        self.moves.append(move)
        return move.taken

    def _freedom(self, procedure: Callable[[Chooser], T], rounds_played: int) -> Iterable[T]:
        self.script.append([])
        self.moves_before.append(len(self.moves))
        self._times.clear()
        played = procedure(self)
        if isinstance(played, Round):
            self.rounds.append((played, self.known[:]))
        return (played,)

    def _stated(self, claim: Claim, statement: Statement, *, whole: bool) -> Case:
        """The trees and sets of a statement are moves too, since there are too many to list. The sink has no packet."""
        start, stored = self._start("any") if statement.scheduler else {}, statement.stored.items()
        trees = {name: self._start(_GRAPHS[part.kind], name) for name, part in stored if part.kind in _GRAPHS}
        sets = {
            name: frozenset(
                node for node in self.family.names[part.key == PACKETS :] if self._move(("in", name, node), range(2))
            )
            for name, part in stored
            if name not in trees
        }
        network = self.family.settled(self) if whole else self.family.network(self)
        return Case(network, start, claim.variant, trees, sets, freedom=self._freedom)

    def _start(self, starts: str, name: str = "start") -> dict[Node, Node]:
        """A node that takes itself has no arc."""
        n, names = self.family.n, self.family.names
        hops = [0, *(self._move((name, node), range(n)) for node in range(1, n))]
        clear = reaching([1 << hop for hop in hops])
        while starts == "spanning" and (opaque := ~clear & ((1 << n) - 1)):
            node, parents = members(opaque)[0], members(clear)
            hops[node] = parents[self._move((name, node), parents)]
            clear = reaching([1 << hop for hop in hops])
        start: dict[Node, Node] = {}
        for node, hop in enumerate(hops):
            wanted = node != hop and (starts == "any" or clear >> node & 1)
            if parts := list(self.family.with_arcs(self.known, [(node, hop)])) if wanted else []:
                self.known[:] = parts[self._move(("arc", node, hop), range(len(parts)))]
                start[names[node]] = names[hop]
        return start
