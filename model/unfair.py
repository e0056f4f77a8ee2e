"""The Appendix's remark that unfair orders need no route verification, as a scheduler."""

from __future__ import annotations

from .choices import Chooser, first, pick
from .network import Network
from .rounds import Round, State
from .schedulers import play_order
from .stabilise import bfs
from .variant import PAPER, Variant


def wake_opaque(network: Network, state: State, variant: Variant = PAPER, choose: Chooser = first) -> Round:
    """Activates only the opaque nodes, nearest the sink first, so no path goes stale.

    A round needs an activation, so if every node is clear it takes one that no arc enters.
    """
    order = bfs(network, network.everyone - state.clear, network.shortest_tree, choose)
    entered = set(state.routing.values())
    leaves = [node for node in network.nodes if node not in entered]
    return play_order(network, state, order or [pick(leaves or network.nodes, choose)], variant)
