"""A claim at one n, as a formula."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from ....model import Variant
from ....properties import Case, Claim
from ...solvers.calls import Model
from ...solvers.cnf import TRUE, Lit
from .network import AnyNetwork
from .relations import Nodes, Relation


@dataclass(frozen=True, kw_only=True)
class Question:
    """Is there a model of the network's clauses in which `premise` and `witness` are both true?"""

    network: AnyNetwork
    witness: Lit = TRUE
    """The conclusion fails or, for an existence claim, is met."""
    premise: Lit = TRUE
    start: Relation | None = None
    trees: Mapping[str, Relation] = field(default_factory=dict[str, Relation])
    sets: Mapping[str, Nodes] = field(default_factory=dict[str, Nodes])
    refine: Callable[[Case], bool] | None = None
    """For "no schedule" and "no tree": adds clauses that exclude a candidate, or returns False if it is a witness."""

    def read(self, model: Model, variant: Variant) -> Case:
        network = self.network
        return Case(
            network.read(model),
            network.read_routing(model, self.start) if self.start else {},
            variant,
            {name: network.read_routing(model, hop) for name, hop in self.trees.items()},
            {name: network.read_nodes(model, nodes) for name, nodes in self.sets.items()},
        )


Ask: TypeAlias = Callable[[int], Question]
"""Builds the question for n nodes."""


@dataclass(frozen=True, eq=False)
class Formula:
    """Answers are remembered by identity, since two claims may have one id. Claims share a lemma as one object."""

    name: str
    ask: Ask
    claim: Claim | None = None
    """The claim whose cases the models are. None for a step of an argument, whose models need not be real runs."""
    trusts: tuple[str, ...] = ()
    """The steps from "it has no model" to the claim that no solver checks."""
