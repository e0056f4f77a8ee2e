"""The literature's results, by the commands in docs/policies.md, on three nodes where that is enough."""

import json
import re
from pathlib import Path

import pytest

from routeproof.cli import main
from routeproof.model import GaoRexfordNetwork, Relation, Variant, dispute_wheel
from routeproof.model.formats.document import network_document
from routeproof.properties import PROPERTIES, Case
from routeproof.search.engines.guided.hunt import hunt
from routeproof.search.witness.shrink import pruned, renamed
from routeproof.search.witness.story import rankings
from tests.support import policy_networks as gadgets

PAGE = (Path(__file__).parents[2] / "docs" / "policies.md").read_text("utf-8")
ROWS = re.findall(r"^\| [^|]+ \| `search ([^`]+)` \| (holds|refuted)", PAGE, re.MULTILINE)
CUSTOMER, PEER, _ = Relation


@pytest.fixture
def answer(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def answer(words):
        with pytest.raises(SystemExit):
            main([*words.split(), "--json"])
        return json.loads(capsys.readouterr().out)

    return answer


def test_the_page_has_every_known_answer():
    assert [verdict for _, verdict in ROWS] == ["holds"] * 5 + ["refuted"] * 2


@pytest.mark.parametrize("words", [words for words, verdict in ROWS if verdict == "holds"])
def test_what_holds(answer, words):
    result = answer(f"search {words} --max-n 3 --jobs 1")
    assert (result["verdict"], result["max_n"], result["engine"]) == ("holds", 3, "lazy")
    assert result["sizes"][-1]["premise_hits"] > 0


@pytest.mark.parametrize(
    "words",
    [
        "unique-equilibrium --policies paths",
        "must-converge --policies paths --activation simultaneous",
        "two-equilibria-oscillate --policies paths",
    ],
)
def test_without_its_assumption_each_fails_on_disagree(answer, words):
    witness = answer(f"search {words} --max-n 3 --jobs 1")["witness"]
    assert witness["paths"] == network_document(gadgets.DISAGREE, {})["paths"]


def test_the_smallest_instance_with_no_solution_is_the_bad_gadget_on_three_pivots(answer):
    result = answer(f"search {ROWS[5][0]} --jobs 1 --out report")
    assert result["minimal"]
    assert result["witness"]["paths"] == network_document(gadgets.BAD_GADGET_3, {})["paths"]
    assert answer("replay report/has-equilibrium.json")["replays"]


def test_one_failure_makes_a_loop(answer):
    result = answer(f"search {ROWS[6][0]} --jobs 1 --out report")
    assert (result["verdict"], result["max_n"]) == ("refuted", 4)
    last = result["witness"]["evidence"]["rounds"][-1]
    assert (last["failed"], last["next_hop"]["b"], last["next_hop"]["c"]) == ([["a", "r"]], "c", "b")
    assert answer("replay report/stays-loop-free.json")["replays"]
    assert "has failed" in Path("report/index.html").read_text("utf-8")


def test_a_hunt_finds_two_solutions_but_none_without_a_wheel():
    unique = PROPERTIES["unique-equilibrium"].under(policies="paths")
    assert dispute_wheel(hunt(unique, 5, "0", runs=100).found.case.network)
    catch = hunt(unique.under(assume="no-dispute-wheel"), 5, "0", runs=100)
    assert (catch.found, 0 < catch.premise_hits < catch.runs) == (None, True)


def test_a_hunt_for_a_loop_starts_from_equilibria():
    assert hunt(PROPERTIES["stays-loop-free"].under(policies="gao-rexford"), 7, "0", runs=5).premise_hits == 5


def test_shrinking_drops_nodes_paths_and_links():
    def shrunk(name, network):
        def as_witness(case):
            return None if PROPERTIES[name].judge(case) else case

        return rankings(
            renamed(pruned(Case(network, variant=Variant(policies=network.policies)), as_witness, 2)).network
        )

    assert shrunk("has-equilibrium", gadgets.BAD_GADGET) == "a: a→c→r a→r; b: b→a→r b→r; c: c→b→r c→r"
    padded = gadgets.ranked(a="abr ar abcr", b="bar bcr br", c="cr car")
    assert shrunk("unique-equilibrium", padded) == "a: a→b→r a→r; b: b→a→r b→r"
    valley = GaoRexfordNetwork("r", {"a": {"r": PEER, "c": PEER}, "b": {"a": PEER, "c": PEER}, "d": {"r": CUSTOMER}})
    assert shrunk("spanning-equilibrium", valley) == "a: peers b r; b: peer a"
