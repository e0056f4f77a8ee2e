"""One round of the protocol, for any order of activation."""

from __future__ import annotations

from dataclasses import dataclass

from ...solvers.cnf import FALSE, TRUE, Lit
from .forests import Forest, SinkTree
from .network import AnyNetwork
from .relations import SINK, Nodes, Relation, are_equal, constant, intersection, look_up


@dataclass(frozen=True)
class Paths:
    """What the nodes believe. `holds[v][x]` says that x is on v's path, and means nothing unless v is clear."""

    clear: Nodes
    holds: Relation

    @classmethod
    def verified(cls, routing: Forest | SinkTree) -> Paths:
        if isinstance(routing, SinkTree):
            return cls(routing.members, routing.whole.below)
        return cls(routing.sink_component, routing.below)


def best_valid_choice(network: AnyNetwork, paths: Paths, node: int) -> Nodes:
    cnf = network.cnf
    valid = [
        cnf.both(paths.clear[w], -cnf.any_of(intersection(cnf, paths.holds[w], network.filtered(node, w))))
        for w in network.everyone
    ]
    return network.best(node, valid)


def control_phase(network: AnyNetwork, old: Paths, before: Relation) -> Forest:
    """The routing graph once every node has been activated, in the order `before`."""
    return activations(network, old, before)[0]


def activations(network: AnyNetwork, old: Paths, before: Relation) -> tuple[Forest, Paths]:
    """That routing graph, and what the nodes then believe. Nodes that tie in the order activate at once.

    A node sees the new path of each node before it and the old path of the others, so no step is unrolled.
    """
    cnf, everyone = network.cnf, network.everyone
    watched = [x for x in everyone if network.watched[x] != FALSE]
    new = Paths(
        [TRUE, *(cnf.fresh() for _ in network.nodes)],
        [
            [cnf.fresh() if x in watched and v not in (x, SINK) else constant(x == v) for x in everyone]
            for v in everyone
        ],
    )
    hop: list[Nodes] = [[FALSE] * network.n]
    for v in network.nodes:
        seen = Paths(
            [cnf.if_else(before[w][v], new.clear[w], old.clear[w]) for w in everyone],
            [
                [
                    cnf.if_else(before[w][v], new.holds[w][x], old.holds[w][x]) if x in watched else FALSE
                    for x in everyone
                ]
                for w in everyone
            ],
        )
        hop.append(best_valid_choice(network, seen, v))
        look_up(cnf, hop[v], [TRUE] * network.n, new.clear[v])
        for x in watched:
            if x != v:
                look_up(cnf, hop[v], [path[x] for path in seen.holds], new.holds[v][x])
    return Forest(network, hop), new


def one_packet_each(network: AnyNetwork) -> Nodes:
    return [constant(v != SINK) for v in network.everyone]


def forward(routing: Forest, packets: Nodes) -> Nodes:
    """Where undelivered packets may be: anywhere on the cycle that they reach, or at a node with no arc."""
    return intersection(routing.cnf, routing.components_of(packets), routing.at_the_end)


def nobody_moves(network: AnyNetwork, hop: Relation, paths: Paths) -> Lit:
    """Each node's best valid choice is its next hop, or it has neither. For a tree, this is an equilibrium."""
    cnf = network.cnf
    return cnf.all_of(are_equal(cnf, best_valid_choice(network, paths, v), hop[v]) for v in network.nodes)


def believes_the_truth(routing: Forest, believed: Paths) -> Lit:
    """No belief is wrong in a way that a filter could notice."""
    cnf, network, real = routing.cnf, routing.network, Paths.verified(routing)
    if believed == real:
        return TRUE
    noticed = (
        cnf.both(real.clear[v], network.watched[x], -cnf.iff(believed.holds[v][x], real.holds[v][x]))
        for v in network.nodes
        for x in network.nodes
    )
    return cnf.both(are_equal(cnf, believed.clear, real.clear), -cnf.any_of(noticed))
