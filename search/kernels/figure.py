"""The search for the paper's Figure 2, on nodes u, v, w, x, y numbered from 1."""

from __future__ import annotations

from .bits import everyone, get, has, lowest, nonzero, size
from .coordinate import first_class_network
from .deliveries import clear_sets
from .graphs import reaching, sink_component
from .jit import Words, compiled
from .packing import CASES, HITS, MET, RANKING, Rules, pack
from .rounds import play, real_paths

U, V, W, X, Y = range(1, 6)
_ORDER = pack(1 << node for node in (V, U, W, X, Y))
_ONE_PACKET_EACH = pack((0, 1, 1, 1, 1, 1))


@compiled
def count_figures(nets: Words, counts: Words, rules: Rules) -> None:
    for index in range(len(nets)):
        net = nets[index]
        family = clear_sets(net)
        counts[index, CASES], counts[index, HITS], counts[index, MET] = size(family), 0, 0
        # With empty filters an equilibrium spans and takes only first choices.
        if get(net[U, RANKING], 1) != 1 << X or sink_component(net, first_class_network(net)) == everyone(net):
            continue
        counts[index, HITS] = size(family)
        while family:
            counts[index, MET] += _delivers_without_v(net, rules, 2 * lowest(family) + 1)
            family &= family - 1


@compiled
def _delivers_without_v(net: Words, rules: Rules, clear: int) -> bool:
    if has(clear, V):
        return False
    hops = reaching(net, clear)[1]
    paths, packets = real_paths(net, hops, 1), _ONE_PACKET_EACH
    seen, rounds = 0, 0
    while rounds < 2 or not has(seen, clear >> 1):
        seen |= 1 << (clear >> 1)
        hops, _, packets, _ = play(net, rules, 1, hops, paths, packets, _ORDER)
        paths = real_paths(net, hops, 1)
        clear, rounds = nonzero(paths, len(net)), rounds + 1
        if has(clear, V) or (rounds == 2 and packets):
            return False
    return True
