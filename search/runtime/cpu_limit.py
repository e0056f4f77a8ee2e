"""A limit on the processor time of one step inside a worker."""

from __future__ import annotations

import signal
import threading
from collections.abc import Generator
from contextlib import contextmanager

from ...model import Undecided


class _Overran(BaseException):
    """Not an `Exception`, so that a user's `except` does not swallow it."""


@contextmanager
def cpu_limit(seconds: float) -> Generator[None]:
    """Raise `Undecided` rather than wait for code that lists every tree of a large network.

    Where the platform has no such timer, only --timeout ends the wait.
    """
    if not hasattr(signal, "setitimer") or threading.current_thread() is not threading.main_thread():
        yield
        return
    running = True

    def interrupt(number: int, frame: object) -> None:
        if running:
            raise _Overran

    previous = signal.signal(signal.SIGVTALRM, interrupt)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds, seconds)
    try:
        yield
    except _Overran:
        raise Undecided(f"one case took more than {seconds:g} s to judge") from None
    finally:
        running = False
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
