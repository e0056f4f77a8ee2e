"""A hard time limit for plain Python that must stay in this process.

A run on a large network holds paths too long to send back from a worker, and the rounds that were finished in time
are worth keeping.
"""

from __future__ import annotations

import signal
import threading
from collections.abc import Generator
from contextlib import contextmanager

from .workers import OutOfTime, seconds_left

_LONGEST = 10**8
"""Seconds. The system's timer overflows on more."""


class _Alarm(BaseException):
    """Not an `Exception`, so that code which blames exceptions on a file or on a user lets it through."""


@contextmanager
def until(deadline: float | None) -> Generator[None]:
    """Raise `OutOfTime` at the deadline. Windows and other threads have no timer: there it is checked on entry only."""
    seconds = seconds_left(deadline)
    if seconds > _LONGEST or not hasattr(signal, "setitimer") or threading.current_thread() != threading.main_thread():
        yield
        return

    def ring(*_: object) -> None:
        raise _Alarm

    earlier = signal.signal(signal.SIGALRM, ring)
    try:
        try:
            signal.setitimer(signal.ITIMER_REAL, seconds, 0.5)  # it rings again if a bare `except` swallows it
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    except _Alarm:
        raise OutOfTime from None
    finally:
        signal.signal(signal.SIGALRM, earlier)
