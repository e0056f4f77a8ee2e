"""Network files: what they mean, however they were saved, and how mistakes in them are reported."""

import bz2
import gzip
import json
import lzma
import subprocess
import sys
import unicodedata

import pytest

from routeproof.model import InputError, Network, Variant, read_network, write_network
from routeproof.model.formats.document import network_from_document, read_document
from routeproof.model.formats.variants import variant_document, variant_from_document

NETWORK = Network("r", {"Zürich": ["7", "r"], "7": ["Zürich", "r"]}, {"7": ["7"], "Zürich": {"7": ["Zürich"]}})
START = {"7": "r"}
TEXTS = {
    "json": """{"sink": "r",
"rankings": {"Zürich": [7, "r"], "7": ["Zürich", "r"]},
"filters": {"7": [7], "Zürich": {"7": ["Zürich"]}},
"start": {"7": "r", "Zürich": null}}
""",
    "toml": """sink = "r"
start = {7 = "r"}
[rankings]
"Zürich" = [7, "r"]
7 = ["Zürich", "r"]
[filters]
7 = [7]
"Zürich" = {7 = ["Zürich"]}
""",
}
SAVED_AS = {
    "clean": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16, big end first, unmarked": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Windows code page": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "blank lines and spaces": lambda text: ("\n \n" + text.replace("\n", " \t\n\n  ")).encode(),
    "spaces in names": lambda text: text.replace('"r"', '" r "').encode(),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bz2": lambda text: bz2.compress(text.encode("utf-16")),
    "xz": lambda text: lzma.compress(text.encode()),
}


def refusal(path, **options):
    """The message, which must be one line that begins with the file's name."""
    with pytest.raises(InputError) as raised:
        read_network(path, **options)
    file, _, message = str(raised.value).partition(": ")
    assert (file, "\n" in message) == (str(path), False)
    return message


@pytest.mark.parametrize("how", SAVED_AS)
@pytest.mark.parametrize("syntax", TEXTS)
def test_a_file_means_the_same_however_it_was_saved(saved, syntax, how):
    for name in (f"net.{syntax}", f"NET.{syntax.upper()}", f"net.{syntax}.gz", "net.txt"):
        loaded = read_network(saved(SAVED_AS[how](TEXTS[syntax]), name))
        assert (loaded.network, loaded.start, loaded.policy) == (NETWORK, START, None)
        assert len(loaded.warnings) == (how == "Windows code page")


def test_a_guessed_code_page_is_named_and_can_be_corrected(saved):
    path = saved('{"sink": "r",\n"rankings": {"Київ": ["r"]}}'.encode("cp1251"))
    assert read_network(path).warnings[0].startswith("line 2 is not UTF-8, so the file was read as Windows-1252")
    assert read_network(path, encoding="cp1251").network.nodes == ("Київ",)
    assert refusal(path, encoding="utf-8").startswith("line 2: this is not utf-8 text")
    assert refusal(path, encoding="klingon").startswith("cannot read the encoding 'klingon'")


def test_one_stray_byte_does_not_garble_a_utf8_file(saved):
    assert refusal(saved(TEXTS["toml"].encode() + b"# \xe9", "net.toml")).startswith("line 9: byte 0xe9 is not UTF-8")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"ranking": {}}, "top level: unknown key 'ranking'; did you mean 'rankings'?"),
        ({"sink": "s"}, "sink: no node ranks 's'"),
        ({"sink": True}, "sink: expected a node's name, not true"),
        ({"rankings": {"a": ["z", "r"]}}, "rankings.a: unknown node 'z'"),
        ({"rankings": {"a": ["r", " r"]}}, "rankings.a: neighbour 'r' is repeated"),
        ({"rankings": {"a": ["a", "r"]}}, "rankings.a: 'a' ranks itself"),
        ({"rankings": {"a": ["r"], "b": ["b"]}}, "rankings.b: 'b' ranks itself"),
        ({"rankings": {"a": ["r"], "r": ["a"]}}, "rankings.r: the sink may have no arcs"),
        ({"rankings": {"a": ["r"], "a ": ["r"]}}, "rankings: duplicate key 'a'"),
        ({"rankings": {"a": "r"}}, "rankings.a: expected a list of nodes, not 'r'"),
        ({"rankings": {"a": ["r", 1.5]}}, "rankings.a: expected a node's name, not 1.5"),
        ({"rankings": {"\ud800": ["r"]}}, r"rankings: the name '\ud800' holds half a Unicode character"),
        ({"rankings": {}}, "rankings: a network needs at least one node besides the sink"),
        ({"start": {"a": "b"}}, "start.a: the network has no arc from 'a' to 'b'"),
        ({"start": {"z": "r"}}, "start.z: unknown node 'z'"),
        ({"start": {"z": None}}, "start: unknown node 'z'"),
        ({"start": {"r": "a"}}, "start.r: the sink may have no arcs"),
        ({"rankings": {"a": ["r"], "b": []}, "start": {"b": "r"}}, "start.b: the network has no arc from 'b' to 'r'"),
        ({"filters": {"a": ["z"]}}, "filters.a: unknown node 'z'"),
        ({"filters": {"a": {"b": []}}}, "filters.a: the network has no arc from 'a' to 'b'"),
        ({"filters": 1}, 'filters: expected "empty", "not-me" or a list for each node, not 1'),
        ({"format": 2, "new": 1}, "format: version 2 is newer than this routeproof reads (1); upgrade it"),
        ({"variant": {"tll": 3}}, "variant: unknown key 'tll'; did you mean 'ttl'?"),
        ({"variant": {"ttl": 0}}, "variant: ttl must be a whole number, 1 or more, not 0"),
        ({"variant": {"filters": 1}}, "variant.filters: 1 is not one of its values"),
    ],
)
def test_a_mistake_is_named_with_its_place(saved, changes, message):
    assert refusal(saved({"sink": "r", "rankings": {"a": ["r"], "b": ["a"]}} | changes)) == message


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.json", '{"sink": "r", "rankings": {"a": ["r"], "a": []}}', "rankings: duplicate key 'a'"),
        ("a.json", '{"sink": "r", "sink": "r"}', "top level: duplicate key 'sink'"),
        ("a.toml", '[rankings]\na = ["r"]\na = []', "line 3, column 7: duplicate key 'a'"),
        ("a.json", '{"sink": "r"}', "top level: the key 'rankings' is missing"),
        ("a.json", '{"sink":\n"r",}', "line 2, column 4: not valid JSON: a comma may not come before a closing"),
        ("a.json", '{"a": ["r",\n ]}', "line 1, column 11: not valid JSON: a comma may not come before a closing"),
        ("a.json", '{"sink": r}', "line 1, column 10: not valid JSON: Expecting value at 'r}'"),
        ("a.toml", "sink = r", "line 1, column 8: not valid TOML: Invalid value in 'sink = r'"),
        ("a.json", "[1]", "top level: expected keys with values, not [1]"),
        ("a.json", " \n", "the file is empty"),
        ("a.json", '{"sink": ' + "9" * 5000 + "}", "a number has thousands of digits"),
        ("a.json", '{"case": ' + "[" * 200 + "]" * 200 + "}", "case: nested more than 100 levels deep"),
        ("a.json", "[" * 100_000, "nested more than 100 levels deep"),
        ("a.toml", "a = " + "[" * 100_000, "nested more than 100 levels deep"),
        ("a.toml", "a." * 100_000 + "a = 1", "line 1: nested more than 100 levels deep"),
        ("a.json", b"{}" * 300 + b"\n\0", "line 2: this is binary data, not text"),
        ("a.json", gzip.compress(b"{}", mtime=0)[:-3], "the compressed data is damaged or cut short"),
        ("a.json", b"PK\x03\x04", "this is a zip archive"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_text_that_is_no_document_is_refused(saved, name, content, message):
    assert message in refusal(saved(content, name))


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    assert refusal(tmp_path / "absent.json") == "No such file or directory"
    assert refusal(tmp_path) == "Is a directory"


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_the_size_limit_gives_a_setting_that_works(saved, monkeypatch, pack):
    monkeypatch.setenv("ROUTEPROOF_MAX_MB", "1")
    path = saved(pack(TEXTS["json"].encode() + b" " * 2_500_000))
    message = refusal(path)
    assert "MB, and the limit is 1 MB" in message
    assert ("decompressed" in message) == (pack is not bytes)
    monkeypatch.setenv("ROUTEPROOF_MAX_MB", message.partition("ROUTEPROOF_MAX_MB=")[2].split()[0])
    assert read_network(path).network == NETWORK


def test_nodes_with_no_path_to_the_sink_are_left_out_and_named(saved):
    document = {
        "sink": "r",
        "rankings": {"a": ["x", "r"], "x": ["y"], "y": ["x"]},
        "filters": {"a": ["a", "y"], "x": {"y": ["a"]}},
        "start": {"a": "x", "x": "y"},
    }
    loaded = read_network(saved(document))
    assert (loaded.network, loaded.start) == (Network("r", {"a": ["r"]}, "not-me"), {})
    assert loaded.warnings == ("left out 2 nodes with no path to the sink: x, y",)
    with pytest.raises(InputError, match="'x' has no path to the sink"):
        network_from_document(document)


def test_another_sink_gives_up_its_arcs(saved):
    loaded = read_network(saved(TEXTS["json"]), sink=7)
    assert (loaded.network, loaded.start) == (Network("7", {"Zürich": ["7"]}, {"Zürich": {"7": ["Zürich"]}}), {})
    assert loaded.warnings == ("left out 1 node with no path to the sink: r",)


def test_a_witness_is_a_network_file_whose_variant_applies_unless_changed(saved):
    variant = Variant(filters="per-neighbour:1", verify=0, ttl=9)
    extras = {"format": 1, "claim": "loop-free", "variant": variant_document(variant), "evidence": {"rounds": []}}
    path = saved(json.loads(TEXTS["json"]) | extras)
    assert network_from_document(read_document(path)) == (NETWORK, START)
    assert read_network(path).variant == variant
    assert read_network(path, filters="not-me", ttl=2).variant == Variant(filters="not-me", verify=0, ttl=2)


def test_a_custom_rule_must_be_supplied():
    variant = Variant(validity=lambda network, node, neighbour, path: True)
    assert variant_from_document(variant_document(variant), validity=variant.validity) == variant
    with pytest.raises(InputError, match="cannot hold a custom rule"):
        variant_from_document(variant_document(variant))


def test_starts_replace_a_start_of_another_kind(saved):
    path = saved(TEXTS["json"])
    assert read_network(path, starts="empty").start == {}
    spanning = read_network(path, starts="spanning")
    assert (spanning.start, len(spanning.warnings)) == ({"Zürich": "r", "7": "r"}, 1)


@pytest.mark.parametrize("name", ["net.json", "net.TOML", "net"])
def test_what_is_written_is_read_back(tmp_path, name):
    names = ["<b>", "a_b&c%", '"', "\\", "[red]", "Zürich", "10.0.0.1", "a\x7fb", "𝕆"]
    network = Network("r", {v: [w for w in (*names, "r") if w != v] for v in names}, {'"': {"\\": names}, "𝕆": ["𝕆"]})
    variant = Variant(filters="per-neighbour:9", hops=2, no_choice="keep")
    write_network(tmp_path / name, network, {"<b>": '"'}, variant)
    loaded = read_network(tmp_path / name)
    assert (loaded.network, loaded.start, loaded.variant) == (network, {"<b>": '"'}, variant)


def test_nothing_is_written_that_could_not_be_read_back(tmp_path):
    with pytest.raises(InputError, match="would be read back as 'a'"):
        write_network(tmp_path / "net.json", Network("r", {" a": ["r"]}))
    with pytest.raises(InputError, match="plain JSON or TOML"):
        write_network(tmp_path / "net.gml", NETWORK)
    assert not list(tmp_path.iterdir())


def test_importing_the_model_loads_no_parser():
    program = "import sys, routeproof.model; print([m for m in sys.modules if 'formats' in m or 'networkx' in m])"
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "[]\n"
