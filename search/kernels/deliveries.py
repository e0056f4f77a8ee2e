"""A quick, one-sided test that Coordinate delivers in time in the paper's model, whatever its free choices.

Instead of playing each order it bounds where packets can be. With empty filters a clear node stays clear all round,
so, provided that the order exists:

- a red node chooses a red one that went before it, and ends in the sink component;
- a node of B₀ takes its first choice, and any other blue node takes a blue one, so no blue node ends there;
- the first node of a blue cycle to activate chose one that was clear from the start. So if all clear blue nodes
  are in B₀, packets end on B₀'s first-class cycles. Otherwise they are only known to be at blue nodes.

A network that this does not clear is played exactly by `runs`.
"""

from __future__ import annotations

from .bits import best, everyone, has, lowest, nonzero, size
from .coordinate import first_blues, first_class_network, reds, seeds
from .graphs import sink_component
from .jit import Words, compiled, inlined
from .packing import ARCS, CASES, HITS, MET, pack

MAX_N = 7
"""The clear sets must fit one word."""

UNSURE = -1

# Bit k of a *family* stands for the clear set 2k + 1. These are the families of the sets that hold each node.
_HOLDING = tuple(
    pack(sum(((8 * byte + bit) * 2 + 1 >> node & 1) << bit for bit in range(8)) for byte in range(8))
    for node in range(MAX_N)
)


@compiled
def count_deliveries(nets: Words, counts: Words, within: int, outcomes: Words) -> None:
    """Where the test is not enough, `MET` is `UNSURE`. `outcomes` needs two rows of a word for each mask."""
    for index in range(len(nets)):
        net = nets[index]
        family = clear_sets(net)
        counts[index, CASES] = counts[index, HITS] = size(family)
        counts[index, MET] = size(family) if _surely_delivers(net, family, within, outcomes) else UNSURE


@inlined
def clear_sets(net: Words) -> int:
    """The family of the node sets that are some start's sink component."""
    family, before = 1, 0
    while family != before:
        before = family
        for node in range(1, len(net)):
            attached = 0
            for hop in range(len(net)):
                attached |= _HOLDING[hop] & -has(net[node, ARCS], hop)
            family |= (family & attached & ~_HOLDING[node]) << (1 << (node - 1))
    return family


@inlined
def _surely_delivers(net: Words, family: int, within: int, outcomes: Words) -> bool:
    first = first_class_network(net)
    sink_class = sink_component(net, first)
    if sink_class == everyone(net):
        return within > 0
    components = seeds(net, first)
    cycles = nonzero(components, len(net))
    red_of, packets_of = outcomes[0], outcomes[1]
    # F₀ is red and goes first, so it is clear whenever it matters: one outcome serves all sets that agree off it.
    known = 0
    while family:
        clear, packets = 2 * lowest(family) + 1 | sink_class, everyone(net)
        family &= family - 1
        for _ in range(within):
            if not has(known, clear >> 1):
                known |= 1 << (clear >> 1)
                seeded = first_blues(net, components, clear)
                red = sink_class if seeded | sink_class == everyone(net) else reds(net, seeded, clear)
                blue = everyone(net) & ~red
                if blue != seeded and not _blues_have_an_order(net, blue, seeded, clear):
                    return False
                red_of[clear], packets_of[clear] = red, blue if clear & blue & ~seeded else seeded & cycles
            if not packets & ~red_of[clear]:
                packets = 0
                break
            packets, clear = packets_of[clear], red_of[clear]
        if packets:
            return False
    return True


@compiled
def _blues_have_an_order(net: Words, blue: int, seeded: int, clear: int) -> bool:
    """Whether each blue node in turn can find that its most preferred clear neighbour is blue."""
    done, before = seeded, -1
    while done != before:
        before = done
        for node in range(1, len(net)):
            hop = best(net, node, clear | done)
            done |= (has(blue, node) and hop != node and has(blue, hop)) << node
    return done == blue
