"""Every activation order that a scheduler's constraints allow."""

from __future__ import annotations

from .bits import everyone, get, has, put
from .jit import Words, compiled

# A scheduler lists its possible rounds as rows with these columns.
ORDER = 0
MARKED = 1
"""Coordinate's reds, or Fair-Stabilise's 𝕆 before v* joins it."""
SPANNING = 2
"""Fair-Stabilise's tree before v* changes it."""

FREE = 0x0101010101010101
"""As `one_of`: every node needs only the sink."""


@compiled
def list_orders(net: Words, all_of: int, one_of: int, marked: int, spanning: int, moves: Words, count: int) -> int:
    """Append each order in which every node follows all of one mask and one of another; both are packed.

    An order that gets stuck is listed as far as it got. The count goes on past the end of `moves`.
    """
    order, done, depth = 0, 1, 0
    untried = 0
    while True:
        ready = 0
        for node in range(1, len(net)):
            if not has(done, node) and not get(all_of, node) & ~done and get(one_of, node) & done:
                ready |= 1 << node
        if not ready:
            if count < len(moves):
                moves[count, ORDER], moves[count, MARKED], moves[count, SPANNING] = order, marked, spanning
            count += 1
        while not ready:
            if depth == 0:
                return count
            depth -= 1
            done ^= get(order, depth)
            order, ready = put(order, depth, 0), get(untried, depth)
        step = ready & -ready
        order, untried = put(order, depth, step), put(untried, depth, ready ^ step)
        done |= step
        depth += 1


@compiled
def is_complete(net: Words, order: int) -> bool:
    nodes = 1
    for depth in range(len(net)):
        nodes |= get(order, depth)
    return nodes == everyone(net)
