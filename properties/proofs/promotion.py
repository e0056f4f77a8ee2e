"""A node that sees true paths, and has only held nodes below it, can be held too. The paper's v* is such a node."""

from __future__ import annotations

from functools import cached_property

from ...model import Routing
from ..logic.facts import Fact, Theory, lemma
from ..logic.graphs import Graph, graph, is_best, sink, subtree
from ..logic.meanings import Call, Readings
from ..logic.schemas import along_order, along_paths, unfolding
from ..logic.terms import define, differ, exists, forall, if_else, iff, implies, same, u, v, w, x
from . import holding
from .activation import T, after, before, extends_path, in_T, in_turn, on_new_path, seen, sink_is_idle
from .find_stable import found, sink_is_in_T
from .holding import (
    BFS,
    Hold,
    after_bfs,
    all_take_arcs,
    choice_is_valid,
    found_spans,
    invariant,
    inward,
    old_paths_are_in_tree,
    outward,
    parents_go_first,
    sink_stays_put,
    valid,
)
from .stability import parent_is_outside, strongly_stable


class Promotion:
    """The first node that is activated outside a hold joins it, and its new arc turns the tree into `updated`."""

    def __init__(self, name: str, hold: Hold, updated: Graph) -> None:
        self.name, self.hold, self.updated = name, hold, updated
        self.loose = differ(v, sink) & ~hold.on(v)
        self.node = define(name, [v], self.loose & forall([u], implies(self.loose.where({v: u}), ~before(u, v))))
        self.on = define(f"{hold.on.name}-or-{name}", [v], hold.on(v) | self.node(v))
        self.update = same(updated(v), if_else(self.node(v) & differ(after(v), v), after(v), hold.tree(v)))

    @cached_property
    def is_possible(self) -> Fact:
        name = f"if a node could be {self.name}, one is"
        return along_order(name, before(u, v), implies(self.loose, exists([x], self.node(x))), in_turn)

    @cached_property
    def is_unique(self) -> Fact:
        return lemma(f"there is at most one {self.name}", implies(self.node(u) & self.node(v), same(u, v)), in_turn)

    def sees_tree(self, *facts: Fact) -> Fact:
        """That its valid choices are the nodes not below it, from facts about the order."""
        name, tree, node = self.name, self.hold.tree, self.node
        early = lemma(
            f"a node that goes before {name} takes its parent, which goes before it or not before {name}",
            implies(
                invariant & node(w) & before(v, w),
                differ(v, sink) & same(after(v), tree(v)) & implies(before(tree(v), w), before(tree(v), v)),
            ),
            *(*facts, self.hold.is_followed, sink_is_idle, in_turn),
        )
        late = lemma(
            f"a node that does not go before {name} has its path in the tree, or is opaque and below {name}",
            implies(
                invariant & node(w) & ~before(v, w),
                if_else(in_T(v), iff(T.leads(v, x), tree.leads(v, x)), tree.leads(v, w)),
            ),
            *(*facts, old_paths_are_in_tree, sink_stays_put, in_turn),
        )
        is_true = iff(on_new_path(v, x), tree.leads(v, x))
        in_time, parent_is_true = invariant & node(w) & before(v, w), iff(seen(v, tree(v), x), tree.leads(tree(v), x))
        sees_parent = lemma(
            f"before {name}, a node sees its parent's path in the tree, if the parent took that or has yet to go",
            implies(in_time & implies(before(tree(v), v), is_true.where({v: tree(v)})), parent_is_true),
            *(early, late, choice_is_valid),
        )
        extends = lemma(
            f"before {name}, a node that sees its parent's path in the tree takes its own",
            implies(in_time & parent_is_true, is_true),
            *(early, choice_is_valid, extends_path, tree.unfolds),
        )
        true_paths = along_order(
            f"a node that goes before {name} takes its path in the tree",
            before(u, v),
            implies(in_time, is_true),
            *(sees_parent, extends, in_turn),
        )
        return lemma(
            f"the valid choices of {name} are the nodes that are not below it",
            implies(invariant & node(v), iff(valid(v, w), ~tree.leads(w, v))),
            *(true_paths, late, choice_is_valid, sink_is_idle),
            opens=(valid,),
        )

    def paths_are_kept(self, new_arcs: Fact) -> Fact:
        tree, updated = self.hold.tree, self.updated
        return along_paths(
            f"a node that is not below {self.name} keeps its path",
            tree.leads,
            implies(invariant & self.node(w) & ~tree.leads(u, w), iff(tree.leads(u, x), updated.leads(u, x))),
            *(new_arcs, self.is_unique, tree.unfolds, updated.unfolds, tree.dead_end, updated.dead_end),
            *(self.hold.is_stable, tree.acyclic),
            to=sink,
        )

    def new_arcs(self, *described: Fact) -> Fact:
        return lemma(
            f"{self.updated.name} differs only at {self.name}",
            implies(invariant, same(self.updated(v), if_else(self.node(v), after(v), self.hold.tree(v)))),
            *(*described, choice_is_valid),
        )

    def is_deepest(self, *facts: Fact) -> Fact:
        below = invariant & self.node(v) & self.hold.tree.leads(u, v) & differ(u, v)
        return lemma(f"every node below {self.name} is held already", implies(below, self.hold.on(u)), *facts)

    def shown(self, *, sees_tree: Fact, is_deepest: Fact, new_arcs: Fact, paths_are_kept: Fact) -> Hold:
        """The larger hold. Each of its nodes has as large a subtree as when it chose."""
        name, hold, node, updated = self.name, self.hold, self.node, self.updated
        tree, kept = hold.tree, subtree(updated, self.on)
        takes_best = lemma(
            f"{name} takes its best neighbour that is not below it",
            implies(invariant & node(v), is_best(v, after(v), ~tree.leads(w, v))),
            *(sees_tree, all_take_arcs),
        )
        old_tree = lemma(f"{tree.name} is a spanning tree", implies(invariant, tree.is_spanning_tree), hold.is_stable)
        hop_arrives = lemma(
            f"the new next hop of {name} leads to the sink",
            implies(invariant & node(v), updated.leads(after(v), sink)),
            *(paths_are_kept, takes_best, old_tree),
        )
        arrives = lemma(
            f"{name} leads to the sink",
            implies(invariant & node(v), updated.leads(v, sink)),
            *(hop_arrives, takes_best, new_arcs, updated.unfolds),
        )
        all_arrive = along_paths(
            f"{updated.name} spans",
            tree.leads,
            implies(invariant, updated.leads(u, sink)),
            *(arrives, new_arcs, updated.unfolds),
            to=sink,
        )
        new_tree = lemma(
            f"{updated.name} is a spanning tree",
            implies(invariant, updated.is_spanning_tree),
            *(all_arrive, old_tree, new_arcs, takes_best),
        )
        subtrees_are_kept = along_paths(
            f"{updated.name} keeps the subtree of a held node",
            subtree(tree, hold.on),
            implies(invariant, kept(u, v)),
            *(new_arcs, unfolding(kept)),
        )
        descendants_are_kept = along_paths(
            f"{updated.name} keeps the descendants of {name} as its subtree",
            tree.leads,
            implies(invariant & node(v), kept(u, v)),
            *(is_deepest, new_arcs, unfolding(kept)),
        )
        is_stable = lemma(
            f"{updated.name} is strongly stable on the held nodes and {name}",
            implies(invariant, updated.is_spanning_tree & strongly_stable(updated, self.on)),
            *(hold.is_stable, subtrees_are_kept, takes_best, descendants_are_kept),
            *(new_arcs, new_tree, parent_is_outside(updated, self.on)),
        )
        is_followed = lemma(
            f"the held nodes and {name} take their arcs in {updated.name}",
            implies(invariant & self.on(v), differ(v, sink) & same(after(v), updated(v))),
            *(hold.is_followed, new_arcs),
        )
        return Hold(updated, self.on, is_stable, is_followed)


# The description of what `model.fair_stabilise` and `model.stabilise_pairs` share.

updated = graph("updated")
"""FindStable's tree with the new arc of v*."""
v_star = Promotion("v*", after_bfs, updated)
promoted = v_star.node

with Theory("Reverse BFS", within=BFS) as REVERSE_BFS:
    descendants_go_first = REVERSE_BFS.axiom(
        "reverse BFS takes a node after its descendants",
        implies(found.spans & found.leads(u, v) & differ(u, v) & inward(u) & inward(v), before(u, v)),
    )
    others_go_first = REVERSE_BFS.axiom(
        "the nodes of BFS that are not below v* go before it",
        implies(outward(u) & differ(u, sink) & promoted(v) & ~found.leads(u, v), before(u, v)),
    )
    replaces_arc = REVERSE_BFS.axiom("v* takes its new arc, if it has one, into the tree", v_star.update)


def tree_after(updates: int, call: Call) -> Routing:
    """The tree once this many nodes have brought their arcs into it, or as many as did."""
    return [call.notes["FindStable"][0][2], *call.notes["updated"][:updates]][-1]


READINGS: Readings = {**holding.READINGS, updated.hop: lambda call: tree_after(1, call)}

new_arcs = v_star.new_arcs(replaces_arc)
paths_are_kept = v_star.paths_are_kept(new_arcs)
below_v_star = v_star.is_deepest(descendants_go_first, found_spans, sink_stays_put, found.dead_end)
v_star_sees_tree = v_star.sees_tree(others_go_first, parents_go_first, found_spans, sink_is_in_T)
after_v_star = v_star.shown(
    sees_tree=v_star_sees_tree,
    is_deepest=below_v_star,
    new_arcs=new_arcs,
    paths_are_kept=paths_are_kept,
)
