"""Edge lists and CAIDA's rows, as spreadsheets, pandas, R and NumPy save them."""

import numpy
import pytest

from routeproof.model import Network, read_network
from tests.model.formats.test_files import refusal

RANKED = Network("r", {"a": ["b", "r"], "b": ["r"]})
LINE = Network("r", {"a": ["b"], "b": ["r", "a"]})
NUMBERED = Network("1", {"2": ["1", "3"], "3": ["2"]})


@pytest.fixture
def read(saved):
    return lambda text, sink="r", name="links.txt", **options: read_network(saved(text, name), sink=sink, **options)


def ranked(first, second, yes="1", no="0"):
    return f"source;target;rank;chosen\na;r;{second};{no}\na;b;{first};{yes}\nb;r;{first};{no}\n"


@pytest.mark.parametrize(
    "words",
    [
        *("true/FALSE", "Yes/no", "T/F", "1.0/0.0", "1,0/0", "x/", "True/NaN", "TRUE/NA", "np.True_/np.False_"),
        *("WAHR/FALSCH", "VRAI/FAUX", "VERDADERO/FALSO", "ИСТИНА/ЛОЖЬ", "ΑΛΗΘΕΣ/ΨΕΥΔΕΣ", "DOĞRU/YANLIŞ", "是/否"),
    ],
)
def test_truth_values(read, words):
    loaded = read(ranked(1, 2, *words.split("/")))
    assert (loaded.network, loaded.start, loaded.warnings) == (RANKED, {"a": "b"}, ())


@pytest.mark.parametrize(
    ("first", "second"),
    [
        *(("9", "10"), ("1,25", "1,5"), ("999,5", "1.000,5"), ("2.5", "1,000.5"), ("999", "1\xa0000")),
        *(("2.0e+00", "1e1"), ("np.int64(9)", "np.float64(10.0)"), ("−2", "1"), ("９．５", "١٠"), ("2,5", "1.000")),
    ],
)
def test_numbers(read, first, second):
    assert read(ranked(first, second)).network == RANKED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ranked(1, 2, "maybe"), "line 3: expected true or false (or 1 or 0) for `chosen`, not 'maybe'"),
        (ranked(1, 2, "2"), "line 3: expected true or false"),
        (ranked("1st", 2), "line 3: expected a number as the rank, not '1st'"),
        (ranked(2, "1.000"), "line 2: the mark in '1.000' may set off thousands or decimals"),
        (ranked(1, "NA"), "node 'a': the arc to 'r' has no rank"),
        ("source,target\na,r\n#REF!,r\n", "line 3: '#REF!' is a spreadsheet's error"),
        ("source,rank,chosen\na,1,1\nr,2,0\n", "line 1: this header has no two columns of nodes"),
        ("source,target,rank,ranking\na,r,1,2\n", "line 1: duplicate column 'rank'"),
        ('source,target\n"a,b\nb,r\n', "line 2: this quote is never closed"),
        ("source,target,type\na,r,Directed\nb,r,Mixed\n", "line 3: expected Directed or Undirected"),
        ("#1,#2\n#2,r\n", "the graph has no edges; lines that begin with # or % are comments"),
    ],
)
def test_what_is_not_understood_is_refused(saved, text, message):
    assert refusal(saved(text, "a.csv"), sink="r").startswith(message)


@pytest.mark.parametrize(
    "text",
    [
        "source,target,ranking\na,b,1\na,r,2\nb,r,1\n",
        "Target Node,Source Node,Rank\nb,a,1\nr,a,2\nr,b,1\n",
        "Quelle;Ziel;Rang\na;b;1\na;r;2\nb;r;1\n",
        ",source,target,rank\n0,a,b,1.0\n1,a,r,2.0\n2,b,r,1.0\n",
        "Unnamed: 0,src_id,dst_id,rank\n0,a,b,1\n1,a,r,2\n2,b,r,1\n",
        '"";"from";"to";"rank"\n"1";"a";"b";1,25\n"2";"a";"r";1,5\n"3";"b";"r";1\n',
        "# source target rank\na b 1\na r 2\nb r 1\n",
        "source,target,rank\na,b,1\nsource,target,rank\na,r,2\nb,r,1\n",
    ],
)
def test_columns_under_other_names_and_after_an_index(read, text):
    loaded = read(text)
    assert (loaded.network, loaded.warnings) == (RANKED, ())


@pytest.mark.parametrize(
    ("text", "network", "warning"),
    [
        ('"","V1","V2"\n"1",1,2\n"2",2,3\n', NUMBERED, "line 1 was taken for a header, with the nodes under 'V1'"),
        (",0,1\n0,1,2\n1,2,3\n", NUMBERED, "line 1 was taken for a header, with the nodes under '0' and '1'"),
        ('"from" "to"\n"1" 1 2\n"2" 2 3\n', NUMBERED, "line 1 has one cell fewer than the rows"),
        ("0,a,b\n1,b,r\n", LINE, "the first column was taken for row numbers"),
        ("1.0,2\n2.0,3\n", NUMBERED, "the nodes are whole numbers, so '1.0' was read as 1"),
        ("1;２\n2;3\n", NUMBERED, "the nodes are whole numbers, so '２' was read as 2"),
        ("1;2\xa0000\n", Network("1", {"2000": ["1"]}), "the nodes are whole numbers"),
        ("source,target,preference\na,b,1\nb,r,2\n", LINE, "columns that were not read: 'preference'"),
        ("source,target\na,b,1\nb,r\n", LINE, "line 2 has more cells than the header"),
        ('source,target,note\na,b,"see\nr,c"\nb,r,\n', LINE, "columns that were not read: 'note'"),
        ("a b {'pref': 1}\nb r {}\n", LINE, "attributes that were not read: 'pref' of edges"),
        ("source,target,weight\na,b,1\nb,r,2\n", LINE, "the edges' weights were not used; --policy least-weight"),
        ("source,target\n#c,b\na,b\nb,r\n", LINE, "line 2 was skipped as a comment, but looks like an edge"),
        ("a,b # the long link\nb,r\n", LINE, "line 1: what follows the # was skipped as a comment"),
        ("r,R # 1\nr,R # 2\n", Network("r", {"R # 1": "r", "R # 2": "r"}), "line 1 (like 1 more): the # was read"),
        ("# Directed graph\na b\nb r\n", LINE, "line 1 says that the graph is directed"),
        ("a b\nb a\nb r\n", LINE, "only some links are listed both ways"),
        ("r,07\nr,7\n", Network("r", {"07": "r", "7": "r"}), "'07' and '7' were read as two nodes"),
        ("r,NA\n", Network("r", {"NA": "r"}), "line 1: 'NA' was read as a node"),
        ("2,1,-1\n2,3,0\n", NUMBERED, "line 1: only the first two columns were read; if the third has CAIDA's"),
    ],
)
def test_every_guess_is_told(read, text, network, warning):
    loaded = read(text, network.sink)
    assert (loaded.network, [told[: len(warning)] for told in loaded.warnings]) == (network, [warning])


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("a#1 r\na#2 r\n", {"a#1", "a#2"}),
        ("r #1\n#1 #2\n#2 a\n", {"#1", "#2", "a"}),
        ('"#1",r\n"R # 2",r\n', {"#1", "R # 2"}),
        ('"two\n# lines",r\na,r\n', {"two\n# lines", "a"}),
        ("head a\nhead tail\ntail r\n", {"head", "tail", "a"}),
        ("Oslo,+NO Bonn,+DE\nBonn,+DE r\n", {"Oslo,+NO", "Bonn,+DE"}),
        ("1.1 r\n1.10 r\n", {"1.1", "1.10"}),
        ("r 1\nr 1\n", {"1"}),
    ],
)
def test_names_that_look_like_something_else(read, text, nodes):
    loaded = read(text)
    assert (set(loaded.network.nodes), loaded.warnings) == (nodes, ())


def test_what_pandas_may_have_added_to_numbered_nodes_is_doubted(read):
    assert "may be pandas' header" in read("0,1\n1,2\n2,3\n", 1).warnings[0]
    assert "may number the rows" in read("0,1,2\n1,2,3\n", 1).warnings[0]
    assert read("0,1\n1,2\n2,0\n", 1).warnings == ()


def test_what_numpy_saves(tmp_path):
    numpy.savetxt(tmp_path / "a.txt", [[2, 1, 2], [2, 3, 1], [3, 1, 1]], header="source target rank")
    assert read_network(tmp_path / "a.txt", sink=1).network == Network("1", {"2": ["3", "1"], "3": ["1"]})


@pytest.mark.parametrize("column", ["Type,Undirected,Directed", "directed,FALSE,TRUE"])
def test_each_row_has_its_own_direction(read, column):
    title, link, arc = column.split(",")
    loaded = read(f"Source,Target,{title}\na,b,{link}\nb,r,{arc}\nr,c,{arc}\n")
    assert loaded.network == LINE
    assert loaded.warnings[0].startswith("left out 1 node with no path to the sink: c; the file is directed")


@pytest.mark.parametrize("name", ["weights.intra", "weights"])
def test_rocketfuel_ranks_by_the_lightest_path(read, name):
    loaded = read("A,+X1 R,+Y2 3.5\nA,+X1 B,+X3 1\nB,+X3 R,+Y2 2\nB,+X3 A,+X1 9\n", "R,+Y2", name)
    assert loaded.network.rankings == {"A,+X1": ("B,+X3", "R,+Y2"), "B,+X3": ("R,+Y2", "A,+X1")}
    assert (loaded.policy, loaded.warnings) == ("least-weight", ())


def test_least_weight_needs_every_weight(saved):
    path = saved("source,target,cost\na,b,\nb,r,1\n", "a.csv")
    assert "needs a `weight` of 0 or more on every edge" in refusal(path, sink="r", policy="least-weight")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("1,2,-1\n2,3,-1.0\n2,4,0\n", None),
        ("1|2|-1\n2|3|-1\n2|4|2\n", "line 3 has siblings, which were read as peers"),
        ("2 1 -1\n1 2 1\n3 2 -1\n2 3 1\n2 4 0\n", "line 2 has the code 1 of CAIDA's older files"),
        ("as1|as2|rel\n1|2|-1\n2|3|-1\n2|4|0\n", "line 1 was skipped as a header"),
        ("1|2|-1\n#5|3|-1\n2|3|-1\n2|4|0\n", "line 2 was skipped as a comment, but looks like a link"),
    ],
)
def test_caida_in_its_other_forms(read, text, warning):
    loaded = read(text, 1, format="caida")
    assert loaded.network.rankings == {"2": ("3", "4", "1"), "3": ("2",), "4": ("2",)}
    assert [told[: len(warning)] for told in loaded.warnings] == [warning] * bool(warning)


@pytest.mark.parametrize("cell", ["#N/A", "#WERT!", "1E+05", "NaN", "inf", ""])
def test_caida_refuses_what_a_spreadsheet_spoilt(saved, cell):
    assert refusal(saved(f"1|2|-1\n{cell}|3|-1\n", "a.as-rel.txt"), sink=1).startswith("line 2: expected provider|")
