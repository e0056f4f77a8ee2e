"""However code reads a network, the answer is right, or the check stops and says why."""

import copy
import functools
import itertools
import json
import pickle
import random

import networkx
import numpy
import pytest

from routeproof.model import InputError, Network, Variant, scheduler_from
from routeproof.properties import DELIVERY, Claim, Must
from tests.support.checking import checked, measure

RARE = Network("r", {"a": ["b", "r"], "b": ["r", "a"]}, {"b": ["a"]})


@functools.cache
def cached_by_network(network):
    return network != RARE


@functools.cache
def cached_by_ranking(ranking):
    return ranking != ("b", "r")


def graph_of(network):
    return networkx.DiGraph(network.rankings)


def swallowing(case):
    try:
        return len(case.start) < 2
    except BaseException:
        return True


READERS = {
    "equality": lambda case: case.network != RARE,
    "hash": lambda case: case.network not in {RARE},
    "cache of networks": lambda case: cached_by_network(case.network),
    "cache of rankings": lambda case: all(cached_by_ranking(each) for each in case.network.rankings.values()),
    "cache that holds": lambda case: cached_by_network(case.network) in (True, False) and len(case.start) < 3,
    "networkx": lambda case: networkx.is_directed_acyclic_graph(graph_of(case.network)),
    "json": lambda case: '["b", "r"]' not in json.dumps(case.network.rankings),
    "repr": lambda case: "['r', 'a']" not in repr(case.network),
    "pickle": lambda case: pickle.loads(pickle.dumps(case.network)) != RARE,
    "copy": lambda case: copy.deepcopy(case.network) != RARE and copy.copy(case.network.rankings) != RARE.rankings,
    "numpy": lambda case: bool(numpy.array(case.network.rankings["a"]).size < 2),
    "join": lambda case: "".join(case.network.rankings["a"]) != "br",
    "index": lambda case: "b" not in (ranking := case.network.rankings["a"]) or ranking.index("b") == 0,
    "last": lambda case: case.network.rankings["a"][-1] != "b" or case.network.rankings["b"][:1] != ("a",),
    "exact type": lambda case: type(case.network.rankings["a"]) is tuple,
    "exact class": lambda case: type(case.network) is not Network or case.network.arcs < 2,
    "dict": lambda case: dict(**case.network.rankings) != RARE.rankings,
    "attributes": lambda case: vars(case.network)["rankings"] != RARE.rankings,
    "in-neighbours": lambda case: len(case.network.in_neighbours["r"]) == 1 or case.network.arcs < 4,
    "filters": lambda case: case.network.filters.get("a") != {"b"},
    "watched": lambda case: len(case.network.watched) < 2,
    "other filters": lambda case: case.network.with_filters({"b": ["a"]}) != RARE,
    "start": lambda case: case.start != {"a": "b", "b": "a"},
    "start, in a bare except": swallowing,
    "start as json": lambda case: '"a": "b"' not in json.dumps(case.start),
}


@pytest.mark.parametrize("name", READERS)
def test_a_reader_gets_what_an_ordinary_network_would_give(warm_session, name):
    claim = Claim(id="reader", conclusion=READERS[name], variant=Variant(filters="size:1"), min_n=3)
    lazy, listed = (checked(warm_session, claim, way, max_n=3) for way in ("lazy", "exhaustive"))
    assert measure(lazy) == measure(listed)


def flipping(case, turns=itertools.count()):  # noqa: B008
    return bool(case.network.rankings["a"][0]) and next(turns) % 2 == 0


def shuffling(network, state):
    return random.sample(network.nodes, len(network.nodes))


def by_size(case, known={}):  # noqa: B006
    if case.network.n not in known:
        known[case.network.n] = case.network.rankings["a"][0] == "r"
    return known[case.network.n]


UNSTEADY = {
    "a counter": flipping,
    "a coin": lambda case: random.random() < 0.5 and case.network.arcs > 0,
    "a random order that always works": lambda case: (
        Must(DELIVERY, scheduler_from(shuffling), within=1)(case) is not None
    ),
    "a cache under the wrong key": by_size,
}


@pytest.mark.parametrize("name", UNSTEADY)
def test_code_that_is_not_deterministic_is_named(warm_session, name):
    with pytest.raises(InputError, match="not deterministic"):
        checked(warm_session, Claim(id="unsteady", conclusion=UNSTEADY[name], min_n=4), "lazy", max_n=4)


def test_a_network_kept_from_an_earlier_case_is_refused(warm_session):
    kept = []

    def keeping(case):
        kept.append(case.network)
        return case.network.has_arc("a", "b") in (True, False) and (len(kept) < 2 or kept[0].arcs > 0)

    with pytest.raises(InputError, match="earlier case"):
        checked(warm_session, Claim(id="keeping", conclusion=keeping, min_n=3), "lazy", max_n=3)


def test_an_exception_comes_with_its_line_and_its_case(warm_session):
    claim = Claim(id="raising", conclusion=lambda case: bool(case.network.rankings["a"][1]), min_n=3)
    with pytest.raises(InputError, match=r'IndexError.*test_reading.py, line \d+, on \{"sink": "r"'):
        checked(warm_session, claim, "lazy", max_n=3)
