"""Variants as JSON values."""

from __future__ import annotations

from dataclasses import fields, replace
from typing import Any

from ..errors import InputError
from ..variant import Variant
from .values import as_table, check_keys, shown

CUSTOM_RULE = "custom"
"""Stands in a file for a user's validity rule, which only its Python source can define."""

_FORMAT_1 = (
    "filters",
    "verify",
    "activation",
    "packets",
    "hops",
    "ttl",
    "forwarding",
    "no_choice",
    "validity",
    "starts",
)


def variant_document(variant: Variant) -> dict[str, object]:
    """Format 1's fields, and any other that is set. So a new field changes no file that does not use it."""
    written = (
        field for field in fields(variant) if field.name in _FORMAT_1 or getattr(variant, field.name) != field.default
    )
    document: dict[str, object] = {field.name: getattr(variant, field.name) for field in written}
    return document | {"validity": CUSTOM_RULE if callable(variant.validity) else variant.validity}


def variant_from_document(document: object, **changes: Any) -> Variant:
    """The inverse of `variant_document`, with `changes` in place of what it says. A missing field is the paper's."""
    table = as_table(document, "variant")
    check_keys(table, [field.name for field in fields(Variant)], "variant")
    for name, value in table.items():
        if not isinstance(value, str if name == "filters" else str | int | None) or shown(value) == "a huge number":
            raise InputError(f"variant.{name}: {shown(value)} is not one of its values")
    saved: dict[str, Any] = {name: value.strip() if isinstance(value, str) else value for name, value in table.items()}
    if saved.get("validity") == CUSTOM_RULE:
        if "validity" not in changes:
            raise InputError("variant.validity: a file cannot hold a custom rule; give it with --validity FILE.py:NAME")
        del saved["validity"]
    try:
        variant = Variant(**saved)
    except InputError as error:
        raise InputError(f"variant: {error}") from None
    return replace(variant, **changes)
