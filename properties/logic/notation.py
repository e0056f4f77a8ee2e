"""Formulas as a reader would write them. A prime means one round later, and a free variable "for all"."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import reduce

from .terms import QUANTIFIERS, Symbol, Term, Variable

_INFIX = {
    **{"iff": ("↔", 1), "=>": ("→", 2), "or": ("∨", 3), "and": ("∧", 4)},
    **{"=": ("=", 5), "distinct": ("≠", 5), "<=": ("≤", 5), "<": ("<", 5)},
    **{"+": ("+", 7), "-": ("−", 7), "*": ("·", 8)},
}
"""Each operator's sign, and how tightly it binds."""


def written(term: Term) -> str:
    return _written(term, named(term.free(), {}), 0)


def named(variables: Sequence[Term], scope: Mapping[Term, str]) -> dict[Term, str]:
    """The scope with names for these variables that hide no other."""
    inner = dict(scope)
    for variable in variables:
        name, copies = str(variable.head), 1
        while name in inner.values():
            copies += 1
            name = f"{variable.head}{copies}"
        inner[variable] = name
    return inner


def _plain(term: Term) -> Term:
    """Without the double negations and the `true` that filling in a schema leaves."""
    if term.head == "not" and term.args[0].head == "not":
        return _plain(term.args[0].args[0])
    if term.head == "=>" and term.args[1].head == "not" and term.args[1].args[0].head == "true":
        return _plain(~term.args[0])
    if term.head == "and" and any(arg.head == "true" for arg in term.args):
        return _plain(reduce(Term.__and__, [arg for arg in term.args if arg.head != "true"] or term.args[:1]))
    return term


def _written(term: Term, scope: Mapping[Term, str], around: int) -> str:
    """`around` is how tightly the enclosing operator binds."""

    def parts(binding: int) -> list[str]:
        return [_written(arg, scope, binding) for arg in term.args]

    term = _plain(term)
    head = "iff" if term.head == "=" and term.args[0].sort == "Bool" else term.head
    if isinstance(term, Variable):
        return scope[term]
    if head in QUANTIFIERS:
        inner = named(term.args[:-1], scope)
        variables = ", ".join(inner[variable] for variable in term.args[:-1])
        text, binding = f"{'∀' if head == 'forall' else '∃'}{variables}. {_written(term.args[-1], inner, 0)}", 0
    elif head == "ite":
        text, binding = "if {} then {} else {}".format(*parts(1)), 0
    elif head == "not":
        return f"¬{parts(9)[0]}"
    elif head == "div":
        return "⌊{}/{}⌋".format(*parts(9))
    elif isinstance(head, str) and head in _INFIX and (head != "distinct" or len(term.args) == 2):
        sign, binding = _INFIX[head]
        text = f" {sign} ".join(parts(binding + (head not in ("and", "or"))))
    else:
        name = head.name.replace("'", "′") if isinstance(head, Symbol) else head
        return f"{name}({', '.join(parts(0))})" if term.args else name
    return f"({text})" if binding < around else text
