"""Each kernel against the plain model, instance by instance."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from routeproof import model
from routeproof.model import Variant, every_outcome
from routeproof.model.coordinate import first_blues
from routeproof.model.trees import sink_tree
from routeproof.properties import (
    CATALOGUE,
    DELIVERY,
    PROPERTIES,
    STABLE_SPANNING_TREE,
    AtMost,
    Case,
    Must,
    pairs,
    searchable,
)
from routeproof.search import strategies
from routeproof.search.engines import exhaustive
from routeproof.search.engines.exhaustive.accelerators import kernel_for
from routeproof.search.engines.exhaustive.counters import counter
from routeproof.search.kernels import coordinate, deliveries, graphs, rounds, runs, stabilise, states, tree_lemmas
from routeproof.search.kernels.packing import MET, SUPPORT, Rules, TreeLemma
from tests.support.packing import Packed
from tests.support.variants import every_variant

NOT_ME = Variant(filters="not-me")
SUPPORTED = every_variant().filter(lambda variant: not variant.beyond(SUPPORT))
ENUMERATED = [claim for claim in CATALOGUE.values() if kernel_for(claim, 4) and not claim.names]


def plain_counts(claim, network):
    findings = [claim.judge(case) for case in claim.cases(network, claim.variant)]
    hits = [finding for finding in findings if finding is not None]
    return [len(findings), len(hits), sum(not claim.is_witness(finding) for finding in hits)]


def compiled_counts(claim, network):
    counts = np.zeros((1, 3), np.int64)
    counter(kernel_for(claim, network.n), network.n)(Packed(network).net[None], counts)
    return counts[0].tolist()


@settings(max_examples=400)
@given(strategies.cases(SUPPORTED), st.data())
def test_rounds_agree_under_every_variant(case, data):
    network, variant, state = case.network, case.variant, case.state
    packed, rules = Packed(network), Rules.of(variant)
    watched = rounds.watched_nodes(packed.net)
    assert rounds.real_paths(packed.net, packed.hops(state.routing), watched) == packed.paths(state.paths)
    for _ in range(3):
        played = model.play_round(network, state, data.draw(strategies.orders(network, variant)), variant)
        before = packed.hops(state.routing), packed.paths(state.paths), packed.packets(state.packets)
        believed = model.play_round(network, state, played.order, replace(variant, verify=0)).after.paths
        *after, entered = rounds.play(packed.net, rules, watched, *before, packed.order(played.order))
        state = played.after
        assert after == [packed.hops(state.routing), packed.paths(believed), packed.packets(state.packets)]
        assert variant.ttl or entered == packed.mask(played.entered)


@settings(max_examples=200)
@given(strategies.cases(SUPPORTED))
def test_routing_graph_shapes_and_equilibria_agree(case):
    network, packed = case.network, Packed(case.network)
    hops = packed.hops(case.start)
    assert graphs.sink_component(packed.net, hops) == packed.mask(model.sink_component(network, case.start))
    assert graphs.on_cycles(packed.net, hops) == packed.mask(sum(model.cycles(case.start), ()))
    settled = rounds.is_equilibrium(packed.net, Rules.of(case.variant), hops, packed.paths(case.state.paths))
    assert settled == model.is_equilibrium(network, case.start, case.variant)


@settings(max_examples=200)
@given(strategies.cases())
def test_coordinate_has_the_same_colouring_and_the_same_orders(case):
    network, clear, packed = case.network, case.state.clear, Packed(case.network)
    colouring = model.colour(network, clear)
    seeded = packed.mask(first_blues(network, clear))
    assert coordinate.reds(packed.net, seeded, packed.mask(clear)) == packed.mask(colouring.red)
    moves = np.zeros((6000, 3), np.int64)
    count = coordinate.list_coordinations(packed.net, packed.mask(clear), moves)
    orders = every_outcome(lambda choose: model.coordination_order(network, clear, colouring, choose))
    assert sorted(moves[:count, 0].tolist()) == sorted(map(packed.order, orders))


@settings(max_examples=200)
@given(strategies.networks(), st.data())
def test_strong_stability_skeletons_and_find_stable_agree(network, data):
    spanning, tree = (data.draw(strategies.trees(network, spanning=spans)) for spans in (True, False))
    held = data.draw(st.frozensets(st.sampled_from(sorted(network.everyone))))
    packed = Packed(network)
    net, on, big, small = packed.net, packed.mask(held), packed.hops(spanning), packed.hops(tree)
    assert stabilise.is_strongly_stable(net, big, on) == model.is_strongly_stable(network, spanning, held)
    assert stabilise.is_skeleton(net, big, small, on) == model.is_skeleton(network, spanning, tree, held)
    assert tree_lemmas.is_stable(net, big) == model.is_stable(network, spanning)
    out = np.zeros(6000, np.int64)
    opaque = packed.mask(set(network.nodes) - set(tree))
    count = stabilise.list_stable_trees(net, packed.hops({**spanning, **tree}), opaque, out, 0)
    results = every_outcome(lambda choose: model.find_stable(network, tree, spanning, choose))
    assert set(out[:count].tolist()) == set(map(packed.hops, results))


@pytest.mark.parametrize(("name", "lemma"), [("skeleton", TreeLemma.SKELETON), ("find-stable", TreeLemma.FIND_STABLE)])
@settings(max_examples=100)
@given(network=strategies.networks(max_n=6), data=st.data())
def test_tree_lemma_conclusions_agree_even_where_they_fail(name, lemma, network, data):
    spanning = data.draw(strategies.trees(network, spanning=True))
    held = data.draw(st.frozensets(st.sampled_from(network.nodes)))
    tree = sink_tree(network, {node: hop for node, hop in spanning.items() if data.draw(st.integers(0, 3))})
    assume(model.is_skeleton(network, spanning, tree, held))
    packed, room = Packed(network), np.zeros(graphs.room_for_starts(network.n), np.int64)
    sets, memo = np.array([packed.mask(held)]), np.zeros(3 * tree_lemmas.MEMO_SLOTS, np.int64)
    found = tree_lemmas.judge_sets(packed.net, lemma, packed.hops(spanning), packed.hops(tree), sets, room, memo)
    case = Case(network, trees={"S": spanning, "T": tree}, sets={"held": held})
    assert found == (1, CATALOGUE[name].conclusion(case).holds)


@settings(max_examples=100)
@given(strategies.cases(NOT_ME), st.randoms(use_true_random=False))
def test_both_stabilisers_have_the_same_orders_in_a_later_round(case, random):
    network, packed = case.network, Packed(case.network)
    state = model.fair_stabilise(network, case.state, NOT_ME, model.at_random(random)).after
    space = states.workspace(network.n, 8192)
    spare, held = packed.hops(dict(state.memory.spare_arcs)), packed.mask(state.memory.held)
    hops = packed.hops(state.routing)
    count = stabilise.list_stabilisations(packed.net, hops, spare, held, space.scratch, space.moves)
    played = every_outcome(lambda choose: model.fair_stabilise(network, state, NOT_ME, choose))
    assert set(space.moves[:count, 0].tolist()) == {packed.order(each.order) for each in played}
    in_pairs = {
        stabilise.in_pairs(order, spanning, held) if held.bit_count() < network.n - 1 else order
        for order, held, spanning in space.moves[:count].tolist()
    }
    played = every_outcome(lambda choose: model.stabilise_pairs(network, state, NOT_ME, choose))
    assert in_pairs == {packed.order(each.order) for each in played}


@settings(max_examples=60)
@given(strategies.cases(min_n=6), st.integers(1, 3))
def test_delivery_by_coordinate_agrees_on_large_networks(case, within):
    claim = replace(CATALOGUE["three-rounds"], conclusion=Must(DELIVERY, model.coordinate, within))
    packed, n = Packed(case.network), case.network.n
    space = states.workspace(n, 8192)
    space.starts[0, 0] = packed.hops(case.start)
    met = runs.judge_starts(packed.net, Rules.of(case.variant), kernel_for(claim, n).question, space.moves, space, 1)
    assert met == claim.judge(case).holds


@pytest.mark.parametrize("scheduler", [model.fair_stabilise, model.stabilise_pairs])
@settings(max_examples=20)
@given(case=strategies.cases(NOT_ME, min_n=5, max_n=5))
def test_the_stabilisers_agree_on_questions_that_often_fail(scheduler, case):
    packed, n = Packed(case.network), case.network.n
    space = states.workspace(n, 8192)
    for conclusion in (
        Must(DELIVERY, scheduler, 1),
        Must(STABLE_SPANNING_TREE, scheduler, 1),
        AtMost(pairs.growth_below_pairs, scheduler, within=2),
    ):
        claim = replace(CATALOGUE["pairs-stable"], conclusion=conclusion)
        space.starts[0, 0] = packed.hops(case.start)
        met = runs.judge_starts(packed.net, Rules.of(NOT_ME), kernel_for(claim, n).question, space.moves, space, 1)
        assert met == claim.judge(case).holds


@pytest.mark.parametrize("claim", ENUMERATED, ids=lambda claim: claim.id)
@settings(max_examples=8)
@given(data=st.data())
def test_each_claims_counts_agree_network_by_network(claim, data):
    network = data.draw(strategies.networks(claim.variant.filters, min_n=3, max_n=4))
    assert compiled_counts(claim, network) == plain_counts(claim, network)


VARIED = [name for name in PROPERTIES if name not in ("two-equilibria-oscillate", "stays-loop-free")]  # no kernel
VARIED += ["forms-components", "cycling-packets", "three-rounds", "stabilise-invariant", "growth"]
VARIED += ["growth-by-two", "stable-in-n", "imperfect-rounds", "third-rounds-repaired", "almost-surely-not-me"]
VARIED += ["pairs-invariant", "pairs-growth", "pairs-imperfect", "pairs-delivers", "pairs-stable"]


@pytest.mark.parametrize("name", VARIED)
@settings(max_examples=25)
@given(data=st.data())
def test_counts_agree_under_variants(name, data):
    claim = CATALOGUE.get(name) or PROPERTIES[name]
    if name.startswith(("can-", "must-")):
        claim = searchable(name, rounds=data.draw(st.sampled_from([None, 1, 2])))
    variant = data.draw(every_variant(**({"activation": "fair"} if name in CATALOGUE else {})))
    claim = replace(claim, variant=variant)
    heavy = name in PROPERTIES and "equilibrium" not in name and variant.activation in ("unfair", "simultaneous")
    network = data.draw(strategies.networks(variant.filters, min_n=3, max_n=3 if heavy else 4))
    assume(kernel_for(claim, network.n))
    assert compiled_counts(claim, network) == plain_counts(claim, network)


@pytest.mark.parametrize("within", [1, 2, 3])
def test_the_quick_delivery_test_never_clears_a_network_that_exact_play_does_not(within):
    claim = replace(CATALOGUE["three-rounds"], conclusion=Must(DELIVERY, model.coordinate, within))
    nets = np.array([Packed(network).net for network in exhaustive.networks(5)])
    quick, exact = np.zeros((2, len(nets), 3), np.int64)
    deliveries.count_deliveries(nets, quick, within, np.zeros((2, 256), np.int64))
    counter(replace(kernel_for(claim, 5), family="runs"), 5)(nets, exact)
    cleared = quick[:, MET] != deliveries.UNSURE
    assert (quick[cleared] == exact[cleared]).all()
    assert cleared.any()
    assert (exact[:, MET] < exact[:, 0]).any() == (within < 3)


@settings(max_examples=100)
@given(strategies.networks(min_n=6, max_n=6), st.data())
def test_the_figure_kernel_agrees(network, data):
    names = dict(zip(network.nodes, data.draw(st.permutations("uvwxy")), strict=True)) | {"r": "r"}
    rankings = {names[node]: [names[hop] for hop in ranking] for node, ranking in network.rankings.items()}
    others = [hop for hop in rankings["u"] if hop != "x"] or ["w"]
    rankings["u"] = [others[0], "x", *others[1:]]
    network, claim = model.Network("r", dict(sorted(rankings.items()))), CATALOGUE["figure-2"]
    assume(network.arcs <= 11)
    cases, hits, passed = plain_counts(claim, network)
    assert compiled_counts(claim, network) == [cases, hits, hits - passed]
