"""The claims about Coordinate's colouring alone."""

from __future__ import annotations

from .bits import everyone, get, has, size
from .coordinate import first_blues, first_class_network, reds, seeds
from .graphs import list_starts, sink_component
from .jit import Words, compiled
from .packing import CASES, HITS, MET, ColouringLemma, Starts


@compiled
def count_colourings(nets: Words, counts: Words, lemma: ColouringLemma, starts: Starts, scratch: Words) -> None:
    """`scratch` needs three rows with room for the starts."""
    clear_of, seeded_of, red_of = scratch[0], scratch[1], scratch[2]
    paired = lemma == ColouringLemma.MONOTONE or lemma == ColouringLemma.MONOTONE_REPAIRED
    for index in range(len(nets)):
        net = nets[index]
        first = first_class_network(net)
        components, sink_class = seeds(net, first), sink_component(net, first)
        total = list_starts(net, starts, clear_of)
        for start in range(total):
            clear_of[start] = sink_component(net, clear_of[start])
            seeded_of[start] = first_blues(net, components, clear_of[start])
            red_of[start] = reds(net, seeded_of[start], clear_of[start])
        hits, met = 0, 0
        for start in range(total):
            seeded, red = seeded_of[start], red_of[start]
            if paired:
                must_be_blue = seeded if lemma == ColouringLemma.MONOTONE else clear_of[start] & ~sink_class
                for other_red in red_of[:total]:
                    hits += not must_be_blue & other_red
                    met += not must_be_blue & other_red and not other_red & ~red
            elif lemma == ColouringLemma.COORDINATION:
                hits, met = hits + 1, met + (not seeded & red and _follows_first_choices(net, first, red))
            else:
                hits, met = hits + 1, met + (size(red) >= size(everyone(net) & ~seeded))
        counts[index, CASES], counts[index, HITS], counts[index, MET] = total * total if paired else total, hits, met


@compiled
def _follows_first_choices(net: Words, first: int, red: int) -> bool:
    """Every node has its first choice's colour, which is also to say that each component has one colour."""
    strays = 0
    for node in range(1, len(net)):
        strays += has(red, node) != has(red, get(first, node))
    return strays == 0
