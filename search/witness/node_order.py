"""The order of a witness's nodes. It decides which free choice comes first, and JSON's keys do not keep it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import chain, islice, pairwise
from typing import Any, cast

from ...model import Network, Node
from ...model.formats.document import network_from_document
from ...model.network import node_names

_MOST_GUESSES = 120


def nodes_document(network: Network) -> dict[str, list[Node]]:
    """The key `nodes`, unless the order goes without saying."""
    return {} if network.nodes == _usual(network) else {"nodes": list(network.nodes)}


def node_orders(document: Mapping[str, Any], network: Network) -> Iterator[Network]:
    """The network in the order that the witness gives, or else in each that it may have been written in.

    All are the same network, so a witness that replays in any of them is one.
    """
    if "nodes" in document:
        return iter([network])
    # Format 1 needs no `nodes`, but the lists in the evidence are in the nodes' order.
    pairs = set(_neighbouring(document.get("evidence")))
    guesses = islice(_consistent(_usual(network), pairs), _MOST_GUESSES) if pairs or network.n <= 6 else ()
    likely = dict.fromkeys([_usual(network), network.nodes])
    orders = chain(likely, (guess for guess in guesses if guess not in likely))
    return (network_from_document({**document, "nodes": order})[0] for order in orders)


def _usual(network: Network) -> tuple[Node, ...]:
    names = node_names(network.n)
    return names if network.everyone.issuperset(names) and network.sink not in names else tuple(sorted(network.nodes))


def _neighbouring(value: object) -> Iterator[tuple[str, str]]:
    """The pairs that stand side by side in a list of clear or undelivered nodes."""
    if isinstance(value, dict):
        for key, item in cast("dict[str, Any]", value).items():
            if key in ("clear", "undelivered") and isinstance(item, list):
                yield from pairwise(map(str, cast("list[object]", item)))
            elif key in ("rounds", "states") and isinstance(item, list):
                yield from chain.from_iterable(map(_neighbouring, cast("list[object]", item)))


def _consistent(nodes: tuple[Node, ...], pairs: set[tuple[str, str]]) -> Iterator[tuple[Node, ...]]:
    import networkx

    graph: networkx.DiGraph[Node] = networkx.DiGraph()
    graph.add_nodes_from(nodes)
    graph.add_edges_from(sorted(pair for pair in pairs if pair[0] in graph and pair[1] in graph))
    if networkx.is_directed_acyclic_graph(graph):
        yield from map(tuple, networkx.all_topological_sorts(graph))
