"""A saved witness replays, and one that was tampered with does not."""

import copy
import json
from pathlib import Path

import pytest

from routeproof.model import GaoRexfordNetwork, InputError, Network, PathNetwork, Relation, Variant, read_network
from routeproof.properties import CATALOGUE, DELIVERY, PROPERTIES, Case, Claim, Must
from routeproof.search import NotAWitness, replay_witness
from routeproof.search.witness.confirm import confirm
from routeproof.search.witness.document import witness_document
from routeproof.search.witness.story import tell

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


def reordered(value, arrange):
    if isinstance(value, dict):
        return {key: reordered(value[key], arrange) for key in arrange(list(value))}
    return [reordered(item, arrange) for item in value] if isinstance(value, list) else value


def witness_of(network, start, name, **changes):
    claim = PROPERTIES[name].under(**changes)
    return confirm(claim, [Case(network, start, claim.variant)])


@pytest.mark.parametrize("arrange", [sorted, reversed])
@pytest.mark.parametrize("name", DOCUMENTS)
def test_the_order_of_keys_does_not_matter(replayed, name, arrange):
    assert replayed(reordered(DOCUMENTS[name], arrange)).verdict == replayed(DOCUMENTS[name]).verdict


@pytest.mark.parametrize("nodes", ["kept", "dropped"])
def test_nor_where_the_nodes_are_in_an_order_of_their_own(replayed, nodes):
    network = Network("r", {"z": ["x"], "x": ["y", "r"], "y": ["z"]})
    document = witness_document(witness_of(network, {}, "must-deliver", verify=0))
    assert (document.get if nodes == "kept" else document.pop)("nodes") == ["z", "x", "y"]
    assert replayed(reordered(document, sorted)).witness.case.network.nodes == ("z", "x", "y")
    with pytest.raises(InputError, match="nodes: expected each node"):
        replayed(document | {"nodes": ["z", "x"]})


@pytest.mark.parametrize(
    ("network", "told"),
    [
        (PathNetwork("r", {"b": ["bar", "br"], "a": ["abr", "ar"]}), "paths     b: b→a→r b→r; a: a→b→r a→r"),
        (
            GaoRexfordNetwork(
                "r", {one: {two: Relation.CUSTOMER, "r": Relation.PEER} for one, two in ("ba", "ac", "cb")}
            ),
            "links     b: customer a, peer r, provider c; a: customer c, peer r, provider b; c: customer b, peer r, "
            "provider a",
        ),
    ],
    ids=["paths", "gao-rexford"],
)
def test_a_witness_with_policies_is_told_and_replays(replayed, network, told):
    claim = Claim(id="quick", conclusion=Must(DELIVERY, within=0)).under(policies=network.policies)
    witness = confirm(claim, [Case(network, {}, claim.variant)])
    document = reordered(witness_document(witness), sorted)
    assert tell(witness)[0] == told
    assert replayed(document, claim=claim).witness.case.network == network
    with pytest.raises(NotAWitness, match="does not range over this network's policies"):
        replayed(changed(document, ["variant", "policies"], "next-hop"), claim=claim)


def test_a_failed_link_is_saved_told_and_checked(replayed):
    network, start = Network("r", {"a": ["r", "b"], "b": ["a", "r"]}), {"a": "r", "b": "a"}
    claim = Claim(id="quick", conclusion=Must(DELIVERY, within=1)).under(fail_links=1)
    witness = confirm(claim, [Case(network, start, claim.variant)])
    document = witness_document(witness)
    assert document["evidence"]["rounds"][0]["failed"] == [["a", "r"]]
    assert any(line.startswith("round 1   a–r fails, then ") for line in tell(witness))
    assert replayed(document, claim=claim).verdict == "refuted"
    for path, value in ((["evidence", "rounds", 0, "failed"], [["b", "r"]]), (["variant", "fail_links"], 0)):
        with pytest.raises(NotAWitness):
            replayed(changed(document, path, value), claim=claim)
