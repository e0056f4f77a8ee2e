"""The description of the repaired reduction's network, `model.reduction`, for any formula and any padding.

A literal is the node that the line passes through when it is true, and a clause is its node s.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import reduce
from itertools import combinations, pairwise

from ...model import Node
from ...model.reduction import DUMMY_SINK, SINK
from ..hardness import formula_of
from ..logic.facts import Theory, lemma
from ..logic.graphs import NETWORKS, n, only_neighbours, prefers, ranks, sink, strict_rankings
from ..logic.meanings import NETWORK_READINGS, Call, Meaning, Readings
from ..logic.schemas import is_strict_order
from ..logic.terms import (
    Symbol,
    Term,
    define,
    differ,
    exists,
    forall,
    function,
    iff,
    implies,
    relation,
    same,
    size,
    u,
    v,
    w,
    x,
)

is_b = relation("is-b", fixed=True)
"""The node is the b of some variable."""
is_u = relation("is-u", fixed=True)
"""The node is the uᵀ or uᶠ of some variable, and so a literal."""
is_a = relation("is-a", fixed=True)
"""The node is the a of some variable."""
is_t = relation("is-t", fixed=True)
"""The node is the t of some clause."""
is_q = relation("is-q", fixed=True)
"""The node is one of the three q of some clause."""
is_s = relation("is-s", fixed=True)
"""The node is the s of some clause."""
is_padding = relation("is-padding", fixed=True)
"""The node is one of d₁ to d_L."""
ROLES = is_b, is_u, is_a, is_t, is_q, is_s, is_padding

dummy = Symbol("dummy", (), "Node", fixed=True)()
"""The dummy sink d₀."""
last = Symbol("last-s", (), "Node", fixed=True)()
"""The s of the last clause."""
foot = function("foot", fixed=True)
"""The end of the node's gadget that is nearer the sink: b or t."""
head = function("head", fixed=True)
"""The other end of the node's gadget: a or s."""
first = function("first", fixed=True)
"""Of a head: the first node between the ends. That of a is the literal x."""
second = function("second", fixed=True)
"""Of a head: the second node between the ends. That of a is the literal ¬x."""
third = function("third", fixed=True)
"""Of s: its third q."""
hook = function("hook", fixed=True)
"""Of a foot: the head of the gadget before, or the sink."""
nearer = relation("nearer", 2, fixed=True)
"""Of two heads: the first one's gadget comes earlier in the line."""
negation = function("negation", fixed=True)
"""Of a literal: the other literal of its variable."""
literal = function("literal", fixed=True)
"""Of a node q: the literal at its place in the formula."""
avoids = relation("avoids", 2, fixed=True)
"""Of v and w: w is on v's filtering list."""

of_variable = define("of-variable", [v], is_b(v) | is_u(v) | is_a(v))
of_clause = define("of-clause", [v], is_t(v) | is_q(v) | is_s(v))
in_line = define("in-line", [v], of_variable(v) | of_clause(v))
is_foot = define("is-foot", [v], is_b(v) | is_t(v))
is_head = define("is-head", [v], is_a(v) | is_s(v))
J = size(define("not-padding", [v], ~is_padding(v)))


def _between(role: Symbol, *members: Symbol) -> Term:
    """The gadget of the head v has just these nodes in this role."""
    nodes = [member(v) for member in members]
    return differ(*nodes) & forall(
        [w], iff(role(w) & same(head(w), v), reduce(Term.__or__, (same(w, node) for node in nodes)))
    )


def _ranking(*nodes: Term) -> Term:
    listed = iff(ranks(v, w), reduce(Term.__or__, (same(w, node) for node in nodes)))
    return reduce(Term.__and__, (prefers(v, *pair) for pair in combinations(nodes, 2)), listed)


_kinds = [same(v, sink), same(v, dummy), *(role(v) for role in ROLES)]
with Theory("The construction", within=NETWORKS) as CONSTRUCTION:
    roles = CONSTRUCTION.axiom(
        "every node has one role",
        reduce(Term.__and__, (~(one & other) for one, other in combinations(_kinds, 2)), reduce(Term.__or__, _kinds)),
    )
    ends = CONSTRUCTION.axiom(
        "a gadget runs from b to a, or from t to s",
        implies(of_variable(v), is_b(foot(v)) & is_a(head(v)))
        & implies(of_clause(v), is_t(foot(v)) & is_s(head(v)))
        & implies(is_foot(v), same(foot(v), v))
        & implies(is_head(v), same(head(v), v))
        & implies(in_line(v), same(foot(head(v)), foot(v)) & same(head(foot(v)), head(v))),
    )
    middles = CONSTRUCTION.axiom(
        "between the ends are two nodes u, or three nodes q",
        implies(is_a(v), _between(is_u, first, second)) & implies(is_s(v), _between(is_q, first, second, third)),
    )
    literals = CONSTRUCTION.axiom(
        "a variable's two literals negate each other, and each q stands for a literal",
        implies(is_a(v), same(negation(first(v)), second(v)) & same(negation(second(v)), first(v)))
        & implies(is_q(v), is_u(literal(v))),
    )
    line = CONSTRUCTION.axiom(
        "the gadgets form a line, the variables first",
        is_strict_order(nearer(u, v))
        & implies(is_head(u) & is_head(v), same(u, v) | nearer(u, v) | nearer(v, u))
        & implies(nearer(u, v), is_head(u) & is_head(v))
        & implies(is_a(u) & is_s(v), nearer(u, v))
        & is_s(last)
        & ~nearer(last, v),
    )
    hooks = CONSTRUCTION.axiom(
        "each gadget hangs from the one before, and the first from the sink",
        implies(is_foot(v), same(hook(v), sink) | nearer(hook(v), head(v)))
        & implies(is_foot(v) & nearer(u, head(v)), same(u, hook(v)) | nearer(u, hook(v))),
    )
    rankings = CONSTRUCTION.axiom(
        "the rankings of the construction",
        implies(same(v, dummy), _ranking(sink))
        & implies(is_foot(v), _ranking(hook(v)))
        & implies(is_u(v), _ranking(head(v), foot(v)))
        & implies(is_a(v), _ranking(first(v), second(v)))
        & implies(is_q(v), _ranking(foot(v), dummy))
        & implies(is_s(v), _ranking(first(v), second(v), third(v)))
        & implies(is_padding(v), _ranking(last)),
    )
    lists = CONSTRUCTION.axiom(
        "the filtering lists of the construction",
        implies(of_variable(v), iff(avoids(v, w), same(w, v)))
        & implies(is_q(v), iff(avoids(v, w), same(w, negation(literal(v)))))
        & implies(same(v, dummy) | is_t(v) | is_s(v) | is_padding(v), iff(avoids(v, w), same(w, dummy))),
    )
    sizes = CONSTRUCTION.axiom(
        "a variable has 4 nodes and a clause 5",
        same(J(), 4 * size(is_a)() + 5 * size(is_s)() + 2) & same(n(), J() + size(is_padding)()),
    )


def _named(pattern: str) -> Callable[[Call], Meaning]:
    return lambda call: {node for node in call.network.nodes if re.fullmatch(pattern, node)}


def _renamed(**forms: str) -> Callable[[Call], Meaning]:
    """From a node to one of the same number. A keyword lists initials, and its value is what replaces the letters."""
    by_initial = {initial: form for initials, form in forms.items() for initial in initials}
    return lambda call: {
        node: re.sub(r"\D+(\d_)?", by_initial[node[0]], node, count=1)
        for node in call.network.nodes
        if node[0] in by_initial
    }


def literal_node(number: int) -> Node:
    return f"uT{number}" if number > 0 else f"uF{-number}"


def _heads(call: Call) -> list[Node]:
    formula = formula_of(call.case)
    return [*(f"a{i + 1}" for i in range(formula.variables)), *(f"s{j + 1}" for j in range(len(formula.clauses)))]


def _literals(call: Call) -> dict[Node, Node]:
    clauses = enumerate(formula_of(call.case).clauses, start=1)
    return {f"q{z}_{j}": literal_node(each) for j, clause in clauses for z, each in enumerate(clause, start=1)}


READINGS: Readings = {
    **NETWORK_READINGS,
    **dict(zip(ROLES, map(_named, ("b.*", "u.*", "a.*", "t.*", "q.*", "s.*", "d[1-9].*")), strict=True)),
    dummy: lambda call: DUMMY_SINK,
    last: lambda call: _heads(call)[-1],
    foot: _renamed(bua="b", tqs="t"),
    head: _renamed(bua="a", tqs="s"),
    first: _renamed(a="uT", s="q1_"),
    second: _renamed(a="uF", s="q2_"),
    third: _renamed(s="q3_"),
    hook: lambda call: {
        {"a": "b", "s": "t"}[own[0]] + own[1:]: earlier for earlier, own in pairwise([SINK, *_heads(call)])
    },
    nearer: lambda call: {own: set(_heads(call)[place + 1 :]) for place, own in enumerate(_heads(call))},
    negation: lambda call: {
        literal_node(sign * (i + 1)): literal_node(-sign * (i + 1))
        for i in range(formula_of(call.case).variables)
        for sign in (1, -1)
    },
    literal: _literals,
    avoids: lambda call: call.network.filters,
}
"""Roles come from the nodes' names and from the formula, so only the axioms tie them to the arcs and lists."""

pairs = lemma(
    "a literal and its negation are the two nodes u of one gadget",
    implies(is_u(v), is_u(negation(v)) & differ(negation(v), v) & same(negation(negation(v)), v))
    & implies(is_u(v), same(head(negation(v)), head(v)) & same(foot(negation(v)), foot(v)))
    & implies(is_u(v) & is_u(w) & same(head(v), head(w)), same(w, v) | same(w, negation(v))),
    *(ends, middles, literals),
)
arcs = lemma(
    "the arcs, role by role",
    implies(same(v, dummy), iff(ranks(v, w), same(w, sink)))
    & implies(is_foot(v), iff(ranks(v, w), same(w, hook(v))))
    & implies(is_u(v), iff(ranks(v, w), same(w, head(v)) | same(w, foot(v))))
    & implies(is_a(v), iff(ranks(v, w), is_u(w) & same(head(w), v)))
    & implies(is_q(v), iff(ranks(v, w), same(w, foot(v)) | same(w, dummy)))
    & implies(is_s(v), iff(ranks(v, w), is_q(w) & same(head(w), v)))
    & implies(is_padding(v), iff(ranks(v, w), same(w, last))),
    *(rankings, middles),
)


def _compares(role: Term, *pairs: tuple[Term, Term]) -> Term:
    return implies(
        role, iff(prefers(v, w, x), reduce(Term.__or__, (same(w, one) & same(x, other) for one, other in pairs)))
    )


_order = (rankings, only_neighbours, strict_rankings)
no_rival = lemma(
    "a node with one neighbour prefers nothing",
    implies(same(v, dummy) | is_foot(v) | is_padding(v), ~prefers(v, w, x)),
    *_order,
)
u_prefers = lemma("u prefers a to b", _compares(is_u(v), (head(v), foot(v))), *_order)
a_prefers = lemma("a prefers its first literal", _compares(is_a(v), (first(v), second(v))), *_order)
q_prefers = lemma("q prefers t to the dummy sink", _compares(is_q(v), (foot(v), dummy)), *_order)
s_prefers = lemma(
    "s prefers its earlier literals", _compares(is_s(v), *combinations((first(v), second(v), third(v)), 2)), *_order
)
a_has = lemma(
    "the two nodes u of a gadget",
    implies(is_a(v), is_u(first(v)) & is_u(second(v)) & same(head(first(v)), v) & same(head(second(v)), v))
    & implies(is_a(v), differ(first(v), second(v))),
    middles,
)
in_order = lemma("the line is a strict order", is_strict_order(nearer(u, v)), line)
hangs = lemma(
    "a gadget hangs from the sink or from a nearer head",
    implies(is_head(v), same(hook(foot(v)), sink) | (is_head(hook(foot(v))) & nearer(hook(foot(v)), v))),
    *(hooks, line, ends),
)


def no_further(one: Term, other: Term) -> Term:
    """Of two heads."""
    return same(one, other) | nearer(one, other)


def is_assignment(true: Symbol) -> Term:
    return forall([v], implies(is_u(v), iff(true(v), ~true(negation(v)))))


def satisfies(true: Symbol, clause: Term) -> Term:
    return exists([w], is_q(w) & same(head(w), clause) & true(literal(w)))


def satisfies_all(true: Symbol) -> Term:
    return forall([v], implies(is_s(v), satisfies(true, v)))


def is_solution(true: Symbol) -> Term:
    return is_assignment(true) & satisfies_all(true)
