"""Section 4: the first-class network, Coordinate (Procedure 3) and its activation order."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Set
from dataclasses import dataclass, replace
from itertools import count

from .choices import Chooser, first, nearest_first, pick, shuffled, take
from .errors import RouteproofError
from .network import Network, Node, Routing
from .rounds import Round, State, play_round
from .trees import cycles, distances, sink_component
from .variant import PAPER, Variant
from .workings import is_watched, note


class NoOrder(RouteproofError):
    """Coordinate's greedy rule left a node that can never be activated, against Lemma 6."""


@dataclass(frozen=True)
class Component:
    """A component of the first-class network other than the sink's."""

    cycle: tuple[Node, ...]
    nodes: tuple[Node, ...]


@dataclass(frozen=True)
class Colouring:
    red: frozenset[Node]
    blue: frozenset[Node]


def first_class_network(network: Network) -> Routing:
    return {node: next(network.best_first(node)) for node in network.nodes}


def sink_class(network: Network) -> frozenset[Node]:
    """F₀: the sink, and the nodes whose first choices lead to it."""
    return sink_component(network, first_class_network(network))


def components(network: Network) -> list[Component]:
    """The first-class components F₁, F₂, …, each with its cycle."""
    first_choice = first_class_network(network)
    loops = cycles(first_choice)
    members: dict[Node, list[Node]] = {cycle[0]: [] for cycle in loops}
    home: dict[Node, Node] = {}
    for node in distances(first_choice, *members):
        home[node] = node if node in members else home[first_choice[node]]
        members[home[node]].append(node)
    return [Component(cycle, tuple(members[cycle[0]])) for cycle in loops]


def seeded_components(network: Network, clear: Set[Node]) -> list[Component]:
    """The components with a clear node on their cycle."""
    return [component for component in components(network) if not clear.isdisjoint(component.cycle)]


def first_blues(network: Network, clear: Set[Node]) -> frozenset[Node]:
    """B₀: the nodes of the components with a clear node on their cycle."""
    return frozenset(node for component in seeded_components(network, clear) for node in component.nodes)


def colour(network: Network, clear: Set[Node]) -> Colouring:
    """Procedure 3. Which node joins the reds next is arbitrary, and does not affect who ends up red.

    The paper puts every red node back into U for each sweep, and there can be a sweep for every other node. Here
    a red node goes back only if the new blues undo its reason for joining: the others would just join again.
    """
    reds, blue = _Reds(network.sink), set(first_blues(network, clear))
    undecided = [node for node in network.nodes if node not in blue]  # the paper's U
    while undecided:
        for node in _join(network, undecided, reds.nodes, blue, clear, first):
            reds.add(node, list(_down_to(network, node, blue, clear)))
        if is_watched():
            note("pass", (frozenset(blue), tuple(reds.nodes)))
        new_blues = [node for node in undecided if node not in reds.nodes]
        blue.update(new_blues)
        undecided = reds.withdraw(new_blues)
    note("reds as they joined", reds.nodes)
    return Colouring(frozenset(reds.nodes), frozenset(blue))


def coordination_order(network: Network, clear: Set[Node], colouring: Colouring, choose: Chooser = first) -> list[Node]:
    """F₀ from the sink outwards, then B₀ a component at a time, the other blues, and the reds as they joined."""
    first_choice = first_class_network(network)
    from_sink = distances(first_choice, network.sink)
    order = nearest_first((node for node in from_sink if node != network.sink), from_sink, choose)
    seeded = {component.cycle[0]: component for component in seeded_components(network, clear)}
    for name in shuffled(seeded, choose):
        component = seeded[name]
        anchor = pick([node for node in component.cycle if node in clear], choose)
        from_anchor = distances({node: first_choice[node] for node in component.nodes}, anchor)
        order += nearest_first((node for node in component.nodes if node != anchor), from_anchor, choose)
        order.append(anchor)
        note("anchor", anchor)
    other_blues = _remaining_blues(network, colouring.blue, clear, set(order), choose)
    undecided = [node for node in network.nodes if node not in from_sink and node not in colouring.blue]
    other_reds = _join(network, undecided, from_sink.keys(), colouring.blue, clear, choose)
    note("greedy lists", (other_blues, other_reds))
    order += other_blues + other_reds
    if len(order) != len(network.nodes):
        stuck = ", ".join(sorted(set(network.nodes) - set(order)))
        raise NoOrder(f"Coordinate's order never reaches {stuck}")
    return order


def coordinate(network: Network, state: State, variant: Variant = PAPER, choose: Chooser = first) -> Round:
    """The scheduler of Theorem 9: colour the nodes from the clear set, and activate them in that order."""
    clear = state.clear
    colouring = colour(network, clear)
    played = play_round(network, state, coordination_order(network, clear, colouring, choose), variant)
    return replace(played, sets={"red": colouring.red, "blue": colouring.blue})


def _join(
    network: Network, undecided: Iterable[Node], red: Set[Node], blue: Set[Node], clear: Set[Node], choose: Chooser
) -> list[Node]:
    """The inner loop: a node turns red once it prefers some red node to every blue or clear one that is not."""
    return _greedily({node: list(_down_to(network, node, blue, clear)) for node in undecided}, red, choose)


def _remaining_blues(
    network: Network, blue: Set[Node], clear: Set[Node], done: Set[Node], choose: Chooser
) -> list[Node]:
    """A blue node may go once its most preferred clear neighbour is blue. An activated node is clear."""
    waiting = [node for node in network.nodes if node in blue and node not in done]
    needs = {node: [hop for hop in _down_to(network, node, clear, done) if hop in blue] for node in waiting}
    return _greedily(needs, clear | done, choose)


def _down_to(network: Network, node: Node, some: Set[Node], others: Set[Node]) -> Iterator[Node]:
    """The node's ranking, as far as its first neighbour in either set."""
    for neighbour in network.best_first(node):
        yield neighbour
        if neighbour in some or neighbour in others:
            return


def _greedily(needs: dict[Node, list[Node]], given: Set[Node], choose: Chooser) -> list[Node]:
    """An arbitrary order in which each node follows one of the nodes it needs, or needs one that is given."""
    ready = deque(node for node, options in needs.items() if not given.isdisjoint(options))
    queued = set(ready)
    followers: dict[Node, list[Node]] = {}
    for node, options in needs.items():
        if node not in queued:
            for option in options:
                followers.setdefault(option, []).append(node)
    order: list[Node] = []
    while ready:
        order.append(take(ready, choose))
        for follower in followers.get(order[-1], ()):
            if follower not in queued:
                queued.add(follower)
                ready.append(follower)
    return order


class _Reds:
    """The red nodes, each with its reason for joining: a red neighbour that it prefers to every blue or clear one."""

    def __init__(self, sink: Node) -> None:
        self._clock = count()
        self._since = {sink: next(self._clock)}
        self._followers: dict[Node, list[Node]] = {}
        """For each node, those whose reason it is."""
        self._passed_by: dict[Node, list[Node]] = {}
        """For each node, those that prefer it to their reason."""
        self.nodes = self._since.keys()

    def add(self, node: Node, acceptable: list[Node]) -> None:
        """Any acceptable red neighbour is a reason. The one that has been red longest keeps chains of reasons short."""
        reason = min((hop for hop in acceptable if hop in self._since), key=self._since.__getitem__)
        self._since[node] = next(self._clock)
        self._followers.setdefault(reason, []).append(node)
        for preferred in acceptable[: acceptable.index(reason)]:
            self._passed_by.setdefault(preferred, []).append(node)

    def withdraw(self, new_blues: Iterable[Node]) -> list[Node]:
        """Remove and return the nodes that prefer a new blue to their reason, and all that followed them."""
        doubted = [node for blue in new_blues for node in self._passed_by.pop(blue, ())]
        withdrawn: list[Node] = []
        for node in doubted:
            if self._since.pop(node, None) is not None:
                withdrawn.append(node)
                doubted += self._followers.pop(node, ())
        return withdrawn
