"""A saved witness replays, and one that was tampered with does not."""

import copy
import json
from pathlib import Path

import pytest

from routeproof.model import InputError, Network, Variant, read_network
from routeproof.properties import CATALOGUE, DELIVERY, Case, Claim, Must
from routeproof.search import NotAWitness, replay_witness
from routeproof.search.witness.document import witness_document

SAVED = sorted((Path(__file__).parents[2] / "saved" / "format-1").glob("*.witness.json"))
DOCUMENTS = {path.name.removesuffix(".witness.json"): json.loads(path.read_text("utf-8")) for path in SAVED}


@pytest.fixture
def replayed(tmp_path):
    def replay(document, **keywords):
        (tmp_path / "witness.json").write_text(json.dumps(document))
        return replay_witness(tmp_path / "witness.json", **keywords)

    return replay


def changed(document, path, value):
    document = copy.deepcopy(document)
    *way, last = path
    inner = document
    for key in way:
        inner = inner[key]
    assert inner[last] != value
    inner[last] = value
    return document


@pytest.mark.parametrize("path", SAVED, ids=lambda path: path.name)
def test_every_witness_saved_in_format_1_opens_whole(path):
    saved, result = json.loads(path.read_text("utf-8")), replay_witness(path)
    again = witness_document(result.witness)
    assert not result.minimal
    assert all(again[key] == saved[key] for key in saved.keys() - {"minimal", "clause"})
    assert read_network(path).network == result.witness.case.network


@pytest.mark.parametrize(
    ("name", "path", "value"),
    [
        ("third-rounds", ["rankings", "a"], ["r", "b", "c", "d"]),
        ("third-rounds", ["claim"], "third-rounds-repaired"),
        ("third-rounds", ["filters"], "empty"),
        ("third-rounds", ["start"], {}),
        ("third-rounds", ["evidence"], {}),
        ("third-rounds", ["evidence", "closed"], True),
        ("third-rounds", ["evidence", "states", 0, "moves", 0, "orders"], []),
        ("third-rounds", ["variant", "verify"], 0),
        ("two-rounds", ["within"], 1),
        ("growth", ["evidence", "rounds", 0, "order"], ["c", "b", "a"]),
        ("growth", ["evidence", "rounds", 0, "picks"], ["z"]),
        ("growth", ["evidence", "rounds", 1, "next_hop", "c"], "a"),
        ("growth", ["evidence", "rounds", 1, "sets", "held"], ["a"]),
        ("growth", ["variant", "activation"], "unfair"),
        ("monotone", ["claim"], "monotone-repaired"),
        ("monotone", ["case"], {}),
        ("figure-2", ["evidence", "cycle_from"], 0),
        ("figure-2", ["rankings", "u"], ["x", "w"]),
        ("size-one-impossible", ["filters"], {"b": ["a", "b"]}),
        ("size-one-impossible", ["filters"], {"b": ["r"]}),
        ("size-one-impossible", ["start"], {"a": "r"}),
        ("size-one-despite-paths", ["rankings", "c"], ["a"]),
        ("must-converge", ["evidence", "rounds"], []),
        ("unique-equilibrium", ["rankings", "a"], ["r", "b"]),
    ],
)
def test_tampering_is_caught(replayed, name, path, value):
    with pytest.raises(NotAWitness):
        replayed(changed(DOCUMENTS[name], path, value))


@pytest.mark.parametrize("value", [None, 3, "x", [], [1], {"rounds": 1}, {"rounds": [1]}, {"rounds": [{"picks": 1}]}])
@pytest.mark.parametrize("key", ["claim", "format", "variant", "case", "evidence", "within"])
def test_a_mangled_key_is_an_error_of_ours(replayed, key, value):
    if (key, value) != ("within", None):
        with pytest.raises((InputError, NotAWitness)):
            replayed(DOCUMENTS["growth"] | {key: value})
    else:
        assert replayed(DOCUMENTS["growth"] | {key: value}).verdict == "refuted"


def test_a_network_too_small_for_the_claim_is_no_witness(replayed):
    assert not CATALOGUE["third-rounds"].judge(Case(Network("r", {"a": "r"}, "not-me"), {}, Variant(filters="not-me")))
    with pytest.raises(NotAWitness, match="3 nodes or more"):
        replayed({"format": 1, "claim": "third-rounds", "sink": "r", "rankings": {"a": ["r"]}, "filters": "not-me"})


def test_one_recorded_run_cannot_show_that_every_run_succeeds(replayed):
    claim = Claim(id="lucky", conclusion=Must(DELIVERY, within=1), exists=True)
    document = {"format": 1, "claim": "lucky", "sink": "r", "rankings": {"a": ["r"], "b": ["a"]}}
    for evidence in ({}, {"rounds": [{"picks": ["a"]}]}):
        with pytest.raises(NotAWitness, match="does not bear out"):
            replayed(document | {"evidence": evidence}, claim=claim)


def test_code_named_in_a_file_is_not_run(replayed, tmp_path):
    (tmp_path / "theirs.py").write_text("raise SystemExit('ran')")
    with pytest.raises(InputError, match="if you trust its code"):
        replayed(DOCUMENTS["growth"] | {"source": f"{tmp_path}/theirs.py:claim"})
