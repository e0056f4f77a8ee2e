"""Every assignment has a tree in the reduction's network. It is an equilibrium, and spans if it satisfies."""

from __future__ import annotations

from ..logic.facts import Theory, lemma
from ..logic.graphs import Graph, graph, is_best, no_stray_arcs, only_neighbours, ranks, sink
from ..logic.schemas import along_order, along_paths
from ..logic.terms import Term, define, differ, forall, if_else, iff, implies, relation, same, u, v, w, x
from .gadgets import (
    CONSTRUCTION,
    a_has,
    a_prefers,
    arcs,
    dummy,
    ends,
    first,
    foot,
    head,
    hook,
    hooks,
    is_a,
    is_assignment,
    is_b,
    is_foot,
    is_head,
    is_padding,
    is_q,
    is_s,
    is_t,
    is_u,
    last,
    line,
    lists,
    literal,
    literals,
    middles,
    nearer,
    no_further,
    no_rival,
    of_variable,
    pairs,
    q_prefers,
    rankings,
    roles,
    s_prefers,
    satisfies,
    satisfies_all,
    second,
    third,
    u_prefers,
)
from .reduction_paths import accepts, passes_true_literals, paths_go_back, read_off

true = relation("true-literal", fixed=True)
"""Any assignment."""
W = graph("W", fixed=True)
"""The tree of the assignment, `Reduction.tree_of`. It follows the line as far as the clauses are satisfied."""

holds = define("holds", [v], true(literal(v)))
in_reach = define("in-reach", [v], forall([x], implies(is_s(x) & no_further(x, v), satisfies(true, x))), sealed=True)
"""Of a head, or the sink: the assignment satisfies every clause up to it."""


def _by_cases(*cases: tuple[Term, Term]) -> Term:
    """The hop of the first case that applies to v, or no arc."""
    return if_else(cases[0][0], cases[0][1], _by_cases(*cases[1:])) if cases else v


_first_true = if_else(holds(first(v)), first(v), if_else(holds(second(v)), second(v), third(v)))
_hop = _by_cases(
    (same(v, dummy), sink),
    (is_foot(v) & in_reach(hook(v)), hook(v)),
    (is_u(v), if_else(true(v), foot(v), head(v))),
    (is_a(v), if_else(true(first(v)), first(v), second(v))),
    (is_q(v), if_else(in_reach(hook(foot(v))) & holds(v), foot(v), dummy)),
    (is_s(v) & in_reach(v), _first_true),
    (is_padding(v) & in_reach(last), last),
)

with Theory("An assignment", within=CONSTRUCTION) as ASSIGNMENT:
    assigned = ASSIGNMENT.axiom("of a literal and its negation, one is true", is_assignment(true))
    hops = ASSIGNMENT.axiom("its tree, role by role", same(W(v), _hop))


variables_in_reach = lemma(
    "the variables are in reach",
    implies(is_a(v) | same(v, sink), in_reach(v)),
    *(roles, line),
    opens=(in_reach,),
)
first_reach = lemma("so are their hooks", implies(is_b(v), in_reach(hook(v))), variables_in_reach, line, hooks, ends)
_earlier = lemma(
    "the clauses before s are those up to its hook",
    implies(is_s(v) & is_s(x), iff(nearer(x, v), no_further(x, hook(foot(v))))),
    *(roles, line, hooks, ends),
)
step_reach = lemma(
    "a clause is in reach if its hook is, and it is satisfied",
    implies(is_s(v), iff(in_reach(v), in_reach(hook(foot(v))) & satisfies(true, v))),
    _earlier,
    opens=(in_reach,),
)
reach = lemma(
    "the line is in reach up to the first clause that is not satisfied",
    variables_in_reach.statement & first_reach.statement & step_reach.statement,
    *(variables_in_reach, first_reach, step_reach),
)
_cut_off = (is_t(v) & ~in_reach(hook(v))) | (is_s(v) & ~in_reach(v)) | (is_padding(v) & ~in_reach(last))
cut_off = define("cut-off", [v], _cut_off)
simple_hops = lemma(
    "the arcs of W out of all but the heads",
    implies(same(v, sink) | cut_off(v), same(W(v), v))
    & same(W(dummy), sink)
    & implies(is_foot(v) & in_reach(hook(v)), same(W(v), hook(v)))
    & implies(is_u(v), same(W(v), if_else(true(v), foot(v), head(v))))
    & implies(is_q(v), same(W(v), if_else(in_reach(hook(foot(v))) & holds(v), foot(v), dummy)))
    & implies(is_padding(v) & in_reach(last), same(W(v), last)),
    roles,
    hops,
)
a_hops = lemma(
    "in W a node a takes its true literal",
    implies(is_a(v), is_u(W(v)) & same(head(W(v)), v) & true(W(v))),
    *(roles, middles, literals, assigned),
    hops,
)
s_cases = lemma(
    "in W a node s tries its literals in turn",
    implies(is_s(v) & in_reach(v), same(W(v), _first_true)),
    *(roles, hops),
)
s_has = lemma(
    "a clause that is in reach has a true literal",
    implies(is_s(v) & in_reach(v), holds(first(v)) | holds(second(v)) | holds(third(v)))
    & implies(is_s(v), differ(first(v), second(v), third(v))),
    *(step_reach, middles),
)
s_hops = lemma(
    "in W a node s takes its first true literal",
    implies(is_s(v) & in_reach(v), is_best(v, W(v), holds(w))),
    *(s_cases, s_has, s_prefers, rankings),
)
has_arcs = lemma(
    "in W a node has an arc of the network unless it is cut off",
    implies(differ(v, sink) & ~cut_off(v), ranks(v, W(v))) & W.uses_arcs,
    *(simple_hops, a_hops, s_hops, reach, arcs, roles),
)
crossing = lemma(
    "W crosses each gadget that is in reach",
    implies(
        is_head(v) & in_reach(v),
        same(W(W(v)), foot(v)) & same(W(foot(v)), hook(foot(v))) & in_reach(hook(foot(v))) & differ(W(v), dummy),
    ),
    *(simple_hops, a_hops, s_hops, reach, arcs, ends, roles),
)


def _direct(node: Term) -> Term:
    return W.leads(node, sink) & ~W.leads(node, dummy)


passes_back = lemma(
    "in W a path that avoids the dummy sink can be extended",
    _direct(sink) & implies(differ(v, dummy) & _direct(W(v)), _direct(v)) & W.leads(dummy, sink),
    *(W.unfolds, W.dead_end, simple_hops, roles),
)
heads_arrive = along_order(
    "in W the heads that are in reach have paths that avoid the dummy sink",
    nearer(u, v),
    implies(is_head(v) & in_reach(v), _direct(v)),
    *(passes_back, crossing, line, hooks, ends, roles),
)
ends_arrive = lemma(
    "so have the feet and the padding, unless they are cut off",
    implies((is_foot(v) | is_head(v) | is_padding(v)) & ~cut_off(v), _direct(v)),
    *(heads_arrive, passes_back, simple_hops, reach, hooks, line, roles),
)
members = lemma(
    "W holds the nodes that are not cut off",
    iff(W.leads(v, sink), ~cut_off(v)),
    *(ends_arrive, passes_back, simple_hops, ends, roles, W.unfolds, W.dead_end),
)
no_false_hop = lemma(
    "no arc of W enters a false literal",
    implies(is_u(W(v)) & differ(W(v), v), true(W(v))),
    *(has_arcs, a_hops, arcs, roles, ends, hooks, line, no_stray_arcs),
)
no_false_literal = along_paths(
    "no path of W enters a false literal", W.leads, implies(is_u(v) & differ(u, v), true(v)), no_false_hop
)
reads_back = lemma(
    "W stands for its assignment",
    implies(is_u(v), iff(read_off(W)(v), true(v))),
    *(a_hops, assigned, pairs, ends),
)
valid = define("valid-in-W", [v, w], accepts(W, v, w), sealed=True)
no_loop = lemma(
    "in W a variable's node accepts its parent",
    implies(of_variable(v), valid(v, W(v))),
    *(members, lists, roles, simple_hops, W.no_cycle_at_sink, W.unfolds),
    opens=(valid,),
)
no_child = lemma(
    "in W a variable's node refuses its children",
    implies(of_variable(v) & same(W(w), v), ~valid(v, w)),
    *(lists, W.one_hop),
    opens=(valid,),
)
against_dummy = lemma(
    "in W the nodes that filter the dummy sink accept the paths that avoid it",
    implies(same(v, dummy) | is_t(v) | is_s(v) | is_padding(v), iff(valid(v, w), _direct(w))),
    lists,
    opens=(valid,),
)
q_accepts = lemma(
    "in W a node q accepts t just if its literal is true, and accepts the dummy sink",
    implies(is_q(v), iff(valid(v, foot(v)), in_reach(hook(foot(v))) & holds(v)) & valid(v, dummy)),
    *(lists, members, ends_arrive, passes_true_literals(W), reads_back, no_false_literal, has_arcs),
    *(assigned, literals, pairs, ends, roles, paths_go_back(W)),
    opens=(valid,),
)
q_offers = lemma(
    "in W a node q avoids the dummy sink just if it takes t",
    implies(is_q(v), iff(_direct(v), in_reach(hook(foot(v))) & holds(v))),
    *(simple_hops, ends_arrive, passes_back, ends, roles, W.one_hop),
)


def _is_content(role: Term) -> Term:
    return implies(role, if_else(cut_off(v), ~(ranks(v, w) & valid(v, w)), is_best(v, W(v), valid(v, w))))


never_cut = lemma(
    "in W only t, s and the padding can be cut off",
    implies(of_variable(v) | is_q(v) | same(v, dummy), ~cut_off(v) & ranks(v, W(v))),
    *(has_arcs, roles),
)
content = (
    lemma("in W the nodes b are content", _is_content(is_b(v)), never_cut, no_loop, no_rival),
    lemma(
        "in W the nodes u are content",
        _is_content(is_u(v)),
        *(never_cut, no_loop, no_child, u_prefers, simple_hops, reads_back, ends, roles),
    ),
    lemma(
        "in W the nodes a are content",
        _is_content(is_a(v)),
        *(never_cut, no_loop, no_child, a_prefers, a_has, simple_hops, reads_back),
    ),
    lemma(
        "in W the nodes q are content", _is_content(is_q(v)), never_cut, q_prefers, q_accepts, simple_hops, ends, roles
    ),
    lemma(
        "in W the nodes s are content",
        _is_content(is_s(v)),
        *(against_dummy, q_offers, s_hops, reach, arcs, ends, roles, only_neighbours),
    ),
    lemma(
        "in W the nodes with one neighbour are content",
        _is_content(same(v, dummy) | is_t(v) | is_padding(v)),
        *(no_rival, arcs, roles, simple_hops, against_dummy, ends_arrive, members, passes_back, hooks, line, reach),
    ),
)


def is_stable_tree(tree: Graph) -> Term:
    """Every node with an arc is in the sink component, and has its best valid choice."""
    member = tree.leads(v, sink) & is_best(v, tree(v), accepts(tree, v, w))
    return forall([v], implies(differ(tree(v), v), member))


def is_equilibrium(tree: Graph) -> Term:
    return is_stable_tree(tree) & forall([v, w], implies(same(tree(v), v) & ranks(v, w), ~accepts(tree, v, w)))


settled = lemma(
    "the tree of any assignment is an equilibrium",
    is_equilibrium(W),
    *(*content, members, has_arcs, simple_hops, roles, no_stray_arcs),
    opens=(valid,),
)
spanning = lemma(
    "the tree of a satisfying assignment spans",
    implies(satisfies_all(true), W.spans),
    *(members, hooks, line, roles),
    opens=(in_reach,),
)
