"""The shape of a routing graph, and every start on a network."""

from __future__ import annotations

from .bits import everyone, get, has, lowest, put
from .jit import Words, compiled
from .packing import ARCS, NO_ARCS, Starts


@compiled
def subtree(hops: int, root: int, within: int) -> int:
    """The root, and the nodes that reach it without leaving `within`."""
    found, before = 1 << root, 0
    while found != before:
        before, left = found, within & ~found
        while left:
            node = lowest(left)
            left &= left - 1
            found |= ((found >> get(hops, node)) & 1) << node
    return found


@compiled
def sink_component(net: Words, hops: int) -> int:
    return subtree(hops, 0, everyone(net))


@compiled
def arcs_leaving(hops: int, nodes: int, otherwise: int) -> int:
    """The hops of `nodes`, with the other nodes' hops taken from `otherwise`."""
    while nodes:
        node = lowest(nodes)
        nodes &= nodes - 1
        otherwise = put(otherwise, node, get(hops, node))
    return otherwise


@compiled
def with_arcs(net: Words, hops: int) -> int:
    nodes = 0
    for node in range(1, len(net)):
        nodes |= (get(hops, node) != node) << node
    return nodes


@compiled
def on_cycles(net: Words, hops: int) -> int:
    """Whatever is still someone's next hop after n steps lies on a cycle, or has no arc."""
    nodes, before = everyone(net), 0
    while nodes != before:
        before, nodes = nodes, 0
        for node in range(1, len(net)):
            nodes |= ((before >> node) & 1) << get(hops, node)
        nodes &= before
    return nodes & with_arcs(net, hops)


@compiled
def after_nearer(hops: int, root: int, nodes: int, placed: int, needs: int) -> int:
    """Record in `needs` that each of `nodes` follows `placed`, and those of `nodes` that are nearer the root."""
    level, seen = 1 << root, 1 << root
    while nodes & ~seen and level:
        parents, level = level, 0
        for node in range(1, 8):
            if has(parents, get(hops, node)) and not has(seen, node):
                level |= 1 << node
                if has(nodes, node):
                    needs = put(needs, node, placed)
        seen |= level
        placed |= level & nodes
    return needs


@compiled
def reaching(net: Words, within: int) -> tuple[int, int]:
    """The nodes of `within` that have a path to the sink inside it, and a tree of such paths."""
    found, before, hops = 1, 0, NO_ARCS
    while found != before:
        before = found
        for node in range(1, len(net)):
            if has(within & ~found, node) and net[node, ARCS] & found:
                hops = put(hops, node, lowest(net[node, ARCS] & found))
                found |= 1 << node
    return found, hops


@compiled
def next_routing(net: Words, hops: int) -> int:
    """Step the arcs like an odometer that starts from no arcs, and ends back there."""
    for node in range(1, len(net)):
        hop = get(hops, node)
        later = net[node, ARCS] if hop == node else net[node, ARCS] >> (hop + 1) << (hop + 1)
        if later:
            return put(hops, node, lowest(later))
        hops = put(hops, node, node)
    return hops


@compiled
def list_extensions(net: Words, tree: int, spanning: bool, out: Words) -> int:
    """Write every tree, or every spanning tree, that contains `tree`. Returns how many there are.

    Each is made once: the lowest arc into the tree so far is either taken, or ruled out for good.
    Unfinished trees wait at the far end of `out`, with the arcs still allowed them.
    """
    allowed = 0
    for node in range(1, len(net)):
        allowed = put(allowed, node, net[node, ARCS])
    count, top = 0, len(out) - 2
    out[top], out[top + 1] = tree, allowed
    while top < len(out):
        tree, allowed = out[top], out[top + 1]
        top += 2
        members = with_arcs(net, tree) | 1
        node = 1
        while node < len(net):
            options = 0 if has(members, node) else get(allowed, node) & members
            if options:
                top -= 2
                out[top], out[top + 1] = tree, allowed ^ (options & -options) << (8 * node)
                tree, members, node = put(tree, node, lowest(options)), members | 1 << node, 0
            node += 1
        if not spanning or members == everyone(net):
            out[count] = tree
            count += 1
    return count


@compiled
def list_starts(net: Words, starts: Starts, out: Words) -> int:
    """Write the starts into `out`, which must hold `room_for_starts(n)` words. Returns how many there are."""
    if starts == Starts.TREES or starts == Starts.SPANNING_TREES:
        return list_extensions(net, NO_ARCS, starts == Starts.SPANNING_TREES, out)
    if starts == Starts.ALL_CLEAR:
        out[0] = reaching(net, everyone(net))[1]
        return 1
    out[0], count = NO_ARCS, 1
    if starts == Starts.ROUTINGS:
        hops = next_routing(net, NO_ARCS)
        while hops != NO_ARCS:
            out[count], count, hops = hops, count + 1, next_routing(net, hops)
    elif starts == Starts.CLEAR_SETS:
        for clear in range(3, everyone(net) + 1, 2):
            found, out[count] = reaching(net, clear)
            count += found == clear
    return count


def room_for_starts(n: int) -> int:
    """Every routing graph, and the stack of `list_extensions`."""
    return n ** (n - 1) + 2 * n * n
