"""Section 5's definitions and FindStable."""

from __future__ import annotations

from itertools import permutations

from ...solvers.cnf import FALSE, Lit
from .forests import Forest, leading_to
from .relations import SINK, Nodes, Relation, are_equal, column, complement, intersection, is_subset, look_up


def is_strongly_stable(tree: Forest, on: Nodes) -> Lit:
    cnf = tree.cnf
    return cnf.all_of(cnf.either(-on[v], _content(tree, v, tree.subtree(v, on))) for v in tree.network.nodes)


def _content(tree: Forest, node: int, excluded: Nodes) -> Lit:
    """Every neighbour that the node prefers to its parent is excluded."""
    better = [look_up(tree.cnf, tree.hop[node], row) for row in tree.network.prefers[node]]
    return is_subset(tree.cnf, better, excluded)


def is_skeleton(spanning: Forest, hop: Relation, members: Nodes, on: Nodes) -> Lit:
    """Each maximal subtree of `spanning` within `on` lies, with its arcs, in the tree of `members`, or outside it."""
    cnf, everyone = spanning.cnf, spanning.network.everyone
    kept = [cnf.both(members[v], are_equal(cnf, spanning.hop[v], hop[v])) for v in everyone]
    pieces: list[Lit] = []
    for root in everyone:
        maximal = cnf.both(on[root], -look_up(cnf, spanning.hop[root], on))
        piece = spanning.subtree(root, on)
        pieces.append(cnf.either(-maximal, is_subset(cnf, piece, kept), is_subset(cnf, piece, complement(members))))
    return cnf.all_of(pieces)


def find_stable(hop: Relation, clear: Nodes, spanning: Forest, before: Relation) -> Forest:
    """Procedure 4 on the sink component `clear` of `hop`. It takes the leaves in the order `before`.

    That the result spans is not assumed: it is a routing graph like any other.
    """
    network, cnf, opaque = spanning.network, spanning.cnf, complement(clear)
    for child, parent in permutations(network.nodes, 2):
        cnf.require([opaque[child], opaque[parent], spanning.parent[child][parent]], before[child][parent])
    result = [[FALSE if v in (SINK, w) else cnf.fresh() for w in network.everyone] for v in network.everyone]
    for v in network.nodes:
        processed = intersection(cnf, opaque, column(before, v))
        picked = network.best(v, complement(leading_to(cnf, result, v, processed)))
        cnf.at_most(result[v], 1)
        for w in network.everyone:
            for case, value in ((opaque[v], picked[w]), (clear[v], hop[v][w])):
                cnf.require([case, value], result[v][w])
                cnf.require([case, result[v][w]], value)
    return Forest(network, result)
