"""A run as frames: the state after each activation and each round, with a sentence on what happened."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from ...model import (
    GaoRexfordNetwork,
    Network,
    Node,
    PathNetwork,
    Round,
    Routing,
    State,
    Variant,
    best_valid_choice,
    cycles,
    real_paths,
)
from ...model.activation import Beliefs
from ...model.failures import Link, surviving
from ...model.outages import fail
from ...model.rounds import control_phase, nodes_of
from ..text.escaping import listed
from .reasons import path_text, why

COLOURS = ("red", "blue")


@dataclass(frozen=True)
class Frame:
    """What one picture shows."""

    title: str
    sentence: str
    routing: Routing
    beliefs: Beliefs | None = None
    """None in a picture of a tree, where nobody is clear or opaque."""
    packets: frozenset[Node] = frozenset()
    active: tuple[Node, ...] = ()
    colours: Mapping[Node, str] = field(default_factory=dict[Node, str])
    ringed: frozenset[Node] = frozenset()
    ring_name: str = ""
    """The name of the set whose nodes are ringed, such as 𝕆."""
    marked: Mapping[tuple[Node, Node], str] = field(default_factory=dict[tuple[Node, Node], str])
    """The arcs with a look of their own: `failed`, or a dispute wheel's `spoke` and `rim`."""

    def is_opaque(self, node: Node) -> bool:
        return self.beliefs is not None and node not in self.beliefs


def state_frame(title: str, sentence: str, state: State) -> Frame:
    """`control_phase` reuses its dictionaries, so they are copied."""
    failed = {arc: "failed" for one, other in state.failed for arc in ((one, other), (other, one))}
    return Frame(title, sentence, dict(state.routing), dict(state.paths), state.packets.nodes, marked=failed)


def start_frame(network: Network, state: State) -> Frame:
    clear = [node for node in network.nodes if node in state.paths]
    opaque = [node for node in network.nodes if node not in state.paths]
    if not opaque:
        sentence = "Every node is clear."
    elif not clear:
        sentence = "Only the sink is clear."
    else:
        sentence = f"{_are(clear)} clear; {_are(opaque)} opaque."
    holders = [node for node in network.nodes if node in state.packets.nodes]
    if len(holders) == len(network.nodes):
        sentence += " Each node has a packet."
    elif holders:
        sentence += f" Only packets from {listed(holders)} are followed."
    return state_frame("Start", sentence, state)


def round_frames(
    network: Network, variant: Variant, played: Round, number: int, held: frozenset[Node] = frozenset()
) -> list[Frame]:
    """A frame for any failures, each activation, and the round's end. `held` is 𝕆 as the round before left it."""
    frames: list[Frame] = []
    struck = fail(played.before, played.failures)
    if played.failures:
        cut_off = [node for node in network.nodes if node in played.before.routing and node not in struck.routing]
        losses = "".join(f" {node} loses its arc and is opaque; no other node knows yet." for node in cut_off)
        frames.append(state_frame(f"Before round {number}", _failing(played.failures) + losses, struck))
    paths = struck.paths
    for position, state in enumerate(control_phase(network, struck, played.order, set(), variant)):
        active = nodes_of(played.order[position])
        sentence = " ".join(why(network, variant, paths, state.routing, node, state.failed) for node in active)
        title = f"Round {number}, activation {position + 1} of {len(played.order)}"
        frame = replace(state_frame(title, sentence, state), active=active, colours=colours_of(played.sets))
        frames.append(replace(frame, ringed=held, ring_name="𝕆 before this round") if "held" in played.sets else frame)
        paths = dict(state.paths)
    return [*frames, end_frame(network, variant, played, number)]


def end_frame(network: Network, variant: Variant, played: Round, number: int) -> Frame:
    sentences = [outcome(network, variant, played), _verification(variant, played)]
    if "held" in played.sets:
        sentences.append(f"Now 𝕆 = {set_text(network, played.sets['held'])}.")
    if played.tree is not None:
        sentences.append(f"The spanning tree S is {arcs_text(network, played.tree)}.")
    frame = state_frame(f"End of round {number}", " ".join(filter(None, sentences)), played.after)
    ring_name = "𝕆" if "held" in played.sets else ""
    return replace(
        frame, colours=colours_of(played.sets), ringed=played.sets.get("held", frozenset()), ring_name=ring_name
    )


def colours_of(sets: Mapping[str, frozenset[Node]]) -> dict[Node, str]:
    return {node: colour for colour in COLOURS for node in sets.get(colour, ())}


def outcome(network: Network, variant: Variant, played: Round) -> str:
    """The shape of the routing graph that a round leaves, and what has become of the packets."""
    routing, packets = played.after.routing, played.after.packets
    sentences: list[str] = []
    if loops := [
        path_text((*cycle, cycle[0])) for cycle in cycles({n: routing[n] for n in network.nodes if n in routing})
    ]:
        sentences.append(f"The arcs form {'a cycle' if len(loops) == 1 else 'cycles'}, {listed(loops, 4)}.")
    if stranded := [node for node in network.nodes if node not in routing]:
        sentences.append(f"{listed(stranded)} {'has' if len(stranded) == 1 else 'have'} no arc.")
    sentences = sentences or ["Every node has a path to the sink."]
    if played.failures:
        sentences.insert(0, _failing(played.failures))
    if packets.lost and not played.before.packets.lost:
        sentences.append("A packet has outlived its time to live.")
    if waiting := packets.nodes:
        sentences.append(f"Undelivered packets may be at {listed(node for node in network.nodes if node in waiting)}.")
    elif played.before.packets.places and packets.delivered:
        sentences.append("No packet is left undelivered.")
    elif not played.before.packets.places and not loops:
        sentences += _restless(network, variant, played.after)
    return " ".join(sentences)


def _failing(links: frozenset[Link]) -> str:
    names = listed(f"{one}–{other}" for one, other in sorted(links))
    return f"The links {names} have failed." if len(links) > 1 else f"The link {names} has failed."


def _restless(network: Network, variant: Variant, state: State) -> list[str]:
    """A run that follows no packets is about stability, so it names a node that would still move."""
    for node in network.nodes:
        choice = best_valid_choice(surviving(network, state.failed), state.paths, node, variant)
        if choice is not None and (choice != state.routing.get(node) or node not in state.paths):
            return [f"Activated now, {node} would choose {choice}."]
    return []


def _verification(variant: Variant, played: Round) -> str:
    verified = variant.verify and not played.after.unverified
    return "" if verified else "Routes are not verified, so beliefs stay as they are."


def path_rows(network: Network, frame: Frame) -> list[tuple[str, str, bool]]:
    """For each node: the path it believes in, where its arcs really lead, and whether the two differ."""
    real = real_paths(network, frame.routing)
    rows: list[tuple[str, str, bool]] = []
    for node in network.nodes:
        belief = (real if frame.beliefs is None else frame.beliefs).get(node)
        mistaken = list(belief or ()) != list(real.get(node) or ())
        rows.append((path_text(belief) if belief else "opaque", _walk_text(network, frame.routing, node), mistaken))
    return rows


def _walk_text(network: Network, routing: Routing, node: Node) -> str:
    walk = [node]
    while walk[-1] in routing and walk[-1] not in walk[:-1]:
        walk.append(routing[walk[-1]])
    if len(walk) == 1:
        return "no arc"
    return path_text(walk) + ("" if walk[-1] == network.sink else " (cycle)" if walk[-1] in routing else " (dead end)")


def set_text(network: Network, nodes: frozenset[Node]) -> str:
    return "{" + ", ".join(node for node in (*network.nodes, network.sink) if node in nodes) + "}"


def arcs_text(network: Network, routing: Routing) -> str:
    return ", ".join(f"{node}→{routing[node]}" for node in network.nodes if node in routing) or "the sink alone"


def arc_label(network: Network, node: Node, hop: Node) -> str:
    """Its rank, that of the best path through it, or what its head is to its tail."""
    if isinstance(network, GaoRexfordNetwork):
        return "C=P"[network.relations[node][hop]]
    hops = [route[1] for route in network.paths[node]] if isinstance(network, PathNetwork) else network.rankings[node]
    return str(hops.index(hop) + 1)


def node_texts(network: Network, node: Node) -> list[str]:
    """What stands under a node's name: its ranked paths, or its filtering lists."""
    if isinstance(network, PathNetwork):
        return ["→".join(route) for route in network.paths.get(node, ())]
    return filter_texts(network, node)


def filter_texts(network: Network, node: Node) -> list[str]:
    """The node's filtering lists: "not a, b", or "via c: not a" for a neighbour's own."""
    lists = [("", network.filters.get(node))]
    lists += [(f"via {hop}: ", network.arc_filters.get((node, hop))) for hop in network.rankings.get(node, ())]
    return [f"{via}not {', '.join(sorted(names))}" for via, names in lists if names]


def _are(nodes: Sequence[Node]) -> str:
    return f"{listed(nodes)} {'is' if len(nodes) == 1 else 'are'}"
