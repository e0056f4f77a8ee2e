"""What networkx, igraph, Graphviz, Gephi, yEd and Cytoscape save is read as they meant it, or refused by name."""

import json

import igraph
import networkx
import numpy
import pytest

from routeproof.model import Network, read_network
from tests.model.formats.test_files import refusal


def as_json(convert, **options):
    return lambda graph, path: path.write_text(json.dumps(convert(graph, **options)))


def by_igraph(format):
    def write(graph, path):
        converted = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
        converted.vs["name"] = [str(name) for name in converted.vs["name"]]
        converted.write(str(path), format=format)

    return write


WRITERS = {
    "networkx.gml": networkx.write_gml,
    "networkx.graphml": networkx.write_graphml,
    "networkx.dot": networkx.nx_agraph.write_dot,
    "edges.json": as_json(networkx.node_link_data, edges="edges"),
    "links.json": as_json(networkx.node_link_data, edges="links"),
    "adjacency.json": as_json(networkx.adjacency_data),
    "networkx.cyjs": as_json(networkx.cytoscape_data),
    **{f"igraph.{format}": by_igraph(format) for format in ("gml", "graphml", "dot")},
}


def by_label(loaded):
    name = {node: loaded.labels.get(node, node) for node in loaded.network.everyone}
    rankings = {name[node]: [name[hop] for hop in ranking] for node, ranking in loaded.network.rankings.items()}
    return Network(name[loaded.network.sink], rankings), {name[node]: name[hop] for node, hop in loaded.start.items()}


@pytest.mark.filterwarnings("ignore:.* boolean edge attribute")
@pytest.mark.parametrize("named", [True, False], ids=["by extension", "by content"])
@pytest.mark.parametrize("names", [[1, 2, 3], ["New York", "#a", "Zürich, CH"]], ids=["numbers", "words"])
@pytest.mark.parametrize("writer", WRITERS)
def test_a_whole_network_survives(tmp_path, writer, names, named):
    sink, a, b = names
    graph = networkx.DiGraph(sink=sink)
    graph.add_nodes_from(names)
    graph.add_edge(a, sink, rank=2, chosen=False)
    graph.add_edges_from([(a, b), (b, sink)], rank=1, chosen=True)
    WRITERS[writer](graph, path := tmp_path / (writer if named else "graph"))
    sink, a, b = map(str, names)
    assert by_label(read_network(path)) == (Network(sink, {a: [b, sink], b: [sink]}), {a: b, b: sink})


@pytest.mark.parametrize("kind", [networkx.Graph, networkx.MultiGraph, networkx.DiGraph, networkx.MultiDiGraph])
@pytest.mark.parametrize("writer", WRITERS)
def test_direction_and_parallel_edges(tmp_path, writer, kind):
    graph = kind([("a", "r"), ("a", "r"), ("r", "b"), ("b", "a")])
    WRITERS[writer](graph, tmp_path / writer)
    rankings = {"a": "r", "b": "a"} if graph.is_directed() else {"a": "rb", "b": "ra"}
    assert by_label(read_network(tmp_path / writer, sink="r"))[0] == Network("r", rankings)


def test_networkx_edge_lists_with_numpy_values_and_pairs_for_names(tmp_path):
    graph = networkx.DiGraph()
    graph.add_edge((0, 1), (0, 0), rank=numpy.float64(2), chosen=numpy.False_)
    graph.add_edges_from([((0, 1), (1, 1)), ((1, 1), (0, 0))], rank=numpy.int64(1), chosen=numpy.True_)
    networkx.write_edgelist(graph, tmp_path / "grid")
    loaded = read_network(tmp_path / "grid", sink="(0, 0)")
    assert (loaded.network.rankings["(0, 1)"], loaded.start["(0, 1)"]) == (("(1, 1)", "(0, 0)"), "(1, 1)")


def test_a_name_that_is_an_id_and_a_label_is_told(tmp_path):
    by_igraph("gml")(networkx.DiGraph([(2, 1), (3, 2)]), path := tmp_path / "a.gml")
    assert read_network(path, sink=1).warnings == ()
    by_igraph("gml")(networkx.path_graph([1, 2, 3]), path)
    assert read_network(path, sink=1).warnings == ("--sink 1 was taken as an id; it is also the label of node 0",)
    by_igraph("gml")(networkx.DiGraph([(3, 2), (2, 1), (0, 2)]), path)
    assert "'0' (an id; it is also the label of node 3)" in refusal(path, sink=0)


def test_cytoscape_uses_one_key_for_nodes_and_edges(saved):
    text = """<graphml><key id="name" for="node" attr.name="name"/><key id="name" for="edge" attr.name="name"/>
    <graph edgedefault="directed"><node id="71"><data key="name">a</data></node><node id="72"><data key="name">r</data>
    </node><edge source="71" target="72"><data key="name">a (pp) r</data></edge></graph></graphml>"""
    assert read_network(saved(text, "a.graphml"), sink="r").network == Network("72", {"71": ["72"]})


@pytest.mark.parametrize(
    ("text", "arrow"),
    [
        (
            '<graphml xmlns:y="y"><key id="g" for="edge"/><graph edgedefault="directed"><node id="0"/><node id="1"/>'
            '<edge source="1" target="0"><data key="g"><y:PolyLineEdge><y:Arrows source="none" target="{}"/>'
            "</y:PolyLineEdge></data></edge></graph></graphml>",
            "standard",
        ),
        (
            'Creator "yFiles" graph [ directed 1 node [ id 0 ] node [ id 1 ] '
            'edge [ source 1 target 0 graphics [ targetArrow "{}" ] ] ]',
            "delta",
        ),
    ],
    ids=["graphml", "gml"],
)
def test_yed_saves_plain_lines_as_arcs(saved, text, arrow):
    assert read_network(saved(text.format(arrow), "a"), sink=0).warnings == ()
    assert "the file is directed" in read_network(saved(text.format("none"), "a"), sink=0).warnings[0]


def test_an_attribute_that_seems_to_matter_is_named(tmp_path):
    graph = networkx.Graph([("a", "r", {"local_pref": 100, "colour": "red"})], destination="r")
    networkx.write_graphml(graph, tmp_path / "a.graphml")
    [warning] = read_network(tmp_path / "a.graphml", sink="r").warnings
    assert warning == "attributes that were not read: 'local_pref' of edges, 'destination' of the graph"


def test_dot_as_people_write_it(saved):
    text = """// drawn by hand
    strict digraph { sink=r; edge [rank=3]; a -> r; subgraph { edge [rank=1]; b:n -> {r} }
    a -> b [rank=2, dir=both]; a -> c [dir=back] }"""
    loaded = read_network(saved(text, "a.gv"))
    assert loaded.network == Network("r", {"a": "br", "b": "ra", "c": "a"})
    assert loaded.warnings[0].startswith("edges with dir=back were read as they are drawn")


NODES = [{"id": "a"}, {"id": "r"}]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.dot", "graph {\na -- r\na -> r }", "not valid DOT: syntax error in line 3"),
        ("a.dot", "graph { a -- r }\ngraph { b -- r }", "line 2: expected one graph"),
        ("a.dot", "strict digraph { a -> r [rank=1]; a -> r [rank=2] }", "neighbour 'r' of 'a' is repeated"),
        ("a.json", {"nodes": NODES, "links": [{"source": 0, "target": 1}]}, "links.0: unknown node '0'"),
        ("a.json", {"nodes": NODES * 2, "links": []}, "nodes.2: duplicate node 'a'"),
        ("a.json", {"nodes": NODES, "links": [], "edges": []}, "expected one list of `edges` or `links`"),
    ],
)
def test_what_a_library_would_mend_in_silence_is_refused(saved, capfd, name, content, message):
    assert message in refusal(saved(content, name), sink="r")
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize(
    ("write", "name"),
    [
        (networkx.write_pajek, "Pajek"),
        (networkx.write_gexf, "GEXF"),
        (networkx.write_graph6, "graph6"),
        (networkx.write_adjlist, "an adjacency list"),
        (networkx.write_multiline_adjlist, "an adjacency list"),
        (lambda graph, path: numpy.savetxt(path, networkx.to_numpy_array(graph)), "an adjacency matrix"),
        (by_igraph("pajek"), "Pajek"),
        (by_igraph("lgl"), "LGL"),
        (by_igraph("leda"), "LEDA"),
        (by_igraph("adjacency"), "an adjacency matrix"),
    ],
)
@pytest.mark.filterwarnings("ignore")
def test_their_other_formats_are_refused_by_name(tmp_path, write, name):
    write(networkx.cycle_graph(4), tmp_path / "graph.txt")
    assert refusal(tmp_path / "graph.txt", sink=1).startswith(f"this is {name}, which is not read")


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("?SNDlib native format; type: network\nNODES (\n a ( 0 0 )\n)\n", "SNDlib"),
        ("Topology: ( 2 Nodes, 1 Edges )\nModel (1 - RTWaxman): 2\n\nNodes: ( 2 )\n0 1 1 2 2 -1 RT_NODE\n", "BRITE"),
        ("3 2\n0\t10\t20\n1\t30\t40\n2\t5\t5\n0\t1\t7\n1\t2\t9\n", "Inet"),
        ("1 @Oslo,+Norway + bb (1) -> <2> =one.example r0\n2 @Oslo,+Norway (1) -> <1> =two r1\n", "Rocketfuel's .cch"),
        ("c a triangle\np edge 3 1\ne 1 2\n", "DIMACS"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 1\n1 2\n", "Matrix Market"),
        ("1 a\n2 b\n#\n1 2\n", "Trivial Graph Format"),
        ("a pp b\nb pp c d\n", "Cytoscape's SIF"),
        ("1 -> 2\n2 -> 3\n", "a list of arrows"),
        ("(1, 2)\n(2, 3)\n", "a list of pairs in brackets"),
    ],
)
def test_text_that_is_no_edge_list_is_never_turned_into_nodes(saved, text, name):
    assert refusal(saved(text, "graph.txt"), sink=1).startswith(f"this is {name}, which is not read")
