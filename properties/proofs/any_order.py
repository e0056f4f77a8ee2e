"""One round in any order, with any filtering lists, from a routing graph whose routes are verified."""

from __future__ import annotations

from ...model import Variant, any_order
from ..logic.facts import Theory, lemma
from ..logic.graphs import no_stray_arcs, ranks, sink
from ..logic.meanings import Readings, Setting
from ..logic.terms import define, differ, exists, forall, implies, relation, same, u, v, w, x
from . import activation
from .activation import ACTIVATE, after, has_a_path, in_T, packet, seen, takes_best_of

avoids = relation("avoids", 3, fixed=True)
"""Of v, w and x: x is on the list that v holds against the path of w."""
valid = define("valid", [v, w], has_a_path(in_T)(v, w) & forall([x], implies(avoids(v, w, x), ~seen(v, w, x))))

with Theory("Activate with any filters", within=ACTIVATE) as ANY_ORDER:
    takes_best = ANY_ORDER.axiom("a node takes its best valid choice", takes_best_of(valid))
    only_valid = ANY_ORDER.axiom(
        "a node with no valid choice has no arc", implies(differ(after(v), v), ranks(v, after(v)) & valid(v, after(v)))
    )
    may_end_anywhere = ANY_ORDER.axiom(
        "an undelivered packet may end anywhere on its cycle",
        implies(differ(v, sink) & after.loops(v) & exists([u], packet(u) & after.leads(u, v)), packet.next(v)),
    )

FILTER_READINGS: Readings = {avoids: lambda call: lambda node, hop, other: other in call.network.avoids(node, hop)}  # pyright: ignore[reportUnknownLambdaType, reportUnknownArgumentType]
SETTING = Setting(ANY_ORDER, Variant(), {**activation.READINGS, **FILTER_READINGS}, scheduler=any_order)

uses_arcs = lemma(
    "the new routing graph uses the network's arcs",
    after.uses_arcs & same(after(sink), sink),
    *(only_valid, no_stray_arcs),
)
