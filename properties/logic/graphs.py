"""Networks and routing graphs, with the lemmas about paths that every proof shares."""

from __future__ import annotations

from functools import cache, cached_property

from .facts import Fact, Theory, lemma
from .schemas import ROUNDS, along_order, along_paths, is_strict_order, unfolding
from .terms import (
    TRUE,
    Closure,
    Symbol,
    Term,
    Variable,
    closure,
    define,
    differ,
    exists,
    forall,
    function,
    implies,
    relation,
    same,
    size,
    u,
    v,
    w,
    x,
)

sink = Symbol("sink", (), "Node", fixed=True)()
"""The sink."""
ranks = relation("ranks", 2, fixed=True)
"""Of v and w: the network has an arc from v to w."""
prefers = relation("prefers", 3, fixed=True)
"""Of v, w and x: v ranks both, and w higher."""

everyone = define("everyone", [v], TRUE)
n = size(everyone)
"""The number of nodes, the sink included."""


def is_best(node: Term, choice: Term, allowed: Term) -> Term:
    """The choice is the node's favourite among the neighbours w that are `allowed`."""
    rival = Variable("y")
    unbeaten = forall([rival], implies(prefers(node, rival, choice), ~allowed.where({w: rival})))
    return ranks(node, choice) & allowed.where({w: choice}) & unbeaten


class Graph:
    """A routing graph, as each node's next hop. A node with no arc is its own next hop."""

    def __init__(self, leads: Closure) -> None:
        self.leads = leads
        """Of u and v: following arcs from u reaches v."""
        self.hop = leads.hop
        self.name = self.hop.name
        self.unfolds = unfolding(leads)

    def __call__(self, node: Term) -> Term:
        return self.hop(node)

    @cached_property
    def next(self) -> Graph:
        return Graph(self.leads.next)

    @cached_property
    def uses_arcs(self) -> Term:
        """Every arc is one of the network's."""
        return define(f"{self.name}.uses-arcs", [], forall([v], same(self(v), v) | ranks(v, self(v))))()

    @cached_property
    def spans(self) -> Term:
        return define(f"{self.name}.spans", [], forall([v], self.leads(v, sink)))()

    @property
    def is_spanning_tree(self) -> Term:
        return self.uses_arcs & self.spans

    def loops(self, node: Term) -> Term:
        """The node is on a cycle, or has no arc."""
        return self.leads(self(node), node)

    @cached_property
    def reflexive(self) -> Fact:
        return lemma(f"in {self.name} a node leads to itself", self.leads(v, v), self.unfolds)

    @cached_property
    def one_hop(self) -> Fact:
        return lemma(f"in {self.name} a node leads to its next hop", self.leads(v, self(v)), self.unfolds)

    @cached_property
    def transitive(self) -> Fact:
        claim = implies(self.leads(v, w), self.leads(u, w))
        return along_paths(f"paths of {self.name} join", self.leads, claim, self.unfolds)

    @cached_property
    def dead_end(self) -> Fact:
        claim = implies(same(self(u), u), same(u, v))
        return along_paths(f"in {self.name} a node with no arc leads nowhere", self.leads, claim)

    @cached_property
    def arrives_onwards(self) -> Fact:
        claim = implies(same(self(sink), sink) & self.leads(u, sink), self.leads(v, sink))
        name = f"no path of {self.name} leaves the sink component"
        return along_paths(name, self.leads, claim, self.unfolds)

    @cached_property
    def cycles_are_closed(self) -> Fact:
        goes_round = lemma(
            f"in {self.name} a cycle's next hop is on it",
            implies(self.loops(v), self.loops(self(v))),
            *(self.unfolds, self.one_hop, self.transitive),
        )
        claim = implies(self.loops(u), self.loops(v) & self.leads(v, u))
        uses = (goes_round, self.reflexive, self.transitive)
        return along_paths(f"no path of {self.name} leaves a cycle", self.leads, claim, *uses)

    @cached_property
    def no_cycle_at_sink(self) -> Fact:
        return lemma(
            f"the sink component of {self.name} has no cycle",
            implies(same(self(sink), sink) & self.leads(v, sink) & self.loops(v), same(v, sink)),
            *(self.cycles_are_closed, self.dead_end),
        )

    @cached_property
    def acyclic(self) -> Fact:
        return lemma(
            f"if {self.name} is a spanning tree, no node is below itself",
            implies(self.is_spanning_tree & differ(v, sink), ~self.loops(v) & ranks(v, self(v)))
            & implies(self.uses_arcs, same(self(sink), sink)),
            *(self.no_cycle_at_sink, self.dead_end, no_stray_arcs),
        )

    @cached_property
    def every_path_ends(self) -> Fact:
        return along_order(
            f"every path of {self.name} ends in a cycle or a node with no arc",
            self.leads(v, u) & ~self.leads(u, v),
            exists([x], self.leads(v, x) & self.loops(x)),
            *(self.reflexive, self.one_hop, self.transitive),
        )


def graph(name: str, *, fixed: bool = False) -> Graph:
    return Graph(closure(f"{name}.leads", function(name, fixed=fixed)))


shortest = graph("shortest", fixed=True)
"""A tree of shortest paths to the sink."""
first = graph("first-choice", fixed=True)
"""The first-class network."""

with Theory("Networks", within=ROUNDS) as NETWORKS:
    no_stray_arcs = NETWORKS.axiom("no node ranks itself, and the sink ranks none", ~ranks(v, v) & ~ranks(sink, v))
    only_neighbours = NETWORKS.axiom(
        "only neighbours are compared", implies(prefers(v, w, x), ranks(v, w) & ranks(v, x))
    )
    strict_rankings = NETWORKS.axiom("a ranking is a strict order", is_strict_order(prefers(w, u, v)))
    no_ties = NETWORKS.axiom(
        "any two neighbours are compared",
        implies(ranks(v, w) & ranks(v, x), same(w, x) | prefers(v, w, x) | prefers(v, x, w)),
    )
    connected = NETWORKS.axiom("the network has a spanning tree", shortest.is_spanning_tree)
    first_choices = NETWORKS.axiom(
        "the first-class network", same(first(sink), sink) & implies(differ(v, sink), is_best(v, first(v), TRUE))
    )


@cache
def subtree(tree: Graph, within: Symbol) -> Closure:
    """Of u and v: u is in the `within`-subtree of v."""
    return closure(f"{tree.name}.subtree.{within.name}", tree.hop, within)


@cache
def carries_over(one: Closure, other: Closure) -> Fact:
    """A path to v of one kind is a path of the other, if the other may take each arc that it takes."""
    taken = one(u, x) & one(x, v) & differ(x, v) & one.may_leave(x, v)
    allowed = forall([x], implies(taken, other.may_leave(x, v) & same(other.hop(x), one.hop(x))))
    name = f"paths of {one.name} carry over to {other.name}"
    return along_paths(name, one, implies(allowed, other(u, v)), unfolding(one), unfolding(other))
