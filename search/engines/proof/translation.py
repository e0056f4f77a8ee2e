"""A statement of the public language in the kernel's terms, notion by notion through its definition."""

from __future__ import annotations

from collections.abc import Mapping
from functools import reduce
from typing import TypeAlias

from ....model import Undecided
from ....properties.logic import terms
from ....properties.logic.graphs import Graph, prefers, ranks, sink
from ....properties.logic.printing import text
from ....properties.logic.syntax import Expr, Key
from ....properties.logic.terms import TRUE, Closure, LogicError, Size, Symbol, Term, Variable, define
from .symbols import Symbols

Scope: TypeAlias = Mapping[Key, Term]

_NAMED = ("stable", "strongly stable", "skeleton", "equilibrium", "tree")
"""A proof shows these by name, and not written out."""


class Translation:
    """It notes the graphs, subtrees and sizes that it meets, since the lemmas worth trying are about those."""

    def __init__(self, symbols: Symbols) -> None:
        self.symbols = symbols
        self.graphs: dict[Graph, None] = {}
        self.subtrees: dict[Closure, tuple[Graph, Symbol]] = {}
        self.sizes: dict[Expr, Size] = {}
        self._defined: dict[Expr, Symbol] = {}

    def formula(self, expr: Expr, scope: Scope) -> Term:
        op, args = expr.op, expr.args
        if op == "spans":
            return self.graph(args[0]).spans
        if op in _NAMED:
            return self.named(expr, scope)
        if expr.meaning is not None:
            return self.formula(expr.meaning, scope)
        match op:
            case "forall" | "exists":
                bound = variable_for(args[0])
                body = self.formula(args[1], {**scope, args[0].key: bound})
                return (terms.forall if op == "forall" else terms.exists)([bound], body)
            case "and" | "or":
                parts = [self.formula(arg, scope) for arg in args]
                return reduce(Term.__and__ if op == "and" else Term.__or__, parts) if parts else TRUE
            case "not":
                return ~self.formula(args[0], scope)
            case "implies" | "iff":
                return (terms.implies if op == "implies" else terms.iff)(*(self.formula(arg, scope) for arg in args))
            case "member":
                return self.member(self.node(args[0], scope), args[1], scope)
            case "leads":
                return self.graph(args[0]).leads(*(self.node(arg, scope) for arg in args[1:]))
            case "earlier":
                return self.symbols.earlier(*(self.node(arg, scope) for arg in args[1:]))
            case "at most":
                small, large = (
                    self._sum(one, 1, scope) + self._sum(other, -1, scope) for one, other in (args, args[::-1])
                )
                return _total(small) <= _total(large)
            case _:
                relations = {"same": terms.same, "ranks": ranks, "prefers": prefers, "avoids": self.symbols.avoids}
                return relations[op](*(self.node(arg, scope) for arg in args))

    def named(self, expr: Expr, scope: Scope) -> Term:
        """The formula as one symbol, if it is about no particular node. A solver then knows it again."""
        meaning = expr.meaning or expr
        if any(key in scope for key in expr.free) or not expr.height or expr.op == "spans":
            return self.formula(meaning if expr.op in _NAMED else expr, scope)
        if expr not in self._defined:
            self._defined[expr] = define(self.symbols.unused(text(expr)), [], self.formula(meaning, {}))
        return self._defined[expr]()

    def node(self, expr: Expr, scope: Scope) -> Term:
        if expr.op == "hop":
            return self.graph(expr.args[0])(self.node(expr.args[1], scope))
        return sink if expr.op == "sink" else scope[expr.key]

    def graph(self, expr: Expr) -> Graph:
        found = self.symbols.graphs[expr.key if expr.op == "var" else expr.op]
        self.graphs.setdefault(found)
        return found

    def member(self, node: Term, nodes: Expr, scope: Scope) -> Term:
        if nodes.meaning is not None:
            return self.member(node, nodes.meaning, scope)
        if nodes.op == "where":
            return self.formula(nodes.args[1], {**scope, nodes.args[0].key: node})
        if nodes.op == "subtree":
            return self.closure(nodes, scope)(node, self.node(nodes.args[1], scope))
        return self.symbols.sets[nodes.key](node)

    def closure(self, expr: Expr, scope: Scope) -> Closure:
        """Of a subtree within a set."""
        tree, root, within = expr.args
        graph, allowed = self.graph(tree), self._set(within, scope, root)
        found = self.symbols.subtree(graph, allowed)
        self.subtrees.setdefault(found, (graph, allowed))
        return found

    def _set(self, nodes: Expr, scope: Scope, root: Expr | None = None) -> Symbol:
        """A symbol for a set, which may depend on the root of a subtree and on no other node."""
        depends = [key for key in nodes.free if key in scope]
        if depends and (root is None or depends != [root.key]):
            what = "the size of a set" if root is None else "a subtree within a set"
            raise Undecided(f"the prover cannot take {what} that varies with a node, as {text(nodes)} does")
        if nodes.op == "var":
            return self.symbols.sets[nodes.key]
        if nodes not in self._defined:
            body = self.member(terms.u, nodes, dict.fromkeys(depends, terms.v))
            parameters = [terms.u, terms.v][: 1 + len(depends)]
            self._defined[nodes] = define(self.symbols.unused(text(nodes)), parameters, body)
        return self._defined[nodes]

    def _sum(self, number: Expr, factor: int, scope: Scope) -> list[Term]:
        """The terms of `factor` times the number that count positively. The others go to the other side."""
        if number.meaning is not None:
            return self._sum(number.meaning, factor, scope)
        if number.op == "plus":
            return [term for arg in number.args for term in self._sum(arg, factor, scope)]
        if number.op == "times":
            return self._sum(number.args[1], factor * int(number.args[0].key), scope)
        if number.op == "number":
            return [terms.number(factor * int(number.key))] if factor * int(number.key) > 0 else []
        [nodes] = number.args
        counted = self._set(nodes, scope)
        size = self.sizes.setdefault(nodes, terms.size(counted))()
        return [] if factor <= 0 else [size if factor == 1 else factor * size]


def variable_for(node: Expr) -> Variable:
    try:
        return Variable(node.label)
    except LogicError:  # the name of one of the solver's operators
        return Variable(f"{node.label}_")


def _total(parts: list[Term]) -> Term:
    return reduce(Term.__add__, parts) if parts else terms.number(0)
