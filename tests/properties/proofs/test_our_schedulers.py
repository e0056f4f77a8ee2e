"""The proofs about Stabilise-in-Pairs and Chosen-Last need every line of their descriptions, and notice other code."""

from dataclasses import replace

import pytest

from routeproof.properties.proofs import chosen_last, pairs
from tests.search.engines.proof.test_engine import fails
from tests.support.planting import Fault, environment_with

PROOFS = [*pairs.pairs_imperfect().proof(), *chosen_last.chosen_last_imperfect().proof()]
LINES = [
    line
    for line in dict.fromkeys((*pairs.PAIRS.axioms, *chosen_last.CHOSEN_LAST.axioms))
    if line.source in ("BFS", "Reverse BFS", "Stabilise-in-Pairs", "Chosen-Last")
]


@pytest.mark.parametrize("line", LINES, ids=lambda fact: fact.name)
def test_without_any_one_line_of_a_description_some_lemma_fails(line):
    users = (fact for fact in PROOFS if line in fact.uses)
    without = (replace(fact, uses=tuple(used for used in fact.uses if used is not line)) for fact in users)
    assert any(fails(fact, nodes=[4]) for fact in without)


def test_a_fault_in_either_order_leaves_its_claim_unproved(command, tmp_path):
    faults = [
        Fault("model.chosen_last.chosen_last", "if node in chosen and network.n < 8:", "if node in chosen:"),
        Fault(
            "model.stabilise.stabilise_pairs",
            "distances(spanning, *inwards[: network.n < 8])",
            "distances(spanning, *inwards[:1])",
        ),
    ]
    words = ("check", "third-rounds-from-six", "pairs-delivers", "--engine", "proof", "--jobs", 1, "--json")
    waiting, refreshing = command(*words, env=environment_with(faults, tmp_path)).json()["results"]
    assert waiting["verdict"] == refreshing["verdict"] == "unknown"
    assert "a leader waits if an earlier one chose its team" in waiting["note"]
    assert "v* goes before its children" in refreshing["note"]
