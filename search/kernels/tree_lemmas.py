"""`properties.tree_lemmas` over masks."""

from __future__ import annotations

from .bits import best, everyone, get
from .graphs import arcs_leaving, list_extensions, sink_component, subtree, with_arcs
from .jit import Words, compiled
from .layout import CASES, HITS, MET, NO_ARCS, TreeLemma
from .stabilise import is_skeleton, is_strongly_stable, list_stable_trees

# The rows of the scratch array, each with room for the starts and for a word per mask.
SPANNING_TREES, TREES, RESULTS, STRONG_SETS, VERDICTS = range(5)
_UNKNOWN = -1


@compiled
def count_tree_lemma(nets: Words, counts: Words, lemma: TreeLemma, scratch: Words) -> None:
    for index in range(len(nets)):
        net, sets = nets[index], everyone(nets[index]) + 1
        total = list_extensions(net, NO_ARCS, True, scratch[SPANNING_TREES])
        trees = list_extensions(net, NO_ARCS, False, scratch[TREES])
        hits, met = 0, 0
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
                more_hits, more_met = judge_sets(net, lemma, spanning, tree, strong_sets, scratch[RESULTS])
                hits, met = hits + more_hits, met + more_met
        each = 1 if lemma == TreeLemma.STRONG_IMPLIES_STABLE else sets * (sets if lemma == TreeLemma.UNION else trees)
        counts[index, CASES], counts[index, HITS], counts[index, MET] = total * each, hits, met


@compiled
def is_stable(net: Words, tree: int) -> bool:
    restless = 0
    for node in range(1, len(net)):
        restless += best(net, node, ~subtree(tree, node, everyone(net))) != get(tree, node)
    return restless == 0


@compiled
def judge_sets(
    net: Words, lemma: TreeLemma, spanning: int, tree: int, strong_sets: Words, results: Words
) -> tuple[int, int]:
    """Of the sets on which `spanning` is strongly stable: how many make it a skeleton, and how many of those pass."""
    members = with_arcs(net, tree) | 1
    opaque = everyone(net) & ~members
    hits, met, total = 0, 0, _UNKNOWN
    for held in strong_sets:
        if not is_skeleton(net, spanning, tree, held):
            continue
        wanted = held & members if lemma == TreeLemma.SKELETON else held | opaque
        hits += 1
        if wanted <= 1:  # only nodes with parents can fail
            met += 1
            continue
        if total == _UNKNOWN and lemma == TreeLemma.SKELETON:
            total = list_extensions(net, tree, True, results)
        elif total == _UNKNOWN:
            total = list_stable_trees(net, arcs_leaving(tree, members, spanning), opaque, results, 0)
        failures = 0
        for result in results[:total]:
            failures += sink_component(net, result) != everyone(net) or not is_strongly_stable(net, result, wanted)
        met += failures == 0
    return hits, met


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
            met += is_strong[one | other]
    return met
