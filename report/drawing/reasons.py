"""Why a node chose as it did, in a sentence."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import takewhile

from ...model import GaoRexfordNetwork, Network, Node, PathNetwork, Routing, Variant, best_valid_choice
from ...model.activation import Beliefs, filtered
from ...model.failures import Link, link, surviving
from ...model.path_policies import Route
from ..text.escaping import listed

MOST_HOPS_SHOWN = 26
_ORDINALS = ("first", "second", "third", "fourth", "fifth")


def why(
    network: Network, variant: Variant, paths: Beliefs, routing: Routing, node: Node, failed: frozenset[Link]
) -> str:
    """From the beliefs that the node saw, and the routing graph that it left."""
    choice = best_valid_choice(surviving(network, failed), paths, node, variant)
    taken = None if choice is None else (node, *paths[choice])

    def objection(hop: Node, wanted: Route | None = None) -> str:
        if link(node, hop) in failed:
            return f"its link to {hop} is down"
        if hop not in paths:
            return f"{hop} is opaque"
        if wanted and wanted[1:] != tuple(paths[hop]):
            return f"{hop}'s path is not {path_text(wanted[1:])}"
        return _refusal(network, variant, paths, node, hop, choice)

    if isinstance(network, PathNetwork):
        reasons = [objection(route[1], route) for route in takewhile(lambda route: route != taken, network.paths[node])]
    else:
        reasons = [objection(hop) for hop in takewhile(lambda hop: hop != choice, network.best_first(node))]
    since = f"since {listed(dict.fromkeys(reasons))}"
    if choice is None or taken is None:
        action = f"keeps its arc to {routing[node]}" if node in routing else "has no arc"
        return f"{node} is left opaque and {action}: nothing is valid, {since}."
    if isinstance(network, GaoRexfordNetwork):
        chooses = f"{node} chooses its {network.relations[node][choice].name.lower()} {choice}"
        return f"{chooses}, {since}." if reasons else f"{chooses}, whose path is the best on offer."
    rank = _ORDINALS[len(reasons)] if len(reasons) < len(_ORDINALS) else f"number {len(reasons) + 1}"
    chooses = f"{node} chooses {path_text(taken) if isinstance(network, PathNetwork) else choice}, its {rank} choice"
    return f"{chooses}, {since}." if reasons else f"{chooses}, which is valid."


def _refusal(network: Network, variant: Variant, paths: Beliefs, node: Node, hop: Node, choice: Node | None) -> str:
    path = f"{hop}'s path ({path_text(paths[hop])})"
    if isinstance(network, GaoRexfordNetwork):
        if node in paths[hop]:
            return f"{path} passes through {node} itself"
        if not network.exports(paths[hop], node):
            return f"{path} is exported only to {hop}'s customers"
        alike = choice is not None and network.relation(node, hop) is network.relation(node, choice)
        if choice is not None and alike and paths[hop].length > paths[choice].length:
            return f"{path} is longer"
    if callable(variant.validity):
        return f"the validity rule refuses {path}"
    unwanted = sorted(name for name in filtered(network, node, hop, variant) if name in paths[hop])
    if unwanted == [node] and variant.validity == "chooser":
        return f"{path} passes through {node} itself"
    return f"{path} holds {listed(unwanted)}, which {hop if variant.validity == 'printed' else node} filters"


def path_text(path: Iterable[Node]) -> str:
    nodes = list(path)
    if len(nodes) > MOST_HOPS_SHOWN:
        nodes[MOST_HOPS_SHOWN - 3 : -2] = ["…"]
    return " → ".join(nodes)
