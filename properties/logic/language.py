# pyright: reportIncompatibleMethodOverride=false
"""The types of the language, its connectives and its quantifiers. Every slip is an `InputError` of one line."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import TYPE_CHECKING, ClassVar, NoReturn, TypeAlias, TypeVar

from ...model import InputError
from .syntax import TRUE, Expr, bind, new_variable

T = TypeVar("T", bound="Typed")

_BRACKETS = "; & and | bind more tightly than == and <=, so put each comparison in brackets"


class Typed:
    """Something in a statement. It stands for a value in every case at once, so Python cannot look at it."""

    kind: ClassVar[str]

    def __init__(self, expr: Expr) -> None:
        self.expr = expr

    def __repr__(self) -> str:
        from .printing import text

        return text(self.expr)

    if not TYPE_CHECKING:  # a type checker should find these slips too

        def __bool__(self) -> NoReturn:
            raise InputError(
                f"{self.kind} has no truth value in Python: write &, | and ~ for and, or and not, "
                "implies(…) for if, and one comparison in each bracket"
            )

        def __contains__(self, member: object) -> NoReturn:
            raise InputError("`v in A` must give True or False in Python: write A(v)")

        def __iter__(self) -> NoReturn:
            raise InputError(f"Python cannot loop over {self.kind} of a statement: write forall(lambda v: …, among=A)")

        def __len__(self) -> NoReturn:
            raise InputError("len must give a Python number: write size(A)")

        def __getitem__(self, node: object) -> NoReturn:
            raise InputError("write S(v), not S[v]")

        def __and__(self, other: object) -> NoReturn:
            raise InputError(f"& and | join two formulas or two sets, not {self.kind} and {kind_of(other)}{_BRACKETS}")

        __rand__ = __or__ = __ror__ = __and__


def kind_of(value: object) -> str:
    if isinstance(value, Typed):
        return value.kind
    return f"Python's {value!r}" if value is None or isinstance(value, int | str) else f"a {type(value).__name__}"


def checked(value: object, wanted: type[Typed], user: str, hint: str = "") -> Expr:
    if wanted is Number and type(value) is int:
        return Expr("number", key=value)
    if not isinstance(value, wanted):
        raise InputError(f"{user} needs {wanted.kind}, not {kind_of(value)}{hint}")
    return value.expr


def notion(op: str, meaning: T, *args: Typed) -> T:
    """A name for `meaning`, under which it is printed and, where the model has a function for it, evaluated."""
    return type(meaning)(Expr(op, tuple(arg.expr for arg in args), meaning=meaning.expr))


class Formula(Typed):
    """True or false in each case. Join formulas with &, | and ~."""

    kind = "a formula"

    def __and__(self, other: Formula) -> Formula:
        return self._joined("and", checked(other, Formula, "&", _BRACKETS))

    def __or__(self, other: Formula) -> Formula:
        return self._joined("or", checked(other, Formula, "|", _BRACKETS))

    def __invert__(self) -> Formula:
        return Formula(Expr("not", (self.expr,)))

    def __eq__(self, other: object) -> NoReturn:
        raise InputError(f"formulas are compared with iff(…), not with == or !={_BRACKETS}")

    def _joined(self, op: str, other: Expr) -> Formula:
        return Formula(Expr(op, (*(self.expr.args if self.expr.op == op else (self.expr,)), other)))


class Node(Typed):
    """Any node, the sink included."""

    kind = "a node"

    def __eq__(self, other: Node) -> Formula:
        return Formula(Expr("same", (self.expr, checked(other, Node, "== with a node"))))

    def __ne__(self, other: Node) -> Formula:
        return notion("differ", ~(self == other), self, other)


class Nodes(Typed):
    """Any set of nodes, with or without the sink. `A(v)` says that v is in A."""

    kind = "a set of nodes"

    def __call__(self, node: Node) -> Formula:
        return Formula(Expr("member", (checked(node, Node, "membership of a set"), self.expr)))

    def __or__(self, other: Nodes) -> Nodes:
        checked(other, Nodes, "| with a set", _BRACKETS)
        return notion("union", nodes_where(lambda v: self(v) | other(v)), self, other)

    def __and__(self, other: Nodes) -> Nodes:
        checked(other, Nodes, "& with a set", _BRACKETS)
        return notion("intersection", nodes_where(lambda v: self(v) & other(v)), self, other)

    def __sub__(self, other: Nodes) -> Nodes:
        checked(other, Nodes, "- with a set")
        return notion("difference", nodes_where(lambda v: self(v) & ~other(v)), self, other)

    def __invert__(self) -> Nodes:
        return everyone - self

    def __le__(self, other: Nodes) -> Formula:
        checked(other, Nodes, "<= with a set")
        return notion("subset", forall(lambda v: other(v), among=self), self, other)

    def __eq__(self, other: Nodes) -> Formula:
        checked(other, Nodes, "== with a set")
        return notion("equal", forall(lambda v: iff(self(v), other(v))), self, other)

    def __ne__(self, other: Nodes) -> Formula:
        return notion("differ", ~(self == other), self, other)


class Number(Typed):
    """A sum of sizes of sets and whole numbers."""

    kind = "a number"

    def __add__(self, other: Number | int) -> Number:
        return Number(Expr("plus", (self.expr, checked(other, Number, "+"))))

    def __sub__(self, other: Number | int) -> Number:
        subtrahend = Number(checked(other, Number, "-"))
        return notion("minus", self + -1 * subtrahend, self, subtrahend)

    def __rsub__(self, other: int) -> Number:
        return Number(checked(other, Number, "-")) - self

    def __mul__(self, factor: int) -> Number:
        if type(factor) is not int or abs(factor) > 100:
            raise InputError(f"* needs a whole number from -100 to 100 on one side, not {kind_of(factor)}")
        return Number(Expr("times", (checked(factor, Number, "*"), self.expr)))

    def __le__(self, other: Number | int) -> Formula:
        return Formula(Expr("at most", (self.expr, checked(other, Number, "<="))))

    def __ge__(self, other: Number | int) -> Formula:
        return Number(checked(other, Number, ">=")) <= self

    def __lt__(self, other: Number | int) -> Formula:
        return notion("less", self + 1 <= other, self, Number(checked(other, Number, "<")))

    def __gt__(self, other: Number | int) -> Formula:
        return Number(checked(other, Number, ">")) < self

    def __eq__(self, other: Number | int) -> Formula:
        value = Number(checked(other, Number, "== with a number"))
        return notion("equal", (self <= value) & (value <= self), self, value)

    def __ne__(self, other: Number | int) -> Formula:
        return notion("differ", ~(self == other), self, Number(checked(other, Number, "!=")))

    __radd__ = __add__
    __rmul__ = __mul__


class RoutingGraph(Typed):
    """Any choice of at most one of its arcs by each node. `R(v)` is v's next hop, or v itself if it has no arc."""

    kind = "a routing graph"

    def __call__(self, node: Node) -> Node:
        return Node(Expr("hop", (self.expr, checked(node, Node, "a routing graph's next hop"))))

    def has_arc(self, node: Node) -> Formula:
        return notion("has arc", self(node) != node, self, node)

    def leads(self, node: Node, to: Node) -> Formula:
        """Following arcs from the node reaches `to`, in no hops or more."""
        return Formula(Expr("leads", (self.expr, checked(node, Node, "leads"), checked(to, Node, "leads"))))

    def path(self, node: Node) -> Nodes:
        """The node and all that it leads to."""
        return notion("path", nodes_where(lambda x: self.leads(node, x)), self, node)

    def subtree(self, root: Node, within: Nodes | None = None) -> Nodes:
        """The root and its descendants or, given a set Q, the paper's Q-subtree."""
        top = checked(root, Node, "subtree")
        if within is None:
            return notion("descendants", nodes_where(lambda u: self.leads(u, root)), self, root)
        return Nodes(Expr("subtree", (self.expr, top, checked(within, Nodes, "a subtree's `within`"))))

    def on_cycle(self, node: Node) -> Formula:
        return notion("on cycle", self.has_arc(node) & self.leads(self(node), node), self, node)

    @property
    def clear(self) -> Nodes:
        """The sink component: the nodes that are clear once routes are verified."""
        return notion("clear", self.subtree(sink), self)

    def __le__(self, other: RoutingGraph) -> Formula:
        checked(other, RoutingGraph, "<= with a routing graph")
        return notion("subset", forall(lambda v: implies(self.has_arc(v), self(v) == other(v))), self, other)

    def __eq__(self, other: RoutingGraph) -> Formula:
        checked(other, RoutingGraph, "== with a routing graph")
        return notion("equal", forall(lambda v: self(v) == other(v)), self, other)

    def __ne__(self, other: RoutingGraph) -> Formula:
        return notion("differ", ~(self == other), self, other)


class Tree(RoutingGraph):
    """Any tree rooted at the sink, spanning or not."""


class SpanningTree(Tree):
    """Any tree in which every node leads to the sink."""


class Extension(SpanningTree):
    """Any spanning tree that contains the `Tree` parameter before it. That being T, it is shown as T′."""


About: TypeAlias = (
    Callable[[Node], Formula]
    | Callable[[Node, Node], Formula]
    | Callable[[Node, Node, Node], Formula]
    | Callable[[Node, Node, Node, Node], Formula]
)


def implies(premise: Formula, conclusion: Formula) -> Formula:
    return Formula(Expr("implies", (checked(premise, Formula, "implies"), checked(conclusion, Formula, "implies"))))


def iff(one: Formula, other: Formula) -> Formula:
    return Formula(Expr("iff", (checked(one, Formula, "iff"), checked(other, Formula, "iff"))))


def forall(body: About, *, among: Nodes | None = None) -> Formula:
    """`forall(lambda v, w: …)`: of all nodes, the sink included, or of all that are `among` a set."""
    return _quantified("forall", implies, body, among)


def exists(body: About, *, among: Nodes | None = None) -> Formula:
    return _quantified("exists", Formula.__and__, body, among)


def nodes_where(body: Callable[[Node], Formula]) -> Nodes:
    [node], formula = opened(body, "nodes_where", arity=1)
    return Nodes(bind("where", node.expr, formula.expr))


def size(nodes: Nodes) -> Number:
    return Number(Expr("size", (checked(nodes, Nodes, "size"),)))


def opened(body: Callable[..., object], user: str, arity: int | None = None) -> tuple[list[Node], Formula]:
    """New variables, named after the function's parameters, and what it says of them."""
    if isinstance(body, Typed) or not callable(body):
        raise InputError(f"{user} needs a function, as in {user}(lambda v: …), not {kind_of(body)}")
    names = [name for name, taken in inspect.signature(body).parameters.items() if taken.default is taken.empty]
    if not names or len(names) != (arity or len(names)):
        raise InputError(f"{user} needs a function of {arity or 'one or more'} node{'s' * (arity != 1)}")
    nodes = [Node(new_variable(name)) for name in names]
    return nodes, Formula(checked(body(*nodes), Formula, user))


def _quantified(op: str, join: Callable[[Formula, Formula], Formula], body: About, among: Nodes | None) -> Formula:
    nodes, formula = opened(body, op)
    for node in reversed(nodes):
        if among is not None:
            formula = join(Nodes(checked(among, Nodes, "`among`"))(node), formula)
        formula = Formula(bind(op, node.expr, formula.expr))
    return formula


sink = Node(Expr("sink"))
everyone = notion("everyone", nodes_where(lambda v: Formula(TRUE)))
nobody = notion("nobody", nodes_where(lambda v: ~Formula(TRUE)))
n = notion("n", size(everyone))
"""The number of nodes, the sink included."""
