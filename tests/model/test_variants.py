"""Each variant and each searchable property on an example worked by hand. docs/variants.md tells the same ones."""

from dataclasses import replace

import pytest

from routeproof.model import InputError, Network, Variant, start_state
from routeproof.model.rounds import state_key
from routeproof.model.schedulers import play_order
from routeproof.properties import PROPERTIES, Case, every_start, searchable
from routeproof.properties.appendix import APPENDIX_CLAIMS

PAIR = Network("r", {"a": ["b", "r"], "b": ["a", "r"]})
DISAGREE = PAIR.with_filters("not-me")
LINE = Network("r", {"a": ["b"], "b": ["a", "r"]})
FORK = Network("r", {"a": ["b", "c", "r"], "b": ["c"], "c": ["r"]})
TRIANGLE = Network("r", {"a": ["b", "r"], "b": ["c", "r"], "c": ["a", "r"]})
DETOUR = Network("r", {"a": ["b"], "b": ["c", "r"], "c": ["r"]}, {"a": ["c"]})


def direct(network):
    return dict.fromkeys(network.nodes, "r")


def play(network, start, *orders, packets=None, **changes):
    state = start_state(network, start, packets=packets)
    for order in orders:
        state = play_order(network, state, tuple(order), Variant(**changes)).after
    return state


@pytest.mark.parametrize(
    ("filters", "validity", "hop"),
    [
        ("empty", "chooser", "b"),
        ({"a": ["c"]}, "chooser", "r"),
        ({"a": {"b": ["c"]}}, "chooser", "c"),
        ({"a": ["c"]}, "printed", "b"),
        ({"b": ["c"]}, "printed", "c"),
        ("not-me", "printed", "r"),  # as printed, every path holds the node that offers it
        ("empty", lambda network, node, neighbour, path: len(path) <= 2, "c"),
    ],
)
def test_filters_and_validity(filters, validity, hop):
    assert play(FORK.with_filters(filters), {}, "cba", validity=validity).routing["a"] == hop


def test_not_me_stops_a_loop_of_two():
    assert play(PAIR, direct(PAIR), "ab").routing == {"a": "b", "b": "a"}
    assert play(DISAGREE, direct(PAIR), "ab").routing == {"a": "b", "b": "r"}


@pytest.mark.parametrize(("verify", "round_of_delivery"), [(1, 2), (2, 3), (3, 4), (0, None)])
def test_a_loop_lasts_until_it_is_verified(verify, round_of_delivery):
    runs = (play(PAIR, direct(PAIR), *["ab"] * rounds, verify=verify) for rounds in range(1, 9))
    assert next((number for number, state in enumerate(runs, 1) if state.packets.delivered), None) == round_of_delivery


def test_stale_paths_grow_but_the_state_repeats():
    early, late = (play(PAIR, direct(PAIR), *["ab"] * rounds, verify=0) for rounds in (1, 2))
    assert ("".join(early.paths["b"]), "".join(late.paths["b"])) == ("babr", "bababr")
    assert state_key(PAIR, early, Variant(verify=0)) == state_key(PAIR, late, Variant(verify=0))


def test_a_fixed_order_cannot_change():
    assert play(PAIR, direct(PAIR), "ab", "ab", activation="fixed").routing == {"a": "r", "b": "a"}
    with pytest.raises(InputError, match="repeat the first"):
        play(PAIR, direct(PAIR), "ab", "ba", activation="fixed")


def test_simultaneous_nodes_do_not_see_each_other():
    assert play(DISAGREE, direct(PAIR), [("a", "b")], activation="simultaneous").routing == {"a": "b", "b": "a"}


def test_an_unfair_round_may_freeze_a_node():
    assert play(PAIR, direct(PAIR), "a", activation="unfair").packets.delivered
    with pytest.raises(InputError, match="not a permutation"):
        play(PAIR, direct(PAIR), "a")


@pytest.mark.parametrize(
    ("changes", "places"), [({}, "abc"), ({"packets": "n-hops"}, "b"), ({"hops": 2}, "c"), ({"ttl": 3}, "")]
)
def test_where_a_cycling_packet_ends(changes, places):
    state = start_state(TRIANGLE, direct(TRIANGLE), packets="a")
    packets = play_order(TRIANGLE, state, "abc", Variant(**changes)).after.packets
    assert (packets.nodes, packets.lost) == (set(places), not places)


@pytest.mark.parametrize(("ttl", "delivered"), [(5, False), (6, True)])
def test_a_time_to_live_counts_hops_across_rounds(ttl, delivered):
    """Four hops in round 1, and from c two more."""
    assert play(TRIANGLE, direct(TRIANGLE), "abc", "abc", ttl=ttl).packets.delivered == delivered


@pytest.mark.parametrize(("forwarding", "places"), [("after", "ab"), ("during", ""), ("in-sync", "ab")])
def test_a_packet_escapes_only_by_an_old_arc(forwarding, places):
    assert play(PAIR, direct(PAIR), "ab", packets="b", forwarding=forwarding).packets.nodes == set(places)


@pytest.mark.parametrize(("no_choice", "places"), [("drop", "a"), ("keep", "")])
def test_a_kept_arc_can_come_alive(no_choice, places):
    assert play(LINE, {"a": "b"}, "ab", no_choice=no_choice).packets.nodes == set(places)


@pytest.mark.parametrize(("starts", "count"), [("any", 9), ("empty", 1), ("spanning", 3)])
def test_starts(starts, count):
    assert len(list(every_start(PAIR, Variant(starts=starts)))) == count


NOT_ME = Variant(filters="not-me")
AT_ONCE = replace(NOT_ME, activation="simultaneous")
BACKUPS = Network("r", {"a": ["c", "b", "d"], "b": ["c", "a"], "c": ["r", "a"], "d": ["r"]}, "not-me")
PROPERTY_EXAMPLES = [
    ("has-equilibrium", Case(DISAGREE), Case(PAIR)),
    ("unique-equilibrium", Case(FORK), Case(DISAGREE)),
    ("spanning-equilibrium", Case(DISAGREE), Case(DETOUR)),
    ("can-deliver", Case(PAIR, direct(PAIR)), Case(PAIR, direct(PAIR), Variant(verify=0))),
    ("must-deliver", Case(PAIR), Case(LINE)),
    ("can-converge", Case(DISAGREE), Case(PAIR)),
    ("must-converge", Case(DISAGREE), Case(DISAGREE, variant=AT_ONCE)),
    ("two-equilibria-oscillate", Case(DISAGREE, variant=AT_ONCE), Case(DISAGREE)),
    (
        "stays-loop-free",
        Case(BACKUPS, {"a": "c", "b": "c", "c": "r", "d": "r"}, replace(NOT_ME, fail_links=1)),
        Case(BACKUPS, {"a": "c", "b": "c", "c": "r", "d": "r"}, replace(AT_ONCE, fail_links=1)),
    ),
    ("loop-free", Case(DISAGREE, direct(PAIR)), Case(PAIR, direct(PAIR))),
    ("respects-filters", Case(DETOUR, {"b": "c", "c": "r"}), Case(DETOUR, {"b": "r"})),
]


@pytest.mark.parametrize(("name", "true_of", "false_of"), PROPERTY_EXAMPLES)
def test_each_property_can_hold_and_can_fail(name, true_of, false_of):
    assert (PROPERTIES[name].judge(true_of).holds, PROPERTIES[name].judge(false_of).holds) == (True, False)


def test_no_property_lacks_an_example():
    assert [name for name, _, _ in PROPERTY_EXAMPLES] == list(PROPERTIES)


def test_rounds_bound_a_property():
    case = Case(PAIR, direct(PAIR))
    assert [searchable("can-deliver", rounds=rounds).judge(case).holds for rounds in (1, 2)] == [False, True]


def test_an_endless_failure_is_a_lead_in_and_a_cycle():
    finding = PROPERTIES["must-deliver"].judge(Case(LINE))
    cycle = finding.rounds[finding.cycle_from :]
    assert finding.cycle_from > 0
    assert state_key(LINE, cycle[0].before) == state_key(LINE, cycle[-1].after)


def test_never_is_a_closed_set_of_states():
    finding = PROPERTIES["can-converge"].judge(Case(PAIR))
    explored = {state_key(PAIR, played.before) for played in finding.branches}
    assert finding.closed
    assert {state_key(PAIR, played.after) for played in finding.branches} <= explored


@pytest.mark.parametrize(
    ("network", "changes", "equivalent"),
    [
        (PAIR, {"forwarding": "in-sync"}, True),
        (PAIR, {"forwarding": "during"}, False),
        (TRIANGLE, {"forwarding": "in-sync"}, True),
        (TRIANGLE, {"forwarding": "in-sync", "packets": "n-hops"}, False),  # the extra hops go round the cycle
    ],
)
def test_the_equivalence_claim_compares_two_readings(network, changes, equivalent):
    claim = APPENDIX_CLAIMS["forwarding-equivalent"].under(**changes)
    assert claim.judge(Case(network, direct(network), claim.variant)).holds == equivalent


@pytest.mark.parametrize("changes", [{"forwarding": "after"}, {"verify": 0}, {"ttl": 3}, {"starts": "empty"}])
def test_the_equivalence_claim_refuses_what_one_round_cannot_show(changes):
    with pytest.raises(InputError, match="no meaning"):
        APPENDIX_CLAIMS["forwarding-equivalent"].under(**changes)
