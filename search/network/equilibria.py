"""Equilibria, dispute wheels and the largest stable tree: exact while that is quick, and otherwise bounds."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial
from heapq import heappop, heappush
from typing import TypeVar

from ...model import (
    Network,
    Node,
    Routing,
    Undecided,
    Variant,
    dispute_wheel,
    equilibria,
    find_stable,
    is_stable_tree,
    is_valid,
    spans,
)
from ...model.path_policies import GaoRexfordNetwork, PolicyNetwork
from ...model.paths import Path
from ...model.trees import sink_trees
from ..result import EngineFault
from ..runtime.session import Session
from ..runtime.time_limit import until
from ..runtime.workers import OutOfTime
from ..solvers.stable_trees import MAX_LISTED_ARCS, largest_stable_tree, solve_equilibria
from .answers import DisputeWheel, Equilibria, StableTree
from .limits import SMALL_NODES

T = TypeVar("T")

SOLVER_SECONDS = 15
ARCS_A_SECOND = 20_000
"""The solver gets this long for each question, and a second more for so many arcs to read, unless the user asked
for that question alone or set a timeout."""

LISTED, LISTED_PATIENTLY = 1_000, 100_000
"""The most equilibria that are counted. A network with many arcs gets fewer."""


def count_equilibria(network: Network, variant: Variant, session: Session, *, patient: bool) -> Equilibria:
    if callable(variant.validity) and network.n <= SMALL_NODES:
        return Equilibria(session.call(lambda: tuple(equilibria(network, variant))))
    most = min(LISTED_PATIENTLY, MAX_LISTED_ARCS // network.arcs - 1)
    most = most if patient else min(LISTED, most // 20)
    # Asking for a few first leaves a lower bound to report if counting them all takes too long.
    trees: list[Routing] = []
    for asked in sorted({max(2, min(stage, most + 1)) for stage in (2, 30, most + 1)}):
        try:
            trees = _solve(partial(solve_equilibria, network, variant, asked), network, session, patient)
        except Undecided as limit:
            if not trees:
                raise
            return Equilibria(tuple(trees), complete=False, note=str(limit))
        if len(trees) < asked:
            return Equilibria(tuple(trees))
    further = "" if patient else "; --only equilibria goes further"
    return Equilibria(tuple(trees), complete=False, note=f"the count stops here{further}")


def find_wheel(network: Network, variant: Variant, session: Session) -> DisputeWheel:
    if isinstance(network, GaoRexfordNetwork) and network.n > SMALL_NODES:
        return DisputeWheel(note="under Gao-Rexford policies a path is liked less by each node that it grows to")
    try:
        with until(session.deadline):
            return DisputeWheel(dispute_wheel(network, variant) or ())
    except Undecided as limit:
        return DisputeWheel(known=False, note=str(limit))


def find_stable_tree(network: Network, variant: Variant, session: Session, *, patient: bool) -> StableTree:
    if callable(variant.validity) and network.n <= SMALL_NODES:
        stable = partial(is_stable_tree, network, variant=variant)
        return StableTree(session.call(lambda: max(filter(stable, sink_trees(network)), key=len)))
    tree: Routing = {}
    if not isinstance(network, PolicyNetwork):
        tree = session.call(partial(quick_stable_tree, network, variant))
    if spans(network, tree):
        return StableTree(tree)
    try:
        return StableTree(_solve(partial(largest_stable_tree, network, variant), network, session, patient))
    except Undecided as limit:
        return StableTree(tree, largest=False, note=str(limit))


def quick_stable_tree(network: Network, variant: Variant) -> Routing:
    """A stable tree in near-linear time, not always the largest."""
    spanning = find_stable(network, {}, network.shortest_tree)
    if is_stable_tree(network, spanning, variant):
        return spanning
    tree = _grown_greedily(network, variant)
    if not is_stable_tree(network, tree, variant):
        raise EngineFault(f"a tree of {len(tree) + 1:,} nodes was grown, but the plain model finds it unstable")
    return tree


def _grown_greedily(network: Network, variant: Variant) -> Routing:
    """Each node that joins bars the outsiders that it likes better than its parent, so the best-pleased go first."""
    offers_to: dict[Node, list[tuple[int, Node]]] = {node: [] for node in network.everyone}
    for node, ranking in network.rankings.items():
        for rank, neighbour in enumerate(ranking):
            offers_to[neighbour].append((rank, node))
    tree: dict[Node, Node] = {}
    paths = {network.sink: Path(network.sink)}
    decided: set[Node] = set()
    offers = sorted(offers_to[network.sink])
    while offers:
        rank, node = heappop(offers)
        parent = network.rankings[node][rank]
        if node not in decided and is_valid(network, paths, node, parent, variant):
            tree[node], paths[node] = parent, Path(node, paths[parent])
            decided.update((node, *network.rankings[node][:rank]))
            for offer in offers_to[node]:
                if offer[1] not in decided:
                    heappush(offers, offer)
    return tree


def _solve(task: Callable[[], T], network: Network, session: Session, patient: bool) -> T:
    if patient or session.deadline is not None:
        return session.call(task)
    seconds = SOLVER_SECONDS + network.arcs // ARCS_A_SECOND
    try:
        [(_, result)] = session.workers.run([task], time.monotonic() + seconds)
    except OutOfTime:
        raise Undecided(f"the solver had {seconds} s; with --only or --timeout it has longer") from None
    return result
