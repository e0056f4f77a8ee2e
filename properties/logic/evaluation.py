# pyright: reportUnknownLambdaType=false, reportUnknownArgumentType=false, reportUnknownMemberType=false
# pyright: reportUnknownVariableType=false
"""The value of a formula on the plain model. Where the model has a function for a notion, that is what is called."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from ... import model
from ...model import Network, Node, Routing, Variant
from ...model.rounds import Step, nodes_of
from .syntax import Expr, Key

Values: TypeAlias = Mapping[Key, Any]
"""Of the free variables: nodes, sets, routing graphs, or a round's order."""


def value(expr: Expr, values: Values, network: Network, variant: Variant) -> Any:
    op, args = expr.op, expr.args
    if op == "var":
        return values[expr.key]
    if op in _OF_VALUES:
        return _OF_VALUES[op](network, variant, *(value(arg, values, network, variant) for arg in args))
    if expr.meaning is not None:
        return value(expr.meaning, values, network, variant)
    if op in ("and", "or"):
        return (all if op == "and" else any)(value(arg, values, network, variant) for arg in args)
    if op == "implies":
        return not value(args[0], values, network, variant) or value(args[1], values, network, variant)
    if op == "number":
        return expr.key
    meeting = ((each[args[0].key], value(args[1], each, network, variant)) for each in _each(args[0], values, network))
    if op == "where":
        return frozenset(node for node, met in meeting if met)
    return {"forall": all, "exists": any}[op](met for _, met in meeting)


def culprit(formula: Expr, values: Values, network: Network, variant: Variant) -> tuple[Expr, Values]:
    """The smallest part of a false formula that makes it so, with the nodes of which that part is false."""
    if formula.op in ("subset", "equal") and formula.meaning and formula.meaning.op == "forall":
        formula = formula.meaning
    if formula.op == "forall":
        suspects = ((formula.args[1], each) for each in _each(formula.args[0], values, network))
    elif formula.op in ("and", "implies"):
        suspects = ((part, values) for part in formula.args[formula.op == "implies" :])
    else:
        return formula, values
    return next(culprit(*suspect, network, variant) for suspect in suspects if not value(*suspect, network, variant))


def _each(bound: Expr, values: Values, network: Network) -> Iterator[Values]:
    return ({**values, bound.key: node} for node in (*network.nodes, network.sink))


def _ranks(network: Network, variant: Variant, node: Node, neighbour: Node) -> bool:
    return node != network.sink and network.has_arc(node, neighbour)


def _prefers(network: Network, variant: Variant, node: Node, better: Node, worse: Node) -> bool:
    both = better != worse and _ranks(network, variant, node, worse)
    return both and network.best(node, (better, worse).__contains__) == better


def _valid_choices(network: Network, variant: Variant, routing: Routing, node: Node) -> frozenset[Node]:
    paths = model.real_paths(network, routing)
    offers = (hop for hop in paths if _ranks(network, variant, node, hop))
    return frozenset(hop for hop in offers if model.is_valid(network, paths, node, hop, variant))


def _earlier(network: Network, variant: Variant, order: Sequence[Step], one: Node, other: Node) -> bool:
    """Where a node may be activated again, its first turn counts."""
    turn = {node: position for position, step in reversed(list(enumerate(order))) for node in nodes_of(step)}
    return one in turn and other in turn and turn[one] < turn[other]


_OF_VALUES: Mapping[str, Callable[..., object]] = {
    "not": lambda network, _, truth: not truth,
    "iff": lambda network, _, one, other: one == other,
    "same": lambda network, _, one, other: one == other,
    "equal": lambda network, _, one, other: one == other,
    "member": lambda network, _, node, nodes: node in nodes,
    "union": lambda network, _, one, other: one | other,
    "intersection": lambda network, _, one, other: one & other,
    "difference": lambda network, _, one, other: one - other,
    "size": lambda network, _, nodes: len(nodes),
    "plus": lambda network, _, one, other: one + other,
    "times": lambda network, _, one, other: one * other,
    "at most": lambda network, _, one, other: one <= other,
    "sink": lambda network, _: network.sink,
    "everyone": lambda network, _: network.everyone,
    "ranks": _ranks,
    "prefers": _prefers,
    "best": lambda network, _, v, choice, among: v != network.sink and network.best(v, among.__contains__) == choice,
    "avoids": lambda network, _, node, neighbour, other: other in network.avoids(node, neighbour),
    "first choices": lambda network, _: model.first_class_network(network),
    "hop": lambda network, _, routing, node: routing.get(node, node),
    "leads": lambda network, _, routing, node, to: node in model.subtree(routing, to, network.everyone),
    "descendants": lambda network, _, routing, root: model.subtree(routing, root, network.everyone),
    "subtree": lambda network, _, routing, root, within: model.subtree(routing, root, within),
    "on cycle": lambda network, _, routing, node: any(node in cycle for cycle in model.cycles(routing)),
    "clear": lambda network, _, routing: model.sink_component(network, routing),
    "spans": lambda network, _, routing: model.spans(network, routing),
    "tree": lambda network, _, routing: model.trees.is_tree(network, routing),
    "stable": lambda network, _, tree: model.is_stable(network, tree),
    "strongly stable": lambda network, _, tree, on: model.is_strongly_stable(network, tree, on),
    "skeleton": lambda network, _, spanning, tree, on: model.is_skeleton(network, spanning, tree, on),
    "equilibrium": lambda network, variant, routing: model.is_equilibrium(network, routing, variant),
    "valid": _valid_choices,
    "earlier": _earlier,
}
