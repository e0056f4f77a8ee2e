"""Whether any schedule from the empty start gives a padding node an arc. Until one does, its packet cannot move.

The whole network has too many states, so the line is taken gadget by gadget. A node's *view* is the set of filtered
nodes on its path, and the node is *steady* if, once clear, it stays clear with the same view. If the node that a
gadget hangs from is steady, then to the gadget it is a stub that becomes clear at some moment. Every state of the
gadget with that stub is explored, which shows that its own last node is steady, and which views it can get.
Any node may activate, and routes may be verified, at any moment: that covers every fair schedule of any length.
"""

from __future__ import annotations

from collections.abc import Iterator, Set
from functools import cache
from typing import TypeAlias

from ....model import Network, Node, Undecided, activate, real_paths
from ....model.paths import Path
from ....model.reduction import DUMMY_SINK, SINK, Gadget, Reduction

View: TypeAlias = frozenset[Node]

_STUB = "stub"

_Part: TypeAlias = tuple[tuple[Node, tuple[Node, ...], tuple[Node, ...]], ...]
"""A gadget on its own: each node with its ranking and its list."""

_State: TypeAlias = tuple[dict[Node, Node], dict[Node, Path]]


def padding_can_choose(reduction: Reduction) -> bool:
    """Raises `Undecided` if some gadget is not steady, as the argument then says nothing."""
    network = reduction.network
    end, views = SINK, {View()}
    for gadget in reduction.line:
        views = {after for view in views for after in _views_after(gadget, end, view, network.watched)}
        *_, end = gadget
    return any(view.isdisjoint(network.avoids(node, end)) for node in reduction.padding_nodes for view in views)


def _views_after(gadget: Gadget, entry: Node, view: View, watched: Set[Node]) -> Iterator[View]:
    """The views that the gadget's last node can get. Nodes are numbered, so that like gadgets are explored once."""
    inside = {DUMMY_SINK: ([SINK], DUMMY_SINK), **gadget}
    own = {node: str(position) for position, node in enumerate(inside)}
    local = {entry: _STUB, SINK: SINK, **own}
    part = tuple(
        (
            own[node],
            tuple(local[hop] for hop in ranking),
            (_STUB,) * (avoided in view) + ((own[avoided],) if avoided in own else ()),
        )
        for node, (ranking, avoided) in inside.items()
    )
    for found in _steady_views(part, frozenset(own[node] for node in own if node in watched) | {_STUB}):
        yield View(node for node in own if own[node] in found) | (view if _STUB in found else View())


@cache
def _steady_views(part: _Part, watched: frozenset[Node]) -> frozenset[View]:
    rankings = {_STUB: (SINK,), **{node: ranking for node, ranking, _ in part}}
    network = Network(SINK, rankings, {node: avoided for node, _, avoided in part})

    def view(state: _State) -> View | None:
        path = state[1].get(network.nodes[-1])
        return None if path is None else watched.intersection(path)

    views: set[View] = set()
    for before, after in moves_from_empty(network):
        if view(before) not in (None, view(after)):
            raise Undecided("from the empty start, the last node of some gadget can change or lose its path")
        if (found := view(after)) is not None:
            views.add(found)
    return frozenset(views)


def moves_from_empty(network: Network) -> Iterator[tuple[_State, _State]]:
    """Every activation and verification, from every state that they can reach. Lists must keep paths finite."""
    states: list[_State] = [({}, real_paths(network, {}))]
    seen = {_key(states[0])}
    for state in states:
        for after in _successors(network, state):
            yield state, after
            if (key := _key(after)) not in seen:
                seen.add(key)
                states.append(after)


def _successors(network: Network, state: _State) -> Iterator[_State]:
    for node in network.nodes:
        routing, paths = dict(state[0]), dict(state[1])
        activate(network, routing, paths, [node])
        yield routing, paths
    yield state[0], real_paths(network, state[0])


def _key(state: _State) -> tuple[frozenset[tuple[Node, Node]], frozenset[tuple[Node, ...]]]:
    routing, paths = state
    return frozenset(routing.items()), frozenset(map(tuple, paths.values()))
