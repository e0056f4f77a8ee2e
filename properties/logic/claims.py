"""A statement as a claim: its cases, premise and conclusion on the plain model, which define what it means."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from math import prod
from typing import Any

from ...model import (
    Network,
    Node,
    Round,
    Routing,
    State,
    Undecided,
    Variant,
    any_order,
    sink_component,
    start_state,
)
from ...model.stabilise import Memory, arbitrary_spanning_tree
from ...model.stability import not_strongly_stable
from ...model.trees import arcs_leaving, routings, sink_trees, spanning_trees
from ..claim import Case, Claim, Finding, Space, every_start
from ..exploration import Explorer
from ..freedom import every_choice
from ..spaces import needs_own_order, network_alone, only_varies, subsets
from ..wording import braces
from .evaluation import Values, culprit, value
from .language import Nodes, RoutingGraph, SpanningTree, Tree, Typed
from .printing import text
from .rounds import HELD, ORDER, PACKETS, PLAYED, RED, ROUTING, TREE, WITH_MEMORY
from .statements import Statement
from .syntax import Expr, Key

_RANGES: Mapping[type[Typed], Callable[[Network], Iterable[Any]]] = {
    Nodes: subsets,
    RoutingGraph: lambda network: sorted(routings(network), key=len),
    Tree: sink_trees,
    SpanningTree: spanning_trees,
}
MOST_GRAPHS = 1_000_000

_OF_TREES = ("filters", "validity", "no_choice")
_OF_A_ROUND = (*_OF_TREES, "activation", "packets", "hops", "forwarding")
"""The fields of a variant that leave a state no more than its arcs and the places of its packets."""


def as_claim(statement: Statement, variant: Variant, words: str = "") -> Claim:
    return Claim(
        id=statement.name,
        statement=words or text(statement.formula),
        cases=_space(statement),
        premise=Premise(statement),
        conclusion=Conclusion(statement),
        objection=Objection(statement),
        variant=variant,
        max_n=4 if len(statement.stored) + 2 * (statement.scheduler is not None) <= 3 else 3,
        symmetric=True,  # a statement cannot name a node
    )


def statement_of(claim: Claim) -> Statement | None:
    """The statement that a claim makes, unless it was not made from one, or has been given another meaning since."""
    if not isinstance(claim.conclusion, Conclusion) or claim.exists or claim.names:
        return None
    statement = claim.conclusion.statement
    made = _space(statement), Premise(statement), Conclusion(statement)
    return statement if made == (claim.cases, claim.premise, claim.conclusion) else None


def _space(statement: Statement) -> Space:
    """A usual space where one will do, since engines need not list those."""
    return Cases(statement) if statement.stored else every_start if statement.scheduler else network_alone


@dataclass(frozen=True)
class Cases:
    statement: Statement

    def __call__(self, network: Network, variant: Variant) -> Iterator[Case]:
        stored = self.statement.stored
        if prod(len(network.rankings[node]) + 1 for node in network.nodes) > MOST_GRAPHS:
            raise Undecided(f"a network has more than {MOST_GRAPHS:,} routing graphs to list; use --engine smt")
        starts = every_start(network, variant) if self.statement.scheduler else [Case(network, variant=variant)]
        ranges = [
            [each for each in _RANGES[part.kind](network) if part.key != PACKETS or network.sink not in each]
            for part in stored.values()
        ]
        for case, values in ((start, each) for start in starts for each in product(*ranges)):
            named: list[tuple[str, Any]] = list(zip(stored, values, strict=True))
            trees = {name: each for name, each in named if stored[name].kind is not Nodes}
            yield Case(network, case.start, variant, trees, {name: each for name, each in named if name not in trees})


@dataclass(frozen=True)
class Premise:
    statement: Statement

    def __call__(self, case: Case) -> bool:
        statement, where = self.statement, (case.network, case.variant)
        values, occasion = stored_values(statement, case), statement.occasion
        if case.network.sink in values.get(PACKETS, ()) or not value(statement.premise, values, *where):
            return False
        return occasion is None or any(value(occasion, each, *where) for each, _ in outcomes(statement, case, occasion))


@dataclass(frozen=True)
class Conclusion:
    statement: Statement

    def __call__(self, case: Case) -> Finding:
        statement, where = self.statement, (case.network, case.variant)
        for values, played in outcomes(statement, case, statement.conclusion):
            if not value(statement.conclusion, values, *where):
                clause, trees = _fault(case, *culprit(statement.conclusion, values, *where))
                trees |= {tree.label: values[tree.key] for tree in statement.extensions if tree.key in values}
                return Finding(False, clause, played, trees=trees)
        return Finding(True)


@dataclass(frozen=True)
class Objection:
    statement: Statement

    def __call__(self, variant: Variant) -> str | None:
        scheduler = self.statement.scheduler
        if scheduler is None:
            return only_varies(Variant(), *_OF_TREES, because="it plays no round")(variant)
        if scheduler in WITH_MEMORY:
            because = "its rounds start from Lemma 14, which is about Not-me filters in the paper's model"
            return only_varies(Variant(filters="not-me"), "packets", "hops", "forwarding", because=because)(variant)
        because = "it is about one round from any routing graph, with every route verified"
        own_order = None if scheduler is any_order else needs_own_order(variant)
        return own_order or only_varies(Variant(), *_OF_A_ROUND, because=because)(variant)


def stored_values(statement: Statement, case: Case) -> dict[Key, Any]:
    stored = statement.stored.items()
    parts = ((part.key, (case.sets if part.kind is Nodes else case.trees)[name]) for name, part in stored)
    return dict[Key, Any]([(ROUTING, case.start), *parts])


def state_of(statement: Statement, case: Case) -> State:
    """The state from which the case's round is played."""
    network, values = case.network, stored_values(statement, case)
    state = start_state(network, case.start, packets=values.get(PACKETS))
    if statement.scheduler not in WITH_MEMORY:
        return state
    spare_arcs = arcs_leaving(values[TREE], network.everyone - sink_component(network, case.start))
    return replace(state, memory=Memory(values[HELD], frozenset(spare_arcs.items())))


def outcomes(statement: Statement, case: Case, formula: Expr) -> Iterator[tuple[Values, tuple[Round, ...]]]:
    """The case with each round and extension, as far as the formula can tell them apart."""
    values = stored_values(statement, case)
    extended = [tree for tree in statement.extensions if tree.key in formula.free]
    freedom = every_choice if statement.scheduler else case.freedom  # a saved run lists its round's choices alone
    every = (partial(arbitrary_spanning_tree, case.network, values[tree.base]) for tree in extended)
    choices = [list(freedom(extend, number)) for number, extend in enumerate(every)]
    for played in _rounds(statement, case) if not set(PLAYED).isdisjoint(formula.free) else [None]:
        after = {} if played is None else played_values(played)
        for trees in product(*choices):
            inner = {tree.key: each for tree, each in zip(extended, trees, strict=True)}
            yield {**values, **after, **inner}, () if played is None else (played,)


def played_values(played: Round) -> dict[Key, Any]:
    after = (played.after.routing, played.after.packets.nodes, played.sets.get("held"), played.tree)
    parts = {key + "′": part for key, part in zip((ROUTING, PACKETS, HELD, TREE), after, strict=True)}
    return {**parts, ORDER: played.order, RED: played.sets.get("red")}


def _rounds(statement: Statement, case: Case) -> Iterable[Round]:
    return Explorer(case, statement.scheduler or any_order, value).rounds(state_of(statement, case), 0)


def restless(network: Network, name: str, tree: Routing, on: Set[Node]) -> str:
    """Why the tree is not strongly stable on the set, as a sentence. Empty if it is."""
    nodes = not_strongly_stable(network, tree, on)
    return f"{name} is not strongly stable on {braces(on)}: {nodes[0]} prefers another parent." if nodes else ""


def _fault(case: Case, formula: Expr, values: Values) -> tuple[str, dict[str, Routing]]:
    """One sentence on a false formula, and the tree to show with it, if there is one."""
    nodes = {key: each for key, each in values.items() if isinstance(each, str)}
    if formula.op == "strongly stable":
        name = text(formula.args[0])
        tree, on = (value(arg, values, case.network, case.variant) for arg in formula.args)
        return restless(case.network, name, tree, on), {name: tree}
    if formula.op == "not":
        return f"It should be false that {text(formula.args[0], nodes)}.", {}
    return f"It is false that {text(formula, nodes)}.", {}
