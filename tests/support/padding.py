"""A larger case that needs the same number of rounds."""

from string import ascii_lowercase

from routeproof.model import Network
from routeproof.properties import Case


def padded(case, n):
    """With more nodes, whose only arc goes to the sink."""
    network = case.network
    added = dict.fromkeys([name for name in ascii_lowercase if name not in network.everyone][: n - network.n], "r")
    return Case(Network("r", {**network.rankings, **added}, network.describe_filters()), {**case.start, **added})
