"""The commands, and the one place where an error becomes a line and an exit code."""

from __future__ import annotations

import atexit
import functools
import gc
import io
import os
import sys
from collections.abc import Callable, Sequence
from importlib import import_module

import typer

from ..model import InputError, RouteproofError

COMMANDS = ("check", "search", "run", "analyse", "bounds", "replay", "reduce", "variants")
"""Each is the function of that name in the module of that name."""


def main(arguments: Sequence[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    atexit.register(gc.freeze)  # spares the interpreter's last collections, a tenth of a short command
    words = (sys.argv[1:] if arguments is None else arguments) or ["--help"]
    try:
        sys.exit(_application(words[0])(words, prog_name="routeproof", standalone_mode=False) or 0)
    except KeyboardInterrupt:
        sys.exit(130)
    except typer.TyperException as error:
        _fail(f"{error.format_message()} See --help.", 2)
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error), 2)
    except RouteproofError as error:
        _fail(str(error), 2 if isinstance(error, InputError) else 3)


def _application(first_word: str) -> typer.Typer:
    """With only the command that was asked for, if one was: the others would only slow the start."""
    app = typer.Typer(
        help='Machine-checks the paper "Routing Regardless of Network Stability", and searches its variants.',
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(lambda: None)
    for name in [first_word] if first_word in COMMANDS else COMMANDS:
        app.command()(_quiet_on_a_closed_pipe(getattr(import_module(f".{name}", __package__), name)))
    return app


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


def _fail(message: str, code: int) -> None:
    printable = "".join(char if char.isprintable() else repr(char)[1:-1] for char in message)
    print(f"routeproof: {printable}", file=sys.stderr)
    sys.exit(code)
