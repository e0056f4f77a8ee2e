from itertools import permutations, product
from random import Random

import pytest

from routeproof.model import Network, Undecided, Variant, disputes, equilibria
from routeproof.model.disputes import dispute_wheel, meets_assumption, provider_cycle
from routeproof.model.path_policies import GaoRexfordNetwork
from routeproof.model.policies import Relation
from tests.support import policy_networks as gadgets

NO_WHEEL = Variant(assume="no-dispute-wheel")


def fewest_pivots(network):
    """The definition, ties between a spoke and the path on its rim included, tried on every sequence of spokes."""

    def leads(spoke, following):
        own = network.paths[spoke[0]]
        return any(path[-len(following) :] == following for path in own[: own.index(spoke) + 1])

    for size in range(2, network.n):
        for nodes in permutations(network.nodes, size):
            for spokes in product(*(network.paths[node] for node in nodes)):
                if all(leads(spokes[i - 1], spokes[i]) for i in range(size)):
                    return size
    return 0


@pytest.mark.parametrize(
    ("name", "pivots"),
    [("DISAGREE", 2), ("GOOD_GADGET", 0), ("BAD_GADGET_3", 3), ("BAD_GADGET", 3), ("NAUGHTY_GADGET", 2), ("WEDGIE", 2)],
)
def test_the_gadgets_have_their_wheels(name, pivots):
    network = getattr(gadgets, name)
    assert len(dispute_wheel(network) or ()) == fewest_pivots(network) == pivots


def test_a_smallest_wheel_is_found_exactly_where_the_definition_has_one():
    random, sizes = Random(1), set()
    for _ in range(400):
        network = gadgets.random_paths(random, random.choice(["abc", "abcd"]))
        wheel = dispute_wheel(network) or ()
        assert len(wheel) == fewest_pivots(network)
        assert meets_assumption(network, NO_WHEEL) == (not wheel)
        for pivot, following in zip(wheel, wheel[1:] + wheel[:1], strict=True):
            own = network.paths[pivot.node]
            assert own.index(pivot.preferred) < own.index(pivot.spoke)
            assert pivot.preferred[-len(following.spoke) :] == following.spoke
        sizes.add(len(wheel))
    assert sizes >= {0, 2, 3}


def test_next_hop_rankings_without_a_wheel_have_one_equilibrium():
    random, counts = Random(2), set()
    for _ in range(150):
        rankings = {v: random.sample([w for w in "abcr" if w != v], 3) for v in "abc"}
        network = Network("r", rankings, {v: {v, random.choice("abc")} for v in "abc"})
        counts.add((dispute_wheel(network) is None, len(list(equilibria(network)))))
    assert {count for free, count in counts if free} == {1}
    assert (False, 2) in counts


def test_paths_through_one_neighbour_are_tied_and_make_no_wheel():
    assert dispute_wheel(Network("r", {"a": ["b"], "b": ["r", "c"], "c": ["d"], "d": ["r", "a"]})) is None


def test_a_filter_takes_a_wheel_away():
    rankings = {"a": ["b", "r"], "b": ["a", "r"]}
    assert [pivot.preferred for pivot in dispute_wheel(Network("r", rankings))] == [tuple("abr"), tuple("bar")]
    assert dispute_wheel(Network("r", rankings, {"a": ["b"]})) is None


def test_too_many_paths_are_undecided_unless_two_pivots_settle_it(monkeypatch):
    monkeypatch.setattr(disputes, "MAX_HOPS", 2000)
    nodes = "abcdefghij"
    others = {v: [w for w in nodes if w != v] for v in nodes}
    assert len(dispute_wheel(Network("r", {v: [*others[v], "r"] for v in nodes}))) == 2
    with pytest.raises(Undecided, match="too large"):
        dispute_wheel(Network("r", {v: ["r", *(w for w in nodes if w < v)] for v in nodes}))


def test_gao_rexford_has_no_wheel_even_with_a_cycle_of_providers():
    random = Random(3)
    networks = [gadgets.random_relationships(random) for _ in range(200)]
    assert any(map(provider_cycle, networks))
    assert not any(map(dispute_wheel, networks))


def test_a_cycle_of_providers_may_pass_through_the_sink():
    customer = Relation.CUSTOMER
    network = GaoRexfordNetwork("r", {"a": {"b": customer}, "b": {"r": customer}, "r": {"a": customer}})
    assert "".join(provider_cycle(network)) in "abrab"
    assert not meets_assumption(network, Variant(policies="gao-rexford", assume="no-provider-cycle"))
