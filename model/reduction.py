"""Section 3's reduction from 3SAT to the largest stable tree: repaired, or with either fault of the printed text."""

from __future__ import annotations

from collections.abc import Iterable, Set
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Literal, TypeAlias, get_args

from .errors import InputError
from .formats.reach import connected_part
from .formats.text import ignore
from .network import Network, Node, Routing

Clause: TypeAlias = tuple[int, ...]
"""Three literals, which may repeat. As in DIMACS, 2 stands for x₂ and −2 for ¬x₂."""

Gadget: TypeAlias = dict[Node, tuple[list[Node], Node]]
"""For each node, its ranking and the one node that it filters."""

Fault: TypeAlias = Literal["sink-arc", "clause-filter"]
"""`sink-arc`: the arc to the sink leaves a₁ instead of b₁. `clause-filter`: sⱼ filters itself instead of d₀."""

FAULTS: tuple[Fault, ...] = get_args(Fault)

SINK = "r"
DUMMY_SINK = "d0"

MAX_NODES = 1_000_000
"""The file of a network this large is still within what routeproof reads."""


@dataclass(frozen=True)
class Formula:
    """An instance of 3SAT on the variables 1 to `variables`."""

    variables: int
    clauses: tuple[Clause, ...]

    def __post_init__(self) -> None:
        if type(self.variables) is not int or self.variables < 1 or not self.clauses:
            raise InputError("the reduction needs at least one variable and one clause")
        for number, clause in enumerate(self.clauses, start=1):
            if len(clause) != 3 or not all(type(lit) is int and 0 < abs(lit) <= self.variables for lit in clause):
                raise InputError(f"clause {number} is not three literals on the variables 1 to {self.variables}")

    def __str__(self) -> str:
        clauses = (" ∨ ".join(f"{'¬' * (literal < 0)}x{abs(literal)}" for literal in clause) for clause in self.clauses)
        return " ∧ ".join(f"({clause})" for clause in clauses)

    def satisfied_by(self, true_literals: Set[int]) -> bool:
        return not any(true_literals.isdisjoint(clause) for clause in self.clauses)

    def assignments(self) -> Iterable[frozenset[int]]:
        """Every assignment, as the literals that it makes true."""
        return map(frozenset, product(*((i, -i) for i in range(1, self.variables + 1))))


@dataclass(frozen=True)
class Reduction:
    """The network that Section 3 builds from a formula, with `padding` padding nodes (the paper's L)."""

    formula: Formula
    padding: int = 1
    faults: frozenset[str] = frozenset()

    def __post_init__(self) -> None:
        if type(self.padding) is not int or self.padding < 0:
            raise InputError(f"the padding must be a whole number, 0 or more, not {self.padding!r}")
        if unknown := sorted(self.faults.difference(FAULTS)):
            raise InputError(f"a fault is {' or '.join(FAULTS)}, not {unknown[0]!r}")
        if self.n > MAX_NODES:
            room = MAX_NODES - self.unpadded
            fix = f"--padding {room} would fit" if room >= 0 else "it takes 4 for each variable and 5 for each clause"
            raise InputError(f"the network would have {self.n:,} nodes, and the limit is {MAX_NODES:,}; {fix}")

    @property
    def unpadded(self) -> int:
        """The paper's J: the nodes that are not padding, with both sinks."""
        return 4 * self.formula.variables + 5 * len(self.formula.clauses) + 2

    @property
    def n(self) -> int:
        return self.unpadded + self.padding

    @property
    def padding_nodes(self) -> list[Node]:
        return [f"d{number}" for number in range(1, self.padding + 1)]

    @cached_property
    def line(self) -> list[Gadget]:
        """The variable gadgets, then the clause gadgets. Each has an arc to the last node of the one before."""
        line: list[Gadget] = []
        end = SINK
        for i in range(1, self.formula.variables + 1):
            line.append(_variable_gadget(i, end))
            end = f"a{i}"
        for j, clause in enumerate(self.formula.clauses, start=1):
            line.append(_clause_gadget(j, clause, end, f"s{j}" if "clause-filter" in self.faults else DUMMY_SINK))
            end = f"s{j}"
        if "sink-arc" in self.faults:
            line[0]["b1"][0].remove(SINK)
            line[0]["a1"][0].insert(0, SINK)
        return line

    @cached_property
    def nodes(self) -> Gadget:
        """Every node but the sink: the dummy sink, the line, then the padding."""
        end = f"s{len(self.formula.clauses)}"
        line = {node: lists for gadget in self.line for node, lists in gadget.items()}
        return {DUMMY_SINK: ([SINK], DUMMY_SINK), **line, **{node: ([end], DUMMY_SINK) for node in self.padding_nodes}}

    @property
    def rankings(self) -> dict[Node, list[Node]]:
        return {node: ranking for node, (ranking, _) in self.nodes.items()}

    @property
    def filters(self) -> dict[Node, list[Node]]:
        return {node: [avoided] for node, (_, avoided) in self.nodes.items()}

    @cached_property
    def network(self) -> Network:
        """The part that can reach the sink, as the model requires. `sink-arc` leaves b₁ out of it."""
        return connected_part(SINK, self.rankings, self.filters, {}, ignore)[0]

    def tree_of(self, true_literals: Set[int]) -> Routing:
        """The stable tree of an assignment. It follows the line as far as the first clause that is not satisfied."""
        tree, end = {DUMMY_SINK: SINK}, SINK
        for literal in sorted(true_literals, key=abs):
            tree |= {f"b{abs(literal)}": end, **gadget_arcs(literal)}
            end = f"a{abs(literal)}"
        for j, clause in enumerate(self.formula.clauses, start=1):
            tree |= {f"q{z}_{j}": DUMMY_SINK for z in (1, 2, 3)}
            if end in tree:
                true = [f"q{z}_{j}" for z, literal in enumerate(clause, start=1) if literal in true_literals]
                tree |= {f"t{j}": end, **dict.fromkeys(true, f"t{j}"), **{f"s{j}": node for node in true[:1]}}
            end = f"s{j}"
        return tree | dict.fromkeys(self.padding_nodes if end in tree else (), end)

    @property
    def stranded(self) -> list[Node]:
        return [node for node in self.nodes if node not in self.network.everyone]


def gadget_arcs(true_literal: int) -> Routing:
    """The state of a variable's gadget that stands for making this literal true."""
    i, through, other = abs(true_literal), _literal_node(true_literal), _literal_node(-true_literal)
    return {through: f"b{i}", f"a{i}": through, other: f"a{i}"}


def _literal_node(literal: int) -> Node:
    """The node that the line passes through when the literal is true."""
    return f"u{'T' if literal > 0 else 'F'}{abs(literal)}"


def _variable_gadget(i: int, towards_sink: Node) -> Gadget:
    a, b, true, false = f"a{i}", f"b{i}", _literal_node(i), _literal_node(-i)
    rankings = {b: [towards_sink], true: [a, b], false: [a, b], a: [true, false]}
    return {node: (ranking, node) for node, ranking in rankings.items()}


def _clause_gadget(j: int, clause: Clause, towards_sink: Node, s_avoids: Node) -> Gadget:
    t = f"t{j}"
    literals = {f"q{z}_{j}": ([t, DUMMY_SINK], _literal_node(-literal)) for z, literal in enumerate(clause, start=1)}
    return {t: ([towards_sink], DUMMY_SINK), **literals, f"s{j}": (list(literals), s_avoids)}
