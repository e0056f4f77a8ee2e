"""`--certify`: every unsatisfiable answer is confirmed, and a wrong one or a damaged certificate is not."""

import ast
import json
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import pytest

from routeproof.model import InputError
from routeproof.properties import CATALOGUE
from routeproof.search import check, checking
from routeproof.search.result import Result
from routeproof.search.runtime.session import Options
from routeproof.search.solvers import calls, certificates
from routeproof.search.solvers.calls import SOLVER_IS_RIGHT, Sat, satisfiable
from routeproof.search.solvers.certificates import Unconfirmed, certifying, checked_by_dratify
from routeproof.search.solvers.certified import checked, open_session
from routeproof.search.solvers.cnf import FALSE, Cnf
from routeproof.search.testing import assert_holds

TRUE_SCRIPT = "(set-logic UF)(declare-fun p () Bool)(assert p)(check-sat)"


def pigeons(count, holes):
    cnf = Cnf()
    sits = [[cnf.fresh() for _ in range(holes)] for _ in range(count)]
    for pigeon in sits:
        cnf.add(*pigeon)
    for one, other in (pair for hole in zip(*sits, strict=True) for pair in combinations(hole, 2)):
        cnf.add(-one, -other)
    return cnf


@pytest.mark.parametrize("backend", ["z3", "cadical"])
def test_each_unsatisfiable_answer_leaves_a_certificate_and_no_other_does(backend):
    kept, roomy = [], Sat(pigeons(3, 3), backend)
    with certifying(kept):
        assert roomy.solve()
        assert satisfiable(TRUE_SCRIPT)
        assert not kept
        assert not Sat(pigeons(5, 4), backend).solve()
        assert not roomy.solve([2, 5])
        assert not roomy.solve([FALSE])
        assert not satisfiable(TRUE_SCRIPT.replace("(assert p)", "(assert p)(assert (not p))"))
    assert [each.proof_suffix for each in kept] == ["drat", "drat", "drat", "cpc"]


def test_a_damaged_certificate_fails():
    kept = []
    with certifying(kept):
        Sat(pigeons(6, 5), "cadical").solve()
    formula, steps = kept[0].formula, kept[0].proof.splitlines()
    assert checked_by_dratify(formula, "\n".join(steps)) == certificates.Certificate(formula, "\n".join(steps), "cnf")
    for damaged in ([], ["0"], steps[: len(steps) // 2], steps[len(steps) // 2 :], ["2 0", "5 0", "0"], ["x", *steps]):
        with pytest.raises(Unconfirmed, match="dratify"):
            checked_by_dratify(formula, "\n".join(damaged))
    with pytest.raises(Unconfirmed, match="dratify"):
        checked_by_dratify(pigeons(5, 6).dimacs(), kept[0].proof)


def test_a_lying_solver_is_caught(monkeypatch):
    monkeypatch.setattr(calls, "_ask_z3", lambda *arguments: False)
    assert not satisfiable(TRUE_SCRIPT)
    with certifying():
        with pytest.raises(Unconfirmed, match="cvc5 finds a model"):
            satisfiable(TRUE_SCRIPT)
        with pytest.raises(Unconfirmed, match="CaDiCaL finds a model"):
            Sat(pigeons(3, 3)).solve()


def test_a_wrong_core_is_caught(monkeypatch):
    monkeypatch.setattr(calls._Z3, "core", lambda self: [2])
    with certifying(), pytest.raises(Unconfirmed):
        Sat(pigeons(3, 3)).solve([2, 5])


def lose_proofs():
    calls._Cadical.proof = lambda self: "0\n"
    certificates.CVC5_LIMIT = 1


@pytest.mark.parametrize(("name", "engine"), [("find-stable", "smt"), ("union", "proof"), ("reduction", "smt")])
def test_no_engine_gives_a_verdict_on_an_unconfirmed_answer(name, engine):
    with open_session(Options(engine=engine, certify=True, jobs=1, max_n=None if engine == "proof" else 5)) as session:
        session.call(lose_proofs)
        result = checking.check_in(CATALOGUE[name], session)
    assert (result.verdict, result.certified) == ("unknown", False)
    assert "dratify rejects" in result.note or "cvc5 gives no answer" in result.note


def test_only_what_was_confirmed_is_called_certified():
    bounded = {"engine": "smt", "max_n": 3, "jobs": 1}
    plain, certified = check("find-stable", **bounded), assert_holds("find-stable", certify=True, **bounded)
    assert (plain.certified, certified.certified) == (False, True)
    assert set(plain.trusted) - set(certified.trusted) == {SOLVER_IS_RIGHT}
    with open_session(Options(certify=True, jobs=1)) as session:
        enumerated = checked(lambda claim, _: Result(claim, "holds", "exhaustive", 4), CATALOGUE["union"], session)
    assert not enumerated.certified


@pytest.mark.parametrize(("engine", "suffixes"), [("smt", (".cnf", ".drat")), ("proof", (".smt2", ".cpc"))])
def test_the_command_saves_each_certificate_beside_its_formula(engine, suffixes, tmp_path):
    names = ("four-rounds", "three-rounds") if engine == "smt" else ("union", "strong-implies-stable")
    words = ["check", *names, "--engine", engine, "--certify", "--json", "--jobs", "1"]
    words += ["--out", tmp_path, *["--max-n", "3"] * (engine == "smt")]
    done = subprocess.run([sys.executable, "-m", "routeproof.cli", *words], capture_output=True, check=True)
    assert [result["certified"] for result in json.loads(done.stdout)["results"]] == [True, True]
    formulas, proofs = (sorted((tmp_path / "formulas").glob(f"*{suffix}")) for suffix in suffixes)
    assert formulas
    assert {path.with_suffix(suffixes[1]) for path in formulas} == set(proofs)
    for path in formulas if engine == "smt" else ():
        checked_by_dratify(path.read_text(), path.with_suffix(".drat").read_text())


@pytest.mark.parametrize("library", ["cvc5", "dratify", "cdclkit_native"])
def test_a_missing_extra_is_named_before_any_work(library, monkeypatch):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(InputError, match=rf"needs {library}.*routeproof\[certify\]"):
        check("union", certify=True)


def test_no_other_module_can_reach_a_solver():
    root = Path(calls.__file__).parents[2]
    users = set()
    for path in (path for layer in ("model", "properties", "search") for path in (root / layer).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            names = [each.name for each in node.names] if isinstance(node, ast.Import) else []
            names += [node.module] if isinstance(node, ast.ImportFrom) and not node.level else []
            users |= {path.name for name in names if name.partition(".")[0] in ("z3", "pysat")}
    assert users == {"calls.py"}
