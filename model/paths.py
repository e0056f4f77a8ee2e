"""Routing paths that share their tails, so that extending one costs the same however long it is."""

from __future__ import annotations

from collections.abc import Iterator, Set
from typing import TypeAlias

Node: TypeAlias = str

SHORT = 32
"""This many nodes at the sink's end of a path are simply listed."""


class Path:
    """A node followed by the path it chose. `Path(sink)` is the sink's own; a stale path may repeat nodes.

    `node in path` takes logarithmic time on a long path: those that grew from one short path share a record of how
    far from the sink each node has stood, and skew-binary skip links (Myers' random-access stack) reach any such place.
    """

    __slots__ = ("_end", "_places", "_skip", "length", "node", "rest")

    def __init__(self, node: Node, rest: Path | None = None) -> None:
        self.node = node
        self.rest = rest
        self.length: int = rest.length + 1 if rest else 1
        if rest is None or self.length <= SHORT:
            self._end: tuple[Node, ...] = (node, *rest._end) if rest else (node,)
            return
        self._end = rest._end
        self._places: dict[Node, tuple[int, ...]] = {} if rest.length == SHORT else rest._places
        self._skip: Path = self if rest.length == SHORT else rest
        if rest.length > SHORT and rest.length - rest._skip.length == rest._skip.length - rest._skip._skip.length:
            self._skip = rest._skip._skip
        places = self._places.get(node, ())
        if self.length not in places:
            self._places[node] = (*places, self.length)

    def meets(self, nodes: Set[Node]) -> bool:
        """Whether any of the nodes is on the path."""
        return not nodes.isdisjoint(self._end) or (self.length > SHORT and any(map(self._has_far, nodes)))

    def __contains__(self, node: Node) -> bool:
        return node in self._end or (self.length > SHORT and self._has_far(node))

    def __iter__(self) -> Iterator[Node]:
        return iter(self._end) if self.length <= SHORT else self._walk()

    def __repr__(self) -> str:
        return f"Path({' '.join(self)})"

    def _walk(self) -> Iterator[Node]:
        path: Path | None = self
        while path:
            yield path.node
            path = path.rest

    def _has_far(self, node: Node) -> bool:
        return any(self._tail(length).node == node for length in self._places.get(node, ()))

    def _tail(self, length: int) -> Path:
        """The last `length` nodes, or the whole path if it is shorter. Only for lengths past `SHORT`."""
        path = self
        while path.rest and path.length > length:
            path = path._skip if path._skip.length >= length else path.rest
        return path
