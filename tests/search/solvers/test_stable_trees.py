"""The solver's stable trees and equilibria, and the plain layered search, against brute force."""

from itertools import combinations
from random import Random

import pytest

from routeproof.model import InputError, Network, Undecided, Variant, equilibria, is_equilibrium, is_stable_tree
from routeproof.model.layered_trees import stable_trees
from routeproof.model.trees import sink_trees
from routeproof.search.result import EngineFault
from routeproof.search.solvers import stable_trees as solving
from routeproof.search.solvers import tree_formula
from routeproof.search.solvers.stable_trees import forced_choices, largest_stable_tree, solve_equilibria
from routeproof.search.solvers.tree_formula import TreeFormula, possible_hops

PAPER = Variant()
KINDS = {
    "empty": PAPER,
    "not-me": PAPER,
    "lists": PAPER,
    "shared": PAPER,
    "per-neighbour": PAPER,
    "printed": Variant(validity="printed"),
    "keep": Variant(no_choice="keep"),
}
NO_EQUILIBRIUM = Network("r", {"a": ["b", "r"], "b": ["a", "r"]})


def random_network(random, kind):
    nodes = list("abcde")[: random.randint(2, 5)]
    everyone = [*nodes, "r"]

    def some():
        return random.sample(everyone if random.random() < 0.1 else nodes, random.randint(0, 2))

    while True:
        rankings = {
            v: random.sample([w for w in everyone if w != v], random.randint(1, 2 + (len(nodes) > 2))) for v in nodes
        }
        if kind == "per-neighbour":
            filters = {v: {w: some() for w in rankings[v]} for v in nodes}
        elif kind == "shared":  # most lists have a node in common, which lets the encoding skip arcs
            filters = {v: [*some(), *"a"[: random.random() < 0.8]] for v in nodes}
        else:
            filters = kind if kind in ("empty", "not-me") else {v: some() for v in nodes}
        try:
            return Network("r", rankings, filters)
        except InputError:
            continue


def as_sets(trees):
    return sorted(sorted(tree.items()) for tree in trees)


def pairs(count, filters):
    """Pairs of nodes that prefer each other, each pair hanging from the one before."""
    rankings = {}
    for i in range(count):
        before = f"a{i - 1}" if i else "r"
        rankings |= {f"a{i}": [f"b{i}", before], f"b{i}": [f"a{i}", before]}
    return Network("r", rankings, filters)


@pytest.mark.parametrize("kind", KINDS)
def test_answers_equal_brute_force(kind):
    random, variant = Random(kind), KINDS[kind]
    short_of_spanning = several = 0
    for _ in range(60):
        network = random_network(random, kind)
        stable = [tree for tree in sink_trees(network) if is_stable_tree(network, tree, variant)]
        largest = largest_stable_tree(network, variant)
        assert largest in stable
        assert len(largest) == max(map(len, stable)), network
        expected = list(equilibria(network, variant))
        assert as_sets(solve_equilibria(network, variant, 1000)) == as_sets(expected), network
        forced = forced_choices(network, variant)
        assert all(tree.get(node) == hop for tree in expected for node, hop in forced.items())
        short_of_spanning += len(largest) < len(network.nodes)
        several += len(expected) > 1
    assert several if kind == "not-me" else short_of_spanning


@pytest.mark.parametrize("kind", KINDS)
def test_the_formula_has_exactly_the_stable_trees(kind):
    random, variant = Random(f"pinned {kind}"), KINDS[kind]
    for _ in range(15):
        network = random_network(random, kind)
        formula = TreeFormula(network, variant, possible_hops(network, variant))
        for tree in sink_trees(network):
            pinned = [literal if tree.get(node) == hop else -literal for (node, hop), literal in formula.arc.items()]
            admitted = tree.items() <= formula.arc.keys() and formula.solve(pinned) == tree
            assert admitted == is_stable_tree(network, tree, variant), (network, tree)


@pytest.mark.parametrize("kind", ["empty", "not-me", "lists", "per-neighbour"])
def test_the_layered_search_equals_brute_force(kind):
    random = Random(kind)
    for _ in range(30):
        network = random_network(random, kind)
        stable = [tree for tree in sink_trees(network) if is_stable_tree(network, tree)]
        for missing in (0, 1, network.n):
            large = [tree for tree in stable if len(tree) + 1 + missing >= network.n]
            assert as_sets(stable_trees(network, missing=missing)) == as_sets(large)


def test_a_stable_tree_may_use_a_second_choice_with_empty_filters():
    assert largest_stable_tree(NO_EQUILIBRIUM) in ({"a": "r"}, {"b": "r"})
    assert solve_equilibria(NO_EQUILIBRIUM, PAPER, 5) == []


def test_overlapping_conflicts_are_counted_once_each():
    """Each of six nodes prefers all the others to the sink, so only one can be in a stable tree."""
    nodes = "abcdef"
    network = Network("r", {v: [*(w for w in nodes if w != v), "r"] for v in nodes})
    assert len(largest_stable_tree(network)) == 1
    assert len(largest_stable_tree(pairs(40, "empty"))) == 40


@pytest.mark.parametrize(("limit", "count"), [(0, 0), (5, 5), (64, 64), (100, 64)])
def test_equilibria_stop_at_the_limit_and_never_repeat(limit, count):
    found = solve_equilibria(pairs(6, "not-me"), PAPER, limit)
    assert len(found) == count
    assert all(one != other for one, other in combinations(found, 2))


def test_long_paths_need_no_recursion():
    chain = {"0": ["r"]} | {str(i): [str(i - 1)] for i in range(1, 3000)}
    assert len(solve_equilibria(Network("r", chain, "not-me"), PAPER, 2)) == 1
    blocked = Network("r", chain, {"2999": ["0"]})
    assert len(largest_stable_tree(blocked)) == 2999
    assert len(solve_equilibria(blocked, PAPER, 2)[0]) == 2999


def test_large_not_me_networks_need_no_solver(monkeypatch):
    monkeypatch.setattr(tree_formula, "MAX_ARCS", 0)
    network = pairs(1500, "not-me")
    assert len(largest_stable_tree(network)) == 3000
    assert [is_equilibrium(network, tree) for tree in solve_equilibria(network, PAPER, 3)] == [True] * 3


@pytest.mark.parametrize(
    ("limit", "told"),
    [("MAX_ARCS", "takes 1 arcs"), ("MAX_TRACED", "traced"), ("MAX_SETBACKS", "conflicts"), ("EFFORT", "resource")],
)
def test_a_limit_gives_no_answer_rather_than_a_wrong_one(monkeypatch, limit, told):
    monkeypatch.setattr(tree_formula, limit, 1)
    with pytest.raises(Undecided, match=told):
        largest_stable_tree(pairs(5, {"a4": ["b0"], "b4": ["b0"]}))


def test_too_many_equilibria_to_list_are_refused():
    with pytest.raises(Undecided, match="at most 5,000,000 equilibria"):
        solve_equilibria(pairs(1, "not-me"), PAPER, 10**9)


def test_a_custom_rule_is_answered_only_by_the_shortcuts():
    variant = Variant(validity=lambda network, node, neighbour, path: len(path) < 2)
    assert solve_equilibria(Network("r", {"a": ["r"], "b": ["a"]}), variant, 5) == [{"a": "r"}]
    with pytest.raises(Undecided, match="validity rule"):
        solve_equilibria(NO_EQUILIBRIUM, variant, 5)
    with pytest.raises(Undecided, match="validity rule"):
        largest_stable_tree(NO_EQUILIBRIUM, variant)


def test_the_plain_model_has_the_last_word(monkeypatch):
    monkeypatch.setattr(solving, "_most_members", lambda formula: {"a": "r", "b": "r"})
    with pytest.raises(EngineFault):
        largest_stable_tree(NO_EQUILIBRIUM)
