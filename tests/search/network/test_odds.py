"""The exact and the sampled odds, held against brute force on the plain model."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import permutations, product
from random import Random

import numpy
import pytest

from routeproof.model import InputError, Network, Packets, Variant, play_round, start_state
from routeproof.model.rounds import state_key
from routeproof.properties import DELIVERY, Can, Case
from routeproof.search.kernels.large_runs import arrivals, flatten, unsupported
from routeproof.search.network.answers import PacketOdds, fraction_text
from routeproof.search.network.dynamics import LOST, Budget, Dynamics, TooLarge
from routeproof.search.network.exact_odds import exact_odds, packet_odds
from routeproof.search.network.fewest_rounds import breadth_first
from routeproof.search.network.limits import dynamics_within_limits
from routeproof.search.network.packet_chain import DELIVERED, EXPIRED, Process, each_packet
from routeproof.search.network.sampled_odds import mean, plain_arrivals, proportion, sampled_odds
from tests.support.policy_networks import BAD_GADGET_3, random_paths, random_relationships


def short_paths(network, node, neighbour, path):
    return len(path) <= 2 and node not in path


VARIANTS = [
    Variant(),
    Variant(packets="n-hops"),
    Variant(hops=1),
    Variant(ttl=6),
    Variant(verify=0),
    Variant(verify=2, no_choice="keep"),
    Variant(forwarding="during"),
    Variant(forwarding="in-sync", ttl=5),
    Variant(validity="printed"),
    Variant(validity=short_paths),
]
each_variant = pytest.mark.parametrize("variant", VARIANTS, ids=lambda v: "-".join(v.differences(Variant())) or "paper")

RIVALS = Network("r", {"a": "br", "b": "ar"})
TWO_PAIRS = Network("r", {"a": "bcdr", "b": "acdr", "c": "dabr", "d": "cabr"}, "not-me")
COMPILED = [variant for variant in VARIANTS if not unsupported(RIVALS, variant)]


def drawn(seed, n):
    """A network whose nodes like the sink least, so that packets cycle, with any kind of filter and a start."""
    random = Random(seed)
    nodes = "abcdefghijk"[: n - 1]
    while True:
        rankings = {
            node: random.sample([other for other in nodes if other != node], random.randint(1, n - 2))
            + ["r"] * (random.random() < 0.7)
            for node in nodes
        }
        lists = {node: random.sample(nodes, random.randint(0, 1)) for node in nodes}
        by_arc = {node: {hop: random.sample(nodes, random.randint(0, 1)) for hop in rankings[node]} for node in nodes}
        try:
            network = Network("r", rankings, ["empty", "not-me", lists, by_arc][seed % 4])
        except InputError:
            continue
        return network, {node: random.choice(rankings[node][-2:]) for node in nodes if random.random() < 0.9}


def dynamics_of(network, start, variant):
    return Dynamics(network, start, variant, Budget(10**8))


def solved(dynamics, horizon):
    return exact_odds(dynamics, each_packet(dynamics), horizon)


class BruteForce:
    """The game from its definition: every order on the plain model, every packet placed by itself."""

    def __init__(self, network, start, variant):
        self.network, self.variant, self.states = network, variant, {}
        self.start = self.key(start_state(network, start, packets=()))
        self.orders = list(permutations(network.nodes))
        self.play, self.within = cache(self._play), cache(self._within)

    def key(self, state):
        state = replace(state, packets=Packets())
        key = state_key(self.network, state, self.variant)
        self.states.setdefault(key, state)
        return key

    def _play(self, key, order, place):
        state = replace(self.states[key], packets=Packets(frozenset([place])))
        after = play_round(self.network, state, order, self.variant).after
        return self.key(after), after.packets

    def _within(self, key, places, rounds):
        """The least probability that all these packets arrive within this many rounds."""
        if not places or not rounds:
            return Fraction(not places)
        total = Fraction(0)
        for order in self.orders:
            keys, packets = zip(*(self.play(key, order, place) for place in places), strict=True)
            if not any(packet.lost for packet in packets):
                placings = product(*(packet.places for packet in packets if packet.places))
                total += min(self.within(keys[0], tuple(sorted(placing)), rounds - 1) for placing in placings)
        return total / len(self.orders)

    def in_the_limit(self):
        """For each origin, the probability and the expected rounds after many sweeps of value iteration."""
        pairs = [(self.start, (node, 0)) for node in self.network.nodes]
        number = {pair: position for position, pair in enumerate(pairs)}
        options = []
        for key, place in pairs:
            for after, packet in (self.play(key, order, place) for order in self.orders):
                for pair in ((after, end) for end in packet.places):
                    if number.setdefault(pair, len(pairs)) == len(pairs):
                        pairs.append(pair)
                ends = [number[after, end] for end in packet.places] or [-2 if packet.lost else -1]
                options.append((ends * self.network.n)[: self.network.n])
        table = numpy.array(options).reshape(len(pairs), len(self.orders), -1)
        probability, rounds = numpy.zeros((2, len(pairs) + 2))
        probability[-1] = 1
        for _ in range(600):
            probability[:-2] = probability[table].min(axis=2).mean(axis=1)
            rounds[:-2] = 1 + rounds[table].max(axis=2).mean(axis=1)
        return zip(probability, rounds, strict=True)


@each_variant
def test_exact_odds_agree_with_brute_force(variant):
    for seed in range(8):
        network, start = drawn(seed, 5 if seed < 4 and variant in VARIANTS[:2] else 4)
        odds, game = solved(dynamics_of(network, start, variant), 3), BruteForce(network, start, variant)
        everyone = tuple((node, 0) for node in network.nodes)
        padded = (*odds.all_arrived_by, 1, 1)[:3]
        assert padded == tuple(game.within(game.start, everyone, rounds) for rounds in (1, 2, 3))
        for packet, (probability, rounds) in zip(odds.packets.values(), game.in_the_limit(), strict=False):
            assert packet.probability == pytest.approx(probability)
            assert packet.expected_rounds == (pytest.approx(rounds) if packet.probability == 1 else None)


@pytest.mark.parametrize("seed", range(4))
def test_merged_prefixes_count_all_720_orders_of_seven_nodes(seed):
    network, start = drawn(seed, 7)
    dynamics = dynamics_of(network, start, Variant())
    merged, plain = Counter(), Counter()
    for orders, _, after, carry in dynamics.moves(0):
        assert (LOST,) not in carry
        clear = frozenset(dynamics.clear(after))
        merged[clear, frozenset(dynamics.names[end] for ends in carry for end in ends)] += orders
    for order in permutations(network.nodes):
        after = play_round(network, start_state(network, start), order).after
        plain[after.clear, after.packets.nodes] += 1
    assert merged == plain


@each_variant
def test_fewest_rounds_agree_with_the_plain_model(variant):
    for seed in range(12):
        case = Case(*drawn(seed, 4 + seed % 3 // 2), variant)
        fast, plain = breadth_first(case, dynamics_of(case.network, case.start, variant)), Can(DELIVERY)(case)
        assert (fast.holds, len(fast.rounds)) == (plain.holds, len(plain.rounds))


@pytest.mark.parametrize("variant", [Variant(), Variant(verify=0, forwarding="during"), Variant(validity=short_paths)])
def test_the_odds_of_ranked_paths_and_relationships_agree_with_brute_force(variant):
    random = Random(0)
    for network in (BAD_GADGET_3, random_paths(random), random_relationships(random, "abc")):
        start = network.shortest_tree
        odds, game = solved(dynamics_within_limits(network, start, variant), 3), BruteForce(network, start, variant)
        everyone = tuple((node, 0) for node in network.nodes)
        assert (*odds.all_arrived_by, 1, 1)[:3] == tuple(game.within(game.start, everyone, t) for t in (1, 2, 3))


def test_two_rivals_by_hand():
    """Both clear, they choose each other and verification clears both; from no paths, any order delivers."""
    odds = solved(dynamics_of(RIVALS, {"a": "r", "b": "r"}, Variant()), 5)
    assert odds.packets == {"a": PacketOdds(1, 2), "b": PacketOdds(1, 2)}
    assert odds.all_arrived_by == (0, 1)


def test_a_chain_from_no_paths_by_hand():
    """b's packet arrives in round 1 only if a goes first, and otherwise in round 2."""
    odds = solved(dynamics_of(Network("r", {"a": "r", "b": "a"}), {}, Variant()), 5)
    assert odds.packets["b"] == PacketOdds(1, Fraction(3, 2))
    assert odds.all_arrived_by == (Fraction(1, 2), 1)


def test_the_adversary_plays_for_each_figure():
    """State 2 may risk a loss or retry; state 3 may retry slowly or quickly; state 4 may wait for ever."""
    actions = (
        ((DELIVERED, 6),),
        ((EXPIRED, 6),),
        ((DELIVERED, 3), (2, 3)),
        ((DELIVERED, 1), (EXPIRED, 2), (2, 3)),
        ((DELIVERED, 3), (3, 3)),
        ((DELIVERED, 1), (3, 5)),
        ((4, 6),),
    )
    process = Process(6, (2, 3, 4), ((0,), (1,), (2, 3), (4, 5), (0, 6)), actions, ((0, ()),) * 5)
    assert packet_odds(process) == [PacketOdds(Fraction(1, 3), None), PacketOdds(1, 6), PacketOdds(0, None)]


def test_the_adversary_is_never_kinder_than_n_hops():
    harder = 0
    for seed in range(0, 40, 4):
        network, start = drawn(seed, 5)
        worst, fixed = (solved(dynamics_of(network, start, variant), 1) for variant in VARIANTS[:2])
        for node in network.nodes:
            assert worst.packets[node].expected_rounds >= fixed.packets[node].expected_rounds
        harder += worst.packets != fixed.packets
    assert harder


def test_the_budget_stops_the_exploration():
    with pytest.raises(TooLarge, match="more than 50 steps"):
        solved(Dynamics(TWO_PAIRS, {}, Variant(), Budget(50)), 1)


def test_fractions_of_any_length_can_be_written():
    assert fraction_text(Fraction(1, 10**5000)) == "1/1" + "0" * 5000
    assert (fraction_text(Fraction(6, 4)), fraction_text(Fraction(0))) == ("3/2", "0")


@pytest.mark.parametrize("variant", [*COMPILED, Variant(hops=13), Variant(no_choice="keep")])
def test_compiled_runs_agree_with_the_plain_model(variant):
    for seed in range(16):
        network, start = drawn(seed, 4 + seed // 2)
        generator = numpy.random.default_rng(seed)
        orders = numpy.array([generator.permutation(network.n - 1) for _ in range(6)], numpy.int32)
        compiled, _ = arrivals(flatten(network, start, variant), orders, 10**9)
        plain, _ = plain_arrivals(network, start, variant, orders, 10**12)
        assert compiled.tolist() == plain.tolist()


def test_samples_are_seeded_and_near_the_exact_odds():
    variant, (network, start) = Variant(packets="n-hops"), drawn(0, 6)
    exact = solved(dynamics_of(network, start, variant), 3)
    sample, again, other = (
        sampled_odds(network, start, variant, seed=seed, cutoff=100, runs=2000, why="asked") for seed in (1, 1, -1)
    )
    assert sample == again
    assert sample.packets != other.packets
    figures = [(sample.packets[node].rounds, odds.expected_rounds) for node, odds in exact.packets.items()]
    for estimate, truth in (*figures, *zip(sample.all_arrived_by, exact.all_arrived_by, strict=False)):
        assert abs(estimate.value - truth) <= estimate.high - estimate.low < 0.5


def test_intervals_match_worked_values():
    assert (proportion(5, 10).low, proportion(5, 10).high) == pytest.approx((0.2366, 0.7634), abs=1e-4)
    assert (proportion(30, 30).low, proportion(30, 30).high) == pytest.approx((0.8865, 1), abs=1e-4)
    # The rounds 2, 4, 4 and 6 have a standard error of √(2/3).
    assert mean(16, 72, 4, 100).high == pytest.approx(4 + 1.96 * (2 / 3) ** 0.5, abs=1e-3)
