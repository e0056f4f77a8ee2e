"""Whether ranked paths that are only partly known have a dispute wheel, found out by asking little.

A set of spokes holds a wheel if, to each of them, its node prefers some path that ends with another.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from ...model.path_policies import Route
from .knowledge import NONE, Ranking, members


class Spoke(NamedTuple):
    slot: int
    item: int
    rims: tuple[tuple[int, int], ...]
    """The paths that end with this one: for each other slot, the set of them."""


_Support: TypeAlias = Callable[[Ranking, int, int], object]
"""Given a node's ranking, one of its spokes and a set of its paths: whether it prefers one of these to the spoke."""


def spokes_of(routes: Sequence[Sequence[Route]], bit: Mapping[Route, int]) -> list[Spoke]:
    """Every path that another ends with, the shortest first."""
    rims: dict[Route, dict[int, int]] = {}
    for slot, own in enumerate(routes):
        for route in own:
            for start in range(1, len(route) - 1):
                ending = rims.setdefault(route[start:], {})
                ending[slot] = ending.get(slot, 0) | bit[route]
    listed = [(slot, item, route) for slot, own in enumerate(routes) for item, route in enumerate(own) if route in rims]
    return [
        Spoke(slot, item, tuple(rims[route].items())) for slot, item, route in sorted(listed, key=lambda each: each[1])
    ]


def has_wheel(spokes: Sequence[Spoke], known: Sequence[Ranking], ask: Callable[[int, int], int]) -> bool:
    """`ask(slot, question)` updates `known`."""
    while not _peeled(spokes, known, _surely)[0]:
        spokes, rims = _peeled(spokes, known, _possibly)
        if not spokes:
            return False
        slot, item, _ = next(one for one in spokes if not _surely(known[one.slot], one.item, rims[one.slot]))
        if ask(slot, 1 << item) != NONE:
            ask(slot, 1 << item | rims[slot])
    return True


def _peeled(spokes: Sequence[Spoke], known: Sequence[Ranking], support: _Support) -> tuple[Sequence[Spoke], list[int]]:
    """Strike out the spokes without support, again and again. Also each node's paths that end with one that is left."""
    while True:
        rims = [0] * len(known)
        for spoke in spokes:
            for slot, paths in spoke.rims:
                rims[slot] |= paths
        kept = [spoke for spoke in spokes if support(known[spoke.slot], spoke.item, rims[spoke.slot])]
        if len(kept) == len(spokes):
            return spokes, rims
        spokes = kept


def _surely(ranking: Ranking, spoke: int, paths: int) -> bool:
    ranked = ranking.present
    return bool(ranked >> spoke & 1) and any(ranking.below[path] >> spoke & 1 for path in members(paths & ranked))


def _possibly(ranking: Ranking, spoke: int, paths: int) -> bool:
    return not ranking.absent >> spoke & 1 and bool(paths & ~(ranking.absent | ranking.below[spoke] | 1 << spoke))
