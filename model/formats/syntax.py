"""JSON and TOML text to plain values, refusing what their own parsers let pass or choke on."""

from __future__ import annotations

import json
import re
import tomllib
from collections import Counter
from typing import Any, cast

from ..errors import InputError
from .text import MAX_NESTING, line_at, too_deep
from .values import shown, unexpected


class _Repeated(str):
    """Stands for a JSON object that has this key twice, until its place in the document is known."""


def parse_document(text: str, syntax: str) -> dict[str, Any]:
    """The top-level object of the text, which is read as JSON unless `syntax` is `toml`."""
    document = parse_value(text, syntax)
    if not isinstance(document, dict):
        raise unexpected(document, "keys with values", "top level")
    return cast("dict[str, Any]", document)


def parse_value(text: str, syntax: str) -> Any:
    if not text.strip():
        raise InputError("the file is empty")
    try:
        document: object = _parse_toml(text) if syntax == "toml" else json.loads(text, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        fault = _explained(error)
        raise InputError(f"line {fault.lineno}, column {fault.colno}: not valid JSON: {fault.msg}") from None
    except RecursionError:
        raise too_deep() from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has thousands of digits; put it in quotes if it is a name") from None
    _check_structure(document)
    return document


def _object(pairs: list[tuple[str, object]]) -> object:
    table = dict(pairs)
    return table if len(table) == len(pairs) else _Repeated(Counter(key for key, _ in pairs).most_common(1)[0][0])


def _explained(error: json.JSONDecodeError) -> json.JSONDecodeError:
    text, rest = error.doc, error.doc[error.pos :]
    # Python points at a trailing comma from 3.13 on, and at the bracket after it before that.
    for comma in (error.pos, len(text[: error.pos].rstrip()) - 1):
        if comma >= 0 and re.match(r",\s*[\]}]", text[comma:]):
            return json.JSONDecodeError("a comma may not come before a closing bracket", text, comma)
    if rest.startswith(("//", "/*", "#")):
        return json.JSONDecodeError("it has no comments, though TOML does", text, error.pos)
    found = shown(rest.partition("\n")[0]) if rest else "the end of the file"
    expected = error.msg.removesuffix(" at").removesuffix(" starting")
    return json.JSONDecodeError(f"{expected} at {found}", text, error.pos)


def _parse_toml(text: str) -> dict[str, Any]:
    # tomllib takes time and memory quadratic in the parts of a dotted key, so that is refused before it starts.
    if deep := re.search(
        rf"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){{{MAX_NESTING}}}""", text
    ):
        raise too_deep(f"line {line_at(text, deep.start())}")
    try:
        return tomllib.loads(text + "\n")
    except tomllib.TOMLDecodeError as error:
        cause, _, place = str(error).removesuffix(")").rpartition(" (at ")
        line = re.match(r"line (\d+)", place)
        content = text.split("\n")[int(line[1]) - 1].strip() if line else ""
        if re.match("Cannot overwrite|Cannot declare|Duplicate", cause):
            key = re.search(r"key '(.*)'", cause)
            raise InputError(
                f"{place}: duplicate key {shown(key[1] if key else content.partition('=')[0].strip())}"
            ) from None
        raise InputError(f"{place}: not valid TOML: {cause}{content and f' in {shown(content)}'}") from None


def _check_structure(document: object) -> None:
    pending: list[tuple[object, tuple[str, ...]]] = [(document, ())]
    while pending:
        value, keys = pending.pop()
        if isinstance(value, _Repeated):
            raise InputError(f"{'.'.join(keys) or 'top level'}: duplicate key {shown(str(value))}")
        if len(keys) >= MAX_NESTING:
            raise too_deep(keys[0])
        if isinstance(value, dict | list):
            inside = cast("Any", value.items() if isinstance(value, dict) else enumerate(cast("Any", value)))
            pending += [(item, (*keys, str(key))) for key, item in inside if isinstance(item, dict | list | _Repeated)]
