"""Everything that `--out DIR` writes. docs/reports.md lists the files."""

from __future__ import annotations

import os
import shlex
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from ..model import InputError
from .pages.ownership import Folder

if TYPE_CHECKING:
    from ..search.network.answers import Analysis
    from ..search.network.run import Played
    from ..search.result import Result
    from ..search.studies.worst_cases import Bounds

    Subject: TypeAlias = Sequence[Result] | Played | Analysis | Bounds


def check_folder(folder: Path) -> None:
    """Refuse, before any work starts, a folder that a report could not be written to. Creates nothing."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise InputError(f"--out {folder}: {nearest} is not a folder")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"--out {folder}: {nearest} cannot be written to")
    Folder(folder)


def write_report(
    folder: Path,
    subject: Subject,
    command: str,
    left_out: Mapping[str, str] | None = None,
) -> Path:
    """Write the page, the Markdown and the files they link to, and return the page's path.

    `left_out` names the claims that were not checked, each with the reason.
    """
    from ..search.network.answers import Analysis
    from ..search.network.run import Played
    from ..search.studies.worst_cases import Bounds
    from .pages.bounds import bounds_report
    from .pages.claims import claims_report
    from .pages.markdown import report_markdown
    from .pages.network import analysis_report, run_report
    from .pages.webpage import report_html

    check_folder(folder)
    files = Folder(folder)
    for word in shlex.split(command):
        files.spare(word)
    page, text = files.reserve("index", [".html"]) + ".html", files.reserve("report", [".md"]) + ".md"
    command = _reproducible(command)
    if isinstance(subject, Played):
        report = run_report(files, subject, command)
    elif isinstance(subject, Analysis):
        report = analysis_report(files, subject, command)
    elif isinstance(subject, Bounds):
        report = bounds_report(files, subject, command)
    else:
        report = claims_report(files, subject, command, left_out or {})
    # The page comes last, so that whatever it links to is there.
    files.add(text, report_markdown(report))
    files.add(page, report_html(report))
    files.save()
    return folder / page


def _reproducible(command: str) -> str:
    """The command without the flags that change no result, so that the same results give the same bytes."""
    words = iter(shlex.split(command))
    kept: list[str] = []
    for word in words:
        if word in ("--out", "--jobs"):
            next(words, None)
        elif word != "--json" and not word.startswith(("--out=", "--jobs=")):
            kept.append(word)
    return shlex.join(kept)
