"""`model.stability` and `model.stabilise` over masks."""

from __future__ import annotations

from .bits import best, everyone, get, has, lowest, put, size
from .graphs import after_nearer, arcs_leaving, list_extensions, sink_component, subtree
from .jit import Words, compiled, inlined
from .orders import FREE, list_orders
from .packing import NO_ARCS, Scheduling


@compiled
def is_strongly_stable(net: Words, tree: int, on: int) -> bool:
    for node in range(1, len(net)):
        if has(on, node) and best(net, node, ~subtree(tree, node, on)) != get(tree, node):
            return False
    return True


@compiled
def is_skeleton(net: Words, spanning: int, tree: int, on: int) -> bool:
    """A piece meets the tree without lying in it exactly if one of its arcs touches the tree and is not in it."""
    left = on & ~1
    while left:
        node = lowest(left)
        left &= left - 1
        parent = get(spanning, node)
        joins_tree = has(on, parent) and (parent == 0 or get(tree, parent) != parent)
        if get(tree, node) != parent and (get(tree, node) != node or joins_tree):
            return False
    return True


@compiled
def list_stable_trees(net: Words, spanning: int, opaque: int, out: Words, count: int) -> int:
    """Append FindStable's results over every leaf order, but for those already in `out`.

    `spanning` is the sink component with the old arcs of the opaque nodes. Unfinished runs wait at the far end
    of `out`, each with the nodes that it has yet to process.
    """
    top = len(out) - 2
    out[top], out[top + 1] = spanning, opaque
    while top < len(out):
        tree, left = out[top], out[top + 1]
        top += 2
        leaves = left
        for node in range(1, len(net)):
            leaves &= ~(has(left, node) << get(spanning, node))
        while leaves:
            leaf = lowest(leaves)
            leaves &= leaves - 1
            top -= 2
            out[top] = put(tree, leaf, best(net, leaf, ~subtree(tree, leaf, opaque)))
            out[top + 1] = left ^ 1 << leaf
        if not left:
            out[count], position = tree, 0
            while out[position] != tree:
                position += 1
            count += position == count
    return count


@compiled
def list_stabilisations(net: Words, hops: int, spare: int, held: int, scratch: Words, moves: Words) -> int:
    """List every round of Fair-Stabilise from a state; `spare` is 0 before the first. Returns how many there are."""
    members = sink_component(net, hops)
    opaque = everyone(net) & ~members
    initial, results = scratch[0], scratch[1]
    initial[0], choices = arcs_leaving(hops, members, spare), 1
    if not spare:
        choices = list_extensions(net, arcs_leaving(hops, members, NO_ARCS), True, initial)
    trees = 0
    for choice in range(choices):
        trees = list_stable_trees(net, initial[choice], opaque, results, trees)
    held |= opaque
    free = everyone(net) & ~held & ~1
    count = 0
    for spanning in results[:trees]:
        needs, nearer = after_nearer(spanning, 0, held, 1, 0), after_nearer(spanning, 0, free, 0, 0)
        for node in range(1, len(net)):
            if has(free, node):
                deeper = 0
                for other in range(1, len(net)):
                    deeper |= has(get(nearer, other), node) << other
                needs = put(needs, node, held | deeper)
        count = list_orders(net, needs, FREE, held, spanning, moves, count)
    return count


@inlined
def keeps_a_tree(scheduling: Scheduling) -> bool:
    return scheduling == Scheduling.FAIR_STABILISE or scheduling == Scheduling.STABILISE_PAIRS


@compiled
def in_pairs(order: int, spanning: int, held: int) -> int:
    """Turn an order of Fair-Stabilise that has a v* into that of Stabilise-in-Pairs: what is below v* follows it."""
    deepest = get(order, size(held))
    below, result, position = subtree(spanning, lowest(deepest), held) & held, order, 0
    for part in (held & ~below, deepest, below):
        for turn in range(size(held) + 1):
            if get(order, turn) & part:
                result, position = put(result, position, get(order, turn)), position + 1
    return result


@inlined
def admit(net: Words, joining: int, hops: int, spanning: int) -> int:
    """The tree with the new arc of the node in `joining`, if there is one and that leaves a spanning tree."""
    if not joining:
        return spanning
    updated = arcs_leaving(hops, joining, spanning)
    return updated if sink_component(net, updated) == everyone(net) else spanning
