"""The fewest rounds in which some schedule delivers every packet."""

from __future__ import annotations

from ...model import Network, Routing, Variant
from ...properties import DELIVERY, Can, Case, Finding


def fewest_rounds(network: Network, start: Routing, variant: Variant) -> Finding:
    """A shortest schedule, or why there is none. Raises `Undecided` if neither can be shown."""
    return Can(DELIVERY)(Case(network, start, variant))
