"""A statement of the first-order language as a question: its parameters and its round are the unknowns."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from ....model import Variant, any_order, coordinate, fair_stabilise
from ....model.variant import ALL_FILTERS, Support
from ....properties import Claim
from ....properties.logic.claims import statement_of
from ....properties.logic.language import Nodes as SetOfNodes
from ....properties.logic.language import RoutingGraph, SpanningTree, Tree
from ....properties.logic.rounds import HELD, ORDER, PACKETS, PLAYED, RED, ROUTING, TREE
from ....properties.logic.statements import Statement
from ...solvers.cnf import FALSE, TRUE, Lit
from . import stabilise
from .coordinate import colour, coordination_order
from .forests import Forest, SinkTree, some_spanning_tree
from .grounding import Graph, Grounding
from .network import AnyNetwork
from .question import Formula, Question
from .relations import SINK, Nodes, Relation, some_nodes, some_order
from .rounds import Paths, control_phase, forward

SUPPORT: Support = {"filters": ALL_FILTERS}


class Plan(NamedTuple):
    formula: Formula
    reach: tuple[int, int, int]
    """The n to go to by default, with `--deep`, and at most."""


def plan(claim: Claim) -> Plan | str | None:
    """How to ask about a claim that was written in the language, or why we cannot. None for any other claim."""
    statement, variant = statement_of(claim), claim.variant
    if statement is None:
        return None
    if flag := variant.beyond(SUPPORT):
        return f"the solver does not encode {flag} for a statement; use --engine exhaustive or sampled"
    formula = Formula(claim.id, partial(question, statement, variant), claim)
    return Plan(formula, (5, 7, 11) if statement.scheduler else (7, 10, 16))


def question(statement: Statement, variant: Variant, n: int) -> Question:
    network = AnyNetwork(n, variant.filters)
    cnf, ground = network.cnf, Grounding(network)
    unknowns = _Unknowns(ground)
    for part in statement.stored.values():
        unknowns.add(part.key, part.kind)
    for extension in statement.extensions:
        unknowns.extend(extension.key, extension.base)
    if statement.scheduler is not None:
        unknowns.add(ROUTING, RoutingGraph)
    if not unknowns.connected:
        some_spanning_tree(network)
    if PACKETS in unknowns.sets:
        cnf.add(-unknowns.sets[PACKETS][SINK])
    played = TRUE if set(PLAYED).isdisjoint(statement.formula.free) else _play(statement, unknowns)
    premises = filter(None, (statement.premise, statement.occasion))
    stored = {part.key: name for name, part in statement.stored.items()}
    return Question(
        network=network,
        premise=cnf.all_of([ground(premise, {}) for premise in premises]),
        witness=-cnf.both(played, ground(statement.conclusion, {})),
        start=unknowns.graphs[ROUTING].hop if statement.scheduler else None,
        trees={stored[key]: graph.hop for key, graph in unknowns.graphs.items() if key in stored},
        sets={stored[key]: nodes for key, nodes in unknowns.sets.items()},
    )


class _Unknowns:
    """Node names mean nothing to a statement, so the first graph made is numbered depth-first."""

    def __init__(self, ground: Grounding) -> None:
        self.ground, self.network = ground, ground.network
        self.graphs: dict[str, Forest | SinkTree] = {}
        self.sets: dict[str, Nodes] = {}
        self.connected = False
        """Whether some spanning tree has been made, which gives every node a path to the sink."""
        self._extended: set[str] = set()

    def add(self, key: str, kind: type) -> None:
        network, numbered = self.network, not self.graphs
        if kind is SetOfNodes:
            self.ground.given[key] = self.sets[key] = some_nodes(network.cnf, network.n)
        elif kind is SpanningTree:
            self.graphs[key] = tree = some_spanning_tree(network, numbered=numbered)
            self.ground.given[key] = Graph.spanning(tree)
        else:
            graph = (
                SinkTree(some_spanning_tree(network, numbered=numbered)) if kind is Tree else self._routing(numbered)
            )
            self.graphs[key], self.ground.given[key] = graph, Graph.of(graph)
        self.connected |= kind in (SpanningTree, Tree)

    def extend(self, key: str, base: str) -> None:
        """A tree is held as the top of any spanning tree, which serves as its first extension."""
        tree = self.graphs[base]
        assert isinstance(tree, SinkTree)
        whole = some_spanning_tree(self.network) if base in self._extended else tree.whole
        if base in self._extended:
            for part, all_arcs in zip(tree.hop, whole.hop, strict=True):
                for taken, kept in zip(part, all_arcs, strict=True):
                    self.network.cnf.require([taken], kept)
        self._extended.add(base)
        self.ground.given[key] = Graph.spanning(whole)

    def _routing(self, numbered: bool) -> Forest:
        cnf, arc = self.network.cnf, self.network.arc
        hop = [[FALSE if exists == FALSE else cnf.both(exists, cnf.fresh()) for exists in row] for row in arc]
        for row in hop:
            cnf.at_most(row, 1)
        return Forest(self.network, hop, numbered=numbered)


def _play(statement: Statement, unknowns: _Unknowns) -> Lit:
    """Gives the parts of the round their values. Returns whether the scheduler has an order, which is not assumed."""
    network, given, start = unknowns.network, unknowns.ground.given, unknowns.graphs[ROUTING]
    paths, ordered = Paths.verified(start), TRUE
    before: Relation
    if statement.scheduler is any_order:
        before = some_order(network.cnf, network.n, network.nodes)
        routing = control_phase(network, paths, before)
    elif statement.scheduler is coordinate:
        colouring = colour(unknowns.ground.first_class, paths.clear)
        before, ordered = coordination_order(colouring)
        routing, given[RED] = control_phase(network, paths, before), colouring.red
    else:
        spanning = unknowns.graphs[TREE]
        assert isinstance(spanning, Forest)
        play = stabilise.fair_stabilise if statement.scheduler is fair_stabilise else stabilise.stabilise_pairs
        stage, before = play(stabilise.Stage(start, spanning, unknowns.sets[HELD]))
        assert isinstance(stage.routing, Forest)
        routing, given[HELD + "′"], given[TREE + "′"] = stage.routing, stage.held, Graph.of(stage.spanning)
    given[ORDER], given[ROUTING + "′"] = before, Graph.of(routing)
    if statement.has_packets:
        given[PACKETS + "′"] = forward(routing, unknowns.sets[PACKETS])
    return ordered
