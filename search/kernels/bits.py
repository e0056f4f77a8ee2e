# pyright: reportUnknownMemberType=false, reportUnknownVariableType=false, reportUntypedFunctionDecorator=false
"""Masks, packed words and rankings."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, cast

from numba import types
from numba.extending import intrinsic

from .jit import Words, compiled
from .packing import RANKING

_EACH_BYTE = 0x01010101010101


@intrinsic
def _trailing_zeros(typing_context: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(types.boolean, False))

    return types.int64(types.int64), emit


@intrinsic
def _population(typing_context: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.int64), emit


lowest = cast(Callable[[int], int], _trailing_zeros)
"""The least member of a mask. Like `size`, it can be called only from a kernel."""
size = cast(Callable[[int], int], _population)


@compiled
def has(nodes: int, node: int) -> bool:
    return (nodes >> node) & 1 == 1


@compiled
def get(packed: int, node: int) -> int:
    return (packed >> (8 * node)) & 255


@compiled
def put(packed: int, node: int, value: int) -> int:
    return packed & ~(255 << (8 * node)) | value << (8 * node)


@compiled
def nonzero(packed: int, n: int) -> int:
    """The mask of the nodes whose byte is not zero."""
    nodes = 0
    for node in range(n):
        nodes |= (get(packed, node) != 0) << node
    return nodes


@compiled
def everyone(net: Words) -> int:
    return (1 << len(net)) - 1


@compiled
def best(net: Words, node: int, among: int) -> int:
    """The node's most preferred neighbour in a mask, or the node itself if there is none."""
    ranked = net[node, RANKING] & (among & 255) * _EACH_BYTE
    return lowest(ranked) & 7 if ranked else node


@compiled
def down_to(net: Words, node: int, stops: int) -> int:
    """The mask of the node's neighbours as far as its first one in `stops`."""
    ranking, seen = net[node, RANKING], 0
    while ranking and not seen & stops:
        seen |= ranking & 255
        ranking >>= 8
    return seen
