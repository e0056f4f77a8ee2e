"""What a statement is made of, once its types have been checked. It is plain data, so it can go to a worker."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import count
from typing import TypeAlias

Key: TypeAlias = str | int
"""A parameter's name, or a bound variable's number."""

BINDERS = ("forall", "exists", "where")
"""Their arguments are a variable and a formula."""

_unbound = count(-1, -1)


class Expr:
    """A formula, node, set, routing graph or number. Two that differ only in their variables' names are equal.

    Treat it as immutable. It is no dataclass, so that a search of a claim for a user's code does not walk through it.
    """

    def __init__(
        self, op: str, args: tuple[Expr, ...] = (), *, key: Key = "", label: str = "", meaning: Expr | None = None
    ) -> None:
        self.op, self.args = op, args
        self.key = key
        """Which variable it is, or a constant's value."""
        self.label = label
        """What a variable is called."""
        self.meaning = meaning
        """For a notion of the vocabulary: its definition. The solver and the prover know no more of it than this."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Expr) and (self.op, self.key, self.args) == (other.op, other.key, other.args)

    def __hash__(self) -> int:
        return hash((self.op, self.key, self.args))

    def __repr__(self) -> str:
        return f"{self.op}({', '.join(map(repr, self.args)) or self.key})"

    @cached_property
    def free(self) -> tuple[Key, ...]:
        if self.op == "var":
            return (self.key,)
        bound = self.args[0].key if self.op in BINDERS else None
        return tuple(dict.fromkeys(key for arg in self.args for key in arg.free if key != bound))

    @cached_property
    def height(self) -> int:
        """How deeply its binders nest, definitions included."""
        inside = self.args if self.meaning is None else (*self.args, self.meaning)
        return max((part.height for part in inside), default=0) + (self.op in BINDERS)

    def parts(self) -> Iterator[Expr]:
        """This and all that is written inside it."""
        yield self
        for arg in self.args:
            yield from arg.parts()

    def where(self, values: Mapping[Key, Expr]) -> Expr:
        """With these in place of its free variables. They must mention no bound variable, or it could be captured."""
        values = {key: values[key] for key in self.free if key in values}
        if self.op == "var" or not values:
            return values.get(self.key, self)
        meaning = self.meaning and self.meaning.where(values)
        return Expr(self.op, tuple(arg.where(values) for arg in self.args), meaning=meaning)


TRUE = Expr("and")


def variable(key: Key, label: str = "") -> Expr:
    return Expr("var", key=key, label=label or str(key))


def new_variable(label: str) -> Expr:
    """One that nothing mentions yet."""
    return variable(next(_unbound), label)


def bind(op: str, free: Expr, body: Expr) -> Expr:
    """The variable gets a number above all that are bound inside, so equal formulas are built alike."""
    bound = variable(body.height + 1, free.label)
    return Expr(op, (bound, body.where({free.key: bound})))


def conjuncts(formula: Expr) -> list[Expr]:
    return [part for arg in formula.args for part in conjuncts(arg)] if formula.op == "and" else [formula]


def conjunction(parts: list[Expr]) -> Expr:
    return parts[0] if len(parts) == 1 else Expr("and", tuple(parts))


def given(premises: list[Expr], conclusion: Expr) -> Expr:
    return Expr("implies", (conjunction(premises), conclusion)) if premises else conclusion
