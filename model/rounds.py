"""The protocol (Procedure 2): the state between rounds, and one round from it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from .activation import Beliefs, activate, real_paths
from .equilibria import is_equilibrium
from .errors import InputError, Undecided
from .failures import Link, surviving
from .in_force import meant
from .network import Network, Node, Routing
from .packets import Packets, forward, hop
from .path_policies import PolicyNetwork
from .variant import PAPER, InOrder, Variant
from .workings import note

Step: TypeAlias = Node | tuple[Node, ...]
"""One node, or several that activate simultaneously."""

Order: TypeAlias = tuple[Step, ...]


@dataclass(frozen=True, eq=False)
class State:
    """Everything that the next round depends on. Compare states by `state_key`."""

    routing: Routing
    paths: Beliefs
    packets: Packets
    unverified: int = 0
    """Rounds since the last route verification; stays 0 where there is none."""
    memory: Hashable = None
    """What the scheduler carries from one round to the next."""
    failed: frozenset[Link] = frozenset()
    """The links that are down."""

    @property
    def clear(self) -> frozenset[Node]:
        """The nodes that believe they have a path, the sink included."""
        return frozenset(self.paths)


@dataclass(frozen=True, eq=False)
class Round:
    """A round that was played, with what its scheduler had in mind."""

    before: State
    order: Order
    after: State
    entered: frozenset[Node]
    """The nodes that a tracked packet hopped into."""
    sets: Mapping[str, frozenset[Node]] = field(default_factory=dict[str, frozenset[Node]])
    """Coordinate's `red` and `blue`; Fair-Stabilise's 𝕆 at the end of the round, as `held`."""
    tree: Routing | None = None
    """Fair-Stabilise's spanning tree at the end of the round."""
    picks: tuple[str, ...] = ()
    """The scheduler's free choices, where they were recorded."""
    variant: Variant | None = None
    """The variant that the round was played in."""

    @property
    def failures(self) -> frozenset[Link]:
        """The links that failed between `before` and the first activation."""
        return self.after.failed - self.before.failed


def start_state(network: Network, start: Routing | None = None, *, packets: Iterable[Node] | None = None) -> State:
    """The state before round 1: verified paths, and one packet at each node (or at each of `packets`)."""
    routing = dict(start or {})
    network.check_routing(routing)
    origins = network.nodes if packets is None else packets
    return State(routing, real_paths(network, routing), Packets.made_at(origins))


def play_round(network: Network, state: State, order: Sequence[Step], variant: Variant = PAPER) -> Round:
    """The control plane, the forwarding plane, then route verification. `check_order` vets an order."""
    entered: set[Node] = set()
    variant, now = meant(variant), state
    for now in control_phase(network, state, order, entered, variant):  # noqa: B007
        pass
    note("paths", now.paths)
    packets = forward(network, now.routing, now.packets, entered, variant)
    unverified = (state.unverified + 1) % variant.verify if variant.verify else 0
    paths = real_paths(network, now.routing) if variant.verify and not unverified else now.paths
    after = State(now.routing, paths, packets, unverified, state.memory, state.failed)
    return Round(state, tuple(order), after, frozenset(entered), variant=variant)


def control_phase(
    network: Network, state: State, order: Sequence[Step], entered: set[Node], variant: Variant = PAPER
) -> Iterator[State]:
    """The state after each activation. They share their dictionaries, so copy what must outlive a step."""
    routing, paths = dict(state.routing), dict(state.paths)
    now = State(routing, paths, state.packets, state.unverified, state.memory, state.failed)
    activated: set[Node] = set()
    variant = meant(variant)
    if state.failed:
        network = surviving(network, state.failed)
    for step in order:
        activate(network, routing, paths, nodes_of(step), variant)
        if variant.forwarding != "after":
            activated.update(nodes_of(step))
            senders = activated if variant.forwarding == "in-sync" else None
            now = replace(now, packets=hop(network, routing, now.packets, entered, variant, only_from=senders))
        yield now


def nodes_of(step: Step) -> tuple[Node, ...]:
    return (step,) if isinstance(step, str) else step


def check_order(network: Network, order: Sequence[Step], variant: Variant = PAPER) -> None:
    """Refuse an order that the variant's activation rule does not allow in any round."""
    if len(order) == len(network.nodes) and {step for step in order if type(step) is str}.issuperset(network.nodes):
        return  # every rule allows a permutation
    variant = meant(variant)
    counts = Counter(node for step in order for node in nodes_of(step))
    for node, count in counts.items():
        if node not in network.everyone or node == network.sink:
            raise InputError(f"{node!r} is the sink" if node == network.sink else f"unknown node {node!r}")
        if count > 1 and not variant.free_rounds:
            raise InputError(f"not a permutation: {node!r} comes {count} times")
    if variant.activation != "simultaneous" and any(len(nodes_of(step)) != 1 for step in order):
        raise InputError("nodes activate together only under simultaneous activation")
    if variant.free_rounds:
        if not 1 <= len(order) < network.n:
            raise InputError(f"an unfair round has 1 to {network.n - 1} activations, not {len(order)}")
    elif missing := [node for node in network.nodes if node not in counts]:
        raise InputError(f"not a permutation: {missing[0]!r} is missing")


def state_key(network: Network, state: State, variant: Variant = PAPER) -> Hashable:
    """Equal for states with the same future. Finitely many, though stale paths can grow for ever."""
    variant = meant(variant)
    # Just after a verification the arcs decide every path, and long paths need not be walked.
    verified = variant.verify and not state.unverified and _believes_arcs(state)
    beliefs = state.clear if verified else _visible(network, state.paths, variant)
    return frozenset(state.routing.items()), beliefs, state.packets, state.unverified, state.memory, state.failed


def is_settled(network: Network, state: State, variant: Variant = PAPER) -> bool:
    """The arcs are an equilibrium, and no belief is wrong in a way that a filter could notice."""
    if not is_equilibrium(surviving(network, state.failed), state.routing, variant):
        return False
    real = real_paths(network, state.routing)
    if _believes_arcs(state):
        return state.paths.keys() == real.keys()
    return _visible(network, state.paths, variant) == _visible(network, real, variant)


def _believes_arcs(state: State) -> bool:
    """Whether each clear node's path continues with the very path that its next hop holds, and so is real."""
    paths, routing = state.paths, state.routing
    return all(path.rest is (paths.get(routing[node]) if node in routing else None) for node, path in paths.items())


def _visible(network: Network, paths: Beliefs, variant: Variant) -> Hashable:
    """Who is clear, and which of the nodes that validity can depend on lie on each one's path."""
    if isinstance(network, PolicyNetwork) or isinstance(meant(variant).validity, InOrder):
        if any(path.length > network.n + 200 for path in paths.values()):
            raise Undecided("stale paths keep growing, and your rule reads them in order; let it refuse loops")
        return frozenset(map(tuple, paths.values()))
    watched = network.everyone if callable(meant(variant).validity) else network.watched
    return frozenset((node, watched and watched.intersection(path)) for node, path in paths.items())
