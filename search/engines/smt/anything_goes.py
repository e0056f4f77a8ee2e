"""The questions behind the claims about Coordinate in properties/anything_goes.py."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from itertools import permutations

from ...solvers.cnf import FALSE, Lit
from .coordinate import Colouring, colour, coordination_order, first_class_network
from .forests import Forest, SinkTree, some_spanning_tree
from .network import AnyNetwork
from .question import Question
from .relations import Nodes, are_equal, difference, is_subset, look_up, some_nodes
from .rounds import Paths, control_phase, forward, one_packet_each


def forms_components(n: int) -> Question:
    question, colouring = _any_start(n)
    cnf = question.network.cnf
    routing, ordered = _play(colouring)
    return replace(question, witness=-cnf.both(ordered, are_equal(cnf, routing.sink_component, colouring.red)))


def coordination(n: int) -> Question:
    question, colouring = _any_start(n)
    network, first_class, red = question.network, colouring.first_class, colouring.red
    cnf = network.cnf
    mixed = (cnf.both(first_class.below[u][v], -cnf.iff(red[u], red[v])) for u, v in permutations(range(n), 2))
    disloyal = (-cnf.iff(red[v], look_up(cnf, first_class.hop[v], red)) for v in network.nodes)
    stray = -is_subset(cnf, colouring.first_blues, colouring.blue)
    return replace(question, witness=cnf.either(*mixed, stray, *disloyal))


def cycling_packets(n: int) -> Question:
    question, colouring = _any_start(n)
    cnf = question.network.cnf
    routing, ordered = _play(colouring)
    contained = is_subset(cnf, forward(routing, one_packet_each(question.network)), colouring.clear)
    return replace(question, premise=colouring.clear_set_is_seeded, witness=-cnf.both(ordered, contained))


def maximises_red(n: int) -> Question:
    """B₀ is blue, so the reds are fewer than the nodes outside B₀ exactly if some other node is blue too."""
    question, colouring = _any_start(n)
    return replace(question, witness=-is_subset(question.network.cnf, colouring.blue, colouring.first_blues))


def monotone(n: int, *, repaired: bool) -> Question:
    question, colouring = _any_start(n)
    cnf, other_start = question.network.cnf, SinkTree(some_spanning_tree(question.network))
    other = colour(colouring.first_class, other_start.members)
    return replace(
        question,
        premise=is_subset(cnf, colouring.clear_outside_sink_class if repaired else colouring.first_blues, other.blue),
        witness=-is_subset(cnf, other.red, colouring.red),
        trees={"other start": other_start.hop},
    )


def delivery_by_lemmas(n: int, *, rounds: Callable[[int], int]) -> Question:
    """The colourings alone. All that is known of each round is `forms-components` and `cycling-packets`."""
    question, colouring = _any_start(n)
    cnf, packets = question.network.cnf, one_packet_each(question.network)
    for played in range(1, rounds(n) + 1):
        packets = _packets_by_lemmas(colouring, packets)
        if played < rounds(n):
            colouring = colour(colouring.first_class, colouring.red)
    return replace(question, witness=cnf.any_of(packets))


def _packets_by_lemmas(colouring: Colouring, packets: Nodes) -> Nodes:
    """The reds are the sink component, so packets at reds arrive and the others stay among the blues."""
    cnf = colouring.first_class.cnf
    after = some_nodes(cnf, len(packets))
    cnf.add(is_subset(cnf, after, colouring.blue))
    cnf.require([cnf.any_of(after)], *difference(cnf, packets, colouring.red))
    cnf.require([colouring.clear_set_is_seeded], is_subset(cnf, after, colouring.clear))
    return after


def _any_start(n: int) -> tuple[Question, Colouring]:
    network = AnyNetwork(n, "empty")
    start = SinkTree(some_spanning_tree(network))
    return Question(network=network, start=start.hop), colour(first_class_network(network), start.members)


def _play(colouring: Colouring) -> tuple[Forest, Lit]:
    """Coordinate's round, and whether its order exists. With empty filters nobody reads what a path holds."""
    network = colouring.first_class.network
    before, ordered = coordination_order(colouring)
    unread = [[FALSE] * network.n] * network.n
    return control_phase(network, Paths(colouring.clear, unread), before), ordered
