"""The questions behind properties/tree_lemmas.py."""

from __future__ import annotations

from ...solvers.cnf import TRUE, Lit
from .forests import Forest, SinkTree, some_spanning_tree
from .network import AnyNetwork
from .question import Question
from .relations import Nodes, complement, intersection, some_nodes, union
from .stabilise import numbered_for_find_stable
from .stability import find_stable, is_skeleton, is_stable, is_strongly_stable


def union_lemma(n: int) -> Question:
    network = AnyNetwork(n, "not-me")
    cnf, spanning = network.cnf, some_spanning_tree(network, numbered=True)
    one, other = some_nodes(cnf, n), some_nodes(cnf, n)
    return Question(
        network=network,
        premise=cnf.both(is_strongly_stable(spanning, one), is_strongly_stable(spanning, other)),
        witness=-is_strongly_stable(spanning, union(cnf, one, other)),
        trees={"S": spanning.hop},
        sets={"A": one, "B": other},
    )


def skeleton_lemma(n: int) -> Question:
    """T is the top of a spanning tree, which serves as the extension T′."""
    network = AnyNetwork(n, "not-me")
    spanning, tree = some_spanning_tree(network, numbered=True), SinkTree(some_spanning_tree(network))
    held = some_nodes(network.cnf, n)
    conclusion = is_strongly_stable(tree.whole, intersection(network.cnf, held, tree.members))
    return _given_a_skeleton(spanning, tree, held, conclusion)


def strong_implies_stable(n: int) -> Question:
    spanning = some_spanning_tree(AnyNetwork(n, "not-me"), numbered=True)
    premise = is_strongly_stable(spanning, [TRUE] * n)
    return Question(network=spanning.network, premise=premise, witness=-is_stable(spanning), trees={"S": spanning.hop})


def find_stable_lemma(n: int) -> Question:
    network = AnyNetwork(n, "not-me")
    cnf, spanning = network.cnf, some_spanning_tree(network)
    tree, leaves = numbered_for_find_stable(network)
    held = some_nodes(cnf, n)
    result = find_stable(tree.hop, tree.members, spanning, leaves)
    conclusion = cnf.both(result.spans, is_strongly_stable(result, union(cnf, held, complement(tree.members))))
    return _given_a_skeleton(spanning, tree, held, conclusion)


def _given_a_skeleton(spanning: Forest, tree: SinkTree, held: Nodes, conclusion: Lit) -> Question:
    return Question(
        network=spanning.network,
        premise=spanning.cnf.both(
            is_strongly_stable(spanning, held), is_skeleton(spanning, tree.hop, tree.members, held)
        ),
        witness=-conclusion,
        trees={"S": spanning.hop, "T": tree.hop},
        sets={"held": held},
    )
