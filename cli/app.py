"""The commands, and the one place where an error becomes a line and an exit code."""

from __future__ import annotations

import functools
import io
import os
import sys
from collections.abc import Callable, Sequence

import typer

from ..model import InputError, RouteproofError
from .analyse import analyse
from .bounds import bounds
from .check import check
from .reduce import reduce
from .replay import replay
from .run import run
from .search import search
from .variants import variants

app = typer.Typer(
    help='Machine-checks the paper "Routing Regardless of Network Stability", and searches its variants.',
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.callback()(lambda: None)


def _quiet_on_a_closed_pipe(command: Callable[..., None]) -> Callable[..., None]:
    """Typer would exit with 1, which here means a counterexample. 141 is what a shell expects."""

    @functools.wraps(command)
    def guarded(**arguments: object) -> None:
        try:
            try:
                command(**arguments)
            finally:
                sys.stdout.flush()
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(141)

    return guarded


for command in (check, search, run, analyse, bounds, replay, reduce, variants):
    app.command()(_quiet_on_a_closed_pipe(command))


def main(arguments: Sequence[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    words = sys.argv[1:] if arguments is None else arguments
    try:
        sys.exit(app(words or ["--help"], prog_name="routeproof", standalone_mode=False) or 0)
    except KeyboardInterrupt:
        sys.exit(130)
    except typer.TyperException as error:
        _fail(f"{error.format_message()} See --help.", 2)
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error), 2)
    except RouteproofError as error:
        _fail(str(error), 2 if isinstance(error, InputError) else 3)


def _fail(message: str, code: int) -> None:
    printable = "".join(char if char.isprintable() else repr(char)[1:-1] for char in message)
    print(f"routeproof: {printable}", file=sys.stderr)
    sys.exit(code)
