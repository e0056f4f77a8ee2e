"""The example files show what the tutorial says they show, and its commands run."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from routeproof.model import Variant, colour, equilibria, real_paths
from routeproof.model.formats.document import network_from_document, read_document
from routeproof.properties import CATALOGUE, Case

EXAMPLES = Path(__file__).parents[1] / "examples"
TUTORIAL = (EXAMPLES.parent / "docs" / "tutorial.md").read_text(encoding="utf-8")

# Each gadget's stable solutions, as the paths of its nodes.
GADGETS = {
    "disagree": ["120 20", "10 210"],
    "good-gadget": ["130 20 30 430"],
    "bad-gadget": [],
    "bad-gadget-per-neighbour": [],
    "naughty-gadget": ["130 20 30 430"],
    "bad-gadget-3": [],
    "wedgie": ["2340 340 40", "20 320 40"],
}


def example(name):
    return network_from_document(read_document(EXAMPLES / f"{name}.json"))


@pytest.mark.parametrize(("name", "solutions"), GADGETS.items())
def test_the_gadgets_have_their_known_equilibria(name, solutions):
    network, _ = example(name)
    found = [real_paths(network, tree) for tree in equilibria(network)]
    assert sorted(" ".join("".join(paths[node]) for node in network.nodes) for paths in found) == sorted(solutions)
    assert re.search(rf"`{name}.json` .* \| {len(solutions)} \|", TUTORIAL)


@pytest.mark.parametrize(("name", "filters"), [("third-rounds", "not-me"), ("two-rounds", "empty")])
def test_the_instances_refute_their_claims(name, filters):
    case = Case(*example(name), Variant(filters=filters))
    assert case.variant.admits(case.network, case.start)
    assert CATALOGUE[name].judge(case).holds is False


def test_the_instance_against_lemma_8():
    network, start = example("monotone")
    case = Case(network, start, trees={"other start": {}})
    assert (colour(network, case.state.clear).red, colour(network, {"r"}).red) == ({"r"}, network.everyone)
    assert CATALOGUE["monotone"].judge(case).holds is False


@pytest.mark.parametrize("name", ["my_claim.py", "my_scheduler.py", "my_validity.py"])
def test_a_users_file_is_short(name):
    assert len((EXAMPLES / name).read_text().splitlines()) < 15


def test_the_tutorial_shows_the_files_as_they_are():
    shown = re.findall(r"```python\n(.*?)```", TUTORIAL, flags=re.DOTALL)
    names = ["my_conjecture.py", "my_claim.py", "my_validity.py", "test_my_claims.py"]
    assert shown == [(EXAMPLES / name).read_text() for name in names]


def test_the_tutorials_commands(command, tmp_path):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    expected = [
        (0, "holds    n ≤ 5"),
        (1, re.search(r"…\n(.*?)```", TUTORIAL, flags=re.DOTALL)[1]),
        (0, "replays on the plain model"),
        (0, "by the end of round 3"),
        (0, "Fewest rounds to deliver: 1"),
        (0, "holds    n ≤ 4"),
        (1, "leaves a node out."),
        (1, "rankings  a: c; b: r; c: b"),
        (1, "No equilibrium spans."),
    ]
    lines = re.findall(r"^\$ routeproof (.*)", TUTORIAL, flags=re.MULTILINE)
    for line, (code, text) in zip(lines, expected, strict=True):
        done = command(*shlex.split(line))
        assert (done.returncode, text in done.stdout) == (code, True), (line, done.stdout, done.stderr)
    refused = command("replay", "out/safest-first.json")
    assert (refused.returncode, "--claim my_conjecture.py:two_rounds" in refused.stderr) == (2, True)


def test_the_weaker_scheduler_never_ends(command):
    done = command("check", f"{EXAMPLES / 'my_scheduler.py'}:delivers", "--jobs", 1)
    assert (done.returncode, "minimal witness with 4 nodes and 5 arcs" in done.stdout) == (1, True)


def test_the_tutorials_tests_pass_and_a_false_claim_is_told(tmp_path):
    shutil.copy(EXAMPLES / "test_my_claims.py", tmp_path)
    (tmp_path / "hidden").mkdir()
    (tmp_path / "hidden" / "test_false.py").write_text(
        "from routeproof.search import assert_holds\n"
        "def tiny(case):\n    return case.network.n < 3\n"
        "def test_tiny():\n    assert_holds(tiny, jobs=1)\n"
    )
    words = [sys.executable, "-P", "-m", "pytest", "-q", "--import-mode=importlib"]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert "1 failed, 2 passed" in done.stdout
    assert "AssertionError: tiny is refuted by a minimal witness with 3 nodes and 2 arcs" in done.stdout
