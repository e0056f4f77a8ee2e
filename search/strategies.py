# pyright: reportUnknownMemberType=false
"""Hypothesis strategies for the model. Each can draw every value of its kind, and shrinks towards fewer arcs."""

from __future__ import annotations

from collections.abc import Callable, Sequence, Set
from dataclasses import fields, replace
from functools import cache
from typing import get_args

from hypothesis import strategies as st

from ..model import InputError, Network, Node, Routing, Variant, any_order, start_state
from ..model.network import Filters, node_names
from ..model.rounds import Order
from ..model.variant import PAPER, Forwarding, NoChoice, PacketRule, Starts, Validity
from ..properties import Case

__all__ = ["cases", "networks", "orders", "starts", "trees", "variants"]

SINK = "r"


def networks(filters: str = "empty", *, min_n: int = 2, max_n: int = 8) -> st.SearchStrategy[Network]:
    """Networks on a, b, c, … and the sink r, with lists of the class `filters`. n counts the sink."""
    if not 2 <= min_n <= max_n:
        raise InputError(f"a network has 2 or more nodes, so none has from {min_n} to {max_n}")
    variant = Variant(filters=filters)
    return st.integers(min_n, max_n).flatmap(lambda n: networks_on(node_names(n), variant))


@st.composite
def starts(draw: st.DrawFn, network: Network, variant: Variant = PAPER) -> Routing:
    """The routing graphs that the variant allows as a start, loops and dead ends included."""
    if variant.starts == "empty":
        return {}
    # Arcs drawn one by one seldom reach the sink of a large network, so the sink component comes first.
    start = dict(draw(trees(network, spanning=variant.starts == "spanning")))
    for node in network.nodes:
        if node not in start and (hop := draw(st.sampled_from((None, *network.rankings[node])))) is not None:
            start[node] = hop
    return start


@st.composite
def trees(draw: st.DrawFn, network: Network, *, spanning: bool = False, within: Set[Node] | None = None) -> Routing:
    """Trees rooted at the sink, on the nodes `within` if given. A spanning one takes in all of them that it can."""
    allowed = [node for node in network.nodes if within is None or node in within]
    tree: dict[Node, Node] = {}
    for _ in range(len(allowed) if spanning else draw(st.integers(0, len(allowed)))):
        outside = (node for node in allowed if node not in tree)
        arcs = [(node, hop) for node in outside for hop in network.rankings[node] if hop in tree or hop == network.sink]
        if arcs:
            node, hop = draw(st.sampled_from(arcs))
            tree[node] = hop
    return tree


@st.composite
def orders(draw: st.DrawFn, network: Network, variant: Variant = PAPER) -> Order:
    """The orders of one round under the variant's activation rule."""
    played = any_order(network, start_state(network), variant, lambda options: draw(_position(len(options))))
    return played.order


def variants(**fixed: object) -> st.SearchStrategy[Variant]:
    """Variants in any combination, shrinking towards the paper's model. A field named here keeps the value given.

    Weak fairness, policies, assumptions and failures come only when named, so that no test's range shifts.
    """
    options: dict[str, Sequence[object]] = {
        "filters": ("empty", "not-me", "size:1", "size:2", "per-neighbour:1", "per-neighbour:2"),
        "verify": (1, 2, 3, 0),
        "activation": ("fair", "fixed", "simultaneous", "unfair"),
        "packets": get_args(PacketRule),
        "hops": (None, None, 1, 2, 3),
        "ttl": (None, None, 1, 3, 8),
        "forwarding": get_args(Forwarding),
        "no_choice": get_args(NoChoice),
        "validity": get_args(Validity),
        "starts": get_args(Starts),
    }
    if unknown := fixed.keys() - {field.name for field in fields(Variant)}:
        raise InputError(f"a variant has no field {min(unknown)!r}")
    base = replace(PAPER, **fixed)
    drawn = st.fixed_dictionaries(
        {name: st.sampled_from(values) for name, values in options.items() if name not in fixed}
    )

    def combine(changes: dict[str, object]) -> Variant | None:
        try:
            return replace(base, **changes)
        except InputError:  # the two fields exclude each other
            return None

    return drawn.map(combine).filter(lambda variant: variant is not None)  # pyright: ignore[reportReturnType]


@st.composite
def cases(
    draw: st.DrawFn, variant: Variant | st.SearchStrategy[Variant] = PAPER, *, min_n: int = 2, max_n: int = 8
) -> Case:
    """A network and a start, under one variant or under a drawn one."""
    chosen = variant if isinstance(variant, Variant) else draw(variant)
    if chosen.policies != "next-hop" or chosen.assume:
        raise InputError(
            "the strategies draw any next-hop network, so take no policies or assume; use the guided engine"
        )
    network = draw(networks(chosen.filters, min_n=min_n, max_n=max_n))
    return Case(network, draw(starts(network, chosen)), chosen)


@st.composite
def networks_on(draw: st.DrawFn, nodes: Sequence[Node], variant: Variant) -> Network:
    """Uniformly random networks deliver at once. Many of these have short cycles, and rank the sink last."""
    reach = draw(st.sampled_from((len(nodes), 1, 2, 3)))
    sink_last, paired = draw(st.booleans()), draw(st.booleans())
    rankings: dict[Node, list[Node]] = {}
    for position, node in enumerate(nodes):
        near = [other for other in nodes[max(0, position - reach) : position + reach + 1] if other != node]
        partner = nodes[position ^ 1 : (position ^ 1) + 1] if paired else ()
        ranking = [*partner, *_some_of(draw, [hop for hop in (SINK, *near) if hop not in partner], len(nodes))]
        rankings[node] = sorted(ranking, key=lambda hop: sink_last and hop == SINK)
    while stranded := _stranded(rankings):
        connected = [SINK, *(node for node in nodes if node not in stranded)]
        rankings[draw(st.sampled_from(stranded))].append(draw(st.sampled_from(connected)))
    return Network(SINK, rankings, _lists(rankings, variant, lambda: _some_of(draw, nodes, variant.list_size)))


def _lists(rankings: dict[Node, list[Node]], variant: Variant, one_list: Callable[[], list[Node]]) -> Filters:
    if variant.filters in ("empty", "not-me"):
        return variant.filters
    if variant.per_neighbour:
        return {node: {hop: one_list() for hop in ranking} for node, ranking in rankings.items()}
    return {node: one_list() for node in rankings}


def _stranded(rankings: dict[Node, list[Node]]) -> list[Node]:
    connected = {SINK}
    while joining := [node for node in rankings if node not in connected and connected.intersection(rankings[node])]:
        connected.update(joining)
    return [node for node in rankings if node not in connected]


def _some_of(draw: st.DrawFn, options: Sequence[Node], most: int) -> list[Node]:
    """Up to `most` different options, in any order. Long lists are rare, but possible."""
    pool = list(options)
    chosen: list[Node] = []
    while pool and len(chosen) < most and draw(_position(4)):
        chosen.append(pool.pop(draw(_position(len(pool)))))
    return chosen


@cache
def _position(count: int) -> st.SearchStrategy[int]:
    return st.integers(0, count - 1)
