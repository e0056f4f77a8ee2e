"""Runs that go wrong on purpose. A true claim never fails in a real run, so there any true formula agrees with it."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from random import Random
from typing import Any, Literal, TypeAlias, get_args

from ...model import Colouring, Node, Round, Routing, start_state
from ...model.stabilise import Memory
from ...properties import Case
from .cases import random_tree

Part: TypeAlias = Literal["cut", "arc", "packets", "held", "tree", "colour"]


class Spoiler:
    """Changes what the calls of one run returned. The run goes on from the changed state."""

    def __init__(self, case: Case, random: Random, bound: int | None, must_span: bool) -> None:
        """`bound` is the claim's number of rounds. Many runs fail for just that long, or one round less or more.

        With `must_span` a tree stands for a variable that ranges over spanning trees, so it may only become another.
        """
        self._case, self._network, self._random, self._must_span = case, case.network, random, must_span
        self._rounds: Mapping[Part, Collection[int]] = {}
        self._delivered_in: int | None = None
        if bound is not None and random.random() < 0.7:
            self._delivered_in = failing = bound + random.choice((-1, 0, 0, 1))
            cut = failing - random.randrange(2)  # the last of them may span, and only be unstable
            self._rounds = {"packets": range(failing), "cut": range(cut), "arc": range(cut, failing)}
        elif random.random() < 0.85:
            parts: list[Part] = random.sample(get_args(Part), random.randint(1, 3))
            self._rounds = {part: random.choices((0, 0, 1, random.randrange(case.network.n)), k=2) for part in parts}

    def spoil(self, result: Any, number: int) -> Any:
        """The result of the call with this number, or something like it."""
        if isinstance(result, Round):
            return self._round(result, {part for part, rounds in self._rounds.items() if number in rounds}, number)
        if not self._rounds or result is None:
            return result
        if isinstance(result, Colouring):
            flipped = self._flipped()
            return Colouring(result.red ^ flipped, result.blue ^ flipped)
        network, kept = self._network, self._case.trees["T"]
        if self._must_span or self._random.random() < 0.5:
            return random_tree(network, self._random, network.everyone, network.n, kept)
        return {**self._with_another_arc(result), **kept}

    def _round(self, played: Round, parts: set[Part], number: int) -> Round:
        routing, packets, sets, tree = played.after.routing, played.after.packets.nodes, dict(played.sets), played.tree
        if "arc" in parts:
            routing = self._with_another_arc(routing)
        if "cut" in parts:
            routing = {node: hop for cut in [self._node()] for node, hop in routing.items() if node != cut}
        if "packets" in parts or number == self._delivered_in:
            packets = [self._node()] if "packets" in parts else []
        if "colour" in parts and "red" in sets:
            flipped = self._flipped()
            sets |= {"red": sets["red"] ^ flipped, "blue": sets["blue"] ^ flipped}
        memory = played.after.memory
        if isinstance(memory, Memory) and tree is not None:
            if "held" in parts:
                old = played.before.memory.held if isinstance(played.before.memory, Memory) else frozenset[Node]()
                sets["held"] = old | {self._node() for _ in range(self._random.randrange(4))}
            memory = Memory(sets["held"], frozenset(tree.items()))
            tree = self._with_another_arc(tree) if "tree" in parts else tree
        after = replace(start_state(self._network, routing, packets=packets), memory=memory)
        return replace(played, after=after, sets=sets, tree=tree)

    def _with_another_arc(self, routing: Routing) -> Routing:
        rankings = self._network.rankings.items()
        others = [(node, hop) for node, ranking in rankings for hop in ranking if hop != routing.get(node)]
        return {**routing, **dict(self._random.sample(others, min(1, len(others))))}

    def _flipped(self) -> frozenset[Node]:
        """One node, or all but the sink, which leaves each first-class component but the sink's in one colour."""
        return frozenset(self._network.nodes if self._random.random() < 0.2 else [self._node()])

    def _node(self) -> Node:
        return self._random.choice(self._network.nodes)
