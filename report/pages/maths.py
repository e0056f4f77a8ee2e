"""A proof's formulas in mathematical notation, with the paper's letters where it has some."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from ...properties.logic import graphs, schemas
from ...properties.logic.notation import named
from ...properties.logic.terms import QUANTIFIERS, Closure, Size, Symbol, Term, Variable
from .blocks import Maths, Piece

_CONNECTIVES = {"iff": ("⇔", 1), "=>": ("⇒", 2), "or": ("∨", 3), "and": ("∧", 4)}
_RELATIONS = {"=": ("=", 5), "distinct": ("≠", 5), "<=": ("≤", 5), "<": ("<", 5)}
_SIGNS = {**_CONNECTIVES, **_RELATIONS, "+": ("+", 7), "-": ("−", 7), "*": ("·", 8)}
"""Each operator's sign, and how tightly it binds."""

_RELATION, _TIGHTEST = 5, 9
_LONGEST_LINE = 90

_LETTERS: Mapping[Symbol | str, str] = {
    graphs.sink.head: "r",
    graphs.n: "n",
    graphs.ranks: "N",
    schemas.rounds_played.head: "t",
}

_SETS = {"held": "𝕆", "clear": "K", "red": "R", "blue": "B", "F0": "F₀", "B0": "B₀"}
"""Properties of one node that read better as sets. So do those that are named by one capital."""


def base(symbol: Symbol) -> Symbol:
    """The symbol of which this is a later value, or itself."""
    return base(symbol.earlier) if symbol.earlier else symbol


class Notation:
    """Each use of a symbol links to `target(symbol)`, where it is explained."""

    def __init__(self, symbols: Iterable[Symbol], target: Callable[[Symbol], str]) -> None:
        """Two of the symbols never look alike, so a letter of the paper's is given only if it is free."""
        self._target = target
        self._names: dict[Symbol, str] = {}
        bases = list(dict.fromkeys(map(base, symbols)))
        taken = {symbol.name for symbol in bases}
        for symbol in bases:
            letter = _LETTERS.get(symbol) or (_SETS.get(symbol.name) if _is_property(symbol) else None)
            name = letter if letter and letter not in taken else symbol.name.replace("'", "′")
            while name in self._names.values():
                name += "*"
            self._names[symbol] = name

    def formula(self, term: Term, joined_to: tuple[Term, str] | None = None) -> Maths:
        """`joined_to` is a term and a sign to put before it, as in a definition."""
        first = [joined_to[0]] if joined_to else []
        reserved = {Variable(name): name for name in self._names.values() if len(name) == 1}
        scope = named([*dict.fromkeys(each for part in (*first, term) for each in part.free())], {**reserved})
        left = (*self._term(joined_to[0], scope, 0), Piece(joined_to[1], "connective")) if joined_to else ()
        return Maths((*left, *self._lines(_plain(term), scope)))

    def _lines(self, term: Term, scope: Mapping[Term, str]) -> list[Piece]:
        """A long formula is broken at its outermost connective."""
        if isinstance(term.head, Symbol) or term.head not in ("and", "or", "=>"):
            return self._term(term, scope, 0)
        sign = Piece(_SIGNS[term.head][0], "connective")
        line, *parts = (self._term(arg, scope, _inner_binding(term.head)) for arg in term.args)
        earlier: list[Piece] = []
        for part in parts:
            if len(Maths([*line, *part]).text) <= _LONGEST_LINE:
                line += [sign, *part]
            else:
                earlier, line = [*earlier, *line, sign, Piece("", "break")], part
        return [*earlier, *line]

    def _term(self, term: Term, scope: Mapping[Term, str], around: int) -> list[Piece]:
        """`around` is how tightly the enclosing operator binds."""
        pieces, binding = self._unbracketed(_plain(term), scope)
        return [Piece("("), *pieces, Piece(")")] if binding < around else pieces

    def _unbracketed(self, term: Term, scope: Mapping[Term, str]) -> tuple[list[Piece], int]:
        def parts(binding: int) -> list[list[Piece]]:
            return [self._term(arg, scope, binding) for arg in term.args]

        head = "iff" if term.head == "=" and term.args[0].sort == "Bool" else term.head
        if isinstance(term, Variable):
            return [Piece(scope[term], "name")], _TIGHTEST
        if isinstance(head, Symbol):
            return self._applied(head, parts(_RELATION + 1), "∈")
        if head in QUANTIFIERS:
            inner = named(term.args[:-1], scope)
            bound = _between(([Piece(inner[each], "name")] for each in term.args[:-1]), Piece(","))
            sign = Piece("∀" if head == "forall" else "∃")
            return [sign, *bound, Piece(":"), *self._term(term.args[-1], inner, 0)], 0
        if head == "not":
            [denied] = term.args
            if isinstance(denied.head, Symbol) and (self._is_set(denied.head) or denied.head is graphs.ranks):
                return self._applied(denied.head, [self._term(arg, scope, _RELATION + 1) for arg in denied.args], "∉")
            return [Piece("¬"), *parts(_TIGHTEST)[0]], _TIGHTEST
        if head == "ite":
            words = (Piece(word, "word") for word in ("if ", " then ", " else "))
            return [piece for word, part in zip(words, parts(1), strict=True) for piece in (word, *part)], 0
        if head == "div":
            return [Piece("⌊"), *_between(parts(_TIGHTEST), Piece("/")), Piece("⌋")], _TIGHTEST
        if head in _SIGNS and (head != "distinct" or len(term.args) == 2):
            sign, binding = _SIGNS[head]
            kind = "connective" if head in _CONNECTIVES else "operator"
            return _between(parts(_inner_binding(head)), Piece(sign, kind)), binding
        return _call(Piece(head, "word"), parts(0)), _TIGHTEST

    def _applied(self, symbol: Symbol, args: Sequence[list[Piece]], member: str) -> tuple[list[Piece], int]:
        target = self._target(base(symbol))
        if symbol is graphs.prefers:
            chooser = [piece._replace(low=True) for piece in args[0]]
            return [*args[1], Piece("≻", "operator", target), *chooser, *args[2]], _RELATION
        if symbol is graphs.ranks:
            return [*args[1], Piece(member, "operator"), *_call(self._name(symbol), args[:1])], _RELATION
        if isinstance(symbol, Closure):
            within = [Piece("|"), self._name(symbol.within)] if symbol.within else []
            along = [piece._replace(low=True) for piece in (self._name(symbol.hop), *within)]
            return [*args[0], Piece("⇝", "operator", target), *along, *args[1]], _RELATION
        if isinstance(symbol, Size) and symbol not in _LETTERS:
            return [Piece("|"), self._name(symbol.of), Piece("|")], _TIGHTEST
        if self._is_set(symbol):
            return [*args[0], Piece(member, "operator"), self._name(symbol)], _RELATION
        return _call(self._name(symbol), args), _RELATION if " " in symbol.name else _TIGHTEST

    def _name(self, symbol: Symbol) -> Piece:
        primes = "′" * (len(symbol.name) - len(base(symbol).name))
        return Piece(self._names[base(symbol)] + primes, "name", self._target(base(symbol)))

    def _is_set(self, symbol: Symbol) -> bool:
        name = self._names[base(symbol)]
        return _is_property(symbol) and (name in _SETS.values() or (len(name) == 1 and name.isupper()))


def _inner_binding(operator: str) -> int:
    """A reader need not know which of ∧ and ∨ binds the tighter, or which way an operator associates."""
    return _RELATION if operator in ("and", "or") else _SIGNS[operator][1] + 1


def _is_property(symbol: Symbol) -> bool:
    return (symbol.takes, symbol.gives) == (("Node",), "Bool")


def _plain(term: Term) -> Term:
    """Without what a schema leaves behind: ¬¬, and conjuncts that are just `true`. Chains of ∧ or ∨ are made flat."""
    if term.head == "not":
        denied = _plain(term.args[0])
        if denied.head == "=" and denied.args[0].sort != "Bool":
            return Term("distinct", denied.args)
        return _plain(denied.args[0]) if denied.head == "not" else ~denied
    if term.head not in ("and", "or"):
        return term
    parts = [part for part in _chain(term) if (term.head, part.head) != ("and", "true")] or [term.args[0]]
    return Term(term.head, tuple(parts)) if len(parts) > 1 else _plain(parts[0])


def _chain(term: Term) -> Iterator[Term]:
    for arg in term.args:
        yield from _chain(arg) if arg.head == term.head else [arg]


def _call(name: Piece, args: Sequence[list[Piece]]) -> list[Piece]:
    return [name, Piece("("), *_between(args, Piece(",")), Piece(")")] if args else [name]


def _between(parts: Iterable[list[Piece]], separator: Piece) -> list[Piece]:
    return [piece for part in parts for piece in (separator, *part)][1:]
