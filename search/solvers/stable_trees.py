"""The largest stable tree and the equilibria of any network: by a shortcut where one is sound, else on Z3."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice
from random import Random

from ...model import Network, Node, Routing, Undecided, Variant, at_random, find_stable, is_equilibrium, is_stable_tree
from ...model.activation import is_valid
from ...model.path_policies import PathNetwork, PolicyNetwork
from ...model.paths import Path
from ...model.stabilise import arbitrary_spanning_tree
from ...model.valley_free import settled_tree
from ...model.variant import PAPER
from ..result import EngineFault
from .cnf import FALSE, Lit
from .path_formula import PathFormula
from .tree_formula import TreeFormula, possible_hops

MAX_LISTED_ARCS = 20_000_000
"""The equilibria asked for, times the network's arcs: each one is checked against them all."""

REPEATS = 10
"""FindStable's random runs give way to the solver once this many have found nothing new."""


def largest_stable_tree(network: Network, variant: Variant = PAPER) -> Routing:
    """A stable tree with the most nodes. Raises `Undecided` at a limit, rather than return a smaller one."""
    if isinstance(network, PolicyNetwork):
        _refuse_custom_rule(variant)
        tree = _most_members(PathFormula(network)) if isinstance(network, PathNetwork) else settled_tree(network)
        return _confirmed(is_stable_tree, network, tree, variant)
    spanning = find_stable(network, {}, network.shortest_tree)
    if is_stable_tree(network, spanning, variant):
        return spanning
    _refuse_custom_rule(variant)
    tree = _most_members(TreeFormula(network, variant, possible_hops(network, variant)))
    return _confirmed(is_stable_tree, network, tree, variant)


def solve_equilibria(network: Network, variant: Variant, limit: int) -> list[Routing]:
    """Up to `limit` equilibria. If there are fewer in the list, there are no others."""
    found = islice(_equilibria(network, variant, limit), limit)
    return [_confirmed(is_equilibrium, network, tree, variant) for tree in found]


def forced_choices(network: Network, variant: Variant = PAPER) -> dict[Node, Node | None]:
    """Choices that every equilibrium shares, None for no arc: those that wait on no node whose own is open."""
    forced: dict[Node, Node | None] = {}
    paths = {network.sink: Path(network.sink)}
    untried = {node: iter(ranking) for node, ranking in network.rankings.items()}
    waiting: dict[Node, list[Node]] = {}
    asking = [(node, next(untried[node], None)) for node in network.nodes]
    for node, hop in asking:
        if hop is not None and hop not in forced and hop != network.sink:
            waiting.setdefault(hop, []).append(node)
        elif hop is not None and not is_valid(network, paths, node, hop, variant):
            asking.append((node, next(untried[node], None)))
        else:
            forced[node] = hop
            if hop is not None:
                paths[node] = Path(node, paths[hop])
            asking += ((waiter, node) for waiter in waiting.pop(node, ()))
    return forced


def _most_members(formula: TreeFormula) -> Routing:
    """Core-guided MaxSAT (OLL). Wish for every node; whenever some wishes conflict, let one more of them fail.

    Each conflict proves that the optimum is one smaller, and the first tree found meets that bound.
    """
    # A wish that "at most k of these failures happen" is kept with the failures and k, so that it can be weakened.
    wishes: dict[Lit, tuple[list[Lit], int]] = {member: ([-member], 0) for member in formula.member.values()}
    bound = len(wishes)
    while (tree := formula.solve(list(wishes))) is None:
        if not (conflict := formula.conflict()):
            raise EngineFault("the solver finds no stable tree, though the sink alone is one")
        bound -= 1
        for failures, allowed in [*map(wishes.pop, conflict), ([-wish for wish in conflict], 0)]:
            if allowed + 1 < len(failures):
                wishes[-formula.cnf.count(failures, allowed + 2)[-1]] = (failures, allowed + 1)
    if len(tree) != bound:
        raise EngineFault(f"the solver's stable tree has {len(tree)} arcs, but its conflicts allow {bound}")
    return tree


def _equilibria(network: Network, variant: Variant, limit: int) -> Iterator[Routing]:
    if isinstance(network, PolicyNetwork):
        _refuse_custom_rule(variant)
        ranked = isinstance(network, PathNetwork)
        yield from _other_equilibria(PathFormula(network), []) if ranked else [settled_tree(network)]
        return
    forced = forced_choices(network, variant)
    if len(forced) == len(network.nodes):
        yield {node: hop for node, hop in forced.items() if hop is not None}
        return
    _refuse_custom_rule(variant)
    if network.filter_class == "empty":
        return  # every clear neighbour is valid, so an equilibrium spans by first choices, which are all forced
    if limit * network.arcs > MAX_LISTED_ARCS:
        most = MAX_LISTED_ARCS // network.arcs
        raise Undecided(f"on {network.arcs:,} arcs at most {most:,} equilibria can be listed, not {limit:,}")
    known: list[Routing] = []
    if network.filter_class == "not-me" and variant.validity == "chooser":
        for tree in _found_by_find_stable(network):
            known.append(tree)
            yield tree
    hops = possible_hops(network, variant) | {node: [hop] for node, hop in forced.items() if hop is not None}
    yield from _other_equilibria(TreeFormula(network, variant, hops), known)


def _found_by_find_stable(network: Network) -> Iterator[Routing]:
    """With Not-me lists every run of FindStable ends in an equilibrium, and large networks have very many."""
    choose = at_random(Random(0))
    seen: set[tuple[Node, ...]] = set()
    runs = 0
    while (runs := runs + 1) <= len(seen) + REPEATS:
        tree = find_stable(network, {}, arbitrary_spanning_tree(network, {}, choose), choose)
        if (key := tuple(tree[node] for node in network.nodes)) not in seen:
            seen.add(key)
            yield tree


def _other_equilibria(formula: TreeFormula, known: list[Routing]) -> Iterator[Routing]:
    """An equilibrium is a stable tree that holds every node with a valid choice, so none is part of another."""
    for node, has_choice in formula.has_choice.items():
        formula.cnf.require([has_choice], formula.member.get(node, FALSE))
    for tree in known:
        formula.exclude(tree)
    while (tree := formula.solve()) is not None:
        yield tree
        formula.exclude(tree)


def _refuse_custom_rule(variant: Variant) -> None:
    if callable(variant.validity):
        raise Undecided("the solver reads filtering lists, and cannot read a validity rule written in Python")


def _confirmed(
    is_answer: Callable[[Network, Routing, Variant], bool], network: Network, tree: Routing, variant: Variant
) -> Routing:
    if not is_answer(network, tree, variant):
        raise EngineFault(f"a tree of {len(tree) + 1:,} nodes was found, but the plain model rejects it")
    return tree
