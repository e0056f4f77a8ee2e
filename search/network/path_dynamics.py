"""`Dynamics` where nodes choose by whole paths, so that a state must keep each path in order."""

from __future__ import annotations

from functools import cache
from typing import ClassVar

from ...model import GaoRexfordNetwork, Network, Node, PathNetwork, Routing, Variant, activate, real_paths
from ...model.activation import Beliefs as Paths
from ...model.path_policies import Route
from ...model.paths import Path
from ...model.variant import Support
from .dynamics import SUPPORT, Beliefs, Budget, Dynamics, Hops, Numbering

ACTIVATION_STEPS = 10
"""An activation that the plain model has to work out is charged as this many."""


class PathDynamics(Dynamics):
    """Its beliefs are the number of a tuple of every node's path, the empty one if it is opaque."""

    support: ClassVar[Support] = {
        **SUPPORT,
        "policies": ("paths", "gao-rexford"),
        "validity": ("custom", "in-order"),
    }
    kinds = (PathNetwork, GaoRexfordNetwork)

    def __init__(self, network: Network, start: Routing, variant: Variant, budget: Budget) -> None:
        self._routes = Numbering[tuple[Route, ...]]()
        self._activated = cache(self._ask_the_model)
        super().__init__(network, start, variant, budget)

    def _activate(self, node: int, beliefs: Beliefs, hops: Hops) -> tuple[Beliefs, Hops]:
        beliefs, to = self._activated(node, hops[node], beliefs)
        return beliefs, (*hops[:node], to, *hops[node + 1 :])

    def _ask_the_model(self, node: int, held: int, beliefs: Beliefs) -> tuple[Beliefs, int]:
        self.budget.spend(ACTIVATION_STEPS)
        name, paths = self.names[node], {route[0]: _linked(route) for route in self._routes.met[beliefs] if route}
        routing = {name: self.names[held]} if held != node else {}
        activate(self.network, routing, paths, [name], self.variant)
        return self._beliefs_of(paths), self._index[routing.get(name, name)]

    def _views_of(self, node: Node) -> list[Beliefs]:
        return []

    def _belief(self, beliefs: Beliefs, node: int) -> int:
        return len(self._routes.met[beliefs][node])

    def _real_beliefs(self, hops: Hops) -> Beliefs:
        return self._beliefs_of(real_paths(self.network, self._routing(hops)))

    def _beliefs_of(self, paths: Paths) -> Beliefs:
        return self._routes[tuple(tuple(paths.get(name, ())) for name in self.names)]


def _linked(route: Route) -> Path:
    return Path(route[0], _linked(route[1:]) if route[1:] else None)
