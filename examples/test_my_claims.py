from hypothesis import given

from routeproof.model import Variant, find_stable, is_stable
from routeproof.properties import DELIVERY, Can, Claim
from routeproof.search import assert_holds, strategies


def test_not_me_delivers():
    claim = Claim(id="delivers", conclusion=Can(DELIVERY, within=2), variant=Variant(filters="not-me"))
    assert_holds(claim, max_n=3)


@given(strategies.networks("not-me", max_n=12))
def test_find_stable_from_nothing(network):
    assert is_stable(network, find_stable(network, {}, network.shortest_tree))
