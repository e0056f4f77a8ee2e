"""Chosen-Last, our scheduler for Not-me filters: a round that strands anyone strands four nodes for the first time."""

from __future__ import annotations

from .activation import activate
from .choices import Chooser, first, shuffled
from .network import Network, Node
from .rounds import Round, State, play_round
from .stabilise import bfs, close_round, open_round
from .variant import PAPER, Variant
from .workings import note


def chosen_last(network: Network, state: State, variant: Variant = PAPER, choose: Chooser = first) -> Round:
    """After FindStable, a team is a node outside 𝕆, its leader, with the held nodes that lead to it through 𝕆.

    Teams go one at a time, leader first, in any order. But a team that an earlier leader has chosen waits to the end.
    """
    held, spanning = open_round(network, state, choose)
    teams = {node: [node] for node in (network.sink, *network.nodes) if node not in held}
    leader = {node: node for node in teams}
    for node in bfs(network, held, spanning, choose):
        leader[node] = leader[spanning[node]]
        teams[leader[node]].append(node)

    routing, paths = dict(state.routing), dict(state.paths)
    early: list[Node] = []
    waiting: list[Node] = []
    chosen: set[Node] = set()

    def send(team: list[Node]) -> None:
        early.extend(team)
        for member in team:
            activate(network, routing, paths, [member], variant)

    send(teams.pop(network.sink)[1:])
    for node in shuffled(teams, choose):
        if node in chosen:
            waiting += teams[node]
        else:
            send(teams[node])
            chosen.add(leader[routing.get(node, node)])
    note("Chosen-Last", (leader, waiting))
    return close_round(network, play_round(network, state, early + waiting, variant), held, spanning, joining=[])
