"""A proof as SMT-LIB 2 scripts, one for each goal. A goal is closed when its script is unsatisfiable."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeGuard

from ....properties.logic.facts import Fact
from ....properties.logic.terms import QUANTIFIERS, Defined, Symbol, Term, Variable, for_all_values
from ...solvers.calls import Obligation


def obligations(theorem: Fact) -> list[Obligation]:
    """All that must be closed for the theorem to be proved, in the order of the proof."""
    return [obligation for fact in theorem.proof() for obligation in own_obligations(fact)]


def own_obligations(fact: Fact) -> list[Obligation]:
    parts = len(fact.goals)
    names = [f"{fact.name} ({part} of {parts})" if parts > 1 else fact.name for part in range(1, parts + 1)]
    return [Obligation(name, script(name, goal, fact)) for name, goal in zip(names, fact.goals, strict=True)]


def script(name: str, goal: Term, owner: Fact) -> str:
    """The facts and the goal's negation, with the symbols that they mention and no others."""
    symbols = _in_order_of_need([*(fact.statement for fact in owner.uses), goal], owner.opens, {})
    sorts = {sort for symbol in symbols for sort in (*symbol.takes, symbol.gives)}
    lines = [f"; Obligation: {name}", f"(set-logic {'UFLIA' if 'Int' in sorts else 'UF'})", "(declare-sort Node 0)"]
    lines += ["(declare-sort Pass 0)"] * ("Pass" in sorts)
    lines += (_declaration(symbol, owner.opens) for symbol in symbols)
    for fact in owner.uses:
        source = "Shown" if fact.goals or fact.uses else "Trusted"
        parts = fact.statement.args if fact.statement.head == "and" else (fact.statement,)
        lines += [f"; {source}: {fact.name}", *(f"(assert {_text(for_all_values(part), {})})" for part in parts)]
    lines += ["; The goal, negated", f"(assert (not {_text(for_all_values(goal), {})}))", "(check-sat)", ""]
    return "\n".join(lines)


def _in_order_of_need(terms: Iterable[Term], opened: Sequence[Symbol], found: dict[Symbol, None]) -> dict[Symbol, None]:
    for symbol in (symbol for term in terms for symbol in term.symbols()):
        if symbol not in found:
            _in_order_of_need([symbol.body] if _is_shown(symbol, opened) else [], opened, found)
            # Two symbols of one name would be one to the solver, and what is known of either would hold of both.
            if any(other.name == symbol.name for other in found):
                raise ValueError(f"two symbols are named {symbol.name}")
            found[symbol] = None
    return found


def _is_shown(symbol: Symbol, opened: Sequence[Symbol]) -> TypeGuard[Defined]:
    return isinstance(symbol, Defined) and (not symbol.sealed or symbol in opened)


def _declaration(symbol: Symbol, opened: Sequence[Symbol]) -> str:
    if not _is_shown(symbol, opened):
        return f"(declare-fun {_name(symbol)} ({' '.join(symbol.takes)}) {symbol.gives})"
    binder, scope = _bind(symbol.parameters, {})
    return f"(define-fun {_name(symbol)} {binder} {symbol.gives} {_text(symbol.body, scope)})"


def _text(term: Term, scope: Mapping[Term, str]) -> str:
    if isinstance(term, Variable):
        return scope[term]
    if term.head in QUANTIFIERS:
        binder, inner = _bind([arg for arg in term.args[:-1] if isinstance(arg, Variable)], scope)
        return f"({term.head} {binder} {_text(term.args[-1], inner)})"
    head = _name(term.head) if isinstance(term.head, Symbol) else term.head
    return f"({head} {' '.join(_text(arg, scope) for arg in term.args)})" if term.args else head


def _bind(variables: Sequence[Variable], scope: Mapping[Term, str]) -> tuple[str, dict[Term, str]]:
    """Name the variables so that they hide no other. Only a variable's name begins with a question mark."""
    inner = dict(scope)
    for variable in variables:
        name = f"?{variable.head}"
        while name in inner.values():
            name += "_"
        inner[variable] = name
    return f"({' '.join(f'({inner[variable]} {variable.sort})' for variable in variables)})", inner


def _name(symbol: Symbol) -> str:
    return symbol.name if re.fullmatch(r"[A-Za-z][\w.-]*", symbol.name, re.ASCII) else f"|{symbol.name}|"
