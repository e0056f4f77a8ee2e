"""What one round of Fair-Stabilise or Stabilise-in-Pairs does, from any stage that meets the invariant.

A claim reads a run only through an `Outline` of each round. So it can be put to any outlines that obey this lemma,
which is far quicker than playing every round.
"""

from __future__ import annotations

from ....model import Scheduler, stabilise_pairs
from ...solvers.cnf import FALSE, Cnf, Lit
from . import stabilise
from .conclusions import AboutRuns
from .forests import some_spanning_tree
from .moments import Moment, Outline
from .network import AnyNetwork
from .question import Question
from .relations import Nodes, difference, is_subset, some_nodes, union
from .rounds import Paths
from .stabilise import Stage, numbered_for_find_stable
from .stability import is_skeleton, is_strongly_stable


def round_lemma(n: int, scheduler: Scheduler) -> Question:
    """A round keeps the invariant and is `_lawful`, wherever the packets are. Every start meets the invariant."""
    network = AnyNetwork(n, "not-me")
    cnf = network.cnf
    tree, leaves = numbered_for_find_stable(network)
    stage = Stage(tree, some_spanning_tree(network), [FALSE, *some_nodes(cnf, n - 1)])
    later, _ = (stabilise.stabilise_pairs if scheduler is stabilise_pairs else stabilise.fair_stabilise)(stage, leaves)
    after = Moment(Moment(None, tree, stage=stage), later.routing, stage=later)
    return Question(
        network=network,
        premise=_invariant(stage),
        witness=-cnf.both(_invariant(later), _lawful(after, scheduler)),
        trees={"S": stage.spanning.hop, "T": tree.hop},
        sets={"held": stage.held},
    )


def by_round_lemma(n: int, about: AboutRuns) -> Question:
    """Outlines alone, of which nothing is known but `_lawful`. What is left to check is the counting."""
    network = AnyNetwork(n, "not-me")
    run = [Outline(network.cnf, n, None)]
    for _ in range(about.rounds(n)):
        run.append(Outline(network.cnf, n, run[-1]))
    premise = network.cnf.all_of(_lawful(after, about.scheduler) for after in run[1:])
    return Question(network=network, premise=premise, witness=about.decided_by(run))


def assume_round_lemma(after: Moment, scheduler: Scheduler) -> None:
    after.cnf.add(_invariant(after.stage))
    after.cnf.add(_lawful(after, scheduler))


def _invariant(stage: Stage) -> Lit:
    """FindStable's precondition. With nothing held, it asks only that S spans."""
    spanning, clear = stage.spanning, Paths.verified(stage.routing).clear
    return spanning.cnf.both(
        spanning.spans,
        is_strongly_stable(spanning, stage.held),
        is_skeleton(spanning, stage.routing.hop, clear, stage.held),
    )


def _lawful(after: Outline, scheduler: Scheduler) -> Lit:
    """What the round lemma says of a round."""
    cnf, before = after.cnf, after.before
    assert before is not None
    taken = union(cnf, before.held, before.opaque)
    return cnf.both(
        after.intact,
        # 𝕆 gains the opaque nodes, and as many more as the scheduler adds, if there are so many.
        is_subset(cnf, taken, after.held),
        cnf.either(after.filled, _gains(cnf, taken, after.held, 2 if scheduler is stabilise_pairs else 1)),
        # An imperfect round leaves an opaque node outside 𝕆, and three nodes that are opaque or in 𝕆.
        cnf.either(-after.imperfect, _gains(cnf, after.held, after.opaque, 1)),
        cnf.either(-after.imperfect, cnf.k_or_more(union(cnf, after.opaque, after.held), 3)),
        cnf.either(after.imperfect, cnf.both(after.delivered, -after.looped)),
        cnf.either(-after.filled, after.stabilised),
    )


def _gains(cnf: Cnf, old: Nodes, new: Nodes, least: int) -> Lit:
    return cnf.k_or_more(difference(cnf, new, old), least)
