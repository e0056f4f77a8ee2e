"""No input ends in a traceback: a file is either refused in one line, or gives a network that can be played."""

import bz2
import gzip
import json
import lzma
import re
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from routeproof.model import InputError, Variant, any_order, read_network, start_state
from routeproof.model.formats.orders import parse_orders
from routeproof.model.formats.variants import variant_document
from tests.model.formats.test_files import NETWORK, TEXTS
from tests.model.formats.test_topologies import CAIDA, GML, GRAPHML

EXAMPLES = 100
SAMPLES = {
    **{syntax: (text, None) for syntax, text in TEXTS.items()},
    "gml": (GML.replace("graph [", 'graph [ directed 0 sink 0 filters "{&quot;2&quot;: [3]}"'), None),
    "graphml": (GRAPHML, "0"),
    "edges": ('# links\nsource,target,rank,chosen\n1,0,1,1\n"2",1,1\n2,0,2\n', "0"),
    "arcs": ("1 0 {'rank': 1}\n2\t1 {'rank': 1, 'chosen': True}\n", "0"),
    "caida": (CAIDA, "1"),
    "dot": ('strict digraph g { edge [rank=2]; 1 -> 0; 1 -> {2} [rank=1, dir=forward]; "2":n -> 0 /* x */ }', "0"),
    "rocketfuel": ("A,+X1 0 2.5\n0 A,+X1 1\n", "0"),
}
NASTY = [*"[]{}<>\"'\\|,;#&=.\n\t\0\x85", "&#x110000;", "\\ud800", "1e999", "9" * 5000, "rank", "filters", "null"]
NAMES = st.sampled_from(["r", "7", "Zürich", 7, "x", "", " r"])
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3) | NAMES,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(NAMES, inner, max_size=3),
    max_leaves=8,
)


@st.composite
def damaged(draw, text):
    """The text with a few of its tokens dropped, or replaced by others of its own or by awkward ones."""
    tokens = re.findall(r"\w+|\s+|.", text)
    replacements = st.sampled_from(["", *tokens]) | st.sampled_from(NASTY) | st.text(max_size=3)
    for _ in range(draw(st.integers(1, 4))):
        position = draw(st.integers(0, len(tokens) - 1))
        tokens[position] = draw(replacements) + draw(st.sampled_from(["", tokens[position]]))
    return "".join(tokens)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "input"


def is_read(path, content, **options):
    path.write_bytes(content)
    try:
        loaded = read_network(path, **options)
    except InputError as error:
        message = str(error)
    else:
        played = any_order(loaded.network, start_state(loaded.network, loaded.start), loaded.variant)
        assert played.after.routing.keys() <= set(loaded.network.nodes)
        return True
    assert message.startswith(f"{path}: ")
    return False


@pytest.mark.parametrize("format", SAMPLES)
def test_damaged_files(path, format):
    text, sink = SAMPLES[format]
    assert is_read(path, text.encode(), format=format, sink=sink)
    outcomes = set()

    @settings(max_examples=EXAMPLES)
    @given(damaged(text), st.sampled_from([format, None]))
    def read(content, named):
        outcomes.add(is_read(path, content.encode(), format=named, sink=sink))

    read()
    assert outcomes == {True, False}


@settings(max_examples=EXAMPLES)
@given(
    st.sampled_from([b"", b"\xff\xfe", b"\xef\xbb\xbf", b'<?xml version="1.0" encoding="utf-7"?>']),
    st.binary(),
    st.sampled_from([bytes, partial(gzip.compress, mtime=0), bz2.compress, partial(lzma.compress, preset=0)]),
    st.integers(0, 12),
    st.sampled_from([None, *SAMPLES]),
    st.sampled_from([None, None, "utf-16", "idna", "unicode_escape", "hex", "\0"]),
)
def test_arbitrary_bytes(path, mark, content, pack, cut, format, encoding):
    packed = pack(mark + content)
    assert not is_read(path, packed[: len(packed) - cut], format=format, encoding=encoding)


@settings(max_examples=EXAMPLES)
@given(st.data())
def test_values_of_the_wrong_shape(path, data):
    document = json.loads(TEXTS["json"]) | {"variant": variant_document(Variant()), "format": 1}
    table = data.draw(st.sampled_from([document, *(value for value in document.values() if isinstance(value, dict))]))
    table[data.draw(st.sampled_from(sorted(table)))] = data.draw(VALUES)
    is_read(path, json.dumps(document).encode(), sink=data.draw(st.sampled_from([None, "7"])))


@settings(max_examples=EXAMPLES)
@given(damaged("Zürich+7") | damaged('["7", ["Zürich"]]') | VALUES.map(json.dumps))
def test_orders(text):
    try:
        [order] = parse_orders([text], NETWORK, Variant(activation="simultaneous"), {})
    except InputError as error:
        order = str(error).partition(": ")[0]
    assert order in {"--order 1", ("7", "Zürich"), ("Zürich", "7"), (("7", "Zürich"),), (("Zürich", "7"),)}
