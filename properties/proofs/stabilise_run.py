"""Many rounds of Fair-Stabilise: how fast 𝕆 grows (Lemma 15), and what follows from that (Theorem 16).

The paper has 𝕆 grow by 3 after an imperfect round. It may grow by only 2, so the bounds here are halves, not thirds.
"""

from __future__ import annotations

from ..logic.facts import Fact, lemma
from ..logic.graphs import is_best, n, no_stray_arcs, sink
from ..logic.schemas import (
    along_order,
    along_paths,
    along_rounds,
    empty_is_zero,
    larger_by,
    one_more_round,
    rounds_played,
)
from ..logic.terms import (
    TRUE,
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
from . import stabilise_round
from .activation import (
    T,
    after,
    before,
    extends_path,
    imperfect_rounds,
    in_T,
    in_turn,
    packet,
    sink_has_no_arc,
    tally,
    undelivered_packets,
)
from .find_stable import sink_is_in_T
from .skeleton import held
from .stabilise_round import (
    all_take_arcs,
    always,
    begins,
    holds_more,
    inward,
    next_follow_S,
    next_is_spanning_tree,
    next_is_stable,
    outward,
    promoted,
    sink_stays_put,
    valid,
)
from .stability import S, only_descendants

SETTING = stabilise_round.SETTING

held_count = size(held)
outward_count = size(outward)
all_held = define("all-held", [], forall([v], same(v, sink) | held(v)))()

# Every round holds a further node, while there is one.

someone_is_promoted = along_order(
    "if reverse BFS has a node, it has a first",
    before(u, v),
    implies(inward(v), exists([x], promoted(x))),
    in_turn,
)
v_star_counts = lemma(
    "v* adds one to the nodes of BFS, unless all are held already",
    all_held.next | (outward_count() + 1 <= held_count.next()),
    *(someone_is_promoted, holds_more, larger_by(1, outward_count, held_count.next)),
)
held_are_outward = lemma(
    "BFS takes at least the held nodes", held_count() <= outward_count(), larger_by(0, held_count, outward_count)
)
sink_is_not_held = lemma("the sink is never held", ~held.next(sink), always, next_follow_S)

# After an imperfect round some opaque node is not held, since the held nodes follow a tree.

held_follow_next = lemma(
    "the held nodes follow S′", implies(held.next(v), same(after(v), S.next(v))), always, next_follow_S
)
held_arrive = along_paths(
    "if every opaque node is held, every node leads to the sink",
    S.next.leads,
    implies(forall([x], in_T.next(x) | held.next(x)), in_T.next(u)),
    *(held_follow_next, after.unfolds),
    to=sink,
)
someone_is_loose = lemma(
    "after an imperfect round some opaque node is not held",
    after.spans | exists([v], ~in_T.next(v) & ~held.next(v)),
    *(held_arrive, always, next_is_spanning_tree),
)
opaque_node_counts = lemma(
    "after an imperfect round BFS takes more than the held nodes",
    implies(~after.spans, ~all_held.next & (held_count.next() + 1 <= outward_count.next())),
    *(someone_is_loose, sink_is_in_T.next, larger_by(1, held_count.next, outward_count.next)),
)
after_imperfect = along_rounds(
    "if the last round was imperfect, BFS takes more than the held nodes",
    same(rounds_played, 0) | T.spans | (held_count() + 1 <= outward_count()),
    opaque_node_counts,
)


def growth_by_two() -> Fact:
    follows_imperfect = ~same(rounds_played, 0) & ~T.spans
    growth = if_else(follows_imperfect, number(2), number(1))
    return lemma(
        "𝕆 grows every round, and by 2 after an imperfect round, unless it comes to hold all nodes but the sink",
        forall([v], iff(held.next(v), differ(v, sink))) | (held_count() + growth <= held_count.next()),
        *(v_star_counts, held_are_outward, after_imperfect, sink_is_not_held),
    )


# Within n rounds all nodes are held, and then the routing graph is S, which is stable.

stays_all_held = lemma("held nodes stay held", implies(all_held, all_held.next), holds_more)
none_held_at_first = lemma(
    "no node is held at first",
    implies(same(rounds_played, 0), same(held_count(), 0)),
    begins,
    empty_is_zero(held_count),
)
one_a_round = along_rounds(
    "each round holds a further node",
    all_held | (rounds_played <= held_count()),
    *(none_held_at_first, stays_all_held, v_star_counts, held_are_outward, one_more_round),
)
held_in_time = lemma(
    "after round n all nodes are held",
    implies(n() <= rounds_played + 1, all_held.next),
    *(one_a_round.next, one_more_round, sink_is_not_held, larger_by(1, held_count.next, n)),
)
routing_is_S = lemma(
    "once all are held, the routing graph is S′",
    implies(all_held.next, same(after(v), S.next(v))),
    *(held_follow_next, sink_has_no_arc, always, next_is_spanning_tree, no_stray_arcs),
)
same_paths = along_paths(
    "once all are held, paths of S′ are paths of the routing graph",
    S.next.leads,
    implies(all_held.next, after.leads(u, v)),
    *(routing_is_S, after.unfolds),
)
then_spans = lemma(
    "once all are held, the routing graph spans",
    implies(all_held.next, after.spans),
    same_paths,
    always,
    next_is_spanning_tree,
)
is_equilibrium = forall([v], implies(differ(v, sink), is_best(v, after(v), in_T.next(w) & ~after.leads(w, v))))
"""Under verified paths, each node's arc is its best valid choice."""
then_parent_is_valid = lemma(
    "once all are held, every node has an arc, to a node that is not below it",
    implies(all_held.next & differ(v, sink), differ(after(v), v) & ~after.loops(v)),
    *(then_spans, sink_has_no_arc, after.no_cycle_at_sink, after.reflexive),
)
then_stable = lemma(
    "once all are held, the routing graph is an equilibrium",
    implies(all_held.next, is_equilibrium),
    *(
        then_spans,
        then_parent_is_valid,
        routing_is_S,
        same_paths,
        always,
        next_is_stable,
        only_descendants(S, held).next,
    ),
)


def stable_in_n() -> Fact:
    return lemma(
        "round n ends with a stable spanning tree",
        implies(n() <= rounds_played + 1, after.spans & is_equilibrium),
        *(held_in_time, then_spans, then_stable),
    )


# Each imperfect round adds 2 to the nodes of BFS. The first leaves 3 or more, so k of them need 2k + 2 nodes.

opaque_go_on = lemma(
    "an opaque node has an arc to another opaque node",
    implies(~in_T.next(v), differ(after(v), v) & ~in_T.next(after(v))),
    *(always, all_take_arcs, after.unfolds, no_stray_arcs),
)
not_mutual = lemma(
    "of two nodes, the later does not take one that took it",
    ~(before(u, v) & same(after(u), v) & same(after(v), u) & differ(v, sink)),
    *(always, all_take_arcs, extends_path, in_turn, T.reflexive, no_stray_arcs),
    opens=(valid,),
)
three_opaque = lemma(
    "an imperfect round leaves three opaque nodes",
    implies(~in_T.next(v), differ(v, after(v), after(after(v))) & ~in_T.next(after(v)) & ~in_T.next(after(after(v)))),
    *(opaque_go_on, not_mutual, in_turn, sink_is_in_T.next),
)
nobody = size(define("nobody", [v], ~TRUE))
three_at_least = lemma(
    "after an imperfect round BFS takes 3 nodes or more",
    after.spans | (number(3) <= outward_count.next()),
    *(three_opaque, empty_is_zero(nobody), larger_by(3, nobody, outward_count.next)),
)
bfs_only_grows = lemma(
    "the nodes of BFS become held",
    outward_count() <= held_count.next(),
    *(holds_more, larger_by(0, outward_count, held_count.next)),
)
two_for_each = along_rounds(
    "after k imperfect rounds BFS takes 2k + 1 nodes or more",
    same(imperfect_rounds, 0) | ((number(0) <= imperfect_rounds) & (2 * imperfect_rounds + 1 <= outward_count())),
    *(tally, three_at_least, opaque_node_counts, v_star_counts, bfs_only_grows, held_are_outward.next),
)
sink_counts = lemma(
    "BFS takes fewer than n nodes",
    (number(0) <= outward_count()) & (outward_count() + 1 <= n()),
    *(always, sink_stays_put, larger_by(1, outward_count, n)),
    *(empty_is_zero(nobody), larger_by(0, nobody, outward_count)),
)


def imperfect_half() -> Fact:
    statement = 2 * imperfect_rounds.next <= n()
    return lemma("at most half of n rounds are imperfect", statement, two_for_each.next, sink_counts.next)


all_imperfect = along_rounds(
    "a packet is undelivered only if every round so far was imperfect",
    (number(0) <= rounds_played) & implies(packet(v), same(imperfect_rounds, rounds_played)),
    *(tally, one_more_round, undelivered_packets),
)


def half_rounds() -> Fact:
    """This round's number is `rounds_played` + 1, which is ⌊n/2⌋ or more when n ≤ 2 × that + 1."""
    return lemma(
        "no packet is left after round ⌊n/2⌋",
        implies(n() <= 2 * (rounds_played + 1) + 1, ~packet.next(v)),
        *(all_imperfect, all_imperfect.next, one_more_round, two_for_each.next, sink_counts.next),
    )
