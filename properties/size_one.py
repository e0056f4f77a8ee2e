"""The impossibility for filtering lists of size one."""

from __future__ import annotations

from ..model import Variant
from .claim import Case, Claim
from .goals import DELIVERY
from .runs import Can, Not
from .spaces import sink_components


def everyone_has_an_accepted_path(case: Case) -> bool:
    """Every node has a path to the sink on which no node filters one that comes after it."""
    network = case.network
    paths = [(network.sink, frozenset({network.sink}))]
    seen = set(paths)
    for head, nodes in paths:
        for node in network.in_neighbours[head]:
            longer = (node, nodes | {node})
            if node not in nodes and nodes.isdisjoint(network.avoids(node, head)) and longer not in seen:
                seen.add(longer)
                paths.append(longer)
    return len({head for head, _ in paths}) == network.n


CLAIMS = (
    Claim(
        id="size-one-impossible",
        place="Abstract, §1",
        statement="With lists of at most one non-sink node, there is a network in which no schedule ever "
        "delivers every packet from the empty start.",
        cases=sink_components,
        conclusion=Not(Can(DELIVERY)),
        variant=Variant(filters="size:1", starts="empty"),
        symmetric=True,
        exists=True,
        expected="witnessed",
        expected_at=3,
    ),
    Claim(
        id="size-one-despite-paths",
        place="§1 †",
        ours=True,
        statement="With lists of at most one non-sink node, some network and start never deliver every packet, "
        "though every node has a path that all nodes on it accept.",
        cases=sink_components,
        premise=everyone_has_an_accepted_path,
        conclusion=Not(Can(DELIVERY)),
        variant=Variant(filters="size:1"),
        symmetric=True,
        exists=True,
        expected="witnessed",
        expected_at=4,
    ),
)
