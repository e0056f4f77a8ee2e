"""Link failures. A link is both arcs between two nodes, and once it has failed it stays down."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import TypeAlias

from .network import Network, Node
from .path_policies import PolicyNetwork
from .paths import Path

Link: TypeAlias = tuple[Node, Node]
"""Its two ends, sorted."""


def link(one: Node, other: Node) -> Link:
    return (one, other) if one < other else (other, one)


def surviving(network: Network, failed: frozenset[Link]) -> Network:
    """The network without these links. It is a view, and asks the whole network no more than it is asked itself."""
    if not failed or (isinstance(network, _Surviving) and network.failed == failed):
        return network
    whole = network.whole if isinstance(network, _Surviving) else network
    return _SurvivingPolicies(whole, failed) if isinstance(whole, PolicyNetwork) else _Surviving(whole, failed)


class _Surviving(Network):
    def __init__(self, whole: Network, failed: frozenset[Link]) -> None:
        self.whole, self.failed = whole, failed
        self.sink, self.nodes, self.n, self.everyone = whole.sink, whole.nodes, whole.n, whole.everyone

    def __getattr__(self, name: str) -> object:
        """Filtering lists, ranked paths and relationships are as they were."""
        if name.startswith("_") or name == "whole":
            raise AttributeError(name)
        return getattr(self.whole, name)

    @cached_property
    def rankings(self) -> Mapping[Node, tuple[Node, ...]]:  # pyright: ignore[reportIncompatibleVariableOverride]
        return {node: tuple(self.best_first(node)) for node in self.nodes}

    @cached_property
    def watched(self) -> frozenset[Node]:
        return self.whole.watched

    def avoids(self, node: Node, neighbour: Node) -> frozenset[Node]:
        return self.whole.avoids(node, neighbour)

    def filters_out(self, node: Node, neighbour: Node, path: Path) -> bool:
        return self.whole.filters_out(node, neighbour, path)

    def best(self, node: Node, accept: Callable[[Node], object]) -> Node | None:
        return self.whole.best(node, lambda hop: link(node, hop) not in self.failed and accept(hop))

    def best_first(self, node: Node) -> Iterator[Node]:
        return (hop for hop in self.whole.best_first(node) if link(node, hop) not in self.failed)

    def has_arc(self, node: Node, neighbour: Node) -> bool:
        return link(node, neighbour) not in self.failed and self.whole.has_arc(node, neighbour)


class _SurvivingPolicies(_Surviving, PolicyNetwork):  # pyright: ignore[reportIncompatibleVariableOverride]
    whole: PolicyNetwork

    def best_offer(self, node: Node, paths: Mapping[Node, Path], accept: Callable[[Node], object]) -> Node | None:
        return self.whole.best_offer(node, paths, lambda hop: link(node, hop) not in self.failed and accept(hop))

    def possible_hops(self, node: Node) -> Iterable[Node]:
        return (hop for hop in self.whole.possible_hops(node) if link(node, hop) not in self.failed)
