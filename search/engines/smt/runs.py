"""Runs from one unknown network and start: those of a built-in scheduler, and those in known orders."""

from __future__ import annotations

from collections.abc import Sequence

from .... import model
from ....model import Node, Scheduler, Variant
from ....model.rounds import Order, nodes_of
from ....model.variant import ALL_FILTERS, Support
from ...solvers.cnf import FALSE
from .coordinate import colour, coordination_order, first_class_network
from .forests import SinkTree, some_spanning_tree
from .moments import Moment
from .network import AnyNetwork
from .relations import Relation, known_order, some_order, some_order_with_ties
from .rounds import activations
from .stabilise import Stage, fair_stabilise, numbered_for_find_stable, stabilise_pairs

SUPPORT: Support = {
    "filters": ALL_FILTERS,
    "verify": int,
    "starts": ("empty", "spanning"),
    "validity": ("printed",),
    "activation": ("fixed", "simultaneous"),
}
"""In each of these a round forgets the arcs outside the sink component, so a start can be a tree."""

STABILISERS = (model.fair_stabilise, model.stabilise_pairs)
SCHEDULERS = (model.any_order, model.coordinate, *STABILISERS)


class Runs:
    def __init__(
        self,
        n: int,
        variant: Variant,
        scheduler: Scheduler = model.any_order,
        *,
        names: Sequence[Node] = (),
        numbered: bool = True,
    ) -> None:
        """Unless told not to, it keeps one numbering of each case: the one that suits the scheduler."""
        self.network = network = AnyNetwork(n, variant.filters, names, as_printed=variant.validity == "printed")
        self.variant, self.scheduler = variant, scheduler
        self._leaves: Relation | None = None
        self._repeated: Relation | None = None
        stage = None
        if scheduler in STABILISERS:
            self.start, self._leaves = numbered_for_find_stable(network)
            stage = Stage(self.start, some_spanning_tree(network), [FALSE] * n)
        else:
            self.start = SinkTree(some_spanning_tree(network, numbered=numbered and scheduler is model.any_order))
        self._first_class = first_class_network(network, numbered=numbered) if scheduler is model.coordinate else None
        for member in self.start.members[1:] if variant.starts != "any" else ():
            network.cnf.add(member if variant.starts == "spanning" else -member)
        self._known: dict[tuple[Order, ...], Moment] = {(): Moment(None, self.start, stage=stage)}

    def any_run(self, rounds: int) -> list[Moment]:
        """The start and the end of each round, the scheduler's free choices being unknowns. Ask for one only."""
        run = [self._known[()]]
        for _ in range(rounds):
            run.append(self._scheduled(run[-1]))
        return run

    def known(self, orders: Sequence[Order]) -> list[Moment]:
        """The same for the run in these orders. Runs that begin alike share their rounds."""
        prefixes = [tuple(orders[:length]) for length in range(len(orders) + 1)]
        for prefix in prefixes:
            if prefix not in self._known:
                steps = {node: at for at, step in enumerate(prefix[-1]) for node in nodes_of(step)}
                before = known_order(self.network.n, map(self.network.names.index, steps), steps=steps.values())
                self._known[prefix] = self._played(self._known[prefix[:-1]], before)
        return [self._known[prefix] for prefix in prefixes]

    def _scheduled(self, now: Moment) -> Moment:
        if self.scheduler in STABILISERS:
            play = fair_stabilise if self.scheduler is model.fair_stabilise else stabilise_pairs
            stage, _ = play(now.stage, None if now.number else self._leaves, verified=self._verifies(now))
            return Moment(now, stage.routing, stage.stale, stage)
        if self._first_class is None:
            return self._played(now, self._any_order())
        colouring = colour(self._first_class, now.clear)
        before, ordered = coordination_order(colouring)
        after = self._played(now, before)
        after.red, after.stuck = colouring.red, -ordered
        return after

    def _any_order(self) -> Relation:
        network = self.network
        if self.variant.activation == "simultaneous":
            return some_order_with_ties(network.cnf, network.n)
        if self._repeated is None or self.variant.activation != "fixed":
            self._repeated = some_order(network.cnf, network.n, network.nodes)
        return self._repeated

    def _played(self, now: Moment, before: Relation) -> Moment:
        routing, believed = activations(self.network, now.believed, before)
        return Moment(now, routing, None if self._verifies(now) else believed)

    def _verifies(self, now: Moment) -> bool:
        """Whether route verification closes the round that begins now."""
        return self.variant.verify > 0 and (now.number + 1) % self.variant.verify == 0
