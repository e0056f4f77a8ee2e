"""The graph of states that runs can reach on one network. `runs` asks its questions of this graph."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .bits import everyone, get, nonzero, put, size
from .coordinate import list_coordinations
from .graphs import arcs_leaving, on_cycles, room_for_starts, sink_component
from .jit import Words, compiled, inlined
from .orders import MARKED, ORDER, SPANNING, is_complete
from .packing import NO_ARCS, Event, Quantifier, Question, Rules, Scheduling
from .rounds import is_equilibrium, play, real_paths
from .stabilise import admit, in_pairs, is_strongly_stable, keeps_a_tree, list_stabilisations

# The columns of a state. The first five identify it.
HOPS, PATHS, PACKETS = 0, 1, 2
MEMORY = 3
"""Fair-Stabilise's spare arcs, or the order to repeat; 0 before round 1."""
COUNTERS = 4
"""Packed: the rounds since verification, then Fair-Stabilise's 𝕆."""
DEPTH, EDGES_END, SLOT, VALUE, NEXT_VALUE = 5, 6, 7, 8, 9

FULL = -1
"""Returned in place of a number when the workspace is too small."""


class Workspace(NamedTuple):
    states: Words
    slots: Words
    """A hash table of state numbers plus one; all zero between networks."""
    edges: Words
    """Twice the state that a round leads to, plus one if the event happened in it."""
    moves: Words
    scratch: Words
    starts: Words
    """The starts, their states' numbers, and whether each has met the conclusion so far."""


def workspace(n: int, states: int) -> Workspace:
    """Room for this many states, which must be a power of two."""
    room = room_for_starts(n)
    shapes = ((states, 10), (2 * states,), (8 * states,), (states, 3), (2, room), (3, room))
    return Workspace(*(np.zeros(shape, np.int64) for shape in shapes))


@inlined
def number_of(
    space: Workspace, count: int, hops: int, paths: int, packets: int, memory: int, counters: int, depth: int
) -> int:
    """The state's number, which is `count` if it is new."""
    states, slots = space.states, space.slots
    mixed = (hops * 0x1F3D5B79 ^ paths) * 0x2545F4914F6CDD1D ^ (packets * 0x3C6EF372FE94F82B ^ memory) * 0x632BE5AB
    mixed = (mixed ^ mixed >> 32 ^ counters) * 0x2545F4914F6CDD1D
    slot = mixed >> 32 & (len(slots) - 1)
    while slots[slot]:
        old = slots[slot] - 1
        same = states[old, HOPS] == hops and states[old, PATHS] == paths and states[old, PACKETS] == packets
        if same and states[old, MEMORY] == memory and states[old, COUNTERS] == counters:
            return old
        slot = (slot + 1) & (len(slots) - 1)
    if count == len(states):
        return FULL
    slots[slot] = count + 1
    states[count, HOPS], states[count, PATHS], states[count, PACKETS] = hops, paths, packets
    states[count, MEMORY], states[count, COUNTERS] = memory, counters
    states[count, DEPTH], states[count, SLOT] = depth, slot
    return count


@compiled
def explore(
    net: Words,
    rules: Rules,
    question: Question,
    orders: Words,
    watched: int,
    forbidden: int,
    space: Workspace,
    count: int,
) -> int:
    """Add every state reachable from the first `count`, with its edges. Returns how many states there are.

    A run is not followed past a goal, nor past `question.within` rounds.
    """
    states, edges = space.states, space.edges
    state, edge = 0, 0
    while state < count:
        hops, paths, packets = states[state, HOPS], states[state, PATHS], states[state, PACKETS]
        memory, held, depth = states[state, MEMORY], get(states[state, COUNTERS], 1), states[state, DEPTH]
        unverified = (get(states[state, COUNTERS], 0) + 1) % rules.verify if rules.verify else 0
        moves, total = orders, 0
        if depth != question.within:
            moves, total = _moves(net, question, orders, hops, paths, memory, held, space)
        if total > len(moves) or edge + total > len(edges):
            return FULL
        first_edge = edge
        for move in range(total):
            order, marked, spanning = moves[move, ORDER], moves[move, MARKED], moves[move, SPANNING]
            deepest, second = 0, 0
            if keeps_a_tree(question.scheduling):
                deepest = get(order, size(marked))
            if question.scheduling == Scheduling.STABILISE_PAIRS and deepest:
                second, order = get(order, size(marked) + 1), in_pairs(order, spanning, marked)
            new_hops, new_paths, new_packets, entered = play(net, rules, watched, hops, paths, packets, order)
            delivered = question.event == Event.DELIVERY and not new_packets  # then the paths are not needed
            if rules.verify and not unverified and not delivered:
                new_paths = real_paths(net, new_hops, watched)
            kept_hops = new_hops if rules.old_arcs_matter else NO_ARCS
            new_memory, new_held = order if rules.fixed else 0, 0
            if keeps_a_tree(question.scheduling):
                spanning = admit(net, second, new_hops, admit(net, deepest, new_hops, spanning))
                new_held = marked | deepest | second
                members = sink_component(net, new_hops)
                kept_hops = arcs_leaving(new_hops, members, kept_hops)
                new_memory, marked = arcs_leaving(NO_ARCS, members, spanning), new_held
            if question.event == Event.TRESPASS:
                happened = entered & forbidden != 0
            elif question.quantifier == Quantifier.AT_MOST:
                happened = _fault(net, question.event, states[state], new_hops, new_packets, marked, spanning)
            else:
                happened = _goal(net, rules, question.event, watched, new_hops, new_paths, new_packets)
            after = state
            if question.scheduling == Scheduling.COORDINATE and not is_complete(net, order):
                happened = question.quantifier == Quantifier.AT_MOST  # no order: a fault, and never a goal
            elif question.quantifier == Quantifier.AT_MOST or not happened:
                counters = put(unverified, 1, new_held)
                after = number_of(space, count, kept_hops, new_paths, new_packets, new_memory, counters, depth + 1)
                if after == FULL:
                    return FULL
                count += after == count
            edges[edge] = 2 * after + happened
            edge += edge == first_edge or edges[edge] != edges[edge - 1]
            if happened and question.quantifier == Quantifier.CAN:
                break
        states[state, EDGES_END] = edge
        state += 1
    return count


@inlined
def _moves(
    net: Words, question: Question, orders: Words, hops: int, paths: int, memory: int, held: int, space: Workspace
) -> tuple[Words, int]:
    if question.scheduling == Scheduling.COORDINATE:
        return space.moves, list_coordinations(net, nonzero(paths, len(net)), space.moves)
    if keeps_a_tree(question.scheduling):
        return space.moves, list_stabilisations(net, hops, memory, held, space.scratch, space.moves)
    if memory:
        space.moves[0, ORDER] = memory
        return space.moves, 1
    return orders, len(orders)


@inlined
def _goal(net: Words, rules: Rules, event: Event, watched: int, hops: int, paths: int, packets: int) -> bool:
    if event == Event.DELIVERY:
        return packets == 0
    if event == Event.STABLE_SPANNING_TREE and nonzero(paths, len(net)) != everyone(net):
        return False
    return is_equilibrium(net, rules, hops, paths) and paths == real_paths(net, hops, watched)


@inlined
def _fault(net: Words, event: Event, before: Words, hops: int, packets: int, marked: int, spanning: int) -> bool:
    if event == Event.WRONG_SINK_COMPONENT:
        return sink_component(net, hops) != marked
    if event == Event.PACKET_OUTSIDE_CLEAR_SET:
        return nonzero(packets, len(net)) & ~nonzero(before[PATHS], len(net)) != 0
    if event == Event.BROKEN_INVARIANT:
        follows = arcs_leaving(spanning, marked, hops) == hops
        return not (follows and is_strongly_stable(net, spanning, marked))
    if event == Event.IMPERFECT:
        return sink_component(net, hops) != everyone(net)
    if event == Event.LOOP:
        return on_cycles(net, hops) != 0
    old, new, most = size(get(before[COUNTERS], 1)), size(marked), len(net) - 1
    if event != Event.TOO_LITTLE_GROWTH and new == most:
        return False
    if before[MEMORY] and sink_component(net, before[HOPS]) != everyone(net):
        return new < old + (2 if event == Event.GROWTH_BELOW_TWO else 3)
    return new < old + (2 if event == Event.GROWTH_BELOW_PAIRS else 1) and old < most
