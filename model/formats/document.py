"""Networks as the JSON values of a network file."""

from __future__ import annotations

from typing import Any

from ..network import Network, Routing


def network_document(network: Network, start: Routing) -> dict[str, Any]:
    return {
        "sink": network.sink,
        "rankings": {node: list(ranking) for node, ranking in network.rankings.items()},
        "filters": network.describe_filters(),
        "start": {node: start[node] for node in network.nodes if node in start},
    }
