"""A candidate for the Appendix's open problem: fair rounds that reach an equilibrium with no route verification."""

from dataclasses import replace

from routeproof.model import Variant, activate, any_order, best_valid_choice, cycles, play_round
from routeproof.properties import STABLE_SPANNING_TREE, Claim, Must
from routeproof.properties.spaces import sink_components


def shortest_first(network, state, variant, choose):
    """A node waits for its best valid choice, and a cycle of waiting nodes is broken where the new path is shortest."""
    routing, paths, order = dict(state.routing), dict(state.paths), []
    while waiting := [node for node in network.nodes if node not in order]:
        wants = {node: best_valid_choice(network, paths, node) for node in waiting}
        ready = [node for node in waiting if wants[node] not in waiting]
        free = ready or [node for cycle in cycles(wants) for node in cycle]
        lengths = {node: 0 if wants[node] is None else paths[wants[node]].length for node in free}
        tied = [node for node in free if lengths[node] == min(lengths.values())]
        order.append(tied[choose(tied)])
        activate(network, routing, paths, order[-1:])
    return play_round(network, state, order, variant)


def after_two_blind_rounds(network, state, variant, choose):
    """Two rounds in any order leave stale paths behind. The memory counts them."""
    blind = state.memory or 0
    played = (any_order if blind < 2 else shortest_first)(network, state, variant, choose)
    return replace(played, after=replace(played.after, memory=min(blind + 1, 2)))


def reaches_an_equilibrium(name, scheduler):
    return Claim(
        id=name,
        cases=sink_components,
        conclusion=Must(STABLE_SPANNING_TREE, scheduler, within=lambda n: 2 * n),
        variant=Variant(filters="not-me", verify=0),
        symmetric=True,
    )


converges = reaches_an_equilibrium("shortest-first-converges", shortest_first)
recovers = reaches_an_equilibrium("shortest-first-recovers", after_two_blind_rounds)
