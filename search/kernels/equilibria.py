"""The properties of a network's equilibria."""

from __future__ import annotations

from .bits import everyone
from .graphs import list_extensions, with_arcs
from .jit import Words, compiled
from .packing import CASES, HITS, MET, NO_ARCS, Equilibria, Rules
from .rounds import is_equilibrium, real_paths, watched_nodes


@compiled
def count_equilibria(nets: Words, counts: Words, rules: Rules, wanted: Equilibria, trees: Words) -> None:
    for index in range(len(nets)):
        found, spanning = tally_equilibria(nets[index], rules, trees)
        met = found == 1 if wanted == Equilibria.UNIQUE else (found if wanted == Equilibria.SOME else spanning) > 0
        counts[index, CASES], counts[index, HITS], counts[index, MET] = 1, 1, met


@compiled
def tally_equilibria(net: Words, rules: Rules, trees: Words) -> tuple[int, int]:
    """How many equilibria there are, and how many of them span."""
    found, spanning, watched = 0, 0, watched_nodes(net)
    for tree in trees[: list_extensions(net, NO_ARCS, False, trees)]:
        if is_equilibrium(net, rules, tree, real_paths(net, tree, watched)):
            found += 1
            spanning += with_arcs(net, tree) | 1 == everyone(net)
    return found, spanning
