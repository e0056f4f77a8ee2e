"""3SAT formulas in DIMACS, with the quirks of published files."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator

from ..errors import InputError
from ..reduction import MAX_NODES, Clause, Formula
from .text import Warn, ignore, naming, read_text
from .values import shown, unexpected

_HEADER = re.compile(r"p\s+cnf\s+([0-9]{1,18})\s+([0-9]{1,18})", re.IGNORECASE)
_LITERAL = re.compile(r"0|[-+]?0{0,18}[1-9][0-9]{0,17}")


def read_dimacs(path: str | os.PathLike[str], *, encoding: str | None = None, warn: Warn = ignore) -> Formula:
    with naming(path):
        return parse_dimacs(read_text(path, encoding=encoding, warn=warn))


def parse_dimacs(text: str) -> Formula:
    """A clause of one or two literals repeats its last. The header's counts must be right, as they show a cut file."""
    lines = _lines(text)
    place, header = next(lines, ("line 1", ""))
    if not header:
        raise InputError(f"{place}: the file is empty, or has only comments")
    variables, promised = _counts(header, place)
    clauses: list[Clause] = []
    for where, clause in _clauses(lines, variables):
        if len(clauses) == promised:
            raise InputError(f"{where}: this is clause {promised + 1:,}, but the header promises {promised:,}")
        clauses.append(clause)
    if len(clauses) < promised:
        raise InputError(f"{place}: the header promises {promised:,} clauses, but the file has {len(clauses):,}")
    return Formula(variables, tuple(clauses))


def dimacs_text(formula: Formula) -> str:
    clauses = (f"{' '.join(map(str, clause))} 0\n" for clause in formula.clauses)
    return f"p cnf {formula.variables} {len(formula.clauses)}\n{''.join(clauses)}"


def _lines(text: str) -> Iterator[tuple[str, str]]:
    """The place and text of each line that is no comment. SATLIB ends with `%`, then a `0` that is no clause."""
    ended = False
    for number, raw in enumerate(text.removesuffix("\x1a").split("\n"), start=1):
        line = raw.strip()
        if not line or line[0] in "cC" or (ended and line == "0"):
            continue
        if ended:
            raise InputError(f"line {number}: {shown(line)} comes after the % that ends the formula")
        if line == "%":
            ended = True
        else:
            yield f"line {number}", line


def _counts(header: str, place: str) -> tuple[int, int]:
    if not (found := _HEADER.fullmatch(header)):
        raise unexpected(header, "the header `p cnf VARIABLES CLAUSES`", place)
    variables, clauses = int(found[1]), int(found[2])
    if not variables or not clauses:
        raise InputError(f"{place}: the reduction needs at least one variable and one clause")
    if (nodes := 4 * variables + 5 * clauses + 2) > MAX_NODES:
        raise InputError(f"{place}: the network would have {nodes:,} nodes or more, and the limit is {MAX_NODES:,}")
    return variables, clauses


def _clauses(lines: Iterable[tuple[str, str]], variables: int) -> Iterator[tuple[str, Clause]]:
    """A clause ends at its 0, so it may share a line with others or run over several."""
    literals: list[int] = []
    place = ""
    for place, line in lines:
        for word in line.split():
            if not _LITERAL.fullmatch(word):
                raise unexpected(word, "a literal such as 3 or -3, or the 0 that ends a clause", place)
            if abs(literal := int(word)) > variables:
                raise InputError(f"{place}: variable {abs(literal)} is past the {variables:,} that the header declares")
            if literal and len(literals) == 3:
                raise InputError(f"{place}: a clause has more than three literals, or lacks its 0; this is not 3SAT")
            if literal:
                literals.append(literal)
                continue
            if not literals:
                raise InputError(f"{place}: an empty clause, for which the reduction has no gadget")
            yield place, (*literals, *literals[-1:] * (3 - len(literals)))
            literals.clear()
    if literals:
        raise InputError(f"{place}: the last clause does not end with 0; the file may be cut short")
