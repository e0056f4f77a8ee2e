"""`model.coordinate` over masks: the colouring, and every activation order for it."""

from __future__ import annotations

from .bits import best, down_to, everyone, get, has, lowest, put
from .graphs import after_nearer, on_cycles, sink_component, subtree
from .jit import Words, compiled, inlined
from .orders import FREE, list_orders
from .packing import NO_ARCS, RANKING


@compiled
def first_class_network(net: Words) -> int:
    hops = NO_ARCS
    for node in range(1, len(net)):
        hops = put(hops, node, lowest(net[node, RANKING]))
    return hops


@compiled
def seeds(net: Words, first: int) -> int:
    """Packed: for each node on a first-class cycle, its component."""
    components, left = 0, on_cycles(net, first)
    while left:
        component = subtree(first, lowest(left), everyone(net))
        while left & component:
            node = lowest(left & component)
            components, left = put(components, node, component), left ^ 1 << node
    return components


@inlined
def first_blues(net: Words, components: int, clear: int) -> int:
    blue = 0
    for node in range(1, len(net)):
        blue |= get(components, node) * has(clear, node)
    return blue


@inlined
def joined(net: Words, members: int, waiting: int, rivals: int) -> int:
    """`members`, with each waiting node added once it prefers a member to every rival that is not one."""
    before = 0
    while members != before:
        before, left = members, waiting & ~members
        while left:
            node = lowest(left)
            left &= left - 1
            members |= ((members >> best(net, node, members | rivals)) & 1) << node
    return members


@compiled
def reds(net: Words, blue: int, clear: int) -> int:
    """Procedure 3, from `blue` = B₀."""
    while True:
        red = joined(net, 1, everyone(net) & ~blue, blue | clear)
        if everyone(net) & ~red == blue:
            return red
        blue = everyone(net) & ~red


@compiled
def list_coordinations(net: Words, clear: int, moves: Words) -> int:
    """List every order of `model.coordinate.coordination_order`. Returns how many there are."""
    first = first_class_network(net)
    components, sink_class = seeds(net, first), sink_component(net, first)
    seeded = first_blues(net, components, clear)
    red = reds(net, seeded, clear)
    blue = everyone(net) & ~red
    all_of, one_of = after_nearer(first, 0, sink_class & ~1, 1, 0), FREE
    for node in range(1, len(net)):
        if has(blue & ~seeded, node):
            needed = down_to(net, node, clear | sink_class | seeded) & blue
            all_of = put(all_of, node, sink_class | seeded)
            one_of = put(one_of, node, 1 if needed & clear else needed)
        elif has(red & ~sink_class, node):
            all_of = put(all_of, node, sink_class | blue)
            one_of = put(one_of, node, down_to(net, node, blue | clear) & red)
    # Each number, read in base 8, is a sequence of anchors; eight nodes have room for three components.
    count, sequences, left = 0, 1, seeded
    while left:
        node = lowest(left)
        left &= ~get(components, node) & (left - 1)
        sequences <<= 3 * (get(components, node) != 0)
    for anchors in range(sequences):
        placed, needs = sink_class, all_of
        while has(clear, anchors & 7) and get(components, anchors & 7) & ~placed:
            anchor, anchors = anchors & 7, anchors >> 3
            component = get(components, anchor)
            others = component ^ 1 << anchor
            needs = put(after_nearer(first, anchor, others, placed, needs), anchor, placed | others)
            placed |= component
        if placed == sink_class | seeded and not anchors:
            count = list_orders(net, needs, one_of, red, 0, moves, count)
    return count
