"""What holds of any routing graph on the reduction's network: a path along the whole line satisfies the formula."""

from __future__ import annotations

from functools import cache, partial

from ..logic.facts import Fact, lemma
from ..logic.graphs import Graph, no_stray_arcs, ranks, sink
from ..logic.schemas import along_order, along_paths
from ..logic.terms import Symbol, Term, define, differ, forall, implies, same, u, v, w, x
from .gadgets import (
    arcs,
    avoids,
    dummy,
    ends,
    foot,
    head,
    hook,
    hooks,
    in_line,
    in_order,
    is_a,
    is_assignment,
    is_b,
    is_head,
    is_q,
    is_s,
    is_solution,
    is_t,
    is_u,
    last,
    line,
    lists,
    literal,
    literals,
    nearer,
    negation,
    no_further,
    of_clause,
    of_variable,
    pairs,
    roles,
)


@cache
def read_off(routing: Graph) -> Symbol:
    """The assignment that a routing graph stands for: the literals that the nodes a point at."""
    return define(f"{routing.name}.true", [v], same(routing(head(v)), v))


def accepts(routing: Graph, node: Term, neighbour: Term) -> Term:
    """The neighbour is a valid choice, by the graph's real paths."""
    return routing.leads(neighbour, sink) & forall([x], implies(avoids(node, x), ~routing.leads(neighbour, x)))


@cache
def keeps_filters(routing: Graph) -> Term:
    """Every node of the sink component has a valid choice as its parent."""
    valid = implies(routing.leads(v, sink) & differ(v, sink), accepts(routing, v, routing(v)))
    return define(f"{routing.name}.keeps-filters", [], routing.uses_arcs & forall([v], valid))()


_behind = define(
    "behind",
    [u, v],
    same(u, sink) | (same(u, dummy) & of_clause(v)) | (in_line(u) & no_further(head(u), head(v))),
)
"""u is in v's gadget or an earlier one, or is a sink that v could reach."""
_arcs_go_back = lemma(
    "an arc stays in its gadget or goes back",
    implies(in_line(u) & ranks(u, w), _behind(w, u)) & implies(ranks(dummy, w), same(w, sink)),
    *(arcs, ends, hooks, line),
)
_variables_first = lemma(
    "no clause's gadget comes before a variable's",
    implies(of_clause(u) & in_line(v) & no_further(head(u), head(v)), of_clause(v)),
    *(roles, ends, line),
)


@cache
def paths_go_back(routing: Graph) -> Fact:
    claim = implies(in_line(u), _behind(v, u)) & implies(same(u, dummy), same(v, dummy) | same(v, sink))
    return along_paths(
        f"no path of {routing.name} goes to a later gadget",
        routing.leads,
        implies(routing.uses_arcs, claim & implies(same(u, sink), same(v, sink))),
        *(_arcs_go_back, _variables_first, line, roles, no_stray_arcs),
    )


def _arrives(routing: Graph, node: Term) -> Term:
    """The node has a path to the sink, and it avoids the dummy sink."""
    return routing.uses_arcs & routing.leads(node, sink) & ~routing.leads(node, dummy)


@cache
def crosses(routing: Graph) -> Fact:
    hop = routing(v)
    onwards = lemma(
        f"a path of {routing.name} to the sink takes an arc of the network",
        implies(
            _arrives(routing, v) & differ(v, sink),
            ranks(v, hop) & _arrives(routing, hop) & differ(hop, dummy) & differ(routing(hop), v),
        ),
        *(routing.unfolds, routing.no_cycle_at_sink, routing.dead_end, no_stray_arcs),
    )
    across = ranks(v, hop) & same(routing(hop), foot(v)) & same(routing(foot(v)), hook(foot(v)))
    return lemma(
        f"a path of {routing.name} crosses a gadget from head to foot",
        implies(_arrives(routing, v) & is_head(v), across & _arrives(routing, hop) & _arrives(routing, foot(v))),
        *(onwards, arcs, ends, roles),
    )


@cache
def follows_the_line(routing: Graph) -> Fact:
    arrives = partial(_arrives, routing)
    to_the_next = lemma(
        f"a path of {routing.name} goes from a head to the head before",
        implies(arrives(v) & is_head(v), routing.leads(v, hook(foot(v))) & arrives(hook(foot(v)))),
        *(crosses(routing), routing.one_hop, routing.transitive, routing.arrives_onwards, no_stray_arcs),
    )
    return along_order(
        f"a path of {routing.name} that avoids the dummy sink passes every earlier head",
        nearer(u, v),
        forall([w], implies(arrives(v) & nearer(w, v), routing.leads(v, w))),
        *(to_the_next, line, hooks, ends, roles, routing.transitive),
    )


@cache
def passes_true_literals(routing: Graph) -> Fact:
    past_the_variables = lemma(
        "a clause hangs from the head of each variable, or from a later one",
        implies(is_t(v) & is_u(w), no_further(head(w), hook(v))),
        *(ends, line, hooks),
    )
    return lemma(
        f"in {routing.name} the path of a node t holds the literals that the nodes a point at",
        implies(_arrives(routing, v) & is_t(v) & is_u(w) & read_off(routing)(w), routing.leads(v, w)),
        *(past_the_variables, follows_the_line(routing), arcs, roles),
        *(routing.unfolds, routing.dead_end, routing.one_hop, routing.transitive),
    )


@cache
def reaching_the_end_satisfies(routing: Graph) -> Fact:
    """The heart of the reduction, for stable trees and for packets alike."""
    true, reached = read_off(routing), keeps_filters(routing) & routing.leads(last, sink)

    arrives = partial(_arrives, routing)
    name = f"if {routing.name} keeps the filters and holds the last s"
    direct = lemma(
        f"{name}, that node's path avoids the dummy sink",
        implies(reached, arrives(last)),
        *(lists, roles, line, routing.unfolds),
    )
    heads = lemma(
        f"{name}, so does that of every head",
        implies(reached & is_head(v), arrives(v)),
        *(direct, follows_the_line(routing), line, routing.transitive, routing.arrives_onwards, no_stray_arcs),
    )
    assigned = lemma(
        f"{name}, it stands for an assignment",
        implies(reached, is_assignment(true)),
        *(heads, crosses(routing), pairs, ends, arcs),
    )
    chosen = routing(v)
    accepted = lemma(
        f"{name}, each s takes a q that accepts t",
        implies(
            reached & is_s(v),
            is_q(chosen) & same(head(chosen), v) & ~true(negation(literal(chosen))),
        ),
        *(heads, crosses(routing), passes_true_literals(routing), arcs, lists, roles, ends, literals, pairs),
    )
    return lemma(
        f"{name}, the formula is satisfied",
        implies(reached, is_solution(true)),
        *(assigned, accepted, literals),
    )


@cache
def off_the_path(routing: Graph) -> Fact:
    """Where a takes u and u takes b, who is on the paths in that gadget."""
    one_back = lemma(
        "b hangs from the sink or from an earlier a",
        implies(is_b(v) & ranks(v, w), same(w, sink) | (is_a(w) & same(head(w), w) & nearer(w, head(v)))),
        *(arcs, hooks, line, ends, roles),
    )
    never_on = lemma(
        f"in {routing.name} the path of a holds no node of a later variable",
        implies(routing.uses_arcs & routing.leads(u, v) & of_variable(v), differ(u, sink))
        & implies(routing.uses_arcs & routing.leads(u, v) & of_variable(v) & is_a(u), ~nearer(head(u), head(v))),
        *(paths_go_back(routing), in_order, roles),
    )
    first_hop = lemma(
        f"a path of {routing.name} begins with an arc",
        implies(
            routing.uses_arcs & routing.leads(u, v) & differ(u, v), ranks(u, routing(u)) & routing.leads(routing(u), v)
        ),
        *(routing.unfolds, routing.dead_end),
    )
    below = lemma(
        f"in {routing.name} the path of b holds no other node of its gadget",
        implies(routing.uses_arcs & of_variable(v) & routing.leads(foot(v), v), is_b(v)),
        *(one_back, never_on, first_hop, ends),
    )
    set_up = routing.uses_arcs & is_u(v) & same(routing(v), foot(v))
    return lemma(
        f"in {routing.name} a path through a literal and b avoids the rest of the gadget",
        implies(routing.uses_arcs & is_u(v), ~routing.leads(foot(v), v))
        & implies(set_up, ~routing.leads(v, head(v)))
        & implies(set_up & same(routing(head(v)), v), ~routing.leads(head(v), negation(v))),
        *(below, routing.unfolds, pairs, ends, roles),
    )
