"""Everything that `--out DIR` writes."""

from __future__ import annotations

import json
import os
from pathlib import Path, PurePath
from typing import cast

from ..model import InputError
from ..search.result import Result
from ..search.witness_file import witness_document
from .ownership import Folder, file_stem


def check_folder(folder: Path) -> None:
    """Refuse, before any work starts, a folder that a report could not be written to. Creates nothing."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise InputError(f"--out {folder}: {nearest} is not a folder")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"--out {folder}: {nearest} cannot be written to")
    Folder(folder)


def write_report(folder: Path, subject: object, command: str) -> Path:
    """Write the witnesses and the exported formulas, and return the folder."""
    check_folder(folder)
    files = Folder(folder)
    for result in cast(list[Result], subject) if isinstance(subject, list) else ():
        for witness in result.witnesses:
            stem = files.reserve(result.claim.id, [".json"])
            files.add(f"{stem}.json", json.dumps(witness_document(witness), indent=2) + "\n")
        for name, text in result.exports.items():
            suffix = f".{file_stem(PurePath(name).suffix)}"
            files.add(files.reserve(PurePath(name).stem, [suffix]) + suffix, text)
    files.save()
    return folder
