"""Running a kernel on a batch of networks: its workspace, and the call. Each imports only the code it needs."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from ....model import Network, Undecided, Variant, any_order, every_outcome, start_state
from ....model.rounds import nodes_of
from ...kernels.graphs import room_for_starts
from ...kernels.jit import Words
from ...kernels.packing import MET, ColouringLemma, Equilibria, Event, Question, Rules, TreeLemma, mask, pack
from .accelerators import Kernel

Counter: TypeAlias = Callable[[Words, Words], None]
"""Given networks, fills in their rows of counts."""

MAX_STATES = 1 << 21
"""Per network. The workspace then takes about 400 MB."""


def counter(kernel: Kernel, n: int) -> Counter:
    """Each counter has a workspace of its own, since a cluster's worker may run shards in several threads."""
    rules, lemma = Rules.of(kernel.variant), kernel.lemma
    if kernel.question is not None:
        exact = _runs(kernel.variant, kernel.question, n)
        return _deliveries(kernel.question.within, exact) if kernel.family == "deliveries" else exact
    scratch = np.zeros((5, room_for_starts(n) + (1 << n)), np.int64)
    if isinstance(lemma, ColouringLemma):
        from ...kernels.colourings import count_colourings

        return lambda nets, counts: count_colourings(nets, counts, lemma, kernel.starts, scratch)
    if isinstance(lemma, TreeLemma):
        from ...kernels.tree_lemmas import MEMO_SLOTS, count_tree_lemma

        memo = np.zeros(3 * MEMO_SLOTS, np.int64)
        return lambda nets, counts: count_tree_lemma(nets, counts, lemma, scratch, memo)
    if isinstance(lemma, Equilibria):
        from ...kernels.equilibria import count_equilibria

        return lambda nets, counts: count_equilibria(nets, counts, rules, lemma, scratch[0])
    from ...kernels.figure import count_figures

    return lambda nets, counts: count_figures(nets, counts, rules)


@lru_cache(maxsize=8)
def order_table(n: int, variant: Variant) -> Words:
    """The orders that `any_order` allows, as rows of moves. The plain model lists them, so the two cannot differ."""
    network = Network("0", {str(node): ["0"] for node in range(1, n)})
    state, rule = start_state(network, packets=()), Variant(activation=variant.activation)
    orders = [played.order for played in every_outcome(lambda choose: any_order(network, state, rule, choose))]
    if variant.forwarding == "after":
        # A node that activates twice running chooses the same again, so a shorter order stands for this one.
        orders = [order for order in orders if all(one != other for one, other in pairwise(order))]
    packed = (pack(mask(map(int, nodes_of(step))) for step in order) for order in orders)
    return np.array([(order, 0, 0) for order in packed], np.int64)


def _runs(variant: Variant, question: Question, n: int) -> Counter:
    from ...kernels.runs import count_runs
    from ...kernels.states import workspace

    rules = Rules.of(variant, youngest=question.event == Event.TRESPASS)
    orders, space = order_table(n, variant), workspace(n, 1024)

    def count(nets: Words, counts: Words) -> None:
        nonlocal space
        done = 0
        while (done := done + count_runs(nets[done:], counts[done:], rules, question, orders, space)) < len(nets):
            states = 2 * len(space.states)
            space = workspace(n, states if states <= MAX_STATES else 1024)
            if states > MAX_STATES:
                raise Undecided(f"one network at n = {n} has more than {MAX_STATES:,} states")

    return count


def _deliveries(within: int, exact: Counter) -> Counter:
    from ...kernels.deliveries import UNSURE, count_deliveries

    outcomes = np.zeros((2, 256), np.int64)

    def count(nets: Words, counts: Words) -> None:
        count_deliveries(nets, counts, within, outcomes)
        unsure = np.flatnonzero(counts[:, MET] == UNSURE)
        if len(unsure):
            played = counts[unsure]
            exact(nets[unsure], played)
            counts[unsure] = played

    return count
