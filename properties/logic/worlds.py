"""The value of a kernel formula in runs of the plain model. Many runs are evaluated at once, as arrays."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, reduce
from itertools import combinations, groupby, islice, product
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...model import Node, Round
from .meanings import ByPass, Call, Ranked, Readings
from .notation import named
from .schemas import first_pass, pass_after
from .terms import QUANTIFIERS, Closure, Defined, LogicError, Size, Sort, Symbol, Term, Variable, u, v

Array: TypeAlias = NDArray[Any]
"""Its first axis is the moments, and each other a variable or an argument."""

_OPERATORS: Mapping[str, Callable[..., Any]] = {
    "true": lambda: np.True_,
    "false": lambda: np.False_,
    "not": np.logical_not,
    "and": lambda *parts: reduce(np.logical_and, parts),
    "or": lambda *parts: reduce(np.logical_or, parts),
    "=>": np.less_equal,
    "distinct": lambda *parts: reduce(np.logical_and, (one != other for one, other in combinations(parts, 2))),
    "ite": np.where,
    **{"=": np.equal, "<=": np.less_equal, "<": np.less},
    **{"+": np.add, "-": np.subtract, "*": np.multiply, "div": np.floor_divide},
}


class Moment(NamedTuple):
    """One call of a run, where a formula is true or false. A primed symbol is read from the call after."""

    run: Sequence[Call]
    number: int = 0

    def call(self, later: int = 0) -> Call:
        """After a run's last round come idle ones, from which only the state that it left can be read."""
        if self.number + later < len(self.run):
            return self.run[self.number + later]
        last = self.call(later - 1)
        if not isinstance(last.result, Round):
            raise LogicError("the formula speaks of a later call, and there is none")
        idle = Round(last.result.after, (), last.result.after, frozenset(), last.result.sets, last.result.tree)
        return Call(last.case, idle, {}, (*last.earlier, last))


@dataclass(frozen=True)
class Instance:
    """Where a formula is false."""

    moment: Moment
    values: Mapping[str, Node | int]
    """Of its free variables, by the names that `written` gives them."""


class Worlds:
    """Moments whose networks have the same number of nodes. A formula with k variables takes nᵏ bytes for each."""

    def __init__(self, moments: Sequence[Moment], readings: Readings) -> None:
        self.moments = moments
        self._readings = _by_symbol(readings)
        networks = [moment.call().network for moment in moments]
        self._nodes = [(*network.nodes, network.sink) for network in networks]
        self._places = [{node: place for place, node in enumerate(nodes)} for nodes in self._nodes]
        [self._n] = {network.n for network in networks}
        self._tables: dict[tuple[Symbol, int], Array] = {}
        self._meanings: dict[tuple[Symbol, int], list[Any]] = {}

    def truth(self, formula: Term) -> list[bool]:
        """For each moment, whether the formula is true for all values of its free variables."""
        return [bool(row.all()) for row in self._of(formula, formula.free(), 0)]

    def false_instance(self, formula: Term) -> Instance | None:
        variables = formula.free()
        values = self._of(formula, variables, 0)
        if values.all():
            return None
        row, *places = map(int, np.unravel_index(values.argmin(), values.shape))
        names = named(variables, {})
        chosen = zip(variables, places, strict=True)
        found = {names[each]: self._nodes[row][place] if each.sort == "Node" else place + 1 for each, place in chosen}
        return Instance(self.moments[row], found)

    def _of(self, term: Term, variables: Sequence[Term], later: int) -> Array:
        return np.broadcast_to(self._value(term, variables, later), self._shape([each.sort for each in variables]))

    def _value(self, term: Term, scope: Sequence[Term], later: int) -> Any:
        """A scalar, or an array with an axis for each variable in scope, of length 1 where it makes no difference."""
        if isinstance(term, Variable):
            axis = max(place for place, each in enumerate(scope, start=1) if each is term)
            return _along(self._count(term.sort), axis, len(scope))
        if term.head in QUANTIFIERS:
            inner = (*scope, *term.args[:-1])
            body = self._value(term.args[-1], inner, later)
            bound = tuple(range(len(scope) + 1, len(inner) + 1)) if np.ndim(body) else None
            return np.all(body, axis=bound) if term.head == "forall" else np.any(body, axis=bound)
        args = [self._value(arg, scope, later) for arg in term.args]
        if isinstance(term.head, Symbol):
            return self._table(term.head, later)[(_along(len(self.moments), 0, len(scope)), *args)]
        return _OPERATORS[term.head](*args) if term.head in _OPERATORS else np.int64(term.head)

    def _table(self, symbol: Symbol, later: int) -> Array:
        if symbol.earlier is not None:
            return self._table(symbol.earlier, later + 1)
        key = symbol, 0 if symbol.fixed else later
        if key not in self._tables:
            self._tables[key] = self._computed(*key)
        return self._tables[key]

    def _computed(self, symbol: Symbol, later: int) -> Array:
        if isinstance(symbol, Defined):
            return self._of(symbol.body, symbol.parameters, later)
        if isinstance(symbol, Size):
            return self._table(symbol.of, later).sum(axis=1)
        if isinstance(symbol, Closure):
            return _closure(self._table(symbol.hop, later), self._of(symbol.may_leave(u, v), (u, v), later))
        if symbol is first_pass.head:
            return np.zeros(len(self.moments), int)
        if symbol is pass_after:
            return np.broadcast_to(np.minimum(np.arange(self._passes) + 1, self._passes - 1), self._shape(["Pass"]))
        meanings = self._read(symbol, later)
        if symbol.takes[:1] != ("Pass",):
            return self._filled(symbol.takes, symbol.gives, meanings)
        by_pass = (
            [each.passes[min(number, len(each.passes) - 1)] for each in meanings] for number in range(self._passes)
        )
        return np.stack([self._filled(symbol.takes[1:], symbol.gives, each) for each in by_pass], axis=1)

    def _read(self, symbol: Symbol, later: int) -> list[Any]:
        if symbol not in self._readings:
            raise LogicError(f"{symbol.name} has no reading in this setting")
        if (symbol, later) not in self._meanings:
            self._meanings[symbol, later] = [self._readings[symbol](moment.call(later)) for moment in self.moments]
        return self._meanings[symbol, later]

    @cached_property
    def _passes(self) -> int:
        """One more than any call made, now or later in its run, so that a pass after the last is among them."""
        calls = {id(call): call for moment in self.moments for call in moment.run[moment.number :]}.values()
        read = (reading(call) for symbol, reading in self._readings.items() if "Pass" in symbol.takes for call in calls)
        return 1 + max((len(each.passes) for each in read if isinstance(each, ByPass)), default=1)

    def _filled(self, takes: Sequence[Sort], gives: Sort, meanings: Sequence[Any]) -> Array:
        n, rows = self._n, list(zip(meanings, self._places, strict=True))
        if callable(meanings[0]):
            values = [[meaning(*nodes) for nodes in product(places, repeat=len(takes))] for meaning, places in rows]
            if gives == "Node":
                values = [[places[node] for node in row] for row, places in zip(values, self._places, strict=True)]
            return np.array(values, bool if gives == "Bool" else int).reshape(self._shape(takes))
        if not takes:
            return np.array([places[meaning] for meaning, places in rows] if gives == "Node" else meanings)
        if gives == "Node":
            return np.array([[places[arcs.get(node, node)] for node in places] for arcs, places in rows])
        if isinstance(meanings[0], Ranked):
            ranks = np.array(
                [[_positions(each.lists.get(node, ()), places) for node in places] for each, places in rows]
            )
            return (ranks[..., None] < ranks[..., None, :]) & (ranks[..., None, :] < n)
        if len(takes) == 2 and not isinstance(meanings[0], Mapping):
            turns = np.array([_positions(order, places) for order, places in rows])
            return turns[..., None] < turns[..., None, :]
        table = np.zeros(self._shape(takes), bool)
        if len(takes) == 1:
            members = [row * n + places[node] for row, (nodes, places) in enumerate(rows) for node in nodes]
        else:
            members = [
                (row * n + places[node]) * n + places[other]
                for row, (sets, places) in enumerate(rows)
                for node, others in sets.items()
                for other in others
            ]
        table.flat[members] = True
        return table

    def _shape(self, sorts: Sequence[Sort]) -> tuple[int, ...]:
        return len(self.moments), *map(self._count, sorts)

    def _count(self, sort: Sort) -> int:
        return self._passes if sort == "Pass" else self._n


def batches(moments: Iterable[Moment], readings: Readings) -> Iterator[Worlds]:
    """The moments in their order, in lots of one n that are small enough for formulas of four variables."""
    for n, alike in groupby(moments, key=lambda moment: moment.call().network.n):
        while lot := list(islice(alike, max(1, min(4_000, 8_000_000 // n**4)))):
            yield Worlds(lot, readings)


def can_read(formula: Term, readings: Readings) -> bool:
    known = {*_by_symbol(readings), first_pass.head, pass_after}

    @cache
    def is_read(symbol: Symbol) -> bool:
        if isinstance(symbol, Defined | Closure | Size):
            return all(map(is_read, symbol.parts()))
        return is_read(symbol.earlier) if symbol.earlier else symbol in known

    return all(map(is_read, formula.symbols()))


def rounds_ahead(formula: Term) -> int:
    """How many calls after this one the formula speaks of."""

    @cache
    def ahead(symbol: Symbol) -> int:
        return ahead(symbol.earlier) + 1 if symbol.earlier else max(map(ahead, symbol.parts()), default=0)

    return max(map(ahead, formula.symbols()), default=0)


def _by_symbol(readings: Readings) -> dict[Symbol, Callable[[Call], Any]]:
    heads = ((key.head if isinstance(key, Term) else key, reading) for key, reading in readings.items())
    return {head: reading for head, reading in heads if isinstance(head, Symbol)}


def _along(count: int, axis: int, variables: int) -> Array:
    return np.arange(count).reshape([count if each == axis else 1 for each in range(variables + 1)])


def _positions(listed: Sequence[Node], places: Mapping[Node, int]) -> list[int]:
    """Of each node in the list. Those not in it come after, from n on."""
    positions = list(range(len(places), 2 * len(places)))
    for position, node in enumerate(listed):
        positions[places[node]] = position
    return positions


def _closure(hop: Array, may_leave: Array) -> Array:
    rows = np.arange(len(hop))[:, None]
    reaches = np.broadcast_to(np.eye(hop.shape[1], dtype=bool), may_leave.shape)
    while not np.array_equal(further := reaches | (may_leave & reaches[rows, hop]), reaches):
        reaches = further
    return reaches
