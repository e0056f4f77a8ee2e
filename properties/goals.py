"""What a run may be asked to reach. A goal is tested at the end of each round."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from ..model import State, spans, start_state
from ..model.rounds import is_settled
from .claim import Case


@dataclass(frozen=True)
class Goal:
    met: Callable[[Case, State], bool]
    unmet: str = "the goal is not met"
    """How a failure is told: "After 2 rounds, …"."""
    needs_packets: bool = True
    """Leaving the packets out, where the goal ignores them, makes for fewer states."""

    def start(self, case: Case) -> State:
        return start_state(case.network, case.start, packets=None if self.needs_packets else ())


def _delivered(case: Case, state: State) -> bool:
    return state.packets.delivered


def _converged(case: Case, state: State) -> bool:
    return is_settled(case.network, state, case.variant)


def _stabilised(case: Case, state: State) -> bool:
    return spans(case.network, state.routing) and _converged(case, state)


DELIVERY = Goal(_delivered, "some packet is undelivered")
EQUILIBRIUM = Goal(_converged, "the network is out of equilibrium", needs_packets=False)
STABLE_SPANNING_TREE = Goal(_stabilised, "the routing graph is no stable spanning tree", needs_packets=False)
