"""Ways to break a goal down: into parts, and by induction. They are guesses, which the kernel then checks."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ....properties.logic.statements import Spine, spine
from ....properties.logic.syntax import TRUE, Expr, conjuncts, variable
from ....properties.logic.terms import Term, implies

FALSE = Expr("not", (TRUE,))


class Path(NamedTuple):
    """A guard that says that a variable leads to some node."""

    along: Expr
    """A routing graph, or a subtree within a set."""
    start: Expr
    end: Expr


def parts(whole: Spine) -> Iterator[Spine]:
    """Goals that together give the whole, with definitions written out and no conjunction left."""
    nodes, guards, goal = whole
    goal = _written_out(goal)
    if goal.op in ("forall", "implies"):
        inner = spine(goal, nodes)
        yield from parts(Spine(inner.nodes, guards + inner.guards, inner.goal))
    elif goal.op == "and":
        yield from (part for arg in goal.args for part in parts(Spine(nodes, guards, arg)))
    elif goal.op == "iff":
        for one, other in (goal.args, goal.args[::-1]):
            yield from parts(Spine(nodes, guards + conjuncts(one), other))
    elif goal.op == "not" and goal != FALSE and (denied := _written_out(goal.args[0])).op == "exists":
        node = variable(f"#{len(nodes)}", denied.args[0].label)
        body = denied.args[1].where({denied.args[0].key: node})
        yield from parts(Spine([*nodes, node], guards, Expr("not", (body,))))
    else:
        yield Spine(nodes, guards, whole.goal)


def conclusions(goal: Term) -> list[Term]:
    """The goal with each conjunct of its last conclusion alone."""
    if goal.head == "=>":
        return [implies(goal.args[0], each) for each in conclusions(goal.args[1])]
    return list(goal.args) if goal.head == "and" else [goal]


def paths(read: Spine) -> Iterator[Path]:
    """The paths that the goal is given, or denies."""
    goal = _written_out(read.goal)
    for atom in atoms([*read.guards, *(goal.args if goal.op == "not" else ())]):
        if atom.op == "leads":
            found = Path(*atom.args)
        elif atom.op == "member" and atom.args[1].op == "subtree":
            found = Path(atom.args[1], atom.args[0], atom.args[1].args[1])
        else:
            continue
        if found.start.op == "var" and found.start.key not in found.end.free:
            yield found


def atoms(formulas: list[Expr] | tuple[Expr, ...]) -> Iterator[Expr]:
    """The conjuncts, with definitions written out."""
    for formula in map(_written_out, formulas):
        yield from atoms(formula.args) if formula.op == "and" else [formula]


def _written_out(formula: Expr) -> Expr:
    """It must mention no bound variable."""
    if formula.meaning is not None:
        return _written_out(formula.meaning)
    if formula.op != "member":
        return formula
    node, nodes = formula.args
    while nodes.meaning is not None:
        nodes = nodes.meaning
    if nodes.op != "where":
        return Expr("member", (node, nodes))
    return _written_out(nodes.args[1].where({nodes.args[0].key: node}))
