"""Words for the three classes of networks, and for their dispute wheels."""

from __future__ import annotations

from ...model import Network, Pivot
from ...model.path_policies import policies_of

_KINDS = {
    "empty": "empty filters",
    "not-me": "Not-me filters",
    "lists": "its own filtering lists",
    "paths": "ranked paths",
    "gao-rexford": "Gao-Rexford policies",
}


def kind_of_network(network: Network) -> str:
    return _KINDS.get(policies_of(network)) or _KINDS[network.filter_class]


def pivot_text(pivot: Pivot) -> str:
    return f"{pivot.node} prefers {'→'.join(pivot.preferred)} to its spoke {'→'.join(pivot.spoke)}"
