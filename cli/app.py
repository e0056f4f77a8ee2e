"""The commands, and the one place where an error becomes a line and an exit code.

Exit code 1 means a counterexample, and Python gives it to any traceback. So nothing may escape `main`, and even our
own modules are imported inside it.
"""

from __future__ import annotations

import atexit
import contextlib
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    import typer

COMMANDS = ("check", "search", "run", "analyse", "bounds", "replay", "reduce", "variants")
"""Each is the function of that name in the module of that name."""

TRACEBACK = "--traceback"


def main(arguments: Sequence[str] | None = None) -> None:
    words = list(sys.argv[1:] if arguments is None else arguments)
    if verbose := TRACEBACK in words:
        words.remove(TRACEBACK)
    gc.set_threshold(20_000)  # imports make much and free little
    atexit.register(gc.freeze)  # spares the interpreter's last collections, a tenth of a short command
    # We do no linear algebra, and OpenBLAS exits with 1 if memory is too short for its threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        _prepare_streams()
        code = _run(words or ["--help"])
        sys.stdout.flush()
    except BaseException as error:
        if verbose:
            sys.__excepthook__(type(error), error, error.__traceback__)
        _release(error)
        code, message = _diagnosis(error, verbose)
        _flush(sys.stdout)
        if message and sys.stderr:
            printable = "".join(char if char.isprintable() else repr(char)[1:-1] for char in message)
            with contextlib.suppress(OSError, ValueError):
                print(f"routeproof: {printable}", file=sys.stderr)
    _flush(sys.stderr)
    sys.exit(code)


def _run(words: list[str]) -> int:
    """Not through Typer's own `main`, which exits with 1 on a closed pipe and hides an `EOFError`."""
    import typer

    from ..model import InputError

    command = typer.main.get_command(_application(words[0]))
    try:
        with command.make_context("routeproof", words) as context:
            command.invoke(context)
    except typer.Exit as done:
        return done.exit_code
    except typer.TyperException as error:
        raise InputError(f"{error.format_message()} See --help.") from None
    return 0


def _application(first_word: str) -> typer.Typer:
    """With only the command that was asked for, if one was: the others would only slow the start."""
    import typer

    app = typer.Typer(
        help='Machine-checks the paper "Routing Regardless of Network Stability", and searches its variants.',
        epilog=f"With {TRACEBACK}, any command shows where an error arose.",
        add_completion=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(lambda: None)
    for name in [first_word] if first_word in COMMANDS else COMMANDS:
        app.command()(getattr(import_module(f".{name}", __package__), name))
    return app


def _diagnosis(error: BaseException, verbose: bool) -> tuple[int, str]:
    """The exit code and the line. 130 and 141 are what a shell expects of Ctrl-C and a closed pipe."""
    errors = sys.modules.get("routeproof.model.errors")  # absent if it was the import that failed
    if isinstance(error, KeyboardInterrupt):
        return 130, ""
    if isinstance(error, BrokenPipeError):
        return 141, ""
    if isinstance(error, MemoryError):
        return 3, "out of memory"
    if errors and isinstance(error, errors.RouteproofError):
        return 2 if isinstance(error, errors.InputError) else 3, str(error)
    if isinstance(error, OSError) and error.filename:
        return 2, f"{error.filename}: {error.strerror}"
    if isinstance(error, OSError):
        return 3, error.strerror or str(error)
    cause = ": ".join([type(error).__name__, *str(error).strip().splitlines()[:1]])
    return 3, f"internal error: {cause}" + f" ({TRACEBACK} shows where)" * (not verbose)


def _release(error: BaseException | None) -> None:
    """A traceback keeps its functions' variables, and with them the memory that may have run out."""
    while error is not None and error.__traceback__ is not None:
        error.__traceback__, error = None, error.__context__


def _prepare_streams() -> None:
    """A closed standard input is an empty one, and a closed standard error discards."""
    if sys.stdout is None:  # pyright: ignore[reportUnnecessaryComparison]
        raise OSError("standard output is closed, so no result could be printed")
    # In this order, each takes the number of the stream that it stands in for.
    sys.stdin = sys.stdin or open(os.devnull)  # noqa: SIM115
    sys.stderr = sys.stderr or open(os.devnull, "w")  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _flush(stream: TextIO | None) -> None:
    """Drop what cannot be written, or the interpreter would try again at exit, complain, and change the exit code."""
    if stream is not None and not stream.closed:
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
