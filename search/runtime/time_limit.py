"""A hard time limit for plain Python that must stay in this process.

A run on a large network holds paths too long to send back from a worker, and the rounds that were finished in time
are worth keeping.
"""

from __future__ import annotations

import signal
import threading
import traceback
from contextlib import AbstractContextManager, nullcontext
from types import FrameType

from .workers import OutOfTime, seconds_left

_LONGEST = 10**8
"""Seconds. The system's timer overflows on more."""

_AGAIN = 0.5
"""Seconds until the alarm rings again, in case a bare `except` swallowed it."""


class _Alarm(BaseException):
    """Not an `Exception`, so that code which blames exceptions on a file or on a user lets it through."""


def until(deadline: float | None) -> AbstractContextManager[None]:
    """Raise `OutOfTime` at the deadline. Windows and other threads have no timer: there it is checked on entry only."""
    seconds = seconds_left(deadline)
    if seconds > _LONGEST or not hasattr(signal, "setitimer") or threading.current_thread() != threading.main_thread():
        return nullcontext()
    return _Timer(seconds)


class _Timer:
    def __init__(self, seconds: float) -> None:
        self._seconds = seconds

    def __enter__(self) -> None:
        self._earlier = signal.signal(signal.SIGALRM, self._ring)
        signal.setitimer(signal.ITIMER_REAL, self._seconds, _AGAIN)

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, self._earlier or signal.SIG_DFL)
        if kind is _Alarm:
            raise OutOfTime from None

    def _ring(self, number: int, frame: FrameType | None) -> None:
        """Never inside the two methods above: a timer that was left running would kill the process."""
        ours = (_Timer.__enter__.__code__, _Timer.__exit__.__code__)
        if not any(caller.f_code in ours for caller, _ in traceback.walk_stack(frame)):
            raise _Alarm
