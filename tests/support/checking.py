"""Checking a claim with the warm workers, and claims that a researcher might write."""

from routeproof.model import Variant, best_valid_choice, fair_stabilise, first, scheduler_from
from routeproof.properties import DELIVERY, Can, Claim, Must
from routeproof.search.checking import check_in
from routeproof.search.runtime.session import Options

NOT_ME = Variant(filters="not-me")


def checked(session, claim, engine="auto", **options):
    with session.using(Options(engine=engine, **options)):
        return check_in(claim, session)


def measure(result):
    """The verdict, and the size of its witness."""
    network = result.witness and result.witness.case.network
    return result.verdict, network and (network.n, network.arcs, network.filter_entries)


def content_first(network, state):
    return sorted(network.nodes, key=lambda v: best_valid_choice(network, state.paths, v) != state.routing.get(v))


def own_stabilise(network, state, variant=NOT_ME, choose=first):
    return fair_stabilise(network, state, variant, choose)


CONTENT_FIRST = Claim(id="content", conclusion=Must(DELIVERY, scheduler_from(content_first), within=2), variant=NOT_ME)
STABILISE_TWO = Claim(id="two", conclusion=Must(DELIVERY, own_stabilise, within=2), variant=NOT_ME, symmetric=True)
ONE_ROUND = Claim(id="one", conclusion=lambda case: Can(DELIVERY, within=1)(case), variant=NOT_ME, symmetric=True)
