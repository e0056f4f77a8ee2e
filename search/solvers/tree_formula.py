"""The stable trees of one network as the models of a formula. It reads rankings and lists, and nothing else."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TypeAlias

from ...model import Network, Node, Routing, Undecided, Variant, cycles
from ...model.activation import filtered
from ...model.formats.reach import hops_to_sink
from ...model.trees import distances
from .calls import Model, Sat
from .cnf import FALSE, TRUE, Cnf, Lit

Hops: TypeAlias = Mapping[Node, Sequence[Node]]
"""For each node that can be in a stable tree, the parents that it can have there."""

MAX_ARCS = 20_000
"""Of those that a stable tree can use."""

MAX_TRACED = 1_000_000
"""Pairs of a filtered node and an arc of some path that must be searched for it."""

EFFORT = 100_000_000
"""Z3's resource units for all the calls on one formula."""

MAX_SETBACKS = 10_000
"""Conflicts, and models with cycles. Each costs time that Z3 does not count."""

SMALL_CORE = 8
"""Trying to shrink a conflict of this many literals costs more than it saves."""


def possible_hops(network: Network, variant: Variant) -> dict[Node, list[Node]]:
    """Every arc that a stable tree can use, and perhaps more.

    A node that filters nothing on its arc to a child finds that child valid, so it must like its parent better.
    """
    place = {node: {hop: rank for rank, hop in enumerate(ranking)} for node, ranking in network.rankings.items()}
    best: dict[Node, int] = {}
    found: dict[Node, set[Node]] = {}
    arcs = 0
    improved = {network.sink: None}
    while improved:
        hop, _ = improved.popitem()
        for node in network.in_neighbours[hop]:
            if hop in found.get(node, ()):
                continue
            if not filtered(network, node, hop, variant).isdisjoint((hop, network.sink)):
                continue
            tempts = hop in best and place[hop].get(node, network.n) <= best[hop]
            if tempts and not filtered(network, hop, node, variant):
                continue
            found.setdefault(node, set()).add(hop)
            if (arcs := arcs + 1) > MAX_ARCS:
                raise Undecided(
                    f"the solver takes {MAX_ARCS:,} arcs that a stable tree could use, "
                    f"and this network has more, among {network.arcs:,} in all"
                )
            if place[node][hop] < best.get(node, network.n):
                best[node] = place[node][hop]
                improved[node] = None
    return {node: sorted(found[node], key=place[node].__getitem__) for node in network.nodes if node in found}


class TreeFormula:
    """`member[v]` says that v is in the tree; its parent is then its best valid choice."""

    def __init__(self, network: Network, variant: Variant, hops: Hops) -> None:
        self.cnf = Cnf()
        self.sat = Sat(self.cnf)
        self.hops = hops
        self._setbacks = 0
        self.member = {node: self.cnf.fresh() for node in hops}
        self.arc = {(node, hop): self.cnf.fresh() for node in hops for hop in hops[node]}
        self._lists = {
            (node, hop): filtered(network, node, hop, variant)
            for node, ranking in network.rankings.items()
            for hop in ranking
            if hop in hops or hop == network.sink
        }
        self._on_path = self._trace_filtered_nodes()
        self.has_choice = {node: self._choose(node, ranking) for node, ranking in network.rankings.items()}

    def solve(self, assuming: Sequence[Lit] = ()) -> Routing | None:
        """A stable tree in which the literals are true. Cycles are forbidden only as models show them."""
        while (model := self._ask(assuming)) is not None:
            routing = {node: hop for (node, hop), literal in self.arc.items() if model[literal]}
            if not (loops := cycles(routing)):
                return routing
            self._count_setback()
            for loop in loops:
                self._require_way_out(dict.fromkeys(loop))
                self._require_way_out(distances(routing, *loop))
        return None

    def exclude(self, arcs: Routing) -> None:
        """No tree from now on has all of these arcs."""
        self.cnf.add(*(-self.arc[arc] for arc in arcs.items()))

    def conflict(self) -> list[Lit]:
        """After `solve` has found no tree: some of its literals that cannot all be true, as few as halving finds."""
        self._count_setback()
        core = self.sat.core()
        while len(core) > SMALL_CORE and any(self._ask(half) is None for half in (core[::2], core[1::2])):
            core = self.sat.core()
        return core

    def _require_way_out(self, nodes: Collection[Node]) -> None:
        """If a tree holds any of these nodes, one of its arcs leaves them."""
        leaves = self.cnf.any_of(self.arc[node, hop] for node in nodes for hop in self.hops[node] if hop not in nodes)
        for node in nodes:
            self.cnf.require([self.member[node]], leaves)

    def _count_setback(self) -> None:
        self._setbacks += 1
        if self._setbacks > MAX_SETBACKS:
            raise Undecided(f"the solver met more than {MAX_SETBACKS:,} conflicts and cycles, which is the limit")

    def _ask(self, assuming: Sequence[Lit]) -> Model | None:
        self.sat.limit = EFFORT - self.sat.spent
        try:
            return self.sat.solve(assuming)
        except Undecided as stopped:
            raise Undecided(f"Z3 gave no answer within {EFFORT:,} resource units, which is the limit") from stopped

    def _choose(self, node: Node, ranking: Sequence[Node]) -> Lit:
        """Make a member take its best valid choice. Returns the literal for "it has a valid choice"."""
        cnf, member = self.cnf, self.member.get(node, FALSE)
        none_yet = TRUE
        for hop in (hop for hop in ranking if (node, hop) in self._lists):
            avoided = (-self._on_path.get((hop, name), FALSE) for name in sorted(self._lists[node, hop]))
            valid = cnf.both(self.member.get(hop, TRUE), *avoided)
            arc = self.arc.get((node, hop), FALSE)
            cnf.require((member, none_yet, valid), arc)
            for needed in (member, none_yet, valid):
                cnf.require([arc], needed)
            none_yet = cnf.both(none_yet, -valid)
        cnf.require([member], *(self.arc[node, hop] for hop in self.hops.get(node, ())))
        return -none_yet

    def _trace_filtered_nodes(self) -> dict[tuple[Node, Node], Lit]:
        """For a member and a filtered node, whether the member's path holds it. A missing pair means no."""
        offering: dict[Node, list[Node]] = {}
        shunned: dict[Node, frozenset[Node]] = {}
        for (_, hop), names in self._lists.items():
            shunned[hop] = shunned.get(hop, names) & names
            for name in sorted(names):
                offering.setdefault(name, []).append(hop)
        traced = 0
        regions: dict[Node, Hops] = {}
        for name, starts in offering.items():
            regions[name] = self._onwards(starts, name, shunned)
            traced += sum(map(len, regions[name].values()))
            if traced > MAX_TRACED:
                raise Undecided(
                    f"{len(offering):,} filtered nodes would have to be traced along more than {MAX_TRACED:,} arcs "
                    "in all, which is the solver's limit"
                )
        return {
            (node, name): lit for name, region in regions.items() for node, lit in self._trace(name, region).items()
        }

    def _onwards(self, starts: Iterable[Node], name: Node, shunned: Mapping[Node, frozenset[Node]]) -> Hops:
        """The arcs that lead on from the starts, as far as `name`. Outside cycles, a node comes after its hops.

        A node whose parent is on the list of all who rank it is valid for nobody, whatever else its path holds.
        So the search for `name` can pass over such an arc.
        """
        region: dict[Node, list[Node]] = {}
        opened: dict[Node, list[Node]] = {}
        stack = list(starts)
        while stack:
            node = stack[-1]
            if node in opened or node == name or node not in self.hops:
                stack.pop()
                if node in opened:
                    region.setdefault(node, opened[node])
            else:
                opened[node] = [hop for hop in self.hops[node] if hop == name or hop not in shunned[node]]
                stack += (hop for hop in opened[node] if hop not in opened)
        return region

    def _trace(self, name: Node, region: Hops) -> dict[Node, Lit]:
        """A path holds `name` if its parent's does. Where all parents agree, that needs no new variable."""
        cnf, leading = self.cnf, hops_to_sink(name, region)
        holds = {name: TRUE}

        def literal(node: Node) -> Lit:
            if node in leading and node not in holds:
                holds[node] = cnf.fresh()
            return holds.get(node, FALSE)

        for node in (node for node in region if node in leading):
            offers = {hop: literal(hop) for hop in region[node]}
            if node not in holds and len(set(offers.values())) == 1:
                holds[node] = offers[region[node][0]]
                continue
            for hop, offer in offers.items():
                cnf.require((self.arc[node, hop], offer), literal(node))
                cnf.require((self.arc[node, hop], -offer), -literal(node))
        return holds
