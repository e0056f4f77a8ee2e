"""What a theory's symbols mean in the running code, and the theorem that ties a proof to a claim.

A reading takes a symbol's value from what a procedure returned or noted, never from a statement about that symbol.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Collection, Mapping, Sequence, Set
from dataclasses import dataclass, field
from pkgutil import resolve_name
from typing import Any, TypeAlias

from ...model import Chooser, Network, Node, Routing, Scheduler, Variant
from ...model.coordinate import first_class_network
from ...model.workings import Workings
from ..claim import Case
from .facts import Fact, Theory
from .graphs import first, prefers, ranks, shortest, sink
from .schemas import rounds_played
from .terms import Symbol, Term

_PROOFS = __name__.replace("logic.meanings", "proofs.")


@dataclass(frozen=True, eq=False)
class Call:
    """One round, or one call of a procedure, as the plain model ran it."""

    case: Case
    result: Any
    """A scheduler's `Round`, or whatever the procedure returned."""
    notes: Workings
    earlier: tuple[Call, ...] = ()

    @property
    def network(self) -> Network:
        return self.case.network


@dataclass(frozen=True)
class Ranked:
    """For each node, an order of some nodes. As a relation of v, w and x: v lists both, and w first."""

    lists: Mapping[Node, Sequence[Node]]


@dataclass(frozen=True)
class ByPass:
    """For a symbol whose first argument is a pass: its meaning in each. Later passes repeat the last."""

    passes: Sequence[Meaning]


Meaning: TypeAlias = (
    int
    | Node
    | Set[Node]
    | Routing
    | Sequence[Node]
    | Mapping[Node, Collection[Node]]
    | Ranked
    | ByPass
    | Callable[..., object]
)
"""By the symbol's sorts: a constant's value; a set; a function's arcs, where a node with none maps to itself; for a
binary relation, each node's set, or a sequence for the linear order that begins so; or else any Python function."""

Readings: TypeAlias = Mapping[Symbol | Term, Callable[[Call], Meaning]]
"""A constant may be given as its term. Definitions, closures and sizes are computed, and need no reading."""

NETWORK_READINGS: Readings = {
    rounds_played: lambda call: len(call.earlier),
    sink: lambda call: call.network.sink,
    ranks: lambda call: call.network.rankings,
    prefers: lambda call: Ranked(call.network.rankings),
    shortest.hop: lambda call: call.network.shortest_tree,
    first.hop: lambda call: first_class_network(call.network),
}


@dataclass(frozen=True, eq=False)
class Setting:
    """A theory, the code that it describes, and how to read its symbols from a run of that code."""

    theory: Theory
    variant: Variant
    readings: Readings
    scheduler: Scheduler | None = field(default=None, kw_only=True)
    """Its rounds are the calls."""
    procedures: Sequence[Callable[[Case, Chooser], object]] = field(default=(), kw_only=True)
    """Without a scheduler: the calls to make on a case, in turn. With none, there is one call that does nothing."""

    def __reduce__(self) -> tuple[object, ...]:
        """A worker loads it by name, since a copy's symbols would not be the ones that its modules know."""
        modules = [module for name, module in sys.modules.items() if name.startswith(_PROOFS)]
        homes = ((module.__name__, name) for module in modules for name, each in vars(module).items() if each is self)
        return resolve_name, (":".join(next(homes)),)


@dataclass(frozen=True)
class Theorem:
    """A fact offered for a claim. It rests on no axiom but its setting's."""

    fact: Fact
    setting: Setting
    corollary_of: str = ""
    """The id of the claim that the fact states, if the claim at hand follows from that one by `step`."""
    step: str = ""

    def __post_init__(self) -> None:
        self.setting.theory.check(self.fact)

    @property
    def trusted(self) -> tuple[str, ...]:
        return *self.fact.trusted(), *filter(None, [self.step])
