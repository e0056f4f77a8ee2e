"""Each check can fail: break the paper in one place, and the search must say so."""

from dataclasses import replace
from importlib import import_module

import pytest

from routeproof.model import is_strongly_stable
from routeproof.properties import CATALOGUE
from routeproof.properties.tree_lemmas import strongly_stable_on_each_set
from routeproof.search.checking import check_in
from routeproof.search.engines import exhaustive


def smallest_failure(name):
    """The plain model in this process, so that a patched procedure is the one that runs."""
    claim = CATALOGUE[name]
    for n in (2, 3, 4):
        for network in exhaustive.networks(n, claim.variant):
            if any(claim.is_witness(claim.judge(case)) for case in claim.cases(network, claim.variant)):
                return n
    return None


def test_union_without_its_premise_on_b(warm_session):
    def only_a(case):
        return is_strongly_stable(case.network, case.trees["S"], case.sets["A"])

    result = check_in(replace(CATALOGUE["union"], premise=only_a), warm_session)
    assert (result.verdict, result.max_n) == ("refuted", 3)


def test_skeleton_without_the_skeleton_premise(warm_session):
    result = check_in(replace(CATALOGUE["skeleton"], premise=strongly_stable_on_each_set), warm_session)
    assert (result.verdict, result.max_n) == ("refuted", 3)


def test_coordinate_without_its_first_blues(monkeypatch):
    assert smallest_failure("coordination") is None
    monkeypatch.setattr(import_module("routeproof.model.coordinate"), "first_blues", lambda network, clear: frozenset())
    assert smallest_failure("coordination") == 3


def test_bfs_in_the_wrong_order(monkeypatch):
    stabilise = import_module("routeproof.model.stabilise")
    nearest_first = stabilise.nearest_first
    assert smallest_failure("stabilise-invariant") is None
    monkeypatch.setattr(stabilise, "nearest_first", lambda *arguments: nearest_first(*arguments)[::-1])
    assert smallest_failure("stabilise-invariant") == 3


@pytest.mark.parametrize("name", ["stabilise-invariant", "stable-in-n", "imperfect-rounds"])
def test_fair_stabilise_without_the_loop_filter(name, warm_session):
    result = check_in(CATALOGUE[name].under(filters="empty"), warm_session)
    assert (result.verdict, result.engine) == ("refuted", "exhaustive")
    assert result.max_n <= 4
