"""The slow families, and each step of the two arguments in docs/random-orders.md."""

import re
from fractions import Fraction
from itertools import pairwise, permutations
from math import e
from pathlib import Path
from random import Random

import pytest

from routeproof.model import InputError, Variant, play_round, start_state
from routeproof.search.network.exact_odds import packet_odds
from routeproof.search.network.limits import dynamics_within_limits
from routeproof.search.network.packet_chain import each_packet
from routeproof.search.studies.slow_families import ladder, ladder_bound, ladder_rounds, strands

PAGE = (Path(__file__).parents[3] / "docs" / "random-orders.md").read_text("utf-8")
EARLY = 1 / 22


@pytest.mark.parametrize("n", range(3, 10))
def test_counting_the_ladders_orders_agrees_with_playing_them(n):
    odds = packet_odds(each_packet(dynamics_within_limits(*ladder(n), Variant())))
    assert {packet.expected_rounds for packet in odds} == {ladder_rounds(n)}


def test_the_pages_figures_and_the_bound():
    assert ladder_rounds(5) == Fraction(65043, 5120)
    shown = re.findall(r"^\| (\d+) \| ([\d.,]+)(?: × 10([⁰¹²³⁴-⁹]+))? \| (\d+) \|$", PAGE, re.MULTILINE)
    assert len(shown) > 10
    for n, digits, power, times in (row for row in shown if int(row[0]) <= 25):
        exact = ladder_rounds(int(n))
        scale = 10 ** int(power.translate(str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")) or 0)
        assert float(digits.replace(",", "")) * scale == pytest.approx(exact, rel=1e-3)
        assert int(times) == round(exact / ladder_bound(int(n))) > 1


@pytest.mark.parametrize("n", [3, 4, 5, 6])
def test_v1_gets_an_arc_only_after_a_run_in_turn(n):
    network, start = ladder(n)
    nodes, orders = network.nodes, list(permutations(network.nodes))

    def in_turn(order, run):
        return [node for node in order if node in run] == list(run[::-1])

    for order in orders:
        after = play_round(network, start_state(network, start), order).after
        assert (after.clear, after.packets.nodes) == ({"r"}, {"v1", "v2"})
    for lowest in range(1, n):
        state = start_state(network, {node: start[node] for node in nodes[lowest:]})
        for order in orders:
            after = play_round(network, state, order).after
            clear = after.clear - {"r"}
            assert clear == set(nodes[len(nodes) - len(clear) :])
            assert not clear or lowest >= n - 2
            for low in range(min(lowest, n - 2)):
                assert nodes[low] not in after.routing or in_turn(order, nodes[low : min(lowest, n - 2)])


def draw(network, random, early=()):
    return {node: random.uniform(0, EARLY if node in early else 1) for node in network.nodes}


def arrival(times, strand, layers, width):
    """When the strand's end becomes clear in a round that begins with nothing clear, if it does."""
    now = times[f"x{strand}"]
    names = [[f"c{strand}_{layer + 1}_{place + 1}" for place in range(width)] for layer in range(layers)]
    for layer in (*names, [f"d{strand}"]):
        now = min((times[node] for node in layer if times[node] > now), default=2)
    return now if now < 2 else None


def test_two_good_strands_and_no_early_one_leave_nothing_clear():
    """Some roots are made to go early, or two good strands would be rare among so few."""
    count, layers, width = 5, 2, 3
    network, random, met = strands(count, layers=layers, width=width, tail=3), Random(0), 0
    for _ in range(400):
        first, second = draw(network, random, {"x1", "x2", "x3"}), draw(network, random)
        ends = {i: at for i in range(1, count + 1) if (at := arrival(first, i, layers, width))}
        good = [i for i in ends if first[f"x{i}"] < EARLY and second[f"d{i}"] < second[f"x{i}"]]
        one = play_round(network, start_state(network, packets=["t3"]), sorted(first, key=first.get)).after
        two = play_round(network, one, sorted(second, key=second.get)).after
        if min(ends.values(), default=1) > EARLY:
            assert all(one.routing[f"x{i}"] == "r" and f"d{i}" in one.routing for i in good)
            if len(good) >= 2:
                met += 1
                assert two.clear == {"r"}
        if two.packets.nodes != {"t3"}:
            tail = ["t1", "t2", "t3"]
            splits = ((tail[:cut], tail[cut:]) for cut in range(4))
            assert any(
                all(
                    times[u] < times[v]
                    for times, run in zip((first, second), split, strict=True)
                    for u, v in pairwise(run)
                )
                for split in splits
            )
    assert met > 50


@pytest.mark.parametrize("layers", [1, 2, 6])
def test_a_strand_is_seldom_early_and_often_good(layers):
    """Given that its root goes early, which is so with probability 1/22."""
    network, random, runs = strands(2, layers=layers, width=4 * layers, tail=0), Random(layers), 2_000
    ends = [arrival(draw(network, random, {"x1"}), 1, layers, 4 * layers) for _ in range(runs)]
    ends = [at for at in ends if at]
    assert EARLY * len(ends) / runs / 2 > 1 / 200
    assert EARLY * sum(at < EARLY for at in ends) / runs < (4 * e * EARLY) ** layers < 2**-layers


def test_the_size_of_the_family():
    assert strands(3, layers=3, width=12, tail=3).n == 4 * 3**3 + 3 * 3 + 1


@pytest.mark.parametrize(
    "wrong", [lambda: ladder(2), lambda: ladder_rounds(60), lambda: strands(1, layers=1, width=1, tail=0)]
)
def test_sizes_out_of_range_are_refused(wrong):
    with pytest.raises(InputError):
        wrong()
