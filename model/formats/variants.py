"""Variants as JSON values."""

from __future__ import annotations

from dataclasses import fields

from ..variant import Variant

CUSTOM_RULE = "custom"
"""Stands in a file for a user's validity rule, which only its Python source can define."""


def variant_document(variant: Variant) -> dict[str, object]:
    document = {field.name: getattr(variant, field.name) for field in fields(variant)}
    return document | {"validity": CUSTOM_RULE if callable(variant.validity) else variant.validity}
