"""`network.rankings` and one ranking in it, for code that reads them itself. They reveal no more than is read.

They pass for a dict and a tuple, and do all else by becoming one. Where that is not enough, as with code in C, the
engine starts again on ordinary networks.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from ...model import Network, Node


class _View:
    def _whole(self) -> Any:
        raise NotImplementedError

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._whole(), name)

    def __reduce_ex__(self, protocol: object) -> Any:
        whole = self._whole()
        return whole.__class__, (whole,)


def _on_the_whole(name: str) -> Callable[..., Any]:
    def method(self: _View, *others: object) -> Any:
        wholes = (each._whole() if isinstance(each, _View) else each for each in (self, *others))  # pyright: ignore[reportPrivateUsage]
        return getattr(next(wholes), name)(*wholes)

    return method


class RankingView(_View, Sequence[Node]):
    __class__ = property(lambda self: tuple)  # pyright: ignore[reportAssignmentType, reportIncompatibleMethodOverride]

    def __init__(self, network: Network, node: Node) -> None:
        self._network, self._node = network, node

    def _whole(self) -> tuple[Node, ...]:
        return tuple(self._network.best_first(self._node))

    def __iter__(self) -> Iterator[Node]:
        return self._network.best_first(self._node)

    def __len__(self) -> int:
        return sum(map(self.__contains__, (self._network.sink, *self._network.nodes)))

    def __bool__(self) -> bool:
        return True  # every node has a path to the sink

    def __contains__(self, value: Any) -> bool:
        return isinstance(value, str) and self._network.has_arc(self._node, value)

    def __getitem__(self, index: Any) -> Any:
        last = index.stop if isinstance(index, slice) and (index.start or 0) >= 0 and not index.step else index  # pyright: ignore
        return tuple(islice(self, last + 1))[index] if isinstance(last, int) and last >= 0 else self._whole()[index]

    def __radd__(self, other: Any) -> Any:
        return other + self._whole()


class RankingsView(_View, Mapping[Node, Any]):
    __class__ = property(lambda self: dict)  # pyright: ignore[reportAssignmentType, reportIncompatibleMethodOverride]

    def __init__(self, network: Network) -> None:
        self._network = network

    def _whole(self) -> dict[Node, tuple[Node, ...]]:
        return {node: tuple(self._network.best_first(node)) for node in self._network.nodes}

    def __iter__(self) -> Iterator[Node]:
        return iter(self._network.nodes)

    def __len__(self) -> int:
        return len(self._network.nodes)

    def __contains__(self, key: object) -> bool:
        return key in self._network.nodes

    def __getitem__(self, node: Node) -> RankingView:
        if node not in self._network.nodes:
            raise KeyError(node)
        return RankingView(self._network, node)


for _view, _methods in (
    (RankingView, "eq ne lt le gt ge hash repr add mul rmul reversed"),
    (RankingsView, "eq ne repr or ror reversed"),
):
    for _name in _methods.split():
        setattr(_view, f"__{_name}__", _on_the_whole(f"__{_name}__"))
