"""Ranked paths and relationships, in network files and through networkx."""

import networkx
import pytest

from routeproof.model import (
    GaoRexfordNetwork,
    Network,
    PathNetwork,
    Relation,
    from_networkx,
    read_network,
    to_networkx,
    write_network,
)
from tests.model.formats.test_files import refusal

PATHS = {"sink": "0", "paths": {"2": [[2, 0]], "1": [["1", "2", "0"], ["1", "0"]]}}
RANKED = PathNetwork("0", {"2": ["20"], "1": ["120", "10"]})
LINKS = {"sink": "0", "relationships": {"2": {"0": "customer", "1": "Provider"}, "1": {"0": "peer"}}}
RELATED = GaoRexfordNetwork("0", {"2": {"0": Relation.CUSTOMER, "1": Relation.PROVIDER}, "1": {"0": Relation.PEER}})
BOTH = pytest.mark.parametrize(("document", "network"), [(PATHS, RANKED), (LINKS, RELATED)], ids=["paths", "links"])


@BOTH
@pytest.mark.parametrize("name", ["again.json", "again.toml"])
def test_a_file_is_read_and_written_again(saved, tmp_path, document, network, name):
    loaded = read_network(saved(document | {"start": {"1": 2}}))
    assert (loaded.network, loaded.network.nodes, loaded.warnings) == (network, ("2", "1"), ())
    assert (loaded.start, loaded.variant.policies) == ({"1": "2"}, network.policies)
    write_network(tmp_path / name, loaded.network, loaded.start, loaded.variant)
    assert read_network(tmp_path / name) == loaded


@pytest.mark.parametrize("network", [RANKED, RELATED], ids=["paths", "links"])
def test_networkx_loses_nothing(tmp_path, network):
    graph = to_networkx(network, {"1": "2"})
    assert from_networkx(graph) == network
    networkx.write_graphml(graph, tmp_path / "a.graphml")
    loaded = read_network(tmp_path / "a.graphml")
    assert (loaded.network, loaded.start, loaded.warnings) == (network, {"1": "2"}, ())


def test_paths_follow_the_labels_when_networkx_numbers_the_nodes_anew(tmp_path):
    networkx.write_gml(to_networkx(RANKED), tmp_path / "a.gml")
    loaded = read_network(tmp_path / "a.gml")
    assert (loaded.labels, loaded.network) == (
        {"1": "2", "2": "1"},
        PathNetwork("0", {"1": ["10"], "2": ["210", "20"]}),
    )


@pytest.mark.parametrize(
    ("routes", "message"),
    [
        ([[1, 2, 1, 0]], "paths.1[0]: the path 1 2 1 0 has a loop: it visits '1' twice"),
        ([[1, 0], [1, 2]], "paths.1[1]: the path 1 2 must end at the sink '0'"),
        ([[2, 0]], "paths.1[0]: the path 2 0 must begin at '1'"),
        ([[1, 9, 0]], "paths.1[0]: the path 1 9 0 holds the unknown node '9'"),
        ([[1, 0], ["1", "0"]], "paths.1[1]: the path 1 0 is repeated"),
        (["1 0"], "paths.1[0]: expected a list of nodes, not '1 0'"),
        ([[1, None]], "paths.1[0]: expected a node's name, not null"),
        ("10", "paths.1: expected a list of paths, not '10'"),
    ],
)
def test_a_bad_path_is_named_by_its_place(saved, routes, message):
    assert refusal(saved({"sink": 0, "paths": {"1": routes, "2": [[2, 0]]}})) == message


@pytest.mark.parametrize(
    ("document", "options", "message"),
    [
        (PATHS | {"rankings": {}}, {}, "top level: 'paths' takes the place of 'rankings'"),
        (PATHS | {"filters": {"1": [2]}}, {}, "filters: under ranked paths a node has no list"),
        (PATHS | {"start": {"2": 1}}, {}, "start.2: the network has no arc from '2' to '1'"),
        (PATHS, {"sink": 2}, "--sink: the file's paths lead to '0'"),
        (PATHS, {"validity": "printed"}, "--validity printed is about filtering lists"),
        (LINKS, {"filters": "empty"}, "filters: under Gao-Rexford policies a node has no list"),
        (LINKS | {"sink": 7}, {}, "'7' has no link"),
        (LINKS | {"relationships": {"1": {"0": -1}}}, {}, 'relationships.1.0: expected "customer", "peer" or'),
        (LINKS | {"relationships": {"1": {"0": "peer"}, "0": {"1": "customer"}}}, {}, "'1' cannot be a customer"),
    ],
)
def test_what_has_no_meaning_is_refused(saved, document, options, message):
    assert message in refusal(saved(document), **options)


def test_nodes_that_can_never_have_a_path_are_left_out(saved):
    paths = {"1": [[1, 2, 3, 0], *PATHS["paths"]["1"]], "2": [[2, 0]], "3": [], "4": [[4, 2, 3, 0]]}
    loaded = read_network(saved({"sink": 0, "paths": paths, "start": {"4": 2, "2": 0}}))
    assert (loaded.network, loaded.start) == (RANKED, {"2": "0"})
    assert loaded.warnings[0].startswith("left out 2 nodes with no path to the sink: 3, 4; the paths through them")


def test_caida_under_gao_rexford(saved):
    loaded = read_network(saved("2|0|-1\n1|2|-1\n1|0|0\n8|9|0\n", "data"), sink=0, policy="gao-rexford")
    assert (loaded.network, loaded.policy, loaded.variant.policies) == (RELATED, "gao-rexford", "gao-rexford")
    assert loaded.warnings == ("left out 2 nodes with no path to the sink: 8, 9",)


def test_a_cycle_of_providers_is_named(saved):
    [warning] = read_network(saved("1|2|-1\n2|3|-1\n3|1|-1\n3|0|-1", "data"), sink=0, policy="gao-rexford").warnings
    assert any(f"each of {cycle} is a provider of the next" in warning for cycle in ("1, 2, 3", "2, 3, 1", "3, 1, 2"))


def test_relationships_take_another_sink_or_policy(saved):
    assert read_network(saved(LINKS), sink=1).network == GaoRexfordNetwork("1", RELATED.relations)
    plain = read_network(saved(LINKS | {"variant": {"policies": "gao-rexford"}}), policy="customer-first")
    assert (plain.network, plain.variant.policies) == (Network("0", {"1": "20", "2": "01"}), "next-hop")


def test_relationships_in_a_column(saved):
    text = "source,target,relationship\n2,0,p2c\n2,1,customer-provider\n1,0,Peer\n"
    assert read_network(saved(text, "a.csv"), sink=0, policy="gao-rexford").network == RELATED
    assert "'2' to '0' has no relationship" in refusal(saved(text.replace("p2c", "customer"), "a.csv"), sink=1)
    assert "line 5: an earlier edge gives" in refusal(saved(text + "0,2,p2c", "a.csv"), sink=0)
