"""Printing and progress, as every command does them."""

from __future__ import annotations

import json
import shlex
import sys
from collections.abc import Callable, Generator, Mapping
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..report.folder import Subject


def print_json(document: object) -> None:
    """All or nothing. `json.dumps` would keep every token as an object until the end, at ten times the text's size."""
    tokens = json.JSONEncoder(indent=2).iterencode(document)
    print(*iter(lambda: "".join(islice(tokens, 10_000)), ""), sep="")


@contextmanager
def progress_bar() -> Generator[Callable[[str, int, int], None]]:
    """A bar with the time left, on standard error, and only if that is a terminal."""
    if not sys.stderr.isatty():
        yield lambda doing, done, total: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

    columns = (TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn())
    console = Console(stderr=True)
    with Progress(*columns, TimeRemainingColumn(), console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("starting", total=None)

        def show(doing: str, done: int, total: int) -> None:
            if doing != bar.tasks[0].description:
                bar.reset(task, description=doing, total=total, completed=done)
            bar.update(task, total=total, completed=done)

        yield show


def prepare_report(out: Path | None) -> None:
    """Refuse an unusable folder now, rather than after the work."""
    if out is not None:
        from ..report.folder import check_folder

        check_folder(out)


def report(out: Path | None, subject: Subject, *, as_json: bool, left_out: Mapping[str, str] | None = None) -> None:
    """Write the report if one was asked for, and say where it is."""
    if out is not None:
        from ..report.folder import write_report

        page = write_report(out, subject, shlex.join(["routeproof", *sys.argv[1:]]), left_out or {})
        print(f"Report: {page}" if as_json else f"\nReport: {page}", file=sys.stderr if as_json else sys.stdout)
