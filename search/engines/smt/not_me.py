"""The questions behind the claims about Fair-Stabilise in properties/not_me.py.

A claim reads a run only through an `Outline` of each round. So it can be put to the rounds in full, or to any
outlines that obey the round lemma, which takes one round from any stage that meets the invariant.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

from ...solvers.cnf import FALSE, TRUE, Cnf, Lit
from .forests import Forest, some_spanning_tree
from .network import AnyNetwork
from .question import Question
from .relations import Nodes, Relation, are_equal, complement, difference, is_subset, some_nodes, union
from .rounds import Paths, forward, nobody_moves, one_packet_each
from .stabilise import Stage, fair_stabilise, numbered_for_find_stable
from .stability import is_skeleton, is_strongly_stable


@dataclass(frozen=True)
class Outline:
    """The end of a round, or the start."""

    held: Nodes
    opaque: Nodes
    intact: Lit = TRUE
    """Both parts of Lemma 14."""
    stabilised: Lit = FALSE
    delivered: Lit = FALSE


Conclusion: TypeAlias = Callable[[Cnf, Sequence[Outline]], Lit]
"""Reads the start and the rounds after it."""


def always_intact(cnf: Cnf, run: Sequence[Outline]) -> Lit:
    return cnf.all_of(outline.intact for outline in run[1:])


def grows(cnf: Cnf, run: Sequence[Outline], *, by: int, unless_filled: bool) -> Lit:
    """No node ever leaves 𝕆, so its growth is the number of new nodes."""
    rounds: list[Lit] = []
    for played, (before, after) in enumerate(pairwise(run)):
        new = cnf.count(difference(cnf, after.held, before.held), by)
        after_imperfect = cnf.any_of(before.opaque) if played else FALSE
        enough = cnf.if_else(after_imperfect, new[by], cnf.either(new[1], _full(cnf, before.held)))
        rounds.append(cnf.either(enough, _full(cnf, after.held)) if unless_filled else enough)
    return cnf.all_of(rounds)


def stabilises(cnf: Cnf, run: Sequence[Outline]) -> Lit:
    return cnf.any_of(outline.stabilised for outline in run[1:])


def seldom_imperfect(cnf: Cnf, run: Sequence[Outline], *, limit: Callable[[int], int]) -> Lit:
    n = len(run[0].held)
    return -cnf.k_or_more([cnf.any_of(outline.opaque) for outline in run[1:]], limit(n) + 1)


def delivers(cnf: Cnf, run: Sequence[Outline]) -> Lit:
    return cnf.any_of(outline.delivered for outline in run[1:])


def in_full(n: int, *, conclusion: Conclusion, rounds: Callable[[int], int], with_lemma: bool = False) -> Question:
    """Every round, from a real start. Only this can find a witness. The round lemma speeds it up."""
    network = AnyNetwork(n, "not-me")
    cnf = network.cnf
    start, leaves = numbered_for_find_stable(network)
    stage = Stage(start, some_spanning_tree(network), [FALSE] * n)
    run, packets = [Outline(stage.held, complement(start.members))], one_packet_each(network)
    for played in range(rounds(n)):
        stage, packets, outline = _play(stage, packets, None if played else leaves)
        if with_lemma:
            cnf.add(_invariant(stage))
            cnf.add(_lawful(cnf, run[-1], outline))
        run.append(outline)
    return Question(network=network, start=start.hop, witness=-conclusion(cnf, run))


def round_lemma(n: int) -> Question:
    """A round keeps the invariant and is `_lawful`, wherever the packets are. Every start meets the invariant."""
    network = AnyNetwork(n, "not-me")
    cnf = network.cnf
    tree, leaves = numbered_for_find_stable(network)
    stage = Stage(tree, some_spanning_tree(network), _without_sink(cnf, n))
    later, _, after = _play(stage, one_packet_each(network), leaves)
    lawful = _lawful(cnf, Outline(stage.held, complement(tree.members)), after)
    return Question(
        network=network,
        premise=_invariant(stage),
        witness=-cnf.both(_invariant(later), lawful),
        trees={"S": stage.spanning.hop, "T": tree.hop},
        sets={"held": stage.held},
    )


def by_round_lemma(n: int, *, conclusion: Conclusion, rounds: Callable[[int], int]) -> Question:
    """Outlines alone, of which nothing is known but `_lawful`. What is left to check is the counting."""
    network = AnyNetwork(n, "not-me")
    cnf = network.cnf
    run = [Outline([FALSE] * n, _without_sink(cnf, n))]
    for _ in range(rounds(n)):
        run.append(Outline(_without_sink(cnf, n), _without_sink(cnf, n), cnf.fresh(), cnf.fresh(), cnf.fresh()))
    premise = cnf.all_of(_lawful(cnf, *pair) for pair in pairwise(run))
    return Question(network=network, premise=premise, witness=-conclusion(cnf, run))


def _invariant(stage: Stage) -> Lit:
    """FindStable's precondition. With nothing held, it asks only that S spans."""
    spanning, clear = stage.spanning, Paths.verified(stage.routing).clear
    return spanning.cnf.both(
        spanning.spans,
        is_strongly_stable(spanning, stage.held),
        is_skeleton(spanning, stage.routing.hop, clear, stage.held),
    )


def _lawful(cnf: Cnf, before: Outline, after: Outline) -> Lit:
    """What the round lemma says of a round."""
    taken = union(cnf, before.held, before.opaque)
    imperfect = cnf.any_of(after.opaque)
    return cnf.both(
        after.intact,
        # 𝕆 gains the opaque nodes, and one more if there is one.
        is_subset(cnf, taken, after.held),
        cnf.either(_full(cnf, taken), -is_subset(cnf, after.held, taken)),
        # An imperfect round leaves an opaque node outside 𝕆, and three nodes that are opaque or in 𝕆.
        cnf.either(-imperfect, -is_subset(cnf, after.opaque, after.held)),
        cnf.either(-imperfect, cnf.k_or_more(union(cnf, after.opaque, after.held), 3)),
        cnf.either(imperfect, after.delivered),
        cnf.either(-_full(cnf, after.held), after.stabilised),
    )


def _play(stage: Stage, packets: Nodes, leaves: Relation | None) -> tuple[Stage, Nodes, Outline]:
    network, cnf = stage.spanning.network, stage.spanning.cnf
    stage, _ = fair_stabilise(stage, leaves)
    routing, spanning, held = stage.routing, stage.spanning, stage.held
    assert isinstance(routing, Forest)
    packets = forward(routing, packets)
    following = [are_equal(cnf, routing.hop[v], spanning.hop[v]) for v in network.everyone]
    outline = Outline(
        held,
        complement(routing.sink_component),
        intact=cnf.both(spanning.spans, is_strongly_stable(spanning, held), is_subset(cnf, held, following)),
        stabilised=cnf.both(routing.spans, nobody_moves(network, routing.hop, Paths.verified(routing))),
        delivered=-cnf.any_of(packets),
    )
    return stage, packets, outline


def _without_sink(cnf: Cnf, n: int) -> Nodes:
    return [FALSE, *some_nodes(cnf, n - 1)]


def _full(cnf: Cnf, held: Nodes) -> Lit:
    return cnf.all_of(held[1:])
