"""Theorem 5 for every formula: any stable tree of the repaired network stands for an assignment."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce

from ...model import Routing
from ..hardness import TREES_ALONE
from ..logic.facts import Fact, lemma
from ..logic.graphs import graph, is_best, sink
from ..logic.meanings import Setting
from ..logic.schemas import larger_by
from ..logic.terms import (
    Term,
    define,
    differ,
    exists,
    for_all_values,
    forall,
    if_else,
    iff,
    implies,
    same,
    size,
    v,
    w,
    x,
)
from . import gadgets
from .gadgets import (
    J,
    arcs,
    avoids,
    dummy,
    ends,
    foot,
    head,
    is_a,
    is_padding,
    is_solution,
    is_u,
    last,
    line,
    lists,
    literal_node,
    negation,
    of_variable,
    pairs,
    rankings,
    roles,
    sizes,
)
from .reduction_assignment import ASSIGNMENT, W, is_stable_tree, members, never_cut, reads_back, settled, spanning, true
from .reduction_paths import (
    accepts,
    crosses,
    keeps_filters,
    off_the_path,
    paths_go_back,
    reaching_the_end_satisfies,
    read_off,
)

T = graph("T", fixed=True)
"""Any routing graph."""


@dataclass(frozen=True)
class Trees:
    """An assignment with its tree, and some other routing graph."""

    true_literals: frozenset[int]
    its_tree: Routing
    any_tree: Routing


SETTING = Setting(
    ASSIGNMENT,
    TREES_ALONE,
    {
        **gadgets.READINGS,
        true: lambda call: set(map(literal_node, call.result.true_literals)),
        W.hop: lambda call: call.result.its_tree,
        T.hop: lambda call: call.result.any_tree,
    },
)

lawful = lemma("a stable tree keeps the filters", implies(is_stable_tree(T), keeps_filters(T)), T.dead_end)
no_instance = lemma(
    "a stable tree that holds the last s or a padding node stands for a satisfying assignment",
    implies(is_stable_tree(T) & (same(v, last) | is_padding(v)) & T.leads(v, sink), is_solution(read_off(T))),
    *(lawful, reaching_the_end_satisfies(T), arcs, roles, T.dead_end),
)
_variables_settled = forall([v], implies(of_variable(v), T.leads(v, sink) & is_best(v, T(v), accepts(T, v, w))))
_settled = T.uses_arcs & _variables_settled
direct = lemma(
    "a variable's node has no path through the dummy sink",
    implies(T.uses_arcs & of_variable(v), ~T.leads(v, dummy)),
    *(paths_go_back(T), roles),
)
through = lemma(
    "in a stable state a takes a literal that takes b",
    implies(_settled & is_a(v), is_u(T(v)) & same(head(T(v)), v) & same(T(T(v)), foot(T(v)))),
    *(direct, crosses(T), arcs, ends),
)
two_states = lemma(
    "the stable states of the variable gadgets are assignments",
    implies(
        _settled & is_u(v),
        iff(read_off(T)(v), ~read_off(T)(negation(v))) & same(T(v), if_else(read_off(T)(v), foot(v), head(v))),
    ),
    *(through, off_the_path(T), pairs, ends, lists, rankings),
)
in_T = size(define("T.holds", [v], T.leads(v, sink)))
small = lemma(
    "any other stable tree has fewer than J nodes",
    implies(is_stable_tree(T) & ~is_solution(read_off(T)), in_T() + 1 <= J()),
    *(no_instance, larger_by(1, in_T, J), line, roles),
)
one_each = lemma(
    "every list has size one",
    implies(differ(v, sink), exists([x], forall([w], iff(avoids(v, w), same(w, x))))),
    *(lists, roles),
)
every_state = lemma(
    "every assignment is a state of the variable gadgets",
    implies(of_variable(v), W.leads(v, sink)) & reads_back.statement,
    *(members, never_cut, reads_back),
)


def _together(name: str, *parts: Fact) -> Fact:
    return lemma(name, reduce(Term.__and__, (for_all_values(part.statement) for part in parts)), *parts)


def reduction() -> Fact:
    return _together("the reduction is correct", sizes, one_each, two_states, every_state, settled, spanning, small)


def reduction_equilibrium() -> Fact:
    return settled
