"""Ranked paths and relationships that are revealed on demand, held against ordinary networks listed in full."""

from contextlib import suppress
from dataclasses import replace
from itertools import combinations, permutations, product
from random import Random

import pytest

from routeproof.model import (
    GaoRexfordNetwork,
    InputError,
    Network,
    PathNetwork,
    Relation,
    Variant,
    dispute_wheel,
    equilibria,
)
from routeproof.model.disputes import has_dispute_wheel
from routeproof.model.trees import routings, sink_tree, sink_trees, spanning_trees
from routeproof.properties import PROPERTIES, Case, Claim, searchable
from routeproof.search.engines.lazy.scope import Scope
from routeproof.search.engines.lazy.worker import roots, work
from routeproof.search.revealing.families import family_of, starts_of
from routeproof.search.revealing.revealer import AtRandom
from tests.support.policy_networks import simple_paths

CLASSES = ["paths", "gao-rexford"]
STARTS = {"empty": lambda _: [{}], "any": routings, "trees": sink_trees, "spanning": spanning_trees}


def every_network(policies, nodes):
    if policies == "paths":
        own = [simple_paths(node, nodes) for node in nodes]
        options = [[one for size in range(len(paths) + 1) for one in permutations(paths, size)] for paths in own]
        tables = (dict(zip(nodes, choice, strict=True)) for choice in product(*options))
    else:
        pairs = list(combinations(nodes + "r", 2))
        chosen = (list(zip(pairs, choice, strict=True)) for choice in product([None, *Relation], repeat=len(pairs)))
        tables = (
            {v: {w: kind for (u, w), kind in links if u == v and kind is not None} for v in nodes} for links in chosen
        )
    for table in tables:
        with suppress(InputError):
            yield (PathNetwork if policies == "paths" else GaoRexfordNetwork)("r", table)


@pytest.mark.parametrize("policies", CLASSES)
@pytest.mark.parametrize("starts", STARTS)
def test_the_formulas_count_what_is_listed_and_what_the_family_holds(policies, starts):
    listed = sum(len(list(STARTS[starts](network))) for network in every_network(policies, "ab"))
    assert family_of(3, Variant(policies=policies)).census(starts) == listed
    family = family_of(4, Variant(policies=policies))
    complete = PathNetwork("r", {node: simple_paths(node, "abc") for node in "abc"})
    arcs = ([(family.number[v], family.number[w]) for v, w in start.items()] for start in STARTS[starts](complete))
    assert family.census(starts) == sum(
        family.count(part) for each in arcs for part in family.with_arcs(family.root, each)
    )
    assert family.census("any") == family.count(family.root, times_starts=True)


def few_arcs(case):
    return case.network.arcs < 4


@pytest.mark.parametrize("policies", CLASSES)
@pytest.mark.parametrize(
    ("claim", "changes"),
    [
        (PROPERTIES["unique-equilibrium"], {}),
        (PROPERTIES["spanning-equilibrium"], {}),
        (PROPERTIES["must-converge"], {"activation": "simultaneous", "verify": 0}),
        (PROPERTIES["can-deliver"], {"fail_links": 1}),
        (PROPERTIES["stays-loop-free"], {"fail_links": 2}),
        (searchable("must-deliver", rounds=1), {"no_choice": "keep", "assume": "spanning-equilibrium"}),
        (Claim(id="few-arcs", conclusion=few_arcs), {"assume": "no-dispute-wheel"}),
    ],
    ids=lambda value: getattr(value, "id", ""),
)
def test_the_runs_stand_for_exactly_the_cases_that_meet_the_premise_and_that_fail(policies, claim, changes):
    claim = claim.under(policies=policies, **changes)
    cases = [case for network in every_network(policies, "ab") for case in claim.cases(network, claim.variant)]
    findings = [claim.judge(case) for case in cases]

    def hits(claim):
        scope = Scope(claim, 3, symmetry=False, reads_start=True)
        waiting, total = roots(scope), 0
        while waiting:
            share = work(scope, waiting, None)
            waiting, total = share.left, total + share.tally.premise_hits
        return total

    def counting(holds):
        def premise(case):
            return (finding := claim.judge(case)) is not None and finding.holds == holds

        return replace(claim, premise=premise, conclusion=lambda _: True)

    for holds in (True, False):
        assert hits(counting(holds)) == sum(finding is not None and finding.holds == holds for finding in findings)


def test_a_partly_known_network_has_a_wheel_exactly_if_all_that_agree_have():
    random, verdicts = Random(0), set()
    for n in [4] * 150 + [5] * 30:
        family = family_of(n, Variant(policies="paths"))
        revealer = AtRandom(family.root, random)
        verdicts.add(verdict := has_dispute_wheel(family.network(revealer), Variant()))
        for network in (family.smallest(revealer.known), family.settled(revealer)):
            assert (dispute_wheel(network) is not None) == verdict
    assert verdicts == {True, False}


@pytest.mark.parametrize("policies", CLASSES)
def test_the_smallest_and_any_other_network_that_agrees_have_the_same_equilibria(policies):
    random, family = Random(1), family_of(5, Variant(policies=policies))
    for _ in range(30):
        revealer = AtRandom(family.root, random)
        found = list(equilibria(family.network(revealer)))
        least, smallest = family.least_arcs(revealer.known), family.smallest(revealer.known)
        settled = family.settled(revealer)
        assert list(equilibria(smallest)) == found == list(equilibria(settled))
        assert least <= smallest.arcs <= settled.arcs


@pytest.mark.parametrize("changes", [{"verify": 0}, {"verify": 2, "no_choice": "keep"}])
def test_weakly_fair_convergence_starts_from_trees_since_dead_arcs_change_nothing(changes):
    claim = PROPERTIES["must-converge"].under(activation="weakly-fair", **changes)
    assert (starts_of(claim), starts_of(claim.under(fail_links=1))) == ("trees", "any")
    pair, verdicts = Network("r", {"a": "br", "b": "ar"}), set()
    for network in map(pair.with_filters, ("empty", "not-me", {"a": "b"})):
        for case in (Case(network, start, claim.variant) for start in routings(network)):
            verdicts.add(holds := claim.judge(case).holds)
            assert claim.judge(replace(case, start=sink_tree(network, case.start))).holds == holds
    assert verdicts == {True, False}
