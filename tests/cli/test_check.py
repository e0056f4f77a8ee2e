"""`check` and `replay` as a user meets them."""

import json
import os
import subprocess
import sys

import pytest

from routeproof.properties import CATALOGUE


def test_check_prints_a_table_and_tells_each_refutation_in_100_columns(command):
    done = command("check", "three-rounds", "growth", "third-rounds", "--engine", "exhaustive")
    lines = done.stdout.splitlines()
    assert (done.returncode, done.stderr) == (0, "")
    assert lines[0].split() == ["claim", "place", "in", "the", "paper", "verdict", "scope", "time"]
    assert lines[2].split()[:7] == ["growth", "Lemma", "15", "refuted", "n", "=", "4"]
    assert "  round 1   a,b,c gives a→b b→c c→a; loop b→c→a→b; 𝕆 = {a, b}" in lines
    assert max(map(len, lines)) <= 100


def test_json_is_alone_on_standard_output_and_the_witness_replays(command, tmp_path):
    done = command("check", "growth", "--json", "--out", "report")
    [result] = done.json()["results"]
    assert (result["verdict"], result["engine"], result["max_n"]) == ("refuted", "exhaustive", 4)
    assert [(size["n"], size["networks"]) for size in result["sizes"]] == [(2, 1), (3, 15), (4, 3278)]
    saved = tmp_path / "report" / "growth.json"
    assert json.loads(saved.read_text("utf-8")) == result["witness"]
    assert command("replay", saved).returncode == 0
    saved.write_text(json.dumps(result["witness"] | {"start": {}}))
    rejected = command("replay", saved, "--json")
    assert (rejected.returncode, rejected.json()["replays"]) == (1, False)


def test_a_default_check_proves_what_it_can_and_keeps_the_enumeration(command):
    [result] = command("check", "union", "--max-n", 4, "--json").json()["results"]
    assert (result["verdict"], result["engine"], result["max_n"]) == ("proved", "proof", 4)
    assert result["sizes"][-1]["premise_hits"] > 0
    assert result["trusted"]


def test_a_scope_beyond_enumeration_goes_to_the_solver(command):
    [result] = command("check", "strong-implies-stable", "--max-n", 8, "--json").json()["results"]
    assert (result["verdict"], result["max_n"], result["sizes"][-1]["n"]) == ("proved", 8, 5)


def test_no_proof_is_claimed_under_a_variant(command):
    done = command("check", "three-rounds", "--packets", "n-hops", "--max-n", 4, "--json")
    assert (done.returncode, done.json()["results"][0]["verdict"]) == (0, "holds")
    assert command("check", "three-rounds", "--ttl", 1, "--max-n", 4).returncode == 1


def test_with_no_names_claims_without_meaning_are_left_out_with_the_reason(command):
    document = command("check", "--activation", "fixed", "--max-n", 3, "--json").json()
    assert "permutation" in document["left_out"]["four-rounds"]
    assert {result["claim"] for result in document["results"]} | set(document["left_out"]) == set(CATALOGUE)


def test_a_timeout_gives_unknown_and_exit_code_3(command):
    done = command("check", "three-rounds", "--engine", "exhaustive", "--max-n", 6, "--timeout", 0.01, "--json")
    assert (done.returncode, done.json()["results"][0]["verdict"]) == (3, "unknown")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["check", "unoin"], "did you mean union?"),
        (["check", "union", "--ttl", "3"], "no meaning under this variant"),
        (["check", "--max-n", "1"], "2 or more"),
        (["check", "--jobs", "0"], "--jobs"),
        (["check", "--timeout", "nan"], "--timeout"),
        (["check", "--engine", "guess"], "--engine must be one of"),
        (["check", "--filters", "size:x"], "filters must be"),
        (["check", "--verify", "0"], "--verify"),
        (["check", "three-rounds", "--engine", "exhaustive", "--max-n", "7"], "--max-n 6"),
        (["check", "--max-n", "99"], "--max-n"),
        (["check", "growth", "--engine", "proof"], "growth"),
        (["check", "union", "--engine", "smt", "--checkpoint", "file"], "only enumeration"),
        (["check", "--colour"], "No such option"),
        (["check", "--max-n", "five"], "--max-n"),
        (["replay", "absent.json"], "absent.json"),
    ],
)
def test_bad_usage_is_one_line_and_exit_code_2(command, arguments, cause):
    done = command(*arguments)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert cause in done.stderr


def test_the_list_names_every_claim(command):
    assert [entry["claim"] for entry in command("check", "--list", "--json").json()["claims"]] == list(CATALOGUE)


@pytest.mark.parametrize("arguments", [["--help"], ["check", "--list"]])
def test_help_and_the_list_load_no_heavy_package(arguments):
    words = [sys.executable, "-X", "importtime", "-m", "routeproof.cli", *arguments]
    imports = subprocess.run(words, capture_output=True, encoding="utf-8", check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numba", "numpy", "z3", "networkx", "hypothesis", "jinja2", "pysat", "distributed"}


@pytest.mark.parametrize("engine", ["exhaustive", "sampled"])
def test_a_users_exception_keeps_its_file_and_line_in_a_worker(command, tmp_path, engine):
    (tmp_path / "mine.py").write_text("def claim(case):\n    return {}['a']\n")
    done = command("check", "mine.py:claim", "--engine", engine, "--jobs", 1)
    assert done.returncode == 2
    assert "mine.py, line 2, on {" in done.stderr


def test_a_search_that_finds_nothing_still_says_how_many_rounds_it_allowed(command):
    words = ("search", "can-deliver", "--rounds", 9, "--max-n", 3)
    assert "within 9 rounds" in command(*words).stdout
    assert command(*words, "--json").json()["within"] == 9


def test_a_network_can_be_piped_in(command):
    network = json.dumps({"sink": "r", "rankings": {"a": ["b", "r"], "b": ["a", "r"]}, "filters": "not-me"})
    done = command("analyse", "-", "--activation", "unfair", "--json", input=network)
    assert (done.returncode, done.json()["equilibria"], "random" in done.json()) == (0, 2, False)


def test_a_closed_pipe_is_not_taken_for_a_counterexample():
    reading, writing = os.pipe()
    os.close(reading)
    words = [sys.executable, "-m", "routeproof.cli", "check", "--list"]
    done = subprocess.run(words, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


def test_replay_stops_a_claim_that_never_ends(command, tmp_path):
    (tmp_path / "mine.py").write_text("def claim(case):\n    while True: pass\n")
    (tmp_path / "w.json").write_text('{"format": 1, "claim": "claim", "sink": "r", "rankings": {"a": ["r"]}}')
    assert command("replay", "w.json", "--claim", "mine.py:claim", "--timeout", 0.2).returncode == 3
