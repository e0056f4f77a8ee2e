"""Words for the three classes of networks, and for their links and wheels."""

from __future__ import annotations

from collections.abc import Iterable

from ...model import Network, Pivot
from ...model.failures import Link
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


def links_text(links: Iterable[Link]) -> list[str]:
    return [f"{one}–{other}" for one, other in sorted(links)]


def pivot_text(pivot: Pivot) -> str:
    return f"{pivot.node} prefers {'→'.join(pivot.preferred)} to its spoke {'→'.join(pivot.spoke)}"
