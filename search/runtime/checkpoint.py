"""The file from which a long search is resumed. Each engine keeps its progress in a section of it."""

from __future__ import annotations

import json
from collections.abc import Callable
from hashlib import sha256
from pathlib import Path
from typing import Any, Literal, TypeAlias, TypeVar

from ...model import InputError
from ...model.formats.atomic import write_atomically

T = TypeVar("T")

FORMAT = 1
MAX_BYTES = 1 << 28

Section: TypeAlias = Literal["sweeps", "frontiers"]
"""Enumeration's, and the lazy engine's."""

_MALFORMED = (ValueError, LookupError, TypeError, AttributeError, RecursionError)


class Checkpoint:
    """`binding` says what is being searched. A file that was made for anything else is refused.

    A part of the binding that is newer than the file cannot be compared, and is passed over.
    """

    def __init__(self, path: Path, binding: dict[str, Any]) -> None:
        self.path = path
        self._body: dict[str, Any] = {"format": FORMAT, "binding": binding, "sweeps": {}}
        if path.exists():
            self._load(binding)
        else:
            self._save()

    def read(self, section: Section, name: str, parse: Callable[[Any], T]) -> T | None:
        try:
            saved = self._body.get(section, {}).get(name)
            return None if saved is None else parse(saved)
        except _MALFORMED as error:
            raise self._damaged() from error

    def write(self, section: Section, name: str, progress: object) -> None:
        self._body.setdefault(section, {})[name] = progress
        self._save()

    def _save(self) -> None:
        try:
            write_atomically(self.path, json.dumps(self._body | {"sha256": _digest(self._body)}).encode())
        except OSError as error:
            again = "; it is unchanged, and the same command resumes from it" if self.path.is_file() else ""
            raise InputError(f"{self.path}: cannot write the checkpoint: {error.strerror}{again}") from error

    def _load(self, binding: dict[str, Any]) -> None:
        try:
            with self.path.open("rb") as stream:
                body = json.loads(stream.read(MAX_BYTES))
            if type(body["format"]) is int and body["format"] > FORMAT:
                raise InputError(f"{self.path}: checkpoint format {body['format']} needs a newer routeproof")
            if body.pop("sha256") != _digest(body) or not isinstance(body["sweeps"], dict):
                raise ValueError("checksum")
            for part in (part for part, value in binding.items() if body["binding"].get(part, value) != value):
                raise InputError(
                    f"{self.path}: this checkpoint is for a different {part}; name another file to start afresh"
                )
            self._body = body
        except InputError:
            raise
        except _MALFORMED as error:
            raise self._damaged() from error

    def _damaged(self) -> InputError:
        return InputError(f"{self.path}: damaged, or not a checkpoint; name another file to start afresh")


def has_sweeps(path: Path, claim_id: str) -> bool:
    """Whether enumeration has begun this claim in the file, and so is the engine to carry on with it."""
    try:
        with path.open("rb") as stream:
            return any(name.startswith(f"{claim_id}, n = ") for name in json.loads(stream.read(MAX_BYTES))["sweeps"])
    except (OSError, *_MALFORMED):
        return False


def _digest(body: object) -> str:
    return sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()
