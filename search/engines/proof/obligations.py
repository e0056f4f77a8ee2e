"""A proof as SMT-LIB 2 scripts, one for each goal. A goal is closed when its script is unsatisfiable."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeGuard
from urllib.parse import quote

from ....properties.logic.facts import Fact
from ....properties.logic.notation import named
from ....properties.logic.terms import QUANTIFIERS, Defined, LogicError, Symbol, Term, Variable, for_all_values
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
    formulas = [*(fact.statement for fact in owner.uses), goal]
    symbols = _in_order_of_need(formulas, owner.opens, {})
    formulas += (symbol.body for symbol in symbols if _is_shown(symbol, owner.opens))
    sorts = {sort for symbol in symbols for sort in symbol.takes}.union(*map(_sorts, formulas))
    lines = [_comment(f"Obligation: {name}"), f"(set-logic {'UFLIA' if 'Int' in sorts else 'UF'})"]
    lines += ["(declare-sort Node 0)"] + ["(declare-sort Pass 0)"] * ("Pass" in sorts)
    lines += (_declaration(symbol, owner.opens) for symbol in symbols)
    for fact in owner.uses:
        lines.append(_comment(f"Trusted ({fact.source}): {fact.name}" if fact.source else f"Shown: {fact.name}"))
        parts = fact.statement.args if fact.statement.head == "and" else (fact.statement,)
        lines += (f"(assert {_text(for_all_values(part), {})})" for part in parts)
    lines += ["; The goal, negated", f"(assert (not {_text(for_all_values(goal), {})}))", "(check-sat)", ""]
    return "\n".join(lines)


def _comment(text: str) -> str:
    """A line break would end the comment, and the solver would obey the rest."""
    return "; " + "".join(character if character.isprintable() else " " for character in text)


def _sorts(term: Term) -> set[str]:
    return {term.sort}.union(*map(_sorts, term.args))


def _in_order_of_need(terms: Iterable[Term], opened: Sequence[Symbol], found: dict[Symbol, None]) -> dict[Symbol, None]:
    for symbol in (symbol for term in terms for symbol in term.symbols()):
        if symbol not in found:
            _in_order_of_need([symbol.body] if _is_shown(symbol, opened) else [], opened, found)
            # Two symbols of one name would be one to the solver, and what is known of either would hold of both.
            if any(other.name == symbol.name for other in found):
                raise LogicError(f"two symbols are named {symbol.name}")
            found[symbol] = None
    return found


def _is_shown(symbol: Symbol, opened: Sequence[Symbol]) -> TypeGuard[Defined]:
    return isinstance(symbol, Defined) and (not symbol.sealed or symbol in opened)


def _declaration(symbol: Symbol, opened: Sequence[Symbol]) -> str:
    name = _word("$", symbol.name)
    if not _is_shown(symbol, opened):
        return f"(declare-fun {name} ({' '.join(symbol.takes)}) {symbol.gives})"
    binder, scope = _bind(symbol.parameters, {})
    return f"(define-fun {name} {binder} {symbol.gives} {_text(symbol.body, scope)})"


def _text(term: Term, scope: Mapping[Term, str]) -> str:
    if isinstance(term, Variable):
        return _word("?", scope[term])
    if term.head in QUANTIFIERS:
        binder, inner = _bind([arg for arg in term.args[:-1] if isinstance(arg, Variable)], scope)
        return f"({term.head} {binder} {_text(term.args[-1], inner)})"
    head = _word("$", term.head.name) if isinstance(term.head, Symbol) else term.head
    return f"({head} {' '.join(_text(arg, scope) for arg in term.args)})" if term.args else head


def _bind(variables: Sequence[Variable], scope: Mapping[Term, str]) -> tuple[str, dict[Term, str]]:
    inner = named(variables, scope)
    return f"({' '.join(f'({_text(variable, inner)} {variable.sort})' for variable in variables)})", inner


def _word(mark: str, name: str) -> str:
    """A word that no other name gives. The mark, ? for a variable and $ for a symbol, keeps it from SMT-LIB's own."""
    word = mark + quote(name, safe="'", errors="surrogatepass")
    return f"|{word}|" if "'" in word else word
