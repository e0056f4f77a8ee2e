"""The real command notices a fault in any procedure or predicate, though its evidence never reads that code.

The faults of one run touch different claims. Most show only beyond the sizes that enumeration covers.
"""

import pytest

from tests.support.planting import Fault, environment_with

GONE = "raise NotImplementedError"
SKIP_THE_SOLVER = Fault("search.engines.proof.obligations.obligations", "return []")
"""No fault here can change an obligation, so most runs save the time of closing them."""


def from_n(least, place, code, network="network"):
    return Fault(place, f"if {network}.n >= {least}: {code}")


@pytest.fixture
def check(command, tmp_path):
    def run(faults, *arguments):
        done = command("check", *arguments, "--jobs", 1, "--json", env=environment_with(faults, tmp_path))
        assert done.returncode in (1, 3), done.stdout + done.stderr
        return {result["claim"]: result for result in done.json()["results"]}

    return run


def assert_noticed(results, expected):
    """Each claim is refuted, or is unknown with these words in its note."""
    for name, words in expected.items():
        result = results[name]
        assert result["verdict"] == ("refuted" if words == "refuted" else "unknown"), (name, result["note"])
        assert words == "refuted" or words in result["note"], (name, result["note"])
        assert (result["trusted"], result["audit"]) == ([], "")


@pytest.mark.parametrize("engine", [["proof"], ["exhaustive", "--max-n", 3], ["smt", "--max-n", 3]], ids=lambda e: e[0])
def test_no_engine_passes_a_procedure_that_is_gone(check, engine):
    places = ("model.coordinate.coordinate", "model.stabilise.find_stable", "model.stabilise.fair_stabilise")
    names = ("forms-components", "find-stable", "stabilise-invariant")
    results = check([Fault(place, GONE) for place in places], *names, "--engine", *engine)
    assert_noticed(results, dict.fromkeys(names, "the plain model fails with NotImplementedError, on {"))


def test_find_stable_that_stops_after_seven_nodes(check, command, tmp_path):
    fault = Fault("model.stabilise.find_stable", "while leaves and len(processed) < 7:", "while leaves:")
    results = check([fault], "find-stable", "--engine", "proof", "--out", "out")
    assert (results["find-stable"]["verdict"], results["find-stable"]["engine"]) == ("refuted", "audit")
    assert 9 <= results["find-stable"]["max_n"] <= 11
    [witness] = (tmp_path / "out").rglob("find-stable*.json")
    assert command("replay", witness, env=environment_with([fault], tmp_path / "out")).returncode == 0
    assert command("replay", witness).returncode != 0


PROCEDURES = {
    "colouring, and reverse BFS": (
        Fault("model.coordinate.colour", "reds.withdraw(new_blues * (network.n < 6))", "reds.withdraw(new_blues)"),
        from_n(6, "model.stabilise.reverse_bfs", "return bfs(network, nodes, spanning, choose)"),
        {"coordination": "a node turns red only after", "half-rounds": "reverse BFS takes a node after"},
    ),
    "Coordinate's order, and Fair-Stabilise": (
        Fault("model.coordinate.coordination_order", "node in clear or network.n >= 10]", "node in clear]"),
        Fault("model.stabilise.fair_stabilise", "joining=inwards[: 1 + (network.n >= 10)]", "joining=inwards[:1]"),
        {"forms-components": "refuted", "growth-by-two": "the opaque nodes and v* become held"},
    ),
    "forwarding, and BFS": (
        from_n(10, "model.packets.forward", "return Packets()"),
        from_n(10, "model.stabilise.bfs", "return [node for node in network.nodes if node in nodes]"),
        {"cycling-packets": "an undelivered packet may end", "stabilise-invariant": "refuted"},
    ),
    "Activate, and Stabilise-in-Pairs": (
        from_n(10, "model.activation._validity", "return lambda hop: hop in paths"),
        from_n(6, "model.stabilise.stabilise_pairs", "return fair_stabilise(network, state, variant, choose)"),
        {"imperfect-half": "refuted", "pairs-growth": "refuted"},
    ),
}


@pytest.mark.parametrize("name", PROCEDURES)
def test_a_fault_in_a_procedure(check, name):
    *faults, expected = PROCEDURES[name]
    assert_noticed(check([*faults, SKIP_THE_SOLVER], *expected, "--engine", "proof"), expected)


def test_a_fault_in_each_predicate(check):
    """A weaker predicate is still true, so only runs that are made to fail can show that it has changed."""
    weaker, stricter = "is false where the claim's is true", "is true where the claim's is false"
    planted = {
        "forms-components": ("properties.anything_goes.wrong_sink_component", 10, "return None", weaker),
        "coordination": ("properties.anything_goes.is_coordinated", 6, "return Finding(False)", "refuted"),
        "cycling-packets": ("properties.anything_goes.clear_set_is_seeded", 10, "return False", stricter),
        "monotone-repaired": ("properties.anything_goes.other_reds_stay_red", 6, "return Finding(True)", weaker),
        "three-rounds": ("properties.goals._delivered", 10, "return True", weaker),
        "find-stable": ("properties.tree_lemmas.find_stable_is_correct", 10, "return Finding(True)", weaker),
        "stabilise-invariant": ("properties.not_me.broken_invariant", 10, "return None", weaker),
        "growth-by-two": ("properties.not_me.growth_below_two", 6, "return None", weaker),
        "stable-in-n": ("properties.goals._stabilised", 10, "return spans(case.network, state.routing)", weaker),
        "imperfect-half": ("properties.not_me.imperfect", 10, "return None", weaker),
    }
    faults = [from_n(n, place, code, "case.network") for place, n, code, _ in planted.values()]
    faults.append(from_n(10, "model.stability.is_stable", "return True"))
    expected = {name: words for name, (*_, words) in planted.items()} | {"strong-implies-stable": weaker}
    assert_noticed(check([*faults, SKIP_THE_SOLVER], *expected, "--engine", "proof"), expected)


def test_a_kernel_that_serves_a_users_claim(check, tmp_path):
    (tmp_path / "mine.py").write_text(
        "from routeproof.model import coordinate\n"
        "from routeproof.properties import DELIVERY, Claim, Must\n"
        "in_five = Claim(id='in-five', conclusion=Must(DELIVERY, coordinate, within=5), max_n=3)\n"
    )
    faults = [
        from_n(10, "model.packets.forward", "return packets"),
        Fault("properties.anything_goes.clear_nodes_are_blue_in_other", "return False"),
    ]
    results = check(faults, "mine.py:in_five", "monotone-repaired", "--engine", "exhaustive")
    assert_noticed(results, {"in-five": "refuted", "monotone-repaired": "and the plain model 4 and 0"})
    assert results["in-five"]["max_n"] == 10
