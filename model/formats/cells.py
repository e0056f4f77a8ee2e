"""Truth values and numbers, as spreadsheets in many languages, pandas, R and NumPy write them."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Collection

from ..errors import InputError
from .values import shown, unexpected

MISSING = frozenset(("", "na", "n/a", "<na>", "nan", "none", "null", "missing"))
"""In lower case."""

ERROR_CELL = re.compile(
    r"#(?:N/[ABD]|N\.A\.|NV|I/T|Н/Д|Δ/Υ|YOK|HIÁNYZIK|NIEDOSTĘPNE|[¡¿]?[^\W\d_a-z][^\Wa-z]+(?:/0)?[!?])(?!\w)|Err:\d{3}\b"
)
"""What a spreadsheet shows for a formula that failed: `#N/A`, `#REF!`, `#WERT!`."""

_TRUE_OR_FALSE = """
    true/false t/f yes/no y/n on/off x/- ✓/✗ ✔/✘ wahr/falsch ja/nein vrai/faux oui/non verdadero/falso sí/no si/no
    vero/falso sì/no verdadeiro/falso sim/não waar/onwaar ja/nee sant/falskt ja/nej sand/falsk sann/usann ja/nei
    tosi/epätosi kyllä/ei prawda/fałsz tak/nie pravda/nepravda ano/ne igaz/hamis igen/nem doğru/yanliş evet/hayir
    doğru/yanlış evet/hayır adevărat/fals da/nu истина/ложь да/нет істина/хибність так/ні αληθεσ/ψευδεσ αληθέσ/ψευδέσ
    ναι/όχι 是/否 真/假 真/偽 はい/いいえ 참/거짓 예/아니요
"""
_TRUTH = {word: not side for pair in _TRUE_OR_FALSE.split() for side, word in enumerate(pair.split("/"))}
_NUMPY = re.compile(r"(?:np|numpy)\.(?:\w+\('?(.*?)'?\)|(True|False)_)")
_WHOLE = re.compile(r"(-?\d{1,30})(?:[.,]0+|(?:[.,](\d{1,30}))?[eE]\+(\d\d))?")
_SPACED = re.compile(r"\d{1,3}(?:[\s'’]\d{3}){1,9}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def as_truth(value: object, what: str, place: str) -> bool:
    """A missing value is false."""
    word = _bare(value)
    if word in _TRUTH or word in MISSING:
        return _TRUTH.get(word, False)
    if (number := _number(word)) not in (0, 1):
        raise unexpected(value, f"true or false (or 1 or 0) for {what}", place)
    return number == 1


def as_number(value: object, what: str, place: str) -> float | None:
    """None if the value is missing. A lone point is a decimal point, and so is a comma where it can be nothing else."""
    if (word := _bare(value)) in MISSING:
        return None
    if "," in word and _EITHER.fullmatch(word):
        raise _ambiguous(word, place)
    if not math.isfinite(number := _number(word)):
        raise unexpected(value, f"a number as the {what}", place)
    return number


def decimal_mark(column: Collection[str]) -> str | None:
    """The mark that a column's numbers show to be the decimal one, if any does."""
    for cell in column:
        if not _EITHER.fullmatch(cell) and (marks := re.findall("[.,]", cell)):
            return marks[-1] if marks.count(marks[-1]) == 1 else ".,".replace(marks[-1], "")
    # If all have three places, both readings put them in the same order.
    return next((cell[-4] for cell in column), None) if all(map(_EITHER.fullmatch, column)) else None


def with_decimal_point(cell: str, mark: str | None, place: str) -> str:
    """`1.250` and `1,250` mean what the column's decimal mark makes them. Other numbers speak for themselves."""
    if not _EITHER.fullmatch(cell):
        return cell
    if mark is None:
        raise _ambiguous(cell, place)
    return cell[:-4] + "." * (cell[-4] == mark) + cell[-3:]


def whole_number(name: str) -> str:
    """`7000` for `7000.0`, `7.000e+03` or `7 000`, in any script's digits. Any other name stays, and so does `007`."""
    if name.isascii() and name.isdecimal():
        return name
    if not (found := _WHOLE.fullmatch(re.sub(r"\D", "", name) if _SPACED.fullmatch(name) else name)):
        return name
    places = found[2] or ""
    number, rest = divmod(int(found[1] + places) * 10 ** int(found[3] or 0), 10 ** len(places))
    return name if rest else str(number)


def is_number(cell: str) -> bool:
    return math.isfinite(_number(_bare(cell)))


def _bare(value: object) -> str:
    word = unicodedata.normalize("NFKC", str(value).strip())
    if wrapped := _NUMPY.fullmatch(word):
        word = wrapped[1] or wrapped[2] or ""
    return word.casefold()


def _number(word: str) -> float:
    word = re.sub(r"\s", " ", word).replace("\u2212", "-").replace("\u066b", ".")
    if (grouped := _GROUPED.fullmatch(word)) and not _EITHER.fullmatch(word):
        word = word.replace(grouped[1], "")
    try:
        return float(word.replace(",", "."))
    except ValueError:
        return math.nan


def _ambiguous(cell: str, place: str) -> InputError:
    return InputError(f"{place}: the mark in {shown(cell)} may set off thousands or decimals; save it without one")
