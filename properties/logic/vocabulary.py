"""The model's notions, each with its first-order definition. evaluation.py calls the model's own function instead."""

from __future__ import annotations

from functools import reduce

from .language import (
    Formula,
    Node,
    Nodes,
    RoutingGraph,
    checked,
    exists,
    forall,
    implies,
    nobody,
    nodes_where,
    notion,
    sink,
)
from .syntax import Expr

first_choices = RoutingGraph(Expr("first choices"))
"""The first-class network."""


def only(*nodes: Node) -> Nodes:
    """The set of these nodes."""
    _nodes("only", *nodes)
    if not nodes:
        return nobody
    return notion("only", nodes_where(lambda v: reduce(Formula.__or__, (v == node for node in nodes))), *nodes)


def ranks(node: Node, neighbour: Node) -> Formula:
    """The network has this arc."""
    return Formula(Expr("ranks", _nodes("ranks", node, neighbour)))


def prefers(node: Node, better: Node, worse: Node) -> Formula:
    """The node ranks both, and the first higher."""
    return Formula(Expr("prefers", _nodes("prefers", node, better, worse)))


def neighbours(node: Node) -> Nodes:
    return notion("neighbours", nodes_where(lambda w: ranks(node, w)), node)


def filters(node: Node, neighbour: Node | None = None) -> Nodes:
    """The filtering list D(v) or, given a neighbour, the list that v holds against that neighbour's path."""
    # No node has a list for an arc to itself, so that pair gives D(v) alone.
    pair = _nodes("filters", node, node if neighbour is None else neighbour)
    listed = nodes_where(lambda x: Formula(Expr("avoids", (*pair, x.expr))))
    return notion("filters", listed, node, *([] if neighbour is None else [neighbour]))


def is_best(node: Node, choice: Node, among: Nodes) -> Formula:
    """The choice is the node's favourite of its neighbours in the set."""
    _nodes("is_best", node, choice)
    checked(among, Nodes, "is_best")
    unbeaten = forall(lambda y: implies(prefers(node, y, choice), ~among(y)))
    return notion("best", ranks(node, choice) & among(choice) & unbeaten, node, choice, among)


def valid_choices(routing: RoutingGraph, node: Node) -> Nodes:
    """The neighbours that are clear, with a path that the node accepts, once this graph's routes are verified."""
    checked(routing, RoutingGraph, "valid_choices")

    def valid(w: Node) -> Formula:
        return ranks(node, w) & routing.clear(w) & ~exists(lambda x: routing.leads(w, x), among=filters(node, w))

    return notion("valid", nodes_where(valid), routing, node)


def spans(routing: RoutingGraph) -> Formula:
    checked(routing, RoutingGraph, "spans")
    return notion("spans", forall(lambda v: routing.leads(v, sink)), routing)


def is_tree(routing: RoutingGraph) -> Formula:
    """Every arc belongs to the sink component."""
    checked(routing, RoutingGraph, "is_tree")
    return notion("tree", forall(lambda v: implies(routing.has_arc(v), routing.leads(v, sink))), routing)


def stable(tree: RoutingGraph) -> Formula:
    """Every node with a parent prefers it to every other non-descendant."""
    checked(tree, RoutingGraph, "stable")
    return notion("stable", forall(lambda v: implies(tree.has_arc(v), is_best(v, tree(v), ~tree.subtree(v)))), tree)


def strongly_stable(tree: RoutingGraph, on: Nodes) -> Formula:
    """Every node of the set with a parent prefers it to every other node outside its subtree within the set."""
    checked(tree, RoutingGraph, "strongly_stable")
    checked(on, Nodes, "strongly_stable")
    content = forall(lambda v: implies(on(v) & tree.has_arc(v), is_best(v, tree(v), ~tree.subtree(v, on))))
    return notion("strongly stable", content, tree, on)


def skeleton(spanning: RoutingGraph, tree: RoutingGraph, on: Nodes) -> Formula:
    """Each maximal subtree of `spanning` within the set lies in `tree` with all its arcs, or wholly outside it."""
    checked(spanning, RoutingGraph, "skeleton")
    checked(tree, RoutingGraph, "skeleton")
    checked(on, Nodes, "skeleton")

    def whole(v: Node) -> Formula:
        piece = spanning.subtree(v, on)
        inside = forall(lambda u: implies(spanning.has_arc(u), tree(u) == spanning(u)), among=piece)
        return implies(on(v) & (~spanning.has_arc(v) | ~on(spanning(v))), inside | (piece <= ~tree.clear))

    return notion("skeleton", forall(whole), spanning, tree, on)


def equilibrium(routing: RoutingGraph) -> Formula:
    """With every path verified, each node's arc is its best valid choice, or it has neither."""
    checked(routing, RoutingGraph, "equilibrium")

    def content(v: Node) -> Formula:
        valid = valid_choices(routing, v)
        return is_best(v, routing(v), valid) | (~routing.has_arc(v) & (valid <= nobody))

    return notion("equilibrium", forall(content), routing)


def _nodes(user: str, *nodes: Node) -> tuple[Expr, ...]:
    return tuple(checked(node, Node, user) for node in nodes)
