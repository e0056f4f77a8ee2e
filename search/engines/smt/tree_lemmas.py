"""Lemma 13. The other claims of properties/tree_lemmas.py are statements, and are grounded."""

from __future__ import annotations

from .forests import some_spanning_tree
from .network import AnyNetwork
from .question import Question
from .relations import complement, some_nodes, union
from .stabilise import numbered_for_find_stable
from .stability import find_stable, is_skeleton, is_strongly_stable


def find_stable_lemma(n: int) -> Question:
    network = AnyNetwork(n, "not-me")
    cnf, spanning = network.cnf, some_spanning_tree(network)
    tree, leaves = numbered_for_find_stable(network)
    held = some_nodes(cnf, n)
    result = find_stable(tree.hop, tree.members, spanning, leaves)
    conclusion = cnf.both(result.spans, is_strongly_stable(result, union(cnf, held, complement(tree.members))))
    return Question(
        network=network,
        premise=cnf.both(is_strongly_stable(spanning, held), is_skeleton(spanning, tree.hop, tree.members, held)),
        witness=-conclusion,
        trees={"S": spanning.hop, "T": tree.hop},
        sets={"held": held},
    )
