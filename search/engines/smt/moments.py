"""The end of a round as goals and faults see it, and the built-in goals and faults as gates over it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import TypeAlias

from ....properties import DELIVERY, EQUILIBRIUM, STABLE_SPANNING_TREE, anything_goes, not_me, pairs
from ....properties.searchable import loop
from ...solvers.cnf import FALSE, Cnf, Lit
from .forests import Forest, SinkTree
from .relations import Nodes, are_equal, complement, difference, is_subset, some_nodes
from .rounds import Paths, believes_the_truth, forward, nobody_moves, one_packet_each
from .stabilise import Stage
from .stability import is_strongly_stable


class Outline:
    """The end of a round, or the start, of which nothing is known. A lemma can then say what it likes of it."""

    def __init__(self, cnf: Cnf, n: int, before: Outline | None) -> None:
        self.cnf, self.n, self.before = cnf, n, before

    @cached_property
    def opaque(self) -> Nodes:
        """The nodes outside the sink component."""
        return self._some_nodes()

    @cached_property
    def clear(self) -> Nodes:
        """The nodes that believe they have a path."""
        return complement(self._some_nodes())

    @cached_property
    def packets(self) -> Nodes:
        return self._some_nodes()

    @cached_property
    def held(self) -> Nodes:
        return self._some_nodes() if self.before else [FALSE] * self.n

    @cached_property
    def red(self) -> Nodes:
        return complement(self._some_nodes())

    @cached_property
    def intact(self) -> Lit:
        """Both parts of Lemma 14."""
        return self.cnf.fresh()

    @cached_property
    def settled(self) -> Lit:
        return self.cnf.fresh()

    @cached_property
    def looped(self) -> Lit:
        return self.cnf.fresh()

    @property
    def imperfect(self) -> Lit:
        return self.cnf.any_of(self.opaque)

    @property
    def delivered(self) -> Lit:
        return -self.cnf.any_of(self.packets)

    @property
    def stabilised(self) -> Lit:
        return self.cnf.both(-self.imperfect, self.settled)

    @property
    def filled(self) -> Lit:
        """𝕆 holds all nodes but the sink."""
        return self.cnf.all_of(self.held[1:])

    def _some_nodes(self) -> Nodes:
        return [FALSE, *some_nodes(self.cnf, self.n - 1)]


class Moment(Outline):
    """The end of a round that was played, or the start. Only what is read gets clauses."""

    def __init__(
        self, before: Moment | None, routing: Forest | SinkTree, stale: Paths | None = None, stage: Stage | None = None
    ) -> None:
        self.network = (routing.whole if isinstance(routing, SinkTree) else routing).network
        super().__init__(self.network.cnf, self.network.n, before)
        self.number: int = before.number + 1 if before else 0
        self.routing, self._stage = routing, stage
        self.believed = stale or Paths.verified(routing)
        self.opaque, self.clear = complement(Paths.verified(routing).clear), self.believed.clear
        self.stuck: Lit = FALSE
        """The scheduler had no order for this round."""
        if stage is not None:
            self.held = stage.held

    @property
    def stage(self) -> Stage:
        assert self._stage is not None
        return self._stage

    @property
    def _forest(self) -> Forest:
        assert isinstance(self.routing, Forest)
        return self.routing

    @cached_property
    def packets(self) -> Nodes:
        return forward(self._forest, self.before.packets) if self.before else one_packet_each(self.network)

    @cached_property
    def intact(self) -> Lit:
        cnf, spanning = self.cnf, self.stage.spanning
        following = [are_equal(cnf, *arcs) for arcs in zip(self.routing.hop, spanning.hop, strict=True)]
        return cnf.both(spanning.spans, is_strongly_stable(spanning, self.held), is_subset(cnf, self.held, following))

    @cached_property
    def settled(self) -> Lit:
        at_rest = nobody_moves(self.network, self.routing.hop, Paths.verified(self.routing))
        return self.cnf.both(at_rest, believes_the_truth(self._forest, self.believed))

    @cached_property
    def looped(self) -> Lit:
        """A root has an arc only if that was cut from a cycle."""
        ends = zip(self._forest.root, self.routing.hop, strict=True)
        return self.cnf.any_of(self.cnf.both(root, self.cnf.any_of(arcs)) for root, arcs in ends)


Test: TypeAlias = Callable[[Outline], Lit]
"""Whether a round that ends so meets a goal, or has a fault."""


def _grows_too_little(after: Outline, *, spurt: int, step: int, unless_filled: bool) -> Lit:
    """No node ever leaves 𝕆, so its growth is the number of new nodes."""
    cnf, before = after.cnf, after.before
    assert before is not None
    new = cnf.count(difference(cnf, after.held, before.held), max(spurt, step))
    after_imperfect = before.imperfect if before.before else FALSE
    enough = cnf.if_else(after_imperfect, new[spurt], cnf.either(new[step], before.filled))
    return -cnf.either(enough, after.filled if unless_filled else FALSE)


def _leaves_the_clear_set(after: Outline) -> Lit:
    assert after.before is not None
    return -is_subset(after.cnf, after.packets, after.before.clear)


Tests: TypeAlias = Sequence[tuple[object, Test]]
"""Parts of the plain model, each with its gate. A user's part need not be hashable, so this is no mapping."""

GOALS: Tests = (
    (DELIVERY, lambda after: after.delivered),
    (EQUILIBRIUM, lambda after: after.settled),
    (STABLE_SPANNING_TREE, lambda after: after.stabilised),
)

FAULTS: Tests = (
    (not_me.imperfect, lambda after: after.imperfect),
    (loop, lambda after: after.looped),
    (anything_goes.packet_outside_clear_set, _leaves_the_clear_set),
)

FAULTS_OF_COLOURS: Tests = (
    (anything_goes.wrong_sink_component, lambda after: -are_equal(after.cnf, complement(after.opaque), after.red)),
)

FAULTS_OF_HELD: Tests = (
    (not_me.broken_invariant, lambda after: -after.intact),
    (not_me.too_little_growth, partial(_grows_too_little, spurt=3, step=1, unless_filled=False)),
    (not_me.too_little_growth_with_room, partial(_grows_too_little, spurt=3, step=1, unless_filled=True)),
    (not_me.growth_below_two, partial(_grows_too_little, spurt=2, step=1, unless_filled=True)),
    (pairs.growth_below_pairs, partial(_grows_too_little, spurt=3, step=2, unless_filled=True)),
)
