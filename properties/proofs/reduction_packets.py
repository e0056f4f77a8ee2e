"""From the empty start, a padding packet moves only if the formula is satisfiable.

A round of this proof is one step: any node activates, or packets move and routes are verified. So it covers every
schedule, fair or not. No path is ever stale in a way that a filter could notice, and the rest is as for stable trees.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce

from ...model import Node, Routing
from ...model.activation import Beliefs
from ..hardness import FROM_EMPTY
from ..logic.facts import Fact, Theory, lemma
from ..logic.graphs import graph, is_best, no_stray_arcs, no_ties, prefers, ranks, sink
from ..logic.meanings import Setting
from ..logic.schemas import along_order, along_paths, along_rounds, rounds_played
from ..logic.terms import (
    Symbol,
    Term,
    define,
    differ,
    exists,
    for_all_values,
    forall,
    iff,
    implies,
    relation,
    same,
    u,
    v,
    w,
    x,
)
from . import gadgets
from .gadgets import (
    CONSTRUCTION,
    a_has,
    a_prefers,
    arcs,
    avoids,
    dummy,
    ends,
    first,
    foot,
    hangs,
    head,
    hook,
    hooks,
    in_order,
    is_a,
    is_foot,
    is_head,
    is_padding,
    is_q,
    is_s,
    is_solution,
    is_u,
    line,
    lists,
    literals,
    nearer,
    negation,
    no_rival,
    pairs,
    q_prefers,
    rankings,
    roles,
    second,
    u_prefers,
)
from .reduction_paths import accepts, keeps_filters, off_the_path, reaching_the_end_satisfies, read_off

G = graph("routing")
"""The routing graph before this step."""
believes = relation("believes", 2)
"""Of v and w: w is on v's routing path."""
mover = Symbol("mover", (), "Node")()
"""The node that activates in this step. The sink stands for the end of a round."""
moved = relation("moved", 0)()
"""Some padding node's packet has made a hop."""

clear = define("is-clear", [v], believes(v, sink))
valid = define("is-valid", [v, w], clear(w) & forall([x], implies(avoids(v, x), ~believes(w, x))))
has_arc = define("has-arc", [v], differ(G(v), v))
choice = G.next(mover)
_has_choice = exists([w], ranks(mover, w) & valid(mover, w))

with Theory("Steps", within=CONSTRUCTION) as STEPS:
    empty_start = STEPS.axiom(
        "the start is empty",
        implies(same(rounds_played, 0), ~has_arc(v) & iff(believes(v, w), same(v, sink) & same(w, sink)) & ~moved),
    )
    verification = STEPS.axiom(
        "verification gives every node its real path",
        implies(same(mover, sink), same(G.next(v), G(v)) & iff(believes.next(v, w), G.leads(v, sink) & G.leads(v, w))),
    )
    others_stay = STEPS.axiom(
        "an activation changes one node",
        implies(
            differ(mover, sink) & differ(v, mover), same(G.next(v), G(v)) & iff(believes.next(v, w), believes(v, w))
        ),
    )
    takes_best = STEPS.axiom(
        "a node takes its best valid choice", implies(_has_choice, is_best(mover, choice, valid(mover, w)))
    )
    takes_path = STEPS.axiom(
        "its path is itself and then its choice's path",
        implies(_has_choice, iff(believes.next(mover, v), same(v, mover) | believes(choice, v))),
    )
    goes_opaque = STEPS.axiom(
        "a node with no valid choice drops its arc and its path",
        implies(differ(mover, sink) & ~_has_choice, same(choice, mover) & ~believes.next(mover, v)),
    )
    stays_put = STEPS.axiom(
        "a packet waits at a node with no arc", implies(moved.next & ~moved, exists([v], is_padding(v) & has_arc(v)))
    )


@dataclass(frozen=True)
class Step:
    """A state of the plain model, and who moves from it."""

    routing: Routing
    paths: Beliefs
    moved: bool
    mover: Node


SETTING = Setting(
    STEPS,
    FROM_EMPTY,
    {
        **gadgets.READINGS,
        G.hop: lambda call: call.result.routing,
        believes: lambda call: {node: set(path) for node, path in call.result.paths.items()},
        moved: lambda call: call.result.moved,
        mover: lambda call: call.result.mover,
    },
)

_PARTS = {
    "the sink is its own path": iff(believes(sink, w), same(w, sink)) & ~has_arc(sink),
    "a node with no arc has no path": implies(differ(v, sink) & ~has_arc(v), ~believes(v, w)),
    "every arc is a valid choice": implies(has_arc(v), ranks(v, G(v)) & clear(v) & valid(v, G(v))),
    "a path is that of the next hop, but for nodes q": implies(
        has_arc(v) & ~is_q(w), iff(believes(v, w), same(w, v) | believes(G(v), w))
    ),
    "a head's path goes through its foot": implies(is_head(v) & has_arc(v), same(G(G(v)), foot(v))),
    "a has no reason to move": implies(is_a(v) & same(G(v), second(v)), differ(G(first(v)), foot(v))),
}
_sound = define("sound", [], reduce(Term.__and__, map(for_all_values, _PARTS.values())), sealed=True)
sound = _sound()
"""The invariant."""
at_sink, no_path, arcs_valid, same_path, through_foot, a_is_settled = (
    lemma(f"in a sound state {name}", implies(sound, part), opens=(_sound,)) for name, part in _PARTS.items()
)

on_a_path = lemma(
    "a clear node is the sink, or has an arc to a clear node",
    implies(sound, G.uses_arcs & iff(clear(v), same(v, sink) | has_arc(v)) & implies(has_arc(v), clear(G(v)))),
    *(at_sink, no_path, arcs_valid),
)
feet = lemma(
    "a clear head leads to the head before",
    implies(sound & is_head(v) & clear(v), G.leads(v, hook(foot(v))) & clear(hook(foot(v)))),
    *(on_a_path, through_foot, arcs, ends, roles, G.one_hop, G.transitive),
)
heads_arrive = along_order(
    "a clear head leads to the sink",
    nearer(u, v),
    implies(sound & is_head(v) & clear(v), G.leads(v, sink)),
    *(feet, in_order, hangs, G.transitive),
)
ends_arrive = lemma(
    "so does a clear foot, and the dummy sink",
    implies(sound & (is_foot(v) | is_padding(v) | same(v, dummy)) & clear(v), G.leads(v, sink)),
    *(heads_arrive, on_a_path, arcs, hooks, line, G.unfolds),
)
all_arrive = lemma(
    "every clear node leads to the sink",
    implies(sound & clear(v), G.leads(v, sink)),
    *(heads_arrive, ends_arrive, on_a_path, arcs, ends, roles, G.unfolds),
)
true_of_paths = along_paths(
    "a path is real but for its nodes q",
    G.leads,
    implies(sound & ~is_q(w), iff(believes(u, w), G.leads(u, w))),
    *(at_sink, same_path, G.unfolds, G.dead_end),
    to=sink,
)
real = lemma(
    "the clear nodes are the sink component, and know their paths but for nodes q",
    implies(sound, iff(clear(v), G.leads(v, sink)) & implies(clear(v) & ~is_q(w), iff(believes(v, w), G.leads(v, w)))),
    *(all_arrive, true_of_paths, roles),
)
no_q_is_filtered = lemma(
    "no list holds a node q", implies(avoids(v, w) & differ(v, sink), ~is_q(w)), lists, roles, literals, pairs
)
really_valid = lemma(
    "a choice is valid just if its real path is",
    implies(sound & differ(v, sink), iff(valid(v, w), accepts(G, v, w))),
    *(real, no_q_is_filtered),
)
lawful = lemma(
    "the routing graph keeps the filters", implies(sound, keeps_filters(G)), really_valid, arcs_valid, on_a_path, real
)

next_but_one = lemma(
    "a path holds the next hop, unless that is a q",
    implies(sound & clear(v) & ~is_q(G(v)), believes(v, G(v))),
    *(real, G.one_hop),
)
middle_hops = lemma(
    "a head's neighbours have arcs only to its foot and to the node that it filters",
    implies(
        is_head(v) & ranks(v, w), differ(w, sink) & implies(ranks(w, x), same(x, foot(v)) | (avoids(v, x) & ~is_q(x)))
    ),
    *(arcs, lists, ends, roles),
)
clear_has_arc = lemma(
    "a clear node has an arc of the network", implies(sound & clear(v) & differ(v, sink), ranks(v, G(v))), on_a_path
)
head_takes = lemma(
    "a head's valid choices point at its foot",
    implies(sound & is_head(v) & ranks(v, w) & valid(v, w), same(G(w), foot(v))),
    *(clear_has_arc, next_but_one, middle_hops),
)

_activates = sound & differ(mover, sink)
_moves = sound & has_arc(mover) & differ(choice, G(mover))
improves = lemma(
    "a node with an arc keeps it, or takes a better one",
    implies(_moves, prefers(mover, choice, G(mover)) & valid(mover, choice) & ranks(mover, choice)),
    *(arcs_valid, takes_best, no_ties),
)
a_stays = lemma("a keeps its arc", implies(_moves, ~is_a(mover)), improves, a_prefers, head_takes, a_is_settled)
chosen_u_stays = lemma(
    "a literal moves only while a does not point at it",
    implies(_moves & is_u(mover), differ(G(head(mover)), mover)),
    *(improves, u_prefers, next_but_one, lists, roles),
)
q_moves = lemma(
    "q moves only from the dummy sink", implies(_moves & is_q(mover), same(G(mover), dummy)), improves, q_prefers
)
who_moves = lemma(
    "only u, q and s move",
    implies(_moves, is_u(mover) | is_q(mover) | is_s(mover)),
    *(improves, a_stays, no_rival, roles, no_stray_arcs),
)
entered = lemma(
    "only its head has an arc to u or q",
    implies(ranks(v, w) & (is_u(w) | is_q(w)), same(v, head(w)) & is_head(v) & differ(foot(v), dummy)),
    *(arcs, ends, hooks, line, roles, no_stray_arcs),
)
unseen = lemma(
    "a node that moves is an s, or no arc enters it",
    implies(_moves & ~is_s(mover) & has_arc(v), differ(G(v), mover)),
    *(who_moves, chosen_u_stays, q_moves, entered, on_a_path, through_foot),
)
s_keeps_its_view = lemma(
    "s moves only between nodes q that point at t",
    implies(_moves & is_s(mover) & ~is_q(w), iff(believes(choice, w), believes(G(mover), w))),
    *(improves, head_takes, through_foot, same_path, on_a_path, arcs, ends, roles),
)
keeps_its_view = lemma(
    "if an arc enters the mover, it keeps its path but for nodes q",
    implies(_activates & has_arc(v) & same(G(v), mover) & ~is_q(w), iff(believes.next(mover, w), believes(mover, w))),
    *(unseen, s_keeps_its_view, takes_path, arcs_valid, same_path, on_a_path),
)
same_view = lemma(
    "a node that an arc enters keeps its path but for nodes q",
    implies(_activates & has_arc(v) & ~is_q(w), iff(believes.next(G(v), w), believes(G(v), w))),
    *(keeps_its_view, others_stay),
)
mover_sees = lemma(
    "the mover's choice keeps its path",
    implies(
        _activates & _has_choice,
        iff(believes.next(choice, w), believes(choice, w)) & differ(choice, mover) & same(G.next(choice), G(choice)),
    ),
    *(takes_best, others_stay, no_stray_arcs),
)
new_arc = lemma(
    "the mover's arc, if it has one, is a valid choice",
    implies(_activates & differ(choice, mover), ranks(mover, choice) & valid(mover, choice)),
    *(takes_best, goes_opaque),
)
keeps_foot = lemma(
    "a node that its head points at keeps its arc",
    implies(_activates & is_head(v) & has_arc(v) & same(G(v), mover), same(choice, G(mover))),
    *(unseen, arcs, roles, on_a_path),
)
u_is_accepted = lemma(
    "a literal that takes b has a real path that a accepts",
    implies(G.uses_arcs & is_u(v) & same(G(v), foot(v)) & G.leads(v, sink), accepts(G, head(v), v)),
    *(off_the_path(G), lists, ends),
)
a_is_accepted = lemma(
    "and if a takes it, the other literal accepts a",
    implies(
        G.uses_arcs & is_u(v) & same(G(v), foot(v)) & same(G(head(v)), v) & G.leads(head(v), sink),
        accepts(G, negation(v), head(v)),
    ),
    *(off_the_path(G), lists, pairs),
)
_of_a = lemma(
    "the nodes of a variable's gadget",
    implies(
        is_a(v),
        (ranks(v, first(v)) & ranks(first(v), v) & prefers(v, first(v), second(v)) & prefers(first(v), v, foot(v)))
        & (same(foot(first(v)), foot(v)) & same(foot(second(v)), foot(v)) & same(negation(second(v)), first(v)))
        & differ(v, first(v), second(v), foot(v), sink),
    ),
    *(rankings, a_has, literals, ends, roles),
)
u_is_valid = lemma(
    "a first literal that takes b is valid for a",
    implies(sound & is_a(v) & same(G(first(v)), foot(v)), valid(v, first(v))),
    *(u_is_accepted, really_valid, on_a_path, all_arrive, a_has, _of_a),
)
a_is_valid = lemma(
    "a is valid for the literal that it does not take",
    implies(sound & is_a(v) & same(G(v), second(v)), valid(first(v), v)),
    *(a_is_accepted, really_valid, on_a_path, all_arrive, through_foot, a_has, _of_a),
)
a_is_content = lemma(
    "a takes its second literal only if the first does not take b",
    implies(_activates & is_a(mover) & same(choice, second(mover)), differ(G(first(mover)), foot(mover))),
    *(takes_best, u_is_valid, _of_a),
)
a_stays_content = lemma(
    "and the first then takes a",
    implies(sound & is_a(v) & same(G(v), second(v)) & same(mover, first(v)), differ(choice, foot(v))),
    *(takes_best, a_is_valid, _of_a),
)

_NEEDS = (
    (at_sink,),
    (no_path, goes_opaque, mover_sees),
    (arcs_valid, new_arc, takes_path, mover_sees, same_view, no_q_is_filtered, roles, no_stray_arcs),
    (same_path, new_arc, takes_path, mover_sees, same_view),
    (through_foot, new_arc, head_takes, keeps_foot),
    (a_is_settled, a_is_content, a_stays_content, _of_a),
)
activated = [
    lemma(f"after an activation {name}", implies(_activates, part.next), others_stay, *needs)
    for (name, part), needs in zip(_PARTS.items(), _NEEDS, strict=True)
]
verified = lemma(
    "verification changes no path but for nodes q",
    implies(
        sound & same(mover, sink),
        (same(G.next(v), G(v)) & implies(~is_q(w), iff(believes.next(v, w), believes(v, w))))
        & (implies(~clear(v), ~believes.next(v, w)) & iff(believes.next(sink, w), same(w, sink))),
    ),
    *(verification, real, at_sink, no_path, on_a_path, G.dead_end, G.reflexive),
)
still = [
    lemma(
        f"after verification {name}",
        implies(sound & same(mover, sink), part.next),
        *(verified, needs[0], no_q_is_filtered, roles, no_stray_arcs),
    )
    for (name, part), needs in zip(_PARTS.items(), _NEEDS, strict=True)
]
at_first = lemma(
    "the empty start is sound", implies(same(rounds_played, 0), sound), empty_start, _of_a, opens=(_sound,)
)
kept = lemma("a step keeps soundness", implies(sound, sound.next), *activated, *still, opens=(_sound.next,))
always_sound = along_rounds("every state is sound", sound, at_first, kept)

keeps_an_arc = lemma(
    "a node with an arc always has one",
    implies(has_arc(v), has_arc.next(v)),
    *(always_sound, arcs_valid, verification, others_stay, takes_best, no_stray_arcs),
)
has_an_arc = along_rounds(
    "once a padding packet has moved, a padding node has an arc",
    implies(moved, exists([v], is_padding(v) & has_arc(v))),
    *(empty_start, stays_put, keeps_an_arc),
)


def reduction_packets_empty() -> Fact:
    return lemma(
        "a padding packet moves only if the routing graph stands for a satisfying assignment",
        implies(moved, is_solution(read_off(G))),
        *(has_an_arc, always_sound, lawful, on_a_path, real, reaching_the_end_satisfies(G), arcs, roles),
    )
