"""The conclusions of `properties.runs`, for all of a network's starts at once."""

from __future__ import annotations

from .bits import everyone, get, has, put
from .coordinate import first_blues, first_class_network, seeds
from .graphs import list_starts, on_cycles, sink_component
from .jit import Words, compiled
from .packing import ARCS, CASES, HITS, LISTS, MET, NO_ARCS, Event, Premise, Quantifier, Question, Rules
from .rounds import real_paths, watched_nodes
from .stabilise import keeps_a_tree
from .states import EDGES_END, FULL, NEXT_VALUE, SLOT, VALUE, Workspace, explore, number_of


@compiled
def count_runs(nets: Words, counts: Words, rules: Rules, question: Question, orders: Words, space: Workspace) -> int:
    """Returns how many networks were done before the workspace proved too small."""
    starts = space.starts[0]
    for index in range(len(nets)):
        net = nets[index]
        cases, hits = list_starts(net, question.starts, starts), 0
        if question.premise != Premise.ACCEPTED_PATHS or has_accepted_paths(net, space.scratch[0]):
            for case in range(cases):
                starts[hits] = starts[case]
                hits += _meets_premise(net, question.premise, starts[hits])
        met = judge_starts(net, rules, question, orders, space, hits)
        if met == FULL:
            return index
        counts[index, CASES], counts[index, HITS], counts[index, MET] = cases, hits, met
    return len(nets)


@compiled
def judge_starts(net: Words, rules: Rules, question: Question, orders: Words, space: Workspace, total: int) -> int:
    """How many of the workspace's first `total` starts meet the conclusion."""
    passes = space.starts[2]
    passes[:total] = 1
    packets = 0
    for origin in range(1, len(net)):
        if question.event == Event.DELIVERY or question.event == Event.PACKET_OUTSIDE_CLEAR_SET:
            packets = put(packets, origin, 1)
    # Each origin's packet is followed by itself for a trespass. Otherwise the sink's turn is the only one.
    for origin in range(len(net)):
        forbidden = get(net[origin, LISTS], 0)
        if forbidden if question.event == Event.TRESPASS else origin == 0:
            tracked = put(packets, origin, 1) if origin else packets
            if not _judge(net, rules, question, orders, space, total, tracked, forbidden):
                return FULL
    met = 0
    for start in range(total):
        met += passes[start]
    return met


@compiled
def _judge(
    net: Words,
    rules: Rules,
    question: Question,
    orders: Words,
    space: Workspace,
    total: int,
    packets: int,
    forbidden: int,
) -> bool:
    """Clear the flag of each start that fails. Returns whether the workspace was large enough."""
    states, watched = space.states, watched_nodes(net)
    starts, numbers, passes = space.starts[0], space.starts[1], space.starts[2]
    needs_arcs = rules.old_arcs_matter or keeps_a_tree(question.scheduling)
    count = 0
    for start in range(total):
        hops, paths = starts[start] if needs_arcs else NO_ARCS, real_paths(net, starts[start], watched)
        numbers[start] = number_of(space, count, hops, paths, packets, 0, 0, 0)
        if numbers[start] == FULL:
            return False
        count += numbers[start] == count
    count = explore(net, rules, question, orders, watched, forbidden, space, count)
    if count == FULL:
        return False
    for state in range(count):
        space.slots[states[state, SLOT]] = 0
        states[state, VALUE] = 0
    _iterate(space, count, question.quantifier, question.within, question.limit + 1)
    if question.quantifier == Quantifier.CAN_ALWAYS:
        _spread_failure(space, count)
    for start in range(total):
        value = states[numbers[start], VALUE]
        passes[start] &= value <= question.limit if question.quantifier == Quantifier.AT_MOST else value
    return True


@compiled
def _iterate(space: Workspace, count: int, quantifier: Quantifier, within: int, enough: int) -> None:
    """After k sweeps a state's value says whether the goal is met within k rounds, or counts the most faults."""
    states, sweeps, changed = space.states, 0, True
    while changed and sweeps != within:
        start = 0
        for state in range(count):
            end = states[state, EDGES_END]
            most, least = 0, int(end > start)
            for edge in space.edges[start:end]:
                value = min((edge & 1) + states[edge >> 1, VALUE], enough)
                most, least = max(most, value), min(least, value)
            states[state, NEXT_VALUE] = least if quantifier == Quantifier.MUST else most
            start = end
        sweeps, changed = sweeps + 1, False
        for state in range(count):
            changed |= states[state, VALUE] != states[state, NEXT_VALUE]
            states[state, VALUE] = states[state, NEXT_VALUE]


@compiled
def _spread_failure(space: Workspace, count: int) -> None:
    """Zero the value of every state that can reach one whose value is zero."""
    states, changed = space.states, True
    while changed:
        start, changed = 0, False
        for state in range(count):
            for edge in space.edges[start : states[state, EDGES_END]]:
                if states[state, VALUE] and not states[edge >> 1, VALUE]:
                    states[state, VALUE], changed = 0, True
            start = states[state, EDGES_END]


@compiled
def _meets_premise(net: Words, premise: Premise, start: int) -> bool:
    if premise == Premise.NO_LOOP_AT_START:
        return on_cycles(net, start) == 0
    if premise == Premise.CLEAR_SET_IS_SEEDED:
        first, clear = first_class_network(net), sink_component(net, start)
        return clear & ~sink_component(net, first) == first_blues(net, seeds(net, first), clear)
    return True


@compiled
def has_accepted_paths(net: Words, heads: Words) -> bool:
    """`heads[s]` becomes the mask of nodes at which an accepted path on exactly the nodes 2s + 1 can begin."""
    heads[: 1 << (len(net) - 1)] = 0
    heads[0], served = 1, 1
    for path in range(1, everyone(net) + 1, 2):
        served |= heads[path >> 1]
        for node in range(1, len(net)):
            for head in range(len(net)):
                joins = has(heads[path >> 1] & net[node, ARCS], head) and not has(path, node)
                if joins and not path & get(net[node, LISTS], head):
                    heads[(path | 1 << node) >> 1] |= 1 << node
    return served == everyone(net)
