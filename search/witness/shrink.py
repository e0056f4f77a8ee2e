"""The end of a shrink. Hypothesis simplifies its draws, but taking out a node would renumber all the later ones."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from ...model import GaoRexfordNetwork, InputError, Network, Node, PathNetwork, Routing, spans
from ...model.network import node_names
from ...model.trees import is_tree, sink_tree
from ...properties import Case
from .shrink_policies import fewer_links, fewer_paths

Rankings = Mapping[Node, Iterable[Node]]


def pruned(case: Case, as_witness: Callable[[Case], Case | None], min_n: int) -> Case:
    """Take out nodes, arcs, list entries, paths and start arcs for as long as a witness is left."""
    while True:
        fewer_nodes = _without_a_node(case) if case.network.n > min_n else ()
        smaller = chain(fewer_nodes, _without_an_arc(case), _without_an_entry(case), _without_a_start_arc(case))
        found = next(filter(None, map(as_witness, smaller)), None)
        if found is None:
            return case
        case = found


def renamed(case: Case) -> Case:
    """The same case on a, b, c, …, with no gaps."""
    network = case.network
    names = {network.sink: network.sink, **dict(zip(network.nodes, node_names(network.n), strict=True))}
    return next(_rebuilt(case, network.rankings, names))


def _without_a_node(case: Case) -> Iterator[Case]:
    """Arcs into the node are dropped, or go on to one of its neighbours."""
    network = case.network
    for node in reversed(network.nodes):
        rankings = {other: ranking for other, ranking in network.rankings.items() if other != node}
        kept = {other: other for other in network.everyone - {node}}
        yield from _rebuilt(case, rankings, kept)
        for heir in network.rankings[node]:
            yield from _rebuilt(case, rankings, {**kept, node: heir})


def _without_an_arc(case: Case) -> Iterator[Case]:
    for node, ranking in case.network.rankings.items():
        for hop in reversed(ranking):
            yield from _rebuilt(case, {**case.network.rankings, node: [other for other in ranking if other != hop]})


def _without_an_entry(case: Case) -> Iterator[Case]:
    network = case.network
    if isinstance(network, PathNetwork):
        for route in chain.from_iterable(network.paths.values()):
            yield from _rebuilt(case, network.rankings, leaving_out=route)
    if case.variant.filters == "not-me":
        return
    for owner, names in (*network.filters.items(), *network.arc_filters.items()):
        for name in sorted(names):
            yield from _rebuilt(case, network.rankings, leaving_out=(owner, name))


def _without_a_start_arc(case: Case) -> Iterator[Case]:
    for node in case.start:
        start = _fitted(case, case.network, case.start, {tail: hop for tail, hop in case.start.items() if tail != node})
        if case.variant.admits(case.network, start):
            yield replace(case, start=start)


def _rebuilt(
    case: Case, rankings: Rankings, names: Mapping[Node, Node] | None = None, leaving_out: object = None
) -> Iterator[Case]:
    """The case on these rankings with its nodes renamed, unless that takes it out of its space.

    A node with no new name is gone, and so is the list entry or path `leaving_out`.
    """
    new = names or {node: node for node in case.network.everyone}
    with suppress(InputError):  # a node has lost its last path to the sink
        network = _network(case, rankings, new, leaving_out)

        def carried(routing: Routing) -> Routing:
            arcs = ((new[node], new.get(hop)) for node, hop in routing.items() if node in rankings)
            return _fitted(
                case, network, routing, {node: hop for node, hop in arcs if hop and hop in network.rankings[node]}
            )

        start, trees = carried(case.start), {name: carried(tree) for name, tree in case.trees.items()}
        still_span = all(spans(network, trees[name]) for name in trees if spans(case.network, case.trees[name]))
        if still_span and case.variant.admits(network, start):
            alive = {case.network.sink, *rankings}
            sets = {name: frozenset(new[node] for node in nodes & alive) for name, nodes in case.sets.items()}
            yield replace(case, network=network, start=start, trees=trees, sets=sets)


def _network(case: Case, rankings: Rankings, new: Mapping[Node, Node], leaving_out: object) -> Network:
    old = case.network
    if isinstance(old, PathNetwork):
        return fewer_paths(old, rankings, new, leaving_out)
    if isinstance(old, GaoRexfordNetwork):
        return fewer_links(old, rankings, new)
    ranked = {
        new[node]: list(dict.fromkeys(new[hop] for hop in ranking if new.get(hop, new[node]) != new[node]))
        for node, ranking in rankings.items()
    }

    def entries(owner: object, listed: Iterable[Node]) -> list[Node]:
        return [new[name] for name in listed if name in new and (owner, name) != leaving_out]

    by_node = {new[node]: entries(node, listed) for node, listed in old.filters.items() if node in rankings}
    by_arc: dict[Node, dict[Node, list[Node]]] = {}
    for (node, hop), listed in old.arc_filters.items():
        if node in rankings and new.get(hop) in ranked[new[node]]:
            by_arc.setdefault(new[node], {})[new[hop]] = entries((node, hop), listed)
    return Network(old.sink, ranked, {**by_node, **by_arc})


def _fitted(case: Case, network: Network, before: Routing, after: Routing) -> Routing:
    """What was a tree stays one."""
    return sink_tree(network, after) if is_tree(case.network, before) else after
