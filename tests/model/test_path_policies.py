from random import Random

import pytest

from routeproof.model import (
    GaoRexfordNetwork,
    InOrder,
    InputError,
    Network,
    PathNetwork,
    Relation,
    Undecided,
    Variant,
    equilibria,
    play_round,
    real_paths,
    start_state,
)
from routeproof.model.rounds import state_key
from tests.support import policy_networks as gadgets

CUSTOMER, PEER, PROVIDER = Relation


def solutions(network, variant=Variant()):  # noqa: B008
    paths = (real_paths(network, tree) for tree in equilibria(network, variant))
    return {" ".join("".join(found[node]) for node in network.nodes if node in found) for found in paths}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("DISAGREE", {"abr br", "ar bar"}),
        ("GOOD_GADGET", {"acr br cr dcr"}),
        ("BAD_GADGET", set()),
        ("NAUGHTY_GADGET", {"acr br cr dcr"}),
        ("BAD_GADGET_3", set()),
        ("WEDGIE", {"bcdr cdr dr", "br cbr dr"}),
    ],
)
def test_the_gadgets_have_their_published_solutions(name, expected):
    assert solutions(getattr(gadgets, name)) == expected


def test_a_ranking_of_paths_need_not_follow_the_next_hop():
    network = gadgets.ranked(a="abr ar abcr", b="bcr br", c="cr")
    assert solutions(network) == {"ar bcr cr"}


@pytest.mark.parametrize(
    ("listed", "message"),
    [
        ("ar abar", r"paths.a\[1\]: the path a b a r has a loop: it visits 'a' twice"),
        ("ab", r"paths.a\[0\]: the path a b must end at the sink 'r'"),
        ("br", r"paths.a\[0\]: the path b r must begin at 'a'"),
        ("axr", r"paths.a\[0\]: the path a x r holds the unknown node 'x'"),
        ("ar ar", r"paths.a\[1\]: the path a r is repeated"),
        ("", "paths.a: 'a' has no path to the sink"),
    ],
)
def test_a_bad_path_is_named_with_its_place(listed, message):
    with pytest.raises(InputError, match=message):
        gadgets.ranked(a=listed, b="br")


def test_gao_rexford_goes_by_relationship_then_length_then_id():
    up = {"r": CUSTOMER}
    relations = {"9": up, "10": up, "far": {"9": CUSTOMER}}
    for links, choice in [
        ({"r": PEER, "far": CUSTOMER}, "far"),
        ({"r": PROVIDER, "far": PEER}, "far"),
        ({"far": CUSTOMER, "10": CUSTOMER}, "10"),
        ({"10": PEER, "9": PEER}, "9"),
    ]:
        [tree] = equilibria(GaoRexfordNetwork("r", {**relations, "v": links}))
        assert tree["v"] == choice


def test_gao_rexford_paths_are_valley_free():
    random, lengths = Random(0), set()
    for _ in range(40):
        network = gadgets.random_relationships(random)
        [tree] = equilibria(network)
        for path in map(tuple, real_paths(network, tree).values()):
            steps = [network.relation(*pair) for pair in zip(path, path[1:], strict=False)]  # noqa: RUF007
            assert steps == sorted(steps, reverse=True)
            assert steps.count(PEER) <= 1
            lengths.add(len(steps))
    assert max(lengths) >= 3
    assert solutions(GaoRexfordNetwork("r", {"a": {"r": PEER}, "b": {"a": PEER}})) == {"ar"}


def test_the_ends_of_a_link_must_agree():
    with pytest.raises(InputError, match=r"relationships\.a\.r: 'r' is a peer of 'a', so 'a' cannot be a customer"):
        GaoRexfordNetwork("r", {"a": {"r": PEER}, "r": {"a": CUSTOMER}})


def test_networks_of_different_classes_differ():
    assert gadgets.DISAGREE != Network("r", gadgets.DISAGREE.rankings)  # noqa: SIM300
    assert PathNetwork("r", gadgets.DISAGREE.paths) == gadgets.DISAGREE
    assert Variant(policies="paths").admits(gadgets.DISAGREE, {})
    assert not Variant().admits(gadgets.DISAGREE, {})
    assert not Variant(policies="paths").admits(Network("r", {"a": ["r"]}), {})


def test_a_rule_in_order_sees_a_tuple_and_any_other_a_set():
    network, seen = Network("r", {"a": ["b"], "b": ["r"]}), []

    def rule(network, node, neighbour, path):
        seen.append(path)
        return True

    for validity in (rule, InOrder(rule)):
        play_round(network, start_state(network), ["b", "a"], Variant(validity=validity))
    assert seen == [frozenset("r"), frozenset("br"), ("r",), ("b", "r")]


def test_paths_that_grow_under_a_rule_in_order_are_undecided():
    network = Network("r", {"a": ["b", "r"], "b": ["a", "r"]})
    variant, state = Variant(verify=0, validity=InOrder(lambda *_: True)), start_state(network)
    keys = set()
    for _ in range(50):
        keys.add(state_key(network, state := play_round(network, state, "ab", variant).after, variant))
    assert len(keys) == 50
    with pytest.raises(Undecided, match="keep growing"):
        state_key(network, play_round(network, state, "ab" * 100, variant).after, variant)


@pytest.mark.parametrize(
    "fields",
    [
        {"policies": "paths", "filters": "size:1"},
        {"policies": "gao-rexford", "validity": "printed"},
        {"assume": "no-provider-cycle"},
        {"fail_links": -1},
    ],
)
def test_a_variant_with_no_meaning_is_refused(fields):
    with pytest.raises(InputError):
        Variant(**fields)
