"""Names come from users' files, so each format needs its own way of keeping them as text."""

from __future__ import annotations


def printable(name: str) -> str:
    """The name with its control characters spelt out, so that it cannot move a cursor or reverse a line."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in name)
