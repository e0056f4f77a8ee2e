"""One test for each claim, at the default scope: `pytest -k skeleton` checks that lemma."""

import pytest

from routeproof.properties import CATALOGUE
from routeproof.search.checking import check_in
from routeproof.search.witness.story import rankings

LABELLED = {2: 1, 3: 15, 4: 3_278, 5: 16_693_173}
GAO_REXFORD = {2: 3, 3: 54, 4: 3_834}

# The minimal witness's rankings.
WITNESSES = {
    "maximises-red": "a: b; b: a r; c: d; d: c a",
    "monotone": "a: b; b: a c; c: d; d: a c r",
    "two-rounds": "a: b; b: a c r; c: d r; d: c r",
    "no-equilibrium": "a: b; b: a r",
    "figure-2": "u: w x; v: u; w: u; x: r; y: r",
    "growth": "a: b; b: c r; c: a r",
    "third-rounds": "a: b c d r; b: a c d r; c: d a b r; d: c a b r",
    "third-rounds-stabilise": "a: b; b: c r; c: a r",
    "despite-a-wheel": "a: b r; b: a r",
    "valley-free-lists": "a: customer b; b: customer c, peer r, provider a; c: customer r, provider b",
    "size-one-impossible": "a: r; b: a",
    "size-one-despite-paths": "a: r; b: c; c: a r",
}


@pytest.mark.parametrize("name", CATALOGUE)
def test_claim(name, warm_session):
    claim = CATALOGUE[name]
    result = check_in(claim, warm_session)
    assert result.as_expected, (result.verdict, result.max_n, result.note)
    assert (result.witness is None) == (claim.expected == "holds" or claim.expected_at > claim.max_n)
    if name in WITNESSES:
        assert rankings(result.witness.case.network) == WITNESSES[name]
        assert result.minimal
    if result.sizes and result.witness is None:
        labelled = GAO_REXFORD if claim.variant.policies == "gao-rexford" else LABELLED
        assert [(size.n, size.networks) for size in result.sizes] == list(labelled.items())[
            claim.min_n - 2 : claim.max_n - 1
        ]
        assert result.sizes[-1].premise_hits > 0


def test_a_dagger_is_shown_exactly_on_the_statements_that_are_ours():
    ours = [claim.id for claim in CATALOGUE.values() if claim.ours]
    assert "three-rounds" in ours
    assert ours == [claim.id for claim in CATALOGUE.values() if "†" in claim.place]
