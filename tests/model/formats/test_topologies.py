"""GraphML, GML, edge lists, CAIDA and networkx, on small files with the quirks of the published ones."""

import networkx
import pytest

from routeproof.model import InputError, Network, from_networkx, read_network, to_networkx
from tests.model.formats.test_files import NETWORK, SAVED_AS, START, refusal

# A parallel edge, a loop, repeated and useless labels, an island, and ampersands of both kinds.
GML = """Creator "a tool"
graph [
  # a comment [
  Source "http://example.org/?a=1&copy=2"
  node [ id 10 label "R&D" graphics [ x 1.5e3 y -2 ] ]
  node [ id 2 label "  Zürich" ]
  node [ id 0 label "A &amp; B" ]
  node [ id 3 label "R&D" ]
  node [ id 4 label "None" ]
  node [ id 5 label "" ]
  edge [ source 0 target 10 id "e1" ]
  edge [ source 10 target 0 ]
  edge [ source 2 target 2 ]
  edge [ source 0 target 2 ]
  edge [ source 3 target 10 ]
  edge [ source 3 target 2 ]
  edge [ source 4 target 5 ]
]
"""
GRAPHML = """<?xml version="1.0" encoding="utf-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key attr.name="label" attr.type="string" for="node" id="d0" />
  <key attr.name="id" attr.type="int" for="node" id="d1" />
  <graph edgedefault="undirected">
    <edge source="2" target="3" /><edge source="2" target="0" /><edge source="2" target="2" />
    <node id="0"><data key="d0">A &amp; B</data><data key="d1">99</data></node>
    <node id="2"><data key="d0">  Zürich</data></node>
    <node id="3"><data key="d0">R&amp;D</data></node>
    <node id="4"><data key="d0">None</data></node>
    <node id="5"><data key="d0" /></node>
    <node id="10"><data key="d0">R&amp;D</data></node>
    <edge source="10" target="3" /><edge source="0" target="10" /><edge source="0" target="10" />
    <edge source="4" target="5" />
  </graph>
</graphml>
"""
SQUARE = Network("0", {"2": ["0", "3"], "3": ["2", "10"], "10": ["0", "3"]})
CAIDA = """# source:topology|BGP|20250901
1|20|-1|bgp
1|300|-1|bgp
20|300|0|mlp
20|4|-1|bgp
300|4|-1|bgp
20|4|-1|bgp
"""


@pytest.mark.parametrize("how", SAVED_AS)
@pytest.mark.parametrize(
    ("text", "name"), [(GML, "a.GML"), (GRAPHML, "a.GraphML"), (GML, "a"), (GRAPHML, "a")], ids=len
)
def test_gml_and_graphml_of_one_network_agree(saved, text, name, how):
    loaded = read_network(saved(SAVED_AS[how](text), name), sink="A & B")
    assert (loaded.network, loaded.network.nodes, loaded.policy) == (SQUARE, ("2", "3", "10"), "shortest-path")
    assert loaded.labels == {"0": "A & B", "2": "Zürich", "3": "R&D", "10": "R&D"}
    assert loaded.warnings[-1] == "left out 2 nodes with no path to the sink: 4, 5"


def test_random_rankings_depend_on_the_seed_and_not_on_the_format(saved):
    gml, graphml = (
        [read_network(path, sink=0, policy="random", seed=seed).network for seed in range(40)]
        for path in (saved(GML, "a.gml"), saved(GRAPHML, "a.graphml"))
    )
    assert gml == graphml
    assert len(set(gml)) == 8


def test_the_sink_is_an_id_or_a_label_that_one_node_has(saved):
    path = saved(GML, "a.gml")
    assert read_network(path, sink="Zürich").network.sink == "2"
    assert refusal(path, sink="R&D") == "--sink: 2 nodes have the label 'R&D'; use an id: 10, 3"
    assert refusal(path, sink="zür") == "--sink: unknown node 'zür'; did you mean 2 (Zürich)?"
    assert refusal(path) == "the file names no sink; give one with --sink, such as 10 (R&D)"
    both = read_network(saved(GML.replace("  Zürich", "3"), "a.gml"), sink=3)
    assert (both.network.sink, "also the label of node 2" in both.warnings[0]) == ("3", True)


def test_a_declared_code_page_is_followed(saved):
    text = GRAPHML.replace("utf-8", "windows-1251").replace("Zürich", "Київ")
    loaded = read_network(saved(text.encode("cp1251"), "a.graphml"), sink=0)
    assert (loaded.labels["2"], len(loaded.warnings)) == ("Київ", 1)


def test_graphml_with_groups_defaults_and_drawn_labels(saved):
    text = """<graphml xmlns:y="y"><key id="g" for="node"/><key id="rank" for="edge"><default>5</default></key>
    <graph edgedefault="directed">
      <node id="r"><data key="g"><y:ShapeNode><y:NodeLabel>Home</y:NodeLabel></y:ShapeNode></data></node>
      <node id="a"><graph><node id="b"/></graph></node>
      <edge source="a" target="r"/><edge source="a" target="b" directed="false"><data key="rank">1</data></edge>
    </graph></graphml>"""
    assert read_network(saved(text, "a.xml"), sink="Home").network == Network("r", {"a": ["b", "r"], "b": ["a"]})


@pytest.mark.parametrize(
    "text",
    [
        "0 2\n2 3\n3 10\n10 0\n",
        "% made by hand\n\n 0   2 \n2\t3\n3 10 # the long link\n10\t0\n0\t10\n3\t3",
        "Source,Target,Weight\n0,2,1\n2,3,1\n,,\n3,10,1\n10,0,1\n",
        'sep=;\nMy links;;\nkm;to;from\n1,5;"0";"2"\n2,5;2;3\n3,5;3;10\n4,5;10;0\n',
        "0 2 {}\n2 3 {'weight': 3, 'name': 'a; b'}\n3 10 {}\n10 0 {}\n",
    ],
)
def test_edge_lists_as_people_write_them(saved, text):
    assert read_network(saved(text, "links.txt"), sink=0).network == SQUARE


def test_edge_lists_with_directions_ranks_and_further_columns(saved):
    arcs = read_network(saved('"New York" r 3\nb "New York" 4\nr c 5'), sink="r", format="arcs")
    assert arcs.network == Network("r", {"New York": ["r"], "b": ["New York"]})
    assert arcs.warnings[0].startswith("line 1: only the first two columns were read")
    ranked = read_network(saved("from to rank\na r 10\na b 9\nb r 1", "a.edges"), sink="r", policy="random")
    assert (ranked.network, ranked.policy) == (Network("r", {"a": ["b", "r"], "b": ["r"]}), None)
    assert ranked.warnings == ("--policy random was not used, because the file has rankings",)


@pytest.mark.parametrize("how", SAVED_AS)
def test_caida_ranks_customers_then_peers_then_providers(saved, how):
    for name, text in (("data", CAIDA), ("2025.as-rel2.txt.bz2", CAIDA.replace("|", ";"))):
        loaded = read_network(saved(SAVED_AS[how](text), name), sink=1)
        rankings = {"4": ["20", "300"], "20": ["4", "300", "1"], "300": ["4", "20", "1"]}
        assert (loaded.network, loaded.policy, loaded.warnings) == (Network("1", rankings), "customer-first", ())


def test_caida_under_another_policy_and_with_a_contradiction(saved):
    loaded = read_network(saved(CAIDA + "4|20|-1\n", "data"), sink=1, policy="shortest-path")
    assert loaded.network.rankings["20"] == ("1", "300", "4")
    assert loaded.warnings == ("line 8 contradicts an earlier line, which was kept (such lines: 1)",)
    assert "needs a CAIDA file" in refusal(saved(GML, "a.gml"), sink=0, policy="customer-first")


LAUGHS = '<!DOCTYPE g [<!ENTITY a "ha"><!ENTITY b "&a;&a;&a;&a;">]>\n<graphml>&b;</graphml>'


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.gml", GML.replace("id 3", "id 2"), "line 8: duplicate node '2'"),
        ("a.gml", GML.replace("id 3", "id 3 id 6"), "line 8: duplicate key 'id'"),
        ("a.gml", GML.replace("target 5", "target 6"), "line 17: unknown node '6'"),
        ("a.gml", GML.replace("target 5", ""), "line 17: this edge has no target"),
        ("a.gml", GML[:-2], "line 2: this `[` is never closed"),
        ("a.gml", 'graph [\nlabel "a ]', "line 2: this string is never closed"),
        ("a.gml", "graph [ " * 1000, "line 1: nested more than 100 levels deep"),
        ("a.gml", "graph [ node [ id 0 ] ]", "the graph has no edges"),
        ("a.graphml", GRAPHML.replace('id="3"', 'id="2"'), "line 9: duplicate node '2'"),
        ("a.graphml", GRAPHML.replace('key="d1"', 'key="d2"'), "line 7: unknown key 'd2'"),
        ("a.graphml", GRAPHML.replace('key="d1"', 'key="d0"'), "line 7: duplicate key 'label'"),
        (
            "a.graphml",
            "\n" + GRAPHML.replace("</graph>", "</grap>"),
            "line 16, column 5: not valid XML: mismatched tag",
        ),
        ("a.graphml", "<graphml><graph><hyperedge/></graph></graphml>", "line 1: a hyperedge has no meaning"),
        ("a.graphml", "<html/>", "line 1: expected <graphml>, not <html>"),
        ("a.graphml", "<a>" * 1000, "line 1: nested more than 100 levels deep"),
        ("a.graphml", LAUGHS, "line 1: declarations in a DOCTYPE are refused"),
        ("a.graphml", '<!DOCTYPE g SYSTEM "absent.dtd"><graphml>&a;</graphml>', "line 1: undefined entity 'a'"),
        ("a.txt", "0 1\n2\n", "line 2: expected two nodes, not '2'"),
        ("a.csv", "from,to,rank\n1,0,x", "line 2: expected a number as the rank, not 'x'"),
        ("a.csv", "from,to,rank\n1,0,1\n1,0,2", "line 3: neighbour '0' of '1' is repeated"),
        ("a.csv", "from,to,rank\n1,0,1\n1,1,2", "line 3: '1' ranks itself"),
        ("a.csv", "from,to,rank\n1,0,1\n1,2,1", "node '1': the arcs to '0' and '2' have the same rank"),
        ("a.csv", "from,to,rank\n1,0,1\n1,2,", "node '1': the arc to '2' has no rank"),
        ("a.arcs", "0 1", "no node has a path to the sink '0'; choose another with --sink, such as 1"),
        ("a.txt", "0|1|-1\n1|2|7", "line 2: expected provider|customer|-1 or peer|peer|0, not '1|2|7'"),
        ("a.txt", "0|1|-1\n1E+05|2|0", "line 2: expected provider|customer|-1"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_is_named_with_its_place(saved, name, text, message):
    assert refusal(saved(text, name), sink=0).startswith(message)


def test_networkx_there_and_back():
    graph = to_networkx(NETWORK, START)
    assert dict(graph["7"]) == {"Zürich": {"rank": 1}, "r": {"rank": 2, "chosen": True}}
    assert from_networkx(graph) == NETWORK
    assert from_networkx(graph, filters="not-me") == NETWORK.with_filters("not-me")
    graph.add_edge("r", "7", rank=1)
    with pytest.raises(InputError, match="node 'r': the sink may have no arcs"):
        from_networkx(graph)


def test_what_networkx_writes_is_read(tmp_path):
    # In GML the names become labels, and clash with the ids that networkx gives out.
    network = Network("1", {"0": ["2", "1"], "2": ["0", "1"]}, {"0": ["0"]})
    graph = to_networkx(network, {"0": "1"})
    networkx.write_graphml(graph, tmp_path / "a.graphml")
    networkx.write_gml(graph, tmp_path / "a.gml")
    networkx.write_edgelist(graph, tmp_path / "a.edgelist")
    graphml, gml = read_network(tmp_path / "a.graphml"), read_network(tmp_path / "a.gml")
    assert (graphml.network, graphml.start) == (network, {"0": "1"})
    assert (gml.network, gml.start) == (Network("0", {"1": ["2", "0"], "2": ["1", "0"]}, {"1": ["1"]}), {"1": "0"})
    assert read_network(tmp_path / "a.edgelist", sink=1).network == network.with_filters("empty")


def test_any_networkx_graph_becomes_a_network():
    graph = networkx.MultiGraph([(0, 2), (2, 3), (3, 10), (10, 0), (0, 10), (3, 3), ((1, 1), "x")])
    with pytest.warns(UserWarning, match=r"left out 2 nodes with no path to the sink: \(1, 1\), x"):
        assert from_networkx(graph, 0) == SQUARE
    with pytest.raises(InputError, match="duplicate node '1'"):
        from_networkx(networkx.Graph([(1, "1")]), 1)
