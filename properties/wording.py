"""How clauses name nodes."""

from collections.abc import Iterable

from ..model import Node


def braces(nodes: Iterable[Node]) -> str:
    return "{" + ", ".join(sorted(nodes)) + "}"
