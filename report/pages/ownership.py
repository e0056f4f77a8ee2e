"""Which files of a report folder are ours to replace: those whose bytes are still the ones we wrote.

A ledger in the folder holds their digests. Any other file keeps its name, and ours takes the next free one.
"""

from __future__ import annotations

import hashlib
import json
import os
import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path

import msgspec

from ...model import InputError
from ...model.formats.atomic import write_atomically

LEDGER = ".routeproof-report.json"
_LONGEST_STEM = 80
_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9]", re.IGNORECASE)


class _Ledger(msgspec.Struct, forbid_unknown_fields=True):
    written_by_routeproof: dict[str, list[str]]


class Folder:
    """Names are reserved first, so that files can link to each other. Nothing is written until `save`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._digests = _read_ledger(path / LEDGER)
        self._reserved: set[str] = set()
        self._contents: dict[str, bytes] = {}

    def reserve(self, wanted: str, suffixes: Sequence[str], subfolder: str = "") -> str:
        """A stem like `wanted` that is free, or ours, with every one of the suffixes."""
        inside = next(f"{name}/" for name in _numbered(subfolder) if self._can_hold_files(name)) if subfolder else ""
        stems = _numbered(inside + file_stem(wanted))
        stem = next(stem for stem in stems if all(self._is_available(stem + suffix) for suffix in suffixes))
        # Some file systems ignore case.
        self._reserved.update((stem + suffix).lower() for suffix in suffixes)
        return stem

    def spare(self, word: str) -> None:
        """If the word is the path of a file in this folder, that file is an input, and is not replaced."""
        if os.path.isfile(word) and (file := Path(word).resolve()).parent == self.path.resolve():
            self._reserved.add(file.name.lower())

    def add(self, name: str, text: str) -> None:
        self._contents[name] = text.encode(errors="backslashreplace")

    def save(self) -> None:
        """Write the files in the order they were added. If this is cut short, both versions still count as ours."""
        self.path.mkdir(parents=True, exist_ok=True)
        new = {name: [hashlib.sha256(content).hexdigest()] for name, content in self._contents.items()}
        either = {name: self._digests.get(name, []) + digests for name, digests in new.items()}
        self._write_ledger(self._digests | either)
        for name, content in self._contents.items():
            (self.path / name).parent.mkdir(exist_ok=True)
            write_atomically(self.path / name, content)
        self._write_ledger(self._digests | new)

    def _can_hold_files(self, name: str) -> bool:
        path = self.path / name
        return not path.is_symlink() and (path.is_dir() or not path.exists())

    def _is_available(self, name: str) -> bool:
        path = self.path / name
        if name.lower() in self._reserved or path.is_symlink():
            return False
        if not path.exists():
            return True
        if name not in self._digests or not path.is_file():
            return False
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest() in self._digests[name]

    def _write_ledger(self, digests: dict[str, list[str]]) -> None:
        text = json.dumps({"written_by_routeproof": digests}, indent=1, sort_keys=True)
        write_atomically(self.path / LEDGER, f"{text}\n".encode())


def file_stem(wanted: str) -> str:
    """Letters, digits, `_` and `-` only, so that the name is the same in a shell, a link and `\\input`."""
    unaccented = "".join(char for char in unicodedata.normalize("NFKD", wanted) if not unicodedata.combining(char))
    stem = re.sub(r"[^A-Za-z0-9_]+", "-", unaccented)[:_LONGEST_STEM].strip("-") or "claim"
    return f"{stem}_" if _DEVICES.fullmatch(stem) else stem


def _numbered(name: str) -> Iterator[str]:
    return (name if number == 1 else f"{name}-{number}" for number in count(1))


def _read_ledger(path: Path) -> dict[str, list[str]]:
    if not path.exists() and not path.is_symlink():
        return {}
    refusal = InputError(f"{path}: this is not the list of files that routeproof keeps; move it, or use another folder")
    if path.is_symlink() or not path.is_file():
        raise refusal
    try:
        return msgspec.json.decode(path.read_bytes(), type=_Ledger).written_by_routeproof
    except (msgspec.DecodeError, UnicodeDecodeError):
        raise refusal from None
