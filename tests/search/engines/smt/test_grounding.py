"""A generated statement has the same value in the solver's clauses as on the plain model."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from routeproof.model import any_order, coordinate, fair_stabilise, stabilise_pairs
from routeproof.properties.logic.claims import statement_of
from routeproof.search.engines.smt.statements import question
from routeproof.search.solvers.calls import Sat
from tests.support.formulas import about_a_round, about_trees, random_case
from tests.support.pinning import Pins

FILTERS = ["empty", "not-me", "size:1", "size:2", "per-neighbour:1"]
randoms = st.randoms(use_true_random=True)


def agree(claim, random, n):
    asked = question(statement_of(claim), claim.variant, n)
    sat = Sat(asked.network.cnf, "cadical")
    for _ in range(4):
        case = random_case(random, claim, n)
        every = (pins.case(asked, case) for pins in Pins.every_numbering(asked.network, case.network))
        numberings = [pins for pins in every if sat.solve(pins)]
        assert numberings, case
        solved = [{bool(sat.solve([*pins, part])) for pins in numberings} for part in (asked.premise, asked.witness)]
        assert solved == [{claim.premise(case)}, {not claim.conclusion(case)}], (claim.statement, case)


@settings(max_examples=100)
@given(randoms, st.sampled_from(FILTERS), st.integers(2, 5))
def test_statements_about_trees_and_sets(random, filters, n):
    agree(about_trees(random, filters), random, n)


@pytest.mark.parametrize(
    ("scheduler", "filters"),
    [(any_order, FILTERS), (coordinate, FILTERS), (fair_stabilise, ["not-me"]), (stabilise_pairs, ["not-me"])],
)
@settings(max_examples=20)
@given(randoms, st.integers(2, 5))
def test_statements_about_a_round(scheduler, filters, random, n):
    agree(about_a_round(random, random.choice(filters), scheduler), random, n)
