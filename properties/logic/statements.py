"""A statement: what it ranges over, what it says, and the steps that its author offers towards a proof."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from ...model import Scheduler
from .language import Extension, Formula, Node, Nodes, RoutingGraph, SpanningTree, Tree, Typed, implies
from .rounds import HELD, PACKETS, PLAYED, TREE, WITH_MEMORY, Round, lemma_14
from .syntax import Expr, Key, bind, conjunction, conjuncts, given, variable
from .vocabulary import is_tree, spans

EARLIER, LATER = "#earlier", "#later"
"""The keys of the two nodes in an induction's order. The second is the node that the induction is on."""


class Parameter(NamedTuple):
    key: str
    kind: type[Typed]
    label: str
    base: str = ""
    """For an extension: the key of the tree that it contains."""

    @property
    def expr(self) -> Expr:
        return variable(self.key, self.label)

    @property
    def typing(self) -> list[Formula]:
        """What its type says of a routing graph."""
        graph = RoutingGraph(self.expr)
        if self.kind is Extension:
            return [spans(graph), RoutingGraph(variable(self.base)) <= graph]
        return [spans(graph)] if self.kind is SpanningTree else [is_tree(graph)] if self.kind is Tree else []


@dataclass(frozen=True)
class Statement:
    """The formula is true for all values of the parameters and, given a scheduler, in each of its rounds."""

    name: str
    parameters: tuple[Parameter, ...]
    scheduler: Scheduler | None
    formula: Expr
    steps: tuple[Statement, ...] = field(default=(), compare=False)
    """Each is shown in turn, and may then be used."""
    offered: tuple[Statement, ...] = field(default=(), compare=False)
    """Instances of other theorems, of which only those that turn out to be needed are shown."""
    order: Expr | None = None
    """For an induction: that `EARLIER` comes before `LATER`."""
    assumed: bool = False

    @cached_property
    def stored(self) -> Mapping[str, Parameter]:
        """The trees and sets that make up a case, by their names there. A round's case also has a start."""
        parts = [Parameter(PACKETS, Nodes, "packets")] * self.has_packets
        if self.scheduler in WITH_MEMORY:
            parts += [Parameter(TREE, SpanningTree, "S"), Parameter(HELD, Nodes, "held")]
        return {part.label: part for part in (*self.parameters, *parts) if part.kind not in (Node, Extension)}

    @property
    def has_packets(self) -> bool:
        return not {PACKETS, PACKETS + "′"}.isdisjoint(self.formula.free)

    @property
    def extensions(self) -> list[Parameter]:
        return [parameter for parameter in self.parameters if parameter.kind is Extension]

    @cached_property
    def typing(self) -> list[Expr]:
        """What the types say of a case. A saved case may be anything, so this is part of the premise."""
        formulas = [formula for parameter in self.stored.values() for formula in parameter.typing]
        if self.scheduler is not None and self.scheduler in WITH_MEMORY:
            formulas.append(lemma_14(Round(self.scheduler).before))
        return [part for formula in formulas for part in conjuncts(formula.expr)]

    @cached_property
    def spine(self) -> Spine:
        return spine(self.formula, [parameter.expr for parameter in self.parameters if parameter.kind is Node])

    @cached_property
    def premise(self) -> Expr:
        """What is asked of the case alone."""
        return conjunction([*self.typing, *(guard for guard in self.spine.guards if not self._is_inner(guard))])

    @cached_property
    def occasion(self) -> Expr | None:
        """What else is asked, if anything: some nodes, extension or round of the case must meet it."""
        inner = [guard for guard in self.spine.guards if self._is_inner(guard)]
        return self._closed("exists", conjunction(inner)) if inner else None

    @cached_property
    def conclusion(self) -> Expr:
        """What every extension and round of a case must meet."""
        return self._closed("forall", given([*filter(self._is_inner, self.spine.guards)], self.spine.goal))

    def every_step(self) -> list[Statement]:
        return [inner for step in self.steps for inner in (*step.every_step(), step)]

    def strict_order(self) -> list[Statement]:
        """For an induction: the statement that its order is strict."""
        if self.order is None:
            return []
        nodes = [Parameter(f"#{label}", Node, label) for label in "xyz"]
        x, y, z = (node.expr for node in nodes)
        xx, xy, yz, xz = (
            Formula(self.order.where({EARLIER: a, LATER: b})) for a, b in ((x, x), (x, y), (y, z), (x, z))
        )
        parameters = (*(each for each in self.parameters if each.key != LATER), *nodes)
        formula = given(self.context, (~xx & implies(xy & yz, xz)).expr)
        return [Statement(f"the order of {self.name} is strict", parameters, self.scheduler, formula)]

    @property
    def context(self) -> list[Expr]:
        """For an induction: the guards that are about the theorem's parameters alone, which its order may assume."""
        return [guard for guard in self.spine.guards if not any(str(key).startswith("#") for key in guard.free)]

    def moved(
        self, host: tuple[Parameter, ...], scheduler: Scheduler | None, values: Mapping[Key, Expr], premises: list[Expr]
    ) -> Statement:
        """As part of a statement with other parameters: `values` replace its own, and it gains these premises."""
        nodes = [each for each in self.parameters if each.kind is Node and each.key not in values]
        return replace(
            self,
            parameters=tuple(dict.fromkeys((*host, *nodes))),
            scheduler=scheduler,
            formula=given(premises, self.formula).where(values),
            order=self.order and self.order.where(values),
            steps=tuple(step.moved(host, scheduler, values, premises) for step in self.steps),
            offered=tuple(step.moved(host, scheduler, values, premises) for step in self.offered),
        )

    def _is_inner(self, guard: Expr) -> bool:
        inner = {*(node.key for node in self.spine.nodes), *(tree.key for tree in self.extensions), *PLAYED}
        return not inner.isdisjoint(guard.free)

    def _closed(self, op: str, formula: Expr) -> Expr:
        for node in reversed(self.spine.nodes):
            formula = bind(op, node, formula) if node.key in formula.free else formula
        return formula


class Spine(NamedTuple):
    """A formula read as "for all these nodes, if all these guards hold, then the goal"."""

    nodes: list[Expr]
    guards: list[Expr]
    goal: Expr


def spine(formula: Expr, nodes: list[Expr]) -> Spine:
    """`nodes` are the formula's free ones."""
    nodes, guards = list(nodes), list[Expr]()
    while formula.op in ("forall", "implies"):
        op, (first, formula) = formula.op, formula.args
        if op == "implies":
            guards += conjuncts(first)
        else:
            nodes.append(variable(f"#{len(nodes)}", first.label))
            formula = formula.where({first.key: nodes[-1]})
    return Spine(nodes, guards, formula)
