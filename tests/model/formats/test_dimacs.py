"""Reading DIMACS, and `routeproof reduce`."""

import gzip
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from routeproof.cli import main
from routeproof.model import InputError
from routeproof.model.formats.dimacs import dimacs_text, parse_dimacs, read_dimacs
from routeproof.model.formats.document import network_from_document
from routeproof.model.reduction import Formula, Reduction

CLEAN = "p cnf 3 2\n1 -2 3 0\n-1 2 -3 0\n"
FORMULA = Formula(3, ((1, -2, 3), (-1, 2, -3)))
SATLIB = "c made for this test\nc\np cnf 3  2 \n 1 -2 3 0\n-1 2 -3 0\n%\n0\n\n"
FUZZ = settings(max_examples=300, derandomize=True, deadline=None, database=None)

SAVED_AS = {
    "satlib": SATLIB.encode(),
    "crlf": SATLIB.replace("\n", "\r\n").encode(),
    "cr": SATLIB.replace("\n", "\r").encode(),
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": SATLIB.encode("utf-16"),
    "code page": f"c Stützle\n{CLEAN}".encode("cp1252"),
    "gzip": gzip.compress(SATLIB.encode(), mtime=0),
    "tabs and blank lines": CLEAN.replace(" ", "\t ").replace("\n", " \n\n").encode(),
    "no-break spaces": CLEAN.replace(" ", "\xa0").encode(),
    "no last line end": CLEAN.strip().encode(),
    "end-of-file mark": f"{CLEAN}\x1a".encode(),
    "clauses across lines": b"P CNF 3 2\n+1 -2\nc between\n3 0 -1 2 -3\n0",
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_files_as_people_save_them(tmp_path, form):
    path = tmp_path / "F.CNF"
    path.write_bytes(SAVED_AS[form])
    assert read_dimacs(path) == FORMULA


def test_a_short_clause_repeats_its_last_literal():
    assert parse_dimacs("p cnf 2 2\n1 0\n-1 2 0\n").clauses == ((1, 1, 1), (-1, 2, 2))


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("", "line 1: the file is empty"),
        ("c only\n1 2 3 0\n", "line 2: expected the header"),
        ("p wcnf 3 1\n1 1 2 0\n", "line 1: expected the header"),
        ("p cnf 0 0\n", "line 1: the reduction needs at least one variable"),
        ("p cnf 99999999999 1\n1 0\n", "line 1: the network would have 400,000,000,003 nodes or more"),
        ("p cnf 3 2\n1 2 3 0\n", "line 1: the header promises 2 clauses, but the file has 1"),
        ("p cnf 3 1\n1 0\n2 0\n", "line 3: this is clause 2, but the header promises 1"),
        ("p cnf 3 1\n1 2 4 0\n", "line 2: variable 4 is past the 3"),
        ("p cnf 4 1\n1 2 3 4 0\n", "line 2: a clause has more than three literals"),
        ("p cnf 3 2\n1 0\n0\n", "line 3: an empty clause"),
        ("p cnf 3 1\n1 2 3", "line 2: the last clause does not end with 0"),
        ("p cnf 3 1\n1 x 0\n", "line 2: expected a literal"),
        ("p cnf 3 1\n1 ٢ 0\n", "line 2: expected a literal"),
        ("p cnf 3 1\n1 -0 2 0\n", "line 2: expected a literal"),
        (f"p cnf 3 1\n{'9' * 5000} 0\n", "line 2: expected a literal"),
        ("p cnf 3 1\np cnf 3 1\n", "line 2: expected a literal"),
        ("p cnf 3 1\n1 0\n%\n0\n2 0\n", "line 5: '2 0' comes after the %"),
    ],
    ids=lambda value: value[:30],
)
def test_a_mistake_is_told_with_its_file_and_line(tmp_path, text, told):
    path = tmp_path / "f.cnf"
    path.write_text(text, encoding="utf-8")
    with pytest.raises(InputError) as error:
        read_dimacs(path)
    assert str(error.value).startswith(f"{path}: {told}")
    assert len(str(error.value)) < len(str(path)) + 150


literals = st.integers(-9, 9).filter(bool)
formulas = st.lists(st.tuples(literals, literals, literals), min_size=1, max_size=5).map(lambda c: Formula(9, tuple(c)))
words = st.sampled_from(["p", "cnf", "c", "%", "0", "1", "-1", "2", "-", "\n", "\n", "\r", "\x1a", "1e3"])


@settings(FUZZ, max_examples=100)
@given(formulas, st.data())
def test_a_written_formula_reads_back_and_a_cut_one_is_refused(formula, data):
    text = dimacs_text(formula)
    assert parse_dimacs(text) == formula
    with pytest.raises(InputError):
        parse_dimacs(text[: data.draw(st.integers(0, len(text) - 2))])


@FUZZ
@given(st.integers(0, len(SATLIB)), st.integers(0, 9), st.lists(words).map(" ".join).map(str.encode) | st.binary())
def test_no_damage_ends_in_a_traceback(tmp_path_factory, at, dropped, inserted):
    path = tmp_path_factory.getbasetemp() / "fuzzed.cnf"
    path.write_bytes(SATLIB.encode()[:at] + inserted + SATLIB.encode()[at + dropped :])
    try:
        outcome = dimacs_text(read_dimacs(path))
    except InputError as error:
        outcome = str(error)
    assert outcome.startswith("p cnf ") or (outcome.startswith(f"{path}: ") and "\n" not in outcome)


@pytest.fixture
def reduce(tmp_path, capsys):
    def run(*flags, text=SATLIB):
        (tmp_path / "f.cnf").write_text(text)
        with pytest.raises(SystemExit) as ended:
            main(["reduce", str(tmp_path / "f.cnf"), *flags])
        return ended.value.code, *capsys.readouterr()

    return run


def test_reduce_prints_a_network_file(reduce):
    code, out, err = reduce("--padding", "7")
    network, start = network_from_document(json.loads(out))
    assert (code, err, start, network.n) == (0, "", {}, 4 * 3 + 5 * 2 + 7 + 2)
    assert network == Reduction(FORMULA, 7).network


@pytest.mark.parametrize(
    ("flags", "b1", "s1"),
    [
        ([], ["r"], ["d0"]),
        (["--as-printed"], [], ["s1"]),
        (["--fault", "sink-arc"], [], ["d0"]),
        (["--fault", "clause-filter"], ["r"], ["s1"]),
        (["--fault", "clause-filter", "--fault", "sink-arc", "--json"], [], ["s1"]),
    ],
)
def test_each_fault_has_its_switch(reduce, flags, b1, s1):
    code, out, err = reduce(*flags)
    document = json.loads(out)
    assert (code, document["rankings"]["b1"], document["filters"]["s1"]) == (0, b1, s1)
    assert ("b1 has no path to the sink" in err) == (not b1)


@pytest.mark.parametrize(
    ("flags", "text", "told"),
    [
        (["--padding", "-1"], CLEAN, "0 or more"),
        (["--padding", "10000000000"], CLEAN, "--padding 999976 would fit"),
        (["--fault", "other"], CLEAN, "sink-arc or clause-filter"),
        ([], "p cnf 1 1\n2 0\n", "f.cnf: line 2"),
    ],
)
def test_reduce_refuses_in_one_line(reduce, flags, text, told):
    code, out, err = reduce(*flags, text=text)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert told in err
