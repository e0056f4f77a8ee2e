"""A statement as one line of mathematics."""

from __future__ import annotations

from collections.abc import Mapping

from .syntax import BINDERS, Expr, Key

_JOINED = {
    "and": "∧",
    "or": "∨",
    "implies": "→",
    "iff": "↔",
    "union": "∪",
    "intersection": "∩",
    "difference": "−",
    "plus": "+",
    "minus": "−",
}
_COMPARED = {"same": "=", "equal": "=", "differ": "≠", "member": "∈", "subset": "⊆", "at most": "≤", "less": "<"}
_WORDED = {
    "ranks": "{0} ranks {1}",
    "prefers": "{0} prefers {1} to {2}",
    "leads": "{1} leads to {2} in {0}",
    "earlier": "{1} goes before {2}",
    "has arc": "{1} has an arc in {0}",
    "on cycle": "{1} is on a cycle of {0}",
    "best": "{1} is the best of {0} in {2}",
    "spans": "{0} spans",
    "tree": "{0} is a tree",
    "stable": "{0} is stable",
    "strongly stable": "{0} is strongly stable on {1}",
    "skeleton": "{0} is a skeleton of {1} on {2}",
    "equilibrium": "{0} is an equilibrium",
}
_TERMS = {"sink": "r", "everyone": "V", "nobody": "∅", "first choices": "first", "hop": "{0}({1})", "times": "{0}·{1}"}


def text(expr: Expr, names: Mapping[Key, str] | None = None) -> str:
    """`names` are written in place of the variables that they belong to."""
    op, names = expr.op, names or {}
    if op == "var":
        return names.get(expr.key, expr.label)
    if op in BINDERS:
        bound, body = expr.args
        label, taken = (
            bound.label,
            {text(part, names) for part in body.parts() if part.op == "var" and part.key in expr.free},
        )
        while label in taken:
            label += "′"
        inside = text(body, {**names, bound.key: label})
        return f"{{{label} : {inside}}}" if op == "where" else f"{'∀' if op == 'forall' else '∃'}{label}. {inside}"
    parts = [f"({text(arg, names)})" if _needs_brackets(arg, op) else text(arg, names) for arg in expr.args]
    if op in _JOINED or op in _COMPARED:
        return f" {(_JOINED | _COMPARED)[op]} ".join(parts) or "true"
    if op in _WORDED or op in _TERMS:
        return (_WORDED | _TERMS)[op].format(*parts)
    listed = ", ".join(parts)
    others = {"not": f"¬{listed}", "only": f"{{{listed}}}", "size": f"|{listed}|", "number": str(expr.key), "n": "n"}
    return others.get(op, f"{'D' if op == 'filters' else op}({listed})")


def _needs_brackets(part: Expr, whole: str) -> bool:
    if whole == "not":
        return part.op != "not"
    if whole in ("implies", "iff"):
        return part.op in ("implies", "iff", "forall", "exists")
    return (whole in _JOINED or whole == "times") and (part.op in _JOINED or part.op in ("forall", "exists"))
