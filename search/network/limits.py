"""Where `analyse` turns from exact answers to bounds and samples. docs/analysis.md lists these."""

from __future__ import annotations

from ...model import Network, Routing, Variant
from .dynamics import Budget, Dynamics, TooLarge
from .path_dynamics import PathDynamics

SMALL_NODES = 7
SMALL_STEPS = 5_000_000
"""Far more than any network of `SMALL_NODES` has been found to need in the paper's model."""

EXACT_NODES = 12
EXACT_STEPS = 1_500_000
"""Between the two sizes, only the easier networks are answered exactly."""


def dynamics_within_limits(network: Network, start: Routing, variant: Variant) -> Dynamics:
    """Raises `TooLarge`, now or as soon as exploring it has cost too much."""
    if network.n > EXACT_NODES:
        raise TooLarge(f"every order is explored only up to {EXACT_NODES} nodes, and there are {network.n:,}")
    kind = PathDynamics if type(network) in PathDynamics.kinds else Dynamics
    return kind(network, start, variant, Budget(SMALL_STEPS if network.n <= SMALL_NODES else EXACT_STEPS))
