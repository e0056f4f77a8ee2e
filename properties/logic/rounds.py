"""One round in a statement: the states before and after it, and its order."""

from __future__ import annotations

from collections.abc import Callable

from ...model import InputError, Scheduler, any_order, coordinate, fair_stabilise, stabilise_pairs
from .language import Formula, Node, Nodes, RoutingGraph, SpanningTree, checked, forall, implies, kind_of, sink
from .syntax import Expr, variable
from .vocabulary import strongly_stable

SCHEDULERS: tuple[Scheduler, ...] = (any_order, coordinate, fair_stabilise, stabilise_pairs)
WITH_MEMORY: tuple[Scheduler, ...] = (fair_stabilise, stabilise_pairs)

# The keys of a round's parts, which no parameter can have. Those of the state after it end in a prime.
ROUTING, PACKETS, HELD, TREE = ".routing", ".packets", ".held", ".tree"
ORDER, RED = ".order", ".red"
PLAYED = (ROUTING + "′", PACKETS + "′", HELD + "′", TREE + "′", ORDER, RED)
"""What only playing the round decides."""


class State:
    """The network between two rounds, with every route verified."""

    def __init__(self, scheduler: Scheduler, prime: str) -> None:
        self._scheduler, self._prime = scheduler, prime

    @property
    def routing(self) -> RoutingGraph:
        return RoutingGraph(self._part(ROUTING, "routing"))

    @property
    def clear(self) -> Nodes:
        return self.routing.clear

    @property
    def packets(self) -> Nodes:
        """The nodes where an undelivered packet may be."""
        return Nodes(self._part(PACKETS, "packets"))

    @property
    def held(self) -> Nodes:
        """Fair-Stabilise's 𝕆."""
        _only_under(self._scheduler, WITH_MEMORY, "held")
        return Nodes(self._part(HELD, "𝕆"))

    @property
    def tree(self) -> SpanningTree:
        """Fair-Stabilise's spanning tree S."""
        _only_under(self._scheduler, WITH_MEMORY, "tree")
        return SpanningTree(self._part(TREE, "S"))

    def _part(self, key: str, label: str) -> Expr:
        return variable(key + self._prime, label + self._prime)


class Round:
    """Any round that the statement's scheduler can play, from any state. A prime marks what holds after it."""

    def __init__(self, scheduler: Scheduler) -> None:
        self._scheduler = scheduler
        self.before, self.after = State(scheduler, ""), State(scheduler, "′")

    def earlier(self, one: Node, other: Node) -> Formula:
        """Both nodes are activated, and the first sooner. The sink never is."""
        return Formula(
            Expr("earlier", (variable(ORDER), checked(one, Node, "earlier"), checked(other, Node, "earlier")))
        )

    def keeps(self, invariant: Callable[[State], Formula]) -> Formula:
        """If the invariant is true of the state before the round, it is true of the state after."""
        if not callable(invariant):
            raise InputError(f"keeps needs a function, as in keeps(lambda state: …), not {kind_of(invariant)}")
        return implies(*(Formula(checked(invariant(state), Formula, "keeps")) for state in (self.before, self.after)))

    @property
    def red(self) -> Nodes:
        """Coordinate's R."""
        _only_under(self._scheduler, (coordinate,), "red")
        return Nodes(variable(RED, "R"))

    @property
    def blue(self) -> Nodes:
        return ~self.red


def lemma_14(state: State) -> Formula:
    """What Fair-Stabilise has before every round. Its rounds are played from the states that meet this."""
    follow_tree = forall(lambda v: state.routing(v) == state.tree(v), among=state.held)
    return strongly_stable(state.tree, state.held) & follow_tree & ~state.held(sink)


def _only_under(scheduler: Scheduler, having: tuple[Scheduler, ...], part: str) -> None:
    if scheduler not in having:
        raise InputError(f"only a round of {having[0].__name__} has `{part}`: pass scheduler={having[0].__name__}")
