"""A larger case that needs the same number of rounds."""

from routeproof.model import Network
from routeproof.properties import Case


def padded(case, n):
    """With more nodes, whose only arc goes to the sink."""
    network = case.network
    added = dict.fromkeys((f"extra{number}" for number in range(n - network.n)), "r")
    return Case(Network("r", {**network.rankings, **added}, network.describe_filters()), {**case.start, **added})
