"""`properties.tree_lemmas` over masks."""

from __future__ import annotations

from .bits import best, everyone, get
from .graphs import arcs_leaving, list_extensions, sink_component, subtree, with_arcs
from .jit import Words, compiled, inlined
from .packing import CASES, HITS, MET, NO_ARCS, TreeLemma
from .stabilise import is_skeleton, is_strongly_stable, list_stable_trees

# The rows of the scratch array, each with room for the starts and for a word per mask.
SPANNING_TREES, TREES, RESULTS, STRONG_SETS, VERDICTS = range(5)
MEMO_SLOTS = 2048
"""Of three words each."""


@compiled
def count_tree_lemma(nets: Words, counts: Words, lemma: TreeLemma, scratch: Words, memo: Words) -> None:
    for index in range(len(nets)):
        net, sets = nets[index], everyone(nets[index]) + 1
        total = list_extensions(net, NO_ARCS, True, scratch[SPANNING_TREES])
        trees = list_extensions(net, NO_ARCS, False, scratch[TREES])
        hits, met = 0, 0
        if lemma == TreeLemma.SKELETON or lemma == TreeLemma.FIND_STABLE:
            memo[:] = 0
        for spanning in scratch[SPANNING_TREES, :total]:
            if lemma == TreeLemma.STRONG_IMPLIES_STABLE:
                strong = is_strongly_stable(net, spanning, everyone(net))
                hits, met = hits + strong, met + (strong and is_stable(net, spanning))
                continue
            strong_sets = scratch[STRONG_SETS, : _list_strong_sets(net, spanning, scratch[STRONG_SETS])]
            if lemma == TreeLemma.UNION:
                hits, met = hits + len(strong_sets) ** 2, met + _count_unions(strong_sets, sets, scratch[VERDICTS])
                continue
            for tree in scratch[TREES, :trees]:
                more_hits, more_met = judge_sets(net, lemma, spanning, tree, strong_sets, scratch[RESULTS], memo)
                hits, met = hits + more_hits, met + more_met
        each = 1 if lemma == TreeLemma.STRONG_IMPLIES_STABLE else sets * (sets if lemma == TreeLemma.UNION else trees)
        counts[index, CASES], counts[index, HITS], counts[index, MET] = total * each, hits, met


@compiled
def is_stable(net: Words, tree: int) -> bool:
    restless = 0
    for node in range(1, len(net)):
        restless += best(net, node, ~subtree(tree, node, everyone(net))) != get(tree, node)
    return restless == 0


@inlined
def judge_sets(
    net: Words, lemma: TreeLemma, spanning: int, tree: int, strong_sets: Words, results: Words, memo: Words
) -> tuple[int, int]:
    """Of the sets on which `spanning` is strongly stable: how many make it a skeleton, and how many of those pass.

    Many cases ask the same of one network, so `memo` holds recent answers. Zero it for each network.
    """
    members = with_arcs(net, tree) | 1
    opaque = everyone(net) & ~members
    begun = tree if lemma == TreeLemma.SKELETON else arcs_leaving(spanning, opaque, tree)
    hits, met = 0, 0
    for held in strong_sets:
        if is_skeleton(net, spanning, tree, held):
            wanted = (held & members if lemma == TreeLemma.SKELETON else held | opaque) & ~1
            sets = members << 8 | wanted
            slot = 3 * ((begun * 0x2545F4914F6CDD1D + sets) * 0x2545F4914F6CDD1D >> 40 & (MEMO_SLOTS - 1))
            if memo[slot] != begun or memo[slot + 1] != sets:
                memo[slot], memo[slot + 1] = begun, sets
                memo[slot + 2] = _concludes(net, lemma, begun, opaque, wanted, results)
            hits, met = hits + 1, met + int(memo[slot + 2])
    return hits, met


@compiled
def _concludes(net: Words, lemma: TreeLemma, begun: int, opaque: int, wanted: int, results: Words) -> bool:
    """Whether every extension of `begun`, or every result of FindStable on it, is strongly stable on `wanted`."""
    if lemma == TreeLemma.SKELETON:
        total = list_extensions(net, begun, True, results)
    else:
        total = list_stable_trees(net, begun, opaque, results, 0)
    failures = 0
    for result in results[:total]:
        failures += sink_component(net, result) != everyone(net) or not is_strongly_stable(net, result, wanted)
    return failures == 0


@compiled
def _list_strong_sets(net: Words, spanning: int, out: Words) -> int:
    count = 0
    for nodes in range(everyone(net) + 1):
        out[count] = nodes
        count += is_strongly_stable(net, spanning, nodes)
    return count


@compiled
def _count_unions(strong_sets: Words, sets: int, is_strong: Words) -> int:
    is_strong[:sets] = 0
    for nodes in strong_sets:
        is_strong[nodes] = 1
    met = 0
    for one in strong_sets:
        for other in strong_sets:
            met += int(is_strong[one | other])
    return met
