"""One round of Fair-Stabilise with Not-me filters keeps Lemma 14's invariant: BFS holds its nodes, and v* joins."""

from __future__ import annotations

from ...model import fair_stabilise
from ..logic.facts import Fact, Theory
from ..logic.graphs import sink
from ..logic.meanings import Setting
from ..logic.terms import differ, iff, implies, same, u, v
from ..tree_lemmas import NOT_ME
from .activation import before
from .holding import in_every_round, inward, lemma_14, outward
from .promotion import READINGS, REVERSE_BFS, after_v_star, promoted, updated
from .skeleton import held
from .stability import S

with Theory("Fair-Stabilise", within=REVERSE_BFS) as FAIR_STABILISE:
    bfs_goes_first = FAIR_STABILISE.axiom(
        "BFS comes before reverse BFS", implies(outward(u) & differ(u, sink) & inward(v), before(u, v))
    )
    holds_more = FAIR_STABILISE.axiom(
        "the opaque nodes and v* become held", iff(held.next(v), outward(v) | promoted(v))
    )
    keeps_update = FAIR_STABILISE.axiom(
        "the updated tree is kept if it spans", implies(updated.spans, same(S.next(v), updated(v)))
    )

SETTING = Setting(FAIR_STABILISE, NOT_ME, READINGS, scheduler=fair_stabilise)

is_next = after_v_star.is_next(holds_more, keeps_update)
is_kept = after_v_star.keeps_invariant(is_next)
always = in_every_round(is_kept)


def stabilise_invariant() -> Fact:
    return lemma_14(always)
