"""One round in any order, with any filtering lists, from a routing graph whose routes are verified."""

from __future__ import annotations

from functools import reduce

from ...model import Variant, any_order
from ..logic.facts import Fact, Theory, lemma
from ..logic.graphs import no_stray_arcs, ranks, sink
from ..logic.meanings import Readings, Setting
from ..logic.schemas import along_order
from ..logic.terms import TRUE, Term, Variable, define, differ, forall, iff, implies, relation, same, u, v, w, x
from . import activation
from .activation import (
    ACTIVATE,
    T,
    after,
    before,
    extends_path,
    has_a_path,
    in_T,
    in_turn,
    on_new_path,
    seen,
    sink_is_idle,
    takes_best_of,
)

avoids = relation("avoids", 3, fixed=True)
"""Of v, w and x: x is on the list that v holds against the path of w."""
_has_a_path = has_a_path(in_T)(v, w)
valid = define("valid", [v, w], _has_a_path & forall([x], implies(avoids(v, w, x), ~seen(v, w, x))), sealed=True)

with Theory("Activate with any filters", within=ACTIVATE) as ANY_ORDER:
    takes_best = ANY_ORDER.axiom("a node takes its best valid choice", takes_best_of(valid))
    only_valid = ANY_ORDER.axiom(
        "a node with no valid choice has no arc", implies(differ(after(v), v), ranks(v, after(v)) & valid(v, after(v)))
    )

FILTER_READINGS: Readings = {avoids: lambda call: lambda node, hop, other: other in call.network.avoids(node, hop)}  # pyright: ignore[reportUnknownLambdaType, reportUnknownArgumentType]
SETTING = Setting(ANY_ORDER, Variant(), {**activation.READINGS, **FILTER_READINGS}, scheduler=any_order)

uses_arcs = lemma(
    "the new routing graph uses the network's arcs",
    after.uses_arcs & same(after(sink), sink),
    *(only_valid, no_stray_arcs),
)

nobody_moved = define("nobody-moved-before", [v], forall([u], implies(before(u, v), same(after(u), T(u)))))


def listed(variant: Variant, node: Term, neighbour: Term, other: Term) -> Term:
    """`avoids`, written out where the class of filters decides it."""
    named = {"empty": ~TRUE, "not-me": same(node, other) & differ(node, sink)}
    return named.get(variant.filters, avoids(node, neighbour, other))


def filter_class(variant: Variant) -> Term:
    """As much of the class as a short formula can say. It is a premise, which the audit evaluates."""
    if variant.filters in ("empty", "not-me"):
        return define("filters", [], forall([v, w, x], iff(avoids(v, w, x), listed(variant, v, w, x))))()
    said = forall([v, w, x], implies(avoids(v, w, x), differ(v, sink) & differ(x, sink)))
    if not variant.per_neighbour:
        said &= forall([v, w, x], iff(avoids(v, w, x), avoids(v, v, x)))
    if variant.list_size <= 2:
        entries = [Variable("y") for _ in range(variant.list_size + 1)]
        too_many = reduce(Term.__and__, (avoids(v, w, entry) for entry in entries))
        said &= forall([v, w, *entries], ~(too_many & differ(*entries) if entries[1:] else too_many))
    return define("filters", [], said)()


def valid_choices(variant: Variant, filters: Term) -> tuple[Fact, Fact]:
    """Which choices are valid, and which while nobody has moved. `filters` is the variant's `filter_class`."""

    def accepted(clear: Term, on_path: Term) -> Term:
        named = {"empty": clear, "not-me": clear & (same(v, sink) | ~on_path.where({x: v}))}
        return named.get(variant.filters, clear & forall([x], implies(avoids(v, w, x), ~on_path)))

    meaning = lemma(
        "a neighbour is valid if it has a path that the chooser accepts",
        implies(filters, iff(valid(v, w), accepted(_has_a_path, seen(v, w, x)))),
        opens=(valid,),
    )
    unmoved = filters & nobody_moved(w) & before(v, w) & differ(after(v), v)
    paths_stay_true = along_order(
        "while nobody has moved, a node that takes an arc is clear, and takes its verified path",
        before(u, v),
        implies(unmoved, in_T(v) & iff(on_new_path(v, x), T.leads(v, x))),
        *(in_turn, only_valid, meaning, extends_path, T.unfolds),
    )
    return meaning, lemma(
        "while nobody has moved, a neighbour is valid if the chooser accepts its verified path",
        implies(filters & nobody_moved(v), iff(valid(v, w), accepted(in_T(w), T.leads(w, x)))),
        *(meaning, paths_stay_true, sink_is_idle, T.dead_end),
    )
