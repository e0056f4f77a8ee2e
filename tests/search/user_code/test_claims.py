"""Loading users' files, and what they are told when their code fails."""

import json
import sys
from functools import partial

import pytest

from routeproof.model import InputError, Network, Undecided
from routeproof.properties import Case, Claim
from routeproof.search.runtime.session import Options, Session
from routeproof.search.user_code.claims import cases_of, judged, load_claim, load_object

CASE = Case(Network("r", {"a": ["b", "r"], "b": ["a", "r"]}), {"a": "r"})


@pytest.fixture(autouse=True)
def own_import_path(monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))


def write(folder, text, name="mine.py"):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


def test_a_bare_function_is_a_conclusion(tmp_path):
    path = write(tmp_path, 'def small(case):\n    """Few nodes."""\n    return case.network.n < 3\n')
    claim = load_claim(f"{path}:small")
    assert (claim.id, claim.statement, claim.source) == ("small", "Few nodes.", f"{path}:small")
    assert judged(claim, CASE).holds is False


def test_claims_reach_a_worker_with_their_own_siblings_and_without_the_files(tmp_path):
    claims = []
    for size in (3, 4):
        folder = tmp_path / str(size)
        sibling = write(folder, f"import functools\n@functools.cache\ndef size():\n    return {size}\n", "lib/sizes.py")
        path = write(folder, "import lib.sizes\ndef fits(case):\n    return case.network.n == lib.sizes.size()\n")
        claims.append(load_claim(f"{path}:fits"))
        sibling.unlink()
        path.unlink()
    with Session(Options(jobs=1)) as session:
        assert [session.call(partial(judged, claim, CASE)).holds for claim in claims] == [True, False]


def test_an_import_inside_a_function_finds_its_sibling(tmp_path):
    write(tmp_path, "SIZE = 3\n", "imported_late.py")
    path = write(tmp_path, "def fits(case):\n    from imported_late import SIZE\n    return case.network.n == SIZE\n")
    claim = load_claim(f"{path}:fits")
    with Session(Options(jobs=1)) as session:
        assert session.call(partial(judged, claim, CASE)).holds


def test_loading_keeps_standard_output_clean_and_skips_the_main_block(tmp_path, capsys):
    path = write(tmp_path, 'print("hello")\nx = 1\nif __name__ == "__main__":\n    x = 2\n')
    assert load_object(f"{path}:x") == 1
    assert capsys.readouterr() == ("", "hello\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("claims = 1", "defines no 'claim'; did you mean claims"),
        ("claim = 1", "expected a Claim or a function of one case, not int"),
        ("def claim(network, state): ...", "takes one argument"),
        ("\nclaim = (", r"SyntaxError: .*line 2"),
        ("\n\nimport not_there", r"ModuleNotFoundError: .*mine.py, line 3"),
        ("raise SystemExit(0)", "SystemExit: 0"),
        ("import threading\nlock = threading.Lock()\nclaim = lambda case: lock.locked()", "cannot be sent to a worker"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        load_claim(f"{write(tmp_path, text)}:claim")


@pytest.mark.parametrize(("spec", "message"), [("mine.py", "expected file.py:name"), ("absent.py:x", "no such file")])
def test_a_bad_spec_is_refused(spec, message):
    with pytest.raises(InputError, match=message):
        load_claim(spec)


def test_an_exception_is_shown_with_its_line_and_instance(tmp_path):
    path = write(tmp_path, 'def claim(case):\n    return case.start["b"] == "r"\n')
    with pytest.raises(InputError) as raised:
        judged(load_claim(f"{path}:claim"), CASE)
    cause, _, instance = str(raised.value).partition(", on ")
    assert cause == f"{path}:claim: KeyError: 'b' at {path}, line 2"
    rankings = {"a": ["b", "r"], "b": ["a", "r"]}
    assert json.loads(instance) == {"sink": "r", "rankings": rankings, "filters": "empty", "start": {"a": "r"}}


@pytest.mark.parametrize(
    ("conclusion", "message"), [(lambda case: None, "must return True or False"), (lambda case: sys.exit(0), "Exit")]
)
def test_no_answer_is_never_a_pass(conclusion, message):
    with pytest.raises(InputError, match=f'{message}.*, on {{"sink"'):
        judged(Claim(id="mine", conclusion=conclusion), CASE)


def test_an_exception_in_a_space_names_the_network():
    claim = Claim(id="mine", conclusion=bool, cases=lambda network, variant: [network.rankings["z"]])
    with pytest.raises(InputError, match=r"KeyError: 'z' at .*test_claims.py.*, on {"):
        list(cases_of(claim, CASE.network))


def test_a_limit_is_not_the_users_fault():
    def gives_up(case):
        raise Undecided("too large")

    with pytest.raises(Undecided):
        judged(Claim(id="mine", conclusion=gives_up), CASE)
