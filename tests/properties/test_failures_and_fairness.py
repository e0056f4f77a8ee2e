from dataclasses import replace
from functools import cache
from itertools import permutations
from random import Random

import networkx
import pytest

from routeproof.model import Network, Variant, coordinate, every_outcome, fair_stabilise, play_round, start_state
from routeproof.model.failures import surviving
from routeproof.model.outages import Outages, fail
from routeproof.model.rounds import state_key
from routeproof.model.schedulers import any_order
from routeproof.properties import DELIVERY, EQUILIBRIUM, Can, Case, Must
from routeproof.properties.exploration import Explorer
from routeproof.properties.freedom import RandomChoice, RecordedChoice
from tests.support import policy_networks as gadgets

SQUARE = Network("r", {"a": ["r", "b"], "b": ["a", "c"], "c": ["b", "r"]}, "not-me")
LITERATURE = Variant(activation="weakly-fair", verify=0)


def failures(network, state, count):
    return list(every_outcome(lambda choose: Outages(network, count).choose(state, choose)))


def random_network(random):
    rankings = {v: random.sample([w for w in "abcr" if w != v], 3) for v in "abc"}
    return Network("r", rankings, {v: random.sample("abc", random.randint(0, 2)) for v in "abc"})


def test_each_set_of_links_that_leaves_the_sink_reachable_may_fail_once():
    ring = [set(), {("a", "b")}, {("a", "r")}, {("b", "c")}, {("c", "r")}]
    assert failures(SQUARE, start_state(SQUARE), 3) == ring
    complete = random_network(Random(0))
    assert [len(failures(complete, start_state(complete), count)) for count in (0, 1, 2, 3, 4)] == [1, 7, 22, 38, 38]


def test_only_the_node_at_a_failed_link_knows_of_it():
    state = fail(start_state(SQUARE, {"a": "r", "b": "a", "c": "b"}), [("a", "r")])
    assert state.routing == {"b": "a", "c": "b"}
    assert {node: "".join(path) for node, path in state.paths.items()} == {"r": "r", "b": "bar", "c": "cbar"}
    assert play_round(SQUARE, state, "abc").after.routing == {"c": "r"}


def test_the_surviving_network_has_neither_arc_of_the_link():
    left = surviving(SQUARE, frozenset({("a", "b")}))
    assert left.rankings == {"a": ("r",), "b": ("c",), "c": ("b", "r")}
    assert (left.filter_class, left.arcs, left.has_arc("b", "a")) == ("not-me", 4, False)


@pytest.mark.parametrize(("scheduler", "filters"), [(coordinate, "empty"), (fair_stabilise, "not-me")])
def test_the_papers_schedulers_deliver_on_what_is_left(scheduler, filters):
    case = Case(SQUARE.with_filters(filters), {"a": "r", "b": "a"}, Variant(filters=filters, fail_links=1))
    assert Must(DELIVERY, scheduler)(case)
    explorer = Explorer(case, scheduler, EQUILIBRIUM.met)
    rounds = [run[-1] for run, _ in explorer.walk(case.state, lambda *_: 0)]
    assert len({played.failures for played in rounds}) == 5
    assert not any(tuple(sorted(arc)) in one.after.failed for one in rounds for arc in one.after.routing.items())


def test_the_scheduler_does_not_choose_the_failures():
    case = Case(gadgets.ranked(a="ar abr", b="br"), variant=Variant(fail_links=1))
    assert Can(DELIVERY)(case)
    finding = Can(DELIVERY)(replace(case, network=gadgets.ranked(a="ar abcr", b="br bcr", c="cr")))
    assert (finding.holds, finding.closed, finding.branches[0].failures) == (False, True, {("a", "r")})


def test_the_game_agrees_with_minimax():
    random, verdicts = Random(4), set()
    for _ in range(40):
        network, variant = random_network(random), Variant(fail_links=random.choice([1, 2]))

        def wins(state, left, network=network, variant=variant):
            return state.packets.delivered or (
                left > 0
                and all(
                    any(wins(play_round(network, fail(state, links), o).after, left - 1) for o in permutations("abc"))
                    for links in failures(network, state, variant.fail_links)
                )
            )

        case, left = Case(network, {"a": "r", "b": "a"}, variant), random.choice([1, 2, 3])
        finding = Can(DELIVERY, left)(case)
        assert finding.holds == wins(case.state, left)
        assert not any(played.after.packets.delivered for played in finding.branches)
        assert Can(DELIVERY)(case) or not finding
        verdicts.add(finding.holds)
    assert verdicts == {True, False}


def test_a_starved_node_is_no_counterexample_under_weak_fairness():
    assert not Must(EQUILIBRIUM)(Case(gadgets.DISAGREE, variant=Variant(activation="unfair", verify=0)))
    assert Must(EQUILIBRIUM)(Case(gadgets.DISAGREE, variant=LITERATURE))
    assert Must(EQUILIBRIUM)(Case(gadgets.GOOD_GADGET, variant=LITERATURE))


@pytest.mark.parametrize("name", ["BAD_GADGET_3", "BAD_GADGET"])
def test_an_unsafe_gadget_has_a_fair_cycle_that_replays(name):
    case = Case(getattr(gadgets, name), variant=LITERATURE)
    finding = Must(EQUILIBRIUM)(case)
    cycle = finding.rounds[finding.cycle_from :]
    assert {node for played in cycle for node in played.order} == set(case.network.nodes)
    key = cache(lambda state: state_key(case.network, state, LITERATURE))
    assert key(cycle[0].before) == key(cycle[-1].after)
    again = Must(EQUILIBRIUM)(replace(case, freedom=RecordedChoice([played.picks for played in finding.rounds])))
    assert (len(again.rounds), again.cycle_from) == (len(finding.rounds), finding.cycle_from)


def test_one_random_run_is_cut_down_to_the_activations_that_matter():
    case = Case(gadgets.BAD_GADGET_3, variant=LITERATURE)
    findings = [Must(EQUILIBRIUM)(replace(case, freedom=RandomChoice(seed))) for seed in range(20)]
    lassos = [finding for finding in findings if not finding]
    assert lassos
    assert {len(finding.rounds) - finding.cycle_from for finding in lassos} == {6}
    for finding in lassos:
        again = Must(EQUILIBRIUM)(replace(case, freedom=RecordedChoice([played.picks for played in finding.rounds])))
        assert [played.order for played in again.rounds] == [played.order for played in finding.rounds]


@pytest.mark.parametrize("verify", [0, 1])
def test_weak_fairness_agrees_with_the_strong_components_of_whole_rounds(verify):
    random, verdicts = Random(verify), set()
    for network in [gadgets.BAD_GADGET_3, *(random_network(random) for _ in range(15))]:
        case = Case(network, variant=replace(LITERATURE, verify=verify))
        moves = Explorer(case, any_order, EQUILIBRIUM.met).graph(EQUILIBRIUM.start(case), EQUILIBRIUM)
        arcs = [(state, to, one.order) for state, own in enumerate(moves) for one, to in own if to is not None]
        parts = networkx.strongly_connected_components(networkx.DiGraph(arc[:2] for arc in arcs))
        acting = ({v for tail, head, order in arcs if {tail, head} <= part for v in order} for part in parts)
        verdicts.add(holds := Must(EQUILIBRIUM)(case).holds)
        assert holds == (set("abc") not in acting)
    assert verdicts == {True, False}
