"""What the invariant says of a run: the held nodes close no cycle, and once all are held the network is stable."""

from __future__ import annotations

from ..logic.facts import Fact, lemma
from ..logic.graphs import is_best, n, sink
from ..logic.schemas import along_paths, along_rounds, empty_is_zero, larger_by, one_more_round, rounds_played
from ..logic.terms import (
    TRUE,
    Term,
    define,
    differ,
    exists,
    forall,
    if_else,
    iff,
    implies,
    number,
    same,
    size,
    u,
    v,
    w,
    x,
)
from .activation import T, after, imperfect_rounds, in_T, packet, tally, undelivered_packets
from .find_stable import sink_is_in_T
from .holding import begins, invariant, outward, sealed_invariant, sink_stays_put
from .skeleton import held
from .stability import S, only_descendants

held_count = size(held)
outward_count = size(outward)
nobody = size(define("nobody", [v], ~TRUE))
all_held = define("all-held", [], forall([v], same(v, sink) | held(v)))()

none_held_at_first = lemma(
    "no node is held at first",
    implies(same(rounds_played, 0), same(held_count(), 0)),
    *(begins, empty_is_zero(held_count)),
)
held_are_outward = lemma(
    "BFS takes at least the held nodes", held_count() <= outward_count(), larger_by(0, held_count, outward_count)
)
sink_counts = lemma(
    "BFS takes fewer than n nodes",
    (number(0) <= outward_count()) & implies(invariant, outward_count() + 1 <= n()),
    *(sink_stays_put, larger_by(1, outward_count, n), empty_is_zero(nobody), larger_by(0, nobody, outward_count)),
)
two_are_not_held = lemma(
    "unless all are held, the sink and another node are not",
    implies(invariant, all_held | (held_count() + 2 <= n())),
    *(sink_stays_put, larger_by(2, held_count, n)),
)

# If the routing graph does not span, some opaque node is not held, since the held nodes follow a tree.

held_follow_tree = lemma(
    "the held nodes follow S, which is a spanning tree",
    implies(invariant, S.is_spanning_tree & implies(held(v), same(T(v), S(v)))),
    opens=(sealed_invariant,),
)
held_arrive = along_paths(
    "if every opaque node is held, every node leads to the sink",
    S.leads,
    implies(invariant & forall([x], in_T(x) | held(x)), in_T(u)),
    *(held_follow_tree, T.unfolds),
    to=sink,
)
someone_is_loose = lemma(
    "if the routing graph does not span, some opaque node is not held",
    implies(invariant, T.spans | exists([v], ~in_T(v) & ~held(v))),
    *(held_arrive, held_follow_tree),
)
opaque_node_counts = lemma(
    "if the routing graph does not span, BFS takes more than the held nodes",
    implies(invariant & ~T.spans, ~all_held & (held_count() + 1 <= outward_count())),
    *(someone_is_loose, sink_is_in_T, larger_by(1, held_count, outward_count)),
)

# Once all nodes are held the routing graph is S, which is stable.

routing_is_S = lemma(
    "once all are held, the routing graph is S",
    implies(invariant & all_held, same(T(v), S(v))),
    *(held_follow_tree, sink_stays_put, S.acyclic),
)
same_paths = along_paths(
    "once all are held, paths of S are paths of the routing graph",
    S.leads,
    implies(invariant & all_held, T.leads(u, v)),
    *(routing_is_S, T.unfolds),
)
then_spans = lemma(
    "once all are held, the routing graph is a spanning tree",
    implies(invariant & all_held, T.is_spanning_tree),
    *(same_paths, held_follow_tree, routing_is_S),
)
then_parent_is_valid = lemma(
    "once all are held, every node has an arc, to a node that is not below it",
    implies(invariant & all_held & differ(v, sink), differ(T(v), v) & ~T.loops(v)),
    *(then_spans, T.acyclic, T.reflexive),
)
is_stable_tree = T.spans & forall([v], implies(differ(v, sink), is_best(v, T(v), in_T(w) & ~T.leads(w, v))))
"""Under verified paths, each node's arc is its best valid choice."""
then_stable = lemma(
    "once all are held, the routing graph is a stable spanning tree",
    implies(invariant & all_held, is_stable_tree),
    *(then_spans, then_parent_is_valid, routing_is_S, same_paths, only_descendants(S, held)),
    opens=(sealed_invariant,),
)

all_imperfect = along_rounds(
    "a packet is undelivered only if every round so far was imperfect",
    (number(0) <= rounds_played) & implies(packet(v), same(imperfect_rounds, rounds_played)),
    *(tally, one_more_round, undelivered_packets),
)

# The theorems, for a scheduler that `always` has the invariant.

this_round = rounds_played + 1


def grows(step: int) -> Term:
    """That this round holds `step` nodes besides those of BFS, or else all."""
    return all_held.next | (outward_count() + step <= held_count.next())


def growth(step: int, always: Fact, each_round: Fact) -> Fact:
    """Lemma 15, where `each_round` shows `grows(step)`."""
    gain = if_else(~same(rounds_played, 0) & ~T.spans, number(step + 1), number(step))
    return lemma(
        f"𝕆 grows by {step}, and by {step + 1} after an imperfect round, unless it comes to hold all but the sink",
        forall([v], iff(held.next(v), differ(v, sink))) | (held_count() + gain <= held_count.next()),
        *(always, always.next, each_round, held_are_outward, opaque_node_counts, sink_stays_put.next),
    )


def stable_when(in_time: Term, step: int, always: Fact, each_round: Fact, holds_more: Fact) -> Fact:
    """A stable spanning tree in the rounds that are `in_time`, where `each_round` shows `grows(step)`."""
    stays_full = lemma("held nodes stay held", implies(all_held, all_held.next), holds_more)
    so_far = along_rounds(
        f"each round adds {step} to 𝕆",
        all_held | (step * rounds_played <= held_count()),
        *(none_held_at_first, stays_full, each_round, held_are_outward, one_more_round),
    )
    is_full = lemma(
        "in time all nodes are held",
        implies(in_time, all_held.next),
        *(so_far.next, one_more_round, always.next, two_are_not_held.next),
    )
    name = "in time a round ends with a stable spanning tree"
    return lemma(name, implies(in_time, is_stable_tree.next), is_full, always.next, then_stable.next)


def few_imperfect(cost: int, always: Fact, *facts: Fact) -> Fact:
    """At most ⌊(n − 1)/cost⌋ imperfect rounds, from facts which show that each adds `cost` nodes to those of BFS."""
    each_round = lemma(
        f"BFS loses no node, and gains {cost} after an imperfect round",
        outward_count() + if_else(after.spans, number(0), number(cost)) <= outward_count.next(),
        *facts,
    )
    so_far = along_rounds(
        f"BFS takes {cost} nodes for each imperfect round so far",
        cost * imperfect_rounds <= outward_count(),
        *(tally, each_round, sink_counts),
    )
    return lemma(
        f"k imperfect rounds need {cost}k + 1 nodes",
        cost * imperfect_rounds.next + 1 <= n(),
        *(so_far.next, sink_counts.next, always.next),
    )


def delivered_when(in_time: Term, *few_are_imperfect: Fact) -> Fact:
    return lemma(
        "in time no packet is left",
        implies(in_time, ~packet.next(v)),
        *(all_imperfect, all_imperfect.next, one_more_round, *few_are_imperfect),
    )
