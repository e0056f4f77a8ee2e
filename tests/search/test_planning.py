"""No choice of engine, option or variant may turn a false claim into `holds`."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from routeproof.model import (
    InputError,
    Variant,
    any_order,
    best_valid_choice,
    coordinate,
    equilibria,
    fair_stabilise,
    is_equilibrium,
    play_round,
    scheduler_from,
    stabilise_pairs,
)
from routeproof.properties import CATALOGUE, DELIVERY, PROPERTIES, AtMost, Can, Claim, Must, Not, network_alone
from routeproof.properties.not_me import imperfect
from routeproof.search import assert_holds, strategies
from routeproof.search.engines import exhaustive
from routeproof.search.engines.lazy.engine import _sizes as lazy_sizes
from routeproof.search.engines.smt.engine import _sizes as solver_sizes
from routeproof.search.engines.smt.engine import encoding_of
from routeproof.search.planning import plan, refusal
from routeproof.search.runtime.session import Options
from tests.support.checking import CONTENT_FIRST, NOT_ME, ONE_ROUND, STABILISE_TWO, checked, measure
from tests.support.variants import every_variant


@settings(max_examples=12)
@given(name=st.sampled_from("ab"), engine=st.sampled_from(["auto", "exhaustive", "lazy"]), part=st.booleans())
def test_symmetry_is_not_used_on_code_that_never_promised_it(warm_session, name, engine, part):
    claim = PROPERTIES["has-equilibrium"]
    if part:
        claim = claim.under(validity=lambda network, node, neighbour, path: node == name or node not in path)
    else:
        claim = replace(claim, premise=lambda case: "r" not in case.network.rankings.get(name, "r"))
        claim = replace(claim, conclusion=lambda case: False)
    assert not claim.symmetric
    results = [checked(warm_session, claim, engine, max_n=3, symmetry=symmetry) for symmetry in (True, False)]
    assert measure(results[0]) == measure(results[1])
    assert results[0].verdict == "refuted"


@given(strategies.cases(every_variant(), max_n=4))
def test_a_model_function_given_no_variant_plays_the_cases(case):
    network, state = case.network, case.state

    def answers(*variant):
        played = [each(network, state, *variant) for each in (any_order, coordinate, fair_stabilise, stabilise_pairs)]
        played.append(play_round(network, state, network.nodes, *variant))
        return (
            list(equilibria(network, *variant)),
            is_equilibrium(network, case.start, *variant),
            [best_valid_choice(network, state.paths, node, *variant) for node in network.nodes],
            [(each.order, each.after.routing, each.after.clear, each.after.packets) for each in played],
        )

    explicit = answers(case.variant)
    assert Claim(id="same", conclusion=lambda case: answers() == explicit, variant=case.variant).judge(case)


@given(
    scheduler=st.sampled_from([coordinate, fair_stabilise, stabilise_pairs]),
    shape=st.sampled_from(["must", "at most", "not"]),
    engine=st.sampled_from(["auto", "exhaustive", "lazy", "guided", "sampled", "smt"]),
)
def test_our_schedulers_are_refused_under_fixed_activation(scheduler, shape, engine):
    must = Must(DELIVERY, scheduler, within=4)
    conclusion = {"must": must, "at most": AtMost(imperfect, scheduler), "not": Not(must)}[shape]
    claim = Claim(id="mine", conclusion=conclusion, variant=Variant(activation="fixed"))
    assert "not fixed activation" in refusal(claim, Options(engine=engine))


@pytest.mark.parametrize("engine", ["exhaustive", "lazy", "guided"])
def test_a_users_scheduler_that_changes_its_order_is_refused_under_fixed_activation(warm_session, engine):
    def wrapped(network, state, variant, choose):
        return coordinate(network, state, variant, choose)

    claim = Claim(id="mine", conclusion=Must(DELIVERY, wrapped, within=4), variant=Variant(activation="fixed"))
    with pytest.raises(InputError, match="fixed activation"):
        checked(warm_session, claim, engine, max_n=4)


def covered(claim, options):
    """The largest n that is sure to be covered in full, and the largest that is if time allows."""
    sure = hoped = 0
    for name, own in plan(claim, options):
        if name == "lazy":
            sure = max([sure, *(n for n, seconds in lazy_sizes(claim, own) if seconds == float("inf"))])
            hoped = max(n for n, _ in lazy_sizes(claim, own))
        elif name in ("exhaustive", "smt"):
            sizes = solver_sizes(claim, encoding_of(claim), own) if name == "smt" else exhaustive.sizes(claim, own)
            sure = max([sure, *sizes])
    return sure, max(sure, hoped)


COMPILED = Claim(id="compiled", conclusion=Can(DELIVERY, within=1), variant=NOT_ME, symmetric=True)
UNBOUNDED = replace(COMPILED, conclusion=Can(DELIVERY))
CLAIMS = [COMPILED, UNBOUNDED, CONTENT_FIRST, ONE_ROUND, STABILISE_TWO, *map(CATALOGUE.get, ["union", "four-rounds"])]


@given(
    claim=st.sampled_from(CLAIMS),
    own_n=st.sampled_from([None, 3, 6]),
    sizes=st.lists(st.integers(2, 14), min_size=2, max_size=2).map(sorted),
    symmetry=st.booleans(),
)
def test_asking_for_more_never_covers_less(claim, own_n, sizes, symmetry):
    claim = claim if own_n is None else replace(claim, max_n=own_n)
    small, large, usual = (Options(max_n=n, symmetry=symmetry) for n in (*sizes, None))
    for less, more in ((small, large), (small, replace(small, deep=True)), (usual, replace(usual, deep=True))):
        if not refusal(claim, less) and not refusal(claim, more):
            assert all(a <= b for a, b in zip(covered(claim, less), covered(claim, more), strict=True)), (less, more)


def test_a_size_out_of_reach_does_not_hide_a_smaller_witness(warm_session):
    result = checked(warm_session, COMPILED, max_n=14)
    assert (measure(result), result.minimal) == (("refuted", (5, 16, 4)), True)


def test_a_users_claim_is_covered_and_then_hunted(warm_session):
    assert [name for name, _ in plan(STABILISE_TWO, Options())] == ["lazy", "guided"]
    result = checked(warm_session, replace(STABILISE_TWO, max_n=3, conclusion=lambda case: case.network.n < 6))
    assert (result.verdict, result.engine, result.max_n) == ("refuted", "guided", 6)
    assert result.note == "There is no witness up to n = 3."
    result = checked(warm_session, Claim(id="true", conclusion=lambda case: True, max_n=2, cases=network_alone))
    assert (result.verdict, result.max_n, "bounds nothing" in result.note) == ("holds", 2, True)


def test_a_refutation_quotes_the_claim_and_gives_the_predicates_reason():
    def small(case):
        """Every network is small."""
        return case.network.n < 3 or f"It has {case.network.n} nodes."

    with pytest.raises(AssertionError, match=r"(?s)It claimed: “Every network is small.” That is false.*has 3 nodes"):
        assert_holds(small, jobs=1)


def test_scheduler_from_is_a_users_code():
    assert Claim(id="own", conclusion=Must(DELIVERY, scheduler_from(sorted))).users_code
