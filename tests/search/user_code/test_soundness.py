"""The shortcuts that suit our own claims must not hide anything from a user's."""

import json

import pytest

from routeproof.model import Network, Undecided, Variant, scheduler_from, spans
from routeproof.model.trees import spanning_trees
from routeproof.properties import DELIVERY, EQUILIBRIUM, AtMost, Can, Case, Claim, Must
from routeproof.search import NotAWitness, replay_witness
from routeproof.search.user_code.claims import cases_of

PAIR = Network("r", {"a": ["b", "r"], "b": ["a", "r"]})
UNVERIFIED = Case(PAIR, {"a": "r", "b": "r"}, Variant(verify=0))


def spanning_starts(network, variant):
    return [Case(network, tree) for tree in spanning_trees(network)]


def test_a_users_fault_sees_the_packets():
    def left(case, played):
        return None if played.after.packets.delivered else "a packet is left"

    assert not AtMost(left, within=1)(Case(PAIR, {"a": "r"}))


def test_a_users_scheduler_sees_the_packets_whatever_the_goal():
    seen = []
    scheduler = scheduler_from(lambda network, state: seen.append(state.packets.nodes) or network.nodes)
    Must(EQUILIBRIUM, scheduler, within=1)(Case(PAIR))
    assert seen == [{"a", "b"}]


def test_a_users_fault_tells_stale_paths_apart():
    def too_long(case, played):
        return "a path is long" if any(path.length > 12 for path in played.after.paths.values()) else None

    assert len(AtMost(too_long, within=10)(UNVERIFIED).rounds) == 6


def test_endless_stale_paths_under_a_users_scheduler_are_undecided():
    with pytest.raises(Undecided, match="within"):
        Must(DELIVERY, scheduler_from(lambda network, state: network.nodes))(UNVERIFIED)


def test_a_users_cases_are_played_in_the_variant():
    claim = Claim(id="own", cases=spanning_starts, conclusion=Can(DELIVERY))
    assert {case.variant.verify for case in cases_of(claim.under(verify=0), PAIR)} == {0}
    assert list(cases_of(claim.under(starts="empty"), PAIR)) == []


def test_replay_refuses_a_case_outside_a_users_space(tmp_path):
    path = tmp_path / "witness.json"
    path.write_text(json.dumps({"format": 1, "claim": "own", "sink": "r", "rankings": {"a": ["r"]}}))

    def start_spans(case):
        return spans(case.network, case.start)

    assert replay_witness(path, claim=Claim(id="own", conclusion=start_spans)).verdict == "refuted"
    with pytest.raises(NotAWitness, match="not one of those"):
        replay_witness(path, claim=Claim(id="own", cases=spanning_starts, conclusion=start_spans))


def test_a_checkpoint_is_bound_to_the_validity_rule(command, tmp_path):
    (tmp_path / "claim.py").write_text("def claim(case):\n    return True\n")
    words = ("search", "claim.py:claim", "--validity", "rule.py:valid", "--max-n", 2, "--checkpoint", "file")
    for answer, code in (("True", 0), ("False", 2)):
        (tmp_path / "rule.py").write_text(f"def valid(network, node, neighbour, path):\n    return {answer}\n")
        assert command(*words).returncode == code
