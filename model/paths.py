"""Routing paths that share their tails, so that extending one costs the same however long it is."""

from __future__ import annotations

from collections.abc import Iterator

from .network import Node


class Path:
    """A node followed by the path it chose. `Path(sink)` is the sink's own; a stale path may repeat nodes.

    `node in path` takes logarithmic time: paths that grew from one sink path share a record of how far from the
    sink each node has stood, and skew-binary skip links (Myers' random-access stack) reach any such place quickly.
    """

    __slots__ = ("_places", "_skip", "length", "node", "rest")

    def __init__(self, node: Node, rest: Path | None = None) -> None:
        self.node = node
        self.rest = rest
        self.length: int = rest.length + 1 if rest else 1
        self._places: dict[Node, tuple[int, ...]] = rest._places if rest else {}
        self._skip: Path = rest or self
        if rest and rest.length - rest._skip.length == rest._skip.length - rest._skip._skip.length:
            self._skip = rest._skip._skip
        places = self._places.get(node, ())
        if self.length not in places:
            self._places[node] = (*places, self.length)

    def __contains__(self, node: Node) -> bool:
        return any(self._tail(length).node == node for length in self._places.get(node, ()))

    def __iter__(self) -> Iterator[Node]:
        path: Path | None = self
        while path:
            yield path.node
            path = path.rest

    def __repr__(self) -> str:
        return f"Path({' '.join(self)})"

    def _tail(self, length: int) -> Path:
        """The last `length` nodes, or the whole path if it is shorter."""
        path = self
        while path.rest and path.length > length:
            path = path._skip if path._skip.length >= length else path.rest
        return path
