"""The order in which Gao–Rexford policies settle: every node after the one that it will end up choosing."""

from __future__ import annotations

from typing import cast

from .choices import Chooser, first
from .failures import Link, link
from .network import Network, Node, Routing
from .path_policies import GaoRexfordNetwork
from .policies import Relation
from .rounds import Round, State, start_state
from .schedulers import play_order
from .variant import PAPER, Variant


def best_first(network: Network, state: State, variant: Variant = PAPER, choose: Chooser = first) -> Round:
    """A scheduler for Gao–Rexford networks. From the empty start, one round of it ends in the equilibrium."""
    return play_order(network, state, _settling_order(network, state.failed), variant)


def settled_tree(network: Network) -> Routing:
    """The equilibrium. There is no other, since a path is liked less by each node that it grows to.

    It holds every node that has a valley-free path, so no stable tree is larger.
    """
    return best_first(network, start_state(network, packets=()), Variant()).after.routing


def _settling_order(network: Network, failed: frozenset[Link]) -> list[Node]:
    """Those with a customer's path, then a peer's, then a provider's, each kind by length. Last, those with none."""
    related = cast("GaoRexfordNetwork", network).related
    length = {network.sink: 0}
    untold = set(network.nodes)

    def tell(node: Node, listeners: Relation) -> list[Node]:
        told = [other for other in related(node, listeners, untold) if link(node, other) not in failed]
        untold.difference_update(told)
        length.update(dict.fromkeys(told, length[node] + 1))
        return told

    uphill = [network.sink]
    for node in uphill:
        uphill += tell(node, Relation.PROVIDER)
    for node in uphill:
        tell(node, Relation.PEER)
    levels: list[list[Node]] = [[] for _ in range(network.n + 1)]
    for node, hops in length.items():
        levels[hops].append(node)
    for hops, level in enumerate(levels):
        for node in level:
            levels[hops + 1] += tell(node, Relation.CUSTOMER)
    return [*length][1:] + [node for node in network.nodes if node in untold]
