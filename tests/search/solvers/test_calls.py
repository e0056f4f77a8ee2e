"""The CNF builder and the solver calls, against truth tables."""

from itertools import combinations, product
from random import Random

import pytest

from routeproof.model import Undecided
from routeproof.search.solvers.calls import Sat, SolverFault, satisfiable
from routeproof.search.solvers.cnf import FALSE, TRUE, Cnf

BACKENDS = pytest.mark.parametrize("backend", ["z3", "cadical"])


def pigeons(holes):
    cnf = Cnf()
    sits = [[cnf.fresh() for _ in range(holes)] for _ in range(holes + 1)]
    for pigeon in sits:
        cnf.add(*pigeon)
    for hole in zip(*sits, strict=True):
        cnf.at_most(hole, 1)
    return cnf


def test_gates_equal_their_truth_tables():
    cnf = Cnf()
    inputs = [cnf.fresh() for _ in range(3)]
    triples = list(product([TRUE, FALSE, *inputs, -inputs[0]], repeat=3))
    gates = [
        (
            cnf.all_of(abc),
            cnf.any_of(abc),
            cnf.if_else(*abc),
            cnf.iff(*abc[:2]),
            *cnf.count(abc, 3)[1:],
            *(cnf.k_or_more(abc, k) for k in range(5)),
        )
        for abc in triples
    ]
    sat = Sat(cnf, "cadical")
    for signs in product((1, -1), repeat=3):
        model = sat.solve(sign * literal for sign, literal in zip(signs, inputs, strict=True))
        for abc, outputs in zip(triples, gates, strict=True):
            a, b, c = (model[literal] for literal in abc)
            counts = [a + b + c >= k for k in (1, 2, 3, *range(5))]
            assert [model[gate] for gate in outputs] == [a and b and c, a or b or c, b if a else c, a == b, *counts]


@pytest.mark.parametrize("k", range(-1, 6))
def test_cardinality_constraints_admit_exactly_the_right_counts(k):
    for constrain, allowed in ((Cnf.at_most, k.__ge__), (Cnf.at_least, k.__le__)):
        cnf = Cnf()
        inputs = [cnf.fresh() for _ in range(4)]
        constrain(cnf, inputs, k)
        sat = Sat(cnf, "cadical")
        for size in range(5):
            for true in combinations(inputs, size):
                assert bool(sat.solve(lit if lit in true else -lit for lit in inputs)) == allowed(size)


@BACKENDS
def test_growing_formulas_under_assumptions_agree_with_brute_force(backend):
    random, answers = Random(0), set()
    for _ in range(25):
        cnf = Cnf()
        inputs = [cnf.fresh() for _ in range(6)]
        sat = Sat(cnf, backend)
        rows = [{TRUE, *row} for row in product(*((lit, -lit) for lit in inputs))]
        for _ in range(6):
            for _ in range(random.randrange(4)):
                cnf.add(*(random.choice(inputs) * random.choice((1, -1)) for _ in range(random.randint(1, 4))))
            assumed = [random.choice(inputs) * random.choice((1, -1)) for _ in range(random.randrange(3))]
            clauses = cnf.clauses + [[literal] for literal in assumed]
            model = sat.solve(assumed)
            assert bool(model) == any(all(row.intersection(clause) for clause in clauses) for row in rows)
            assert model is None or all(any(model[literal] for literal in clause) for clause in clauses)
            if model is None:
                core = sat.core()
                assert set(core) <= set(assumed)
                assert sat.solve(core) is None
            answers.add(bool(model))
    assert answers == {True, False}


@BACKENDS
def test_an_empty_clause_has_no_model(backend):
    cnf = Cnf()
    cnf.add()
    assert Sat(cnf, backend).solve() is None


@BACKENDS
def test_a_limit_gives_undecided_and_never_an_answer(backend):
    with pytest.raises(Undecided, match="no answer within 50 "):
        Sat(pigeons(7), backend, limit=50).solve()
    assert Sat(pigeons(5), backend, limit=10_000_000).solve() is None


@BACKENDS
def test_work_adds_up_over_calls(backend):
    sat = Sat(pigeons(9), backend, limit=500)
    spent = [sat.spent]
    for _ in range(2):
        with pytest.raises(Undecided):
            sat.solve()
        spent.append(sat.spent)
    assert spent[0] < 500 <= spent[1] <= spent[2] - 500


def test_dimacs_text():
    cnf = Cnf()
    cnf.add(cnf.fresh(), -cnf.fresh(), FALSE)
    assert cnf.dimacs([3], comment="why") == "c why\np cnf 3 3\n1 0\n2 -3 0\n3 0\n"


def test_smtlib_is_decided_on_a_fresh_context():
    declared = "(declare-sort Node 0) (declare-fun p (Node) Bool) (declare-const a Node) (assert (p a))"
    assert not satisfiable(declared + "(assert (forall ((x Node)) (not (p x)))) (check-sat)")
    assert satisfiable(declared)
    with pytest.raises(Undecided):
        satisfiable(declared + "(assert (forall ((x Node)) (exists ((y Node)) (distinct (p x) (p y)))))", limit=1)
    with pytest.raises(SolverFault, match="unknown constant"):
        satisfiable("(assert (p a))")
