"""One round under any variant: `model.activation`, `model.packets` and `model.rounds` over packed words."""

from __future__ import annotations

from .bits import everyone, get, has, lowest, put
from .jit import Words, compiled, inlined
from .packing import LISTS, RANKING, Rules


@compiled
def watched_nodes(net: Words) -> int:
    """The sink and the nodes on some list."""
    lists = 1
    for node in range(1, len(net)):
        lists |= net[node, LISTS]
    lists |= lists >> 32 & 0xFFFFFFFF
    lists |= lists >> 16 & 0xFFFF
    return (lists | lists >> 8) & 255


@compiled
def real_paths(net: Words, hops: int, watched: int) -> int:
    paths = 1
    for origin in range(1, len(net)):
        node, path = origin, 0
        while not has(path, node):
            path |= 1 << node
            node = get(hops, node)
        if node == 0:
            paths |= (path & watched) << (8 * origin)
    return paths


@inlined
def best_valid_choice(net: Words, rules: Rules, paths: int, node: int) -> int:
    """The node itself stands for no valid choice."""
    ranking = net[node, RANKING]
    while ranking:
        hop = lowest(ranking)
        path = get(paths, hop)
        if path and not path & get(net[hop if rules.printed else node, LISTS], hop):
            return hop
        ranking >>= 8
    return node


@compiled
def is_equilibrium(net: Words, rules: Rules, hops: int, real: int) -> bool:
    for node in range(1, len(net)):
        held = get(hops, node) if get(real, node) or not rules.keep else node
        if best_valid_choice(net, rules, real, node) != held:
            return False
    return True


@compiled
def _place(rules: Rules, packets: int, node: int, age: int) -> int:
    there = get(packets, node)
    replaces = there == 0 or (age < there if rules.youngest else age > there)
    return put(packets, node, age) if replaces else packets


@inlined
def move(net: Words, rules: Rules, hops: int, packets: int, senders: int, steps: int) -> tuple[int, int]:
    """Move each packet up to `steps` hops, out of `senders` only. Returns the packets and the nodes entered."""
    moved, entered = packets & 255, 0
    for origin in range(1, len(net)):
        node, age = origin, get(packets, origin)
        for _ in range(steps if age else 0):
            if get(hops, node) == node or not has(senders, node):
                break
            node = get(hops, node)
            entered |= 1 << node
            if node and age == rules.ttl:
                moved, node = moved | 1, 0
            age += rules.ttl != 0
        if age and node:
            moved = _place(rules, moved, node, age)
    return moved, entered


@inlined
def forward(net: Words, rules: Rules, hops: int, packets: int) -> tuple[int, int]:
    packets, entered = move(net, rules, hops, packets, everyone(net), rules.hops if rules.hops else len(net))
    anywhere = packets
    if rules.adversary and packets >> 8:
        # After n hops a packet is on a cycle, or at a node whose hop is itself.
        for stop in range(1, len(net)):
            node = get(hops, stop) if get(packets, stop) else stop
            while node != stop:
                anywhere = _place(rules, anywhere, node, get(packets, stop))
                node = get(hops, node)
    # Once a packet is lost, delivery has failed wherever the others are.
    return 1 if anywhere & 1 and not rules.youngest else anywhere, entered


@inlined
def play(
    net: Words, rules: Rules, watched: int, hops: int, paths: int, packets: int, order: int
) -> tuple[int, int, int, int]:
    """The control and forwarding phases. Returns the hops, paths and packets, and the nodes that packets entered."""
    activated, entered = 0, 0
    while order:
        step, seen = order & 255, paths
        activated |= step
        order >>= 8
        while step:
            node = lowest(step)
            step &= step - 1
            hop = best_valid_choice(net, rules, seen, node)
            paths = put(paths, node, 0 if hop == node else get(seen, hop) | (1 << node & watched))
            if hop != node or not rules.keep:
                hops = put(hops, node, hop)
        if packets and (rules.during or rules.in_sync):
            packets, passed = move(net, rules, hops, packets, activated if rules.in_sync else everyone(net), 1)
            entered |= passed
    if packets:
        packets, passed = forward(net, rules, hops, packets)
        entered |= passed
    return hops, paths, packets, entered
