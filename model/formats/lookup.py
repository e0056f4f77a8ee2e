"""The node that a typed name stands for: an id before a label."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping

from ..errors import InputError
from ..network import Node
from .cells import whole_number
from .text import Warn
from .values import shown, some_of


def find_node(name: str, nodes: Collection[Node], labels: Mapping[Node, str], place: str) -> Node:
    """The node with this id or, failing that, the only one with this label."""
    if name in nodes:
        return name
    labelled = [node for node, label in labels.items() if label == name]
    if not labelled and (number := whole_number(name)) != name and (number in nodes or number in labels.values()):
        return find_node(number, nodes, labels, place)
    if len(labelled) > 1:
        raise InputError(f"{place}: {len(labelled)} nodes have the label {name!r}; use an id: {some_of(labelled)}")
    if not labelled:
        alike = sorted(node for node in nodes if name.casefold() in labels.get(node, node).casefold())
        hint = (
            f"did you mean {some_of(alike, 5, labels)}?" if alike else f"there are {some_of(sorted(nodes), 5, labels)}"
        )
        raise InputError(f"{place}: unknown node {shown(name)}; {hint}")
    return labelled[0]


def warn_of_clash(
    names: Iterable[str], nodes: Collection[Node], labels: Mapping[Node, str], place: str, warn: Warn
) -> None:
    """Say so if one of the names is one node's id and another's label."""
    taken = set(labels.values())
    for name in names:
        if name in nodes and name in taken:
            return warn(f"{place} {name} was taken as {as_id([node for node in labels if labels[node] == name])}")


def as_id(labelled: Collection[Node]) -> str:
    return f"an id; it is also the label of node {some_of(labelled)}"
