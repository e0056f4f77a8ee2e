"""Worker processes that can be killed at any moment.

Compilers and solvers do not answer signals promptly, so all long work runs here, and a deadline or Ctrl-C simply
kills it. The standard library's pools cannot do that, and run a user's script again in each worker.
"""

from __future__ import annotations

import contextlib
import os
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable
from queue import Empty, SimpleQueue
from typing import IO, TypeVar

from ...model import Undecided
from .shipping import outcome, pickled, result_of

T = TypeVar("T")

ATTEMPTS = 3
"""How many workers may die on one task before it is reported."""

_READY = b"routeproof worker ready\n"
"""Replies follow this line. Before it, a `sitecustomize` or a `.pth` file may have printed anything."""

_PROGRAM = """
import gc, sys
gc.set_threshold(20_000)
sys.excepthook = lambda kind, error, _: print(f"{{kind.__name__}}: {{error}}")
sys.path[:] = {path!a}
from {module} import serve
import routeproof.properties
serve()
"""
"""Nearly every task needs `properties`, so it loads while the first is prepared. Rarer collections speed imports."""

_SETTINGS = {
    "OPENBLAS_NUM_THREADS": "1",
    # Each Z3 context takes and frees several megabytes. Letting glibc keep them halves the time of a small proof.
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(64 << 20),
}


class OutOfTime(Undecided):
    def __init__(self, message: str = "the timeout was reached") -> None:
        super().__init__(message)


class WorkerLost(Undecided):
    """Every worker that was given some task died."""


class Workers:
    """Processes start when first needed, and stay warm between calls of `run`."""

    def __init__(self, jobs: int) -> None:
        self.jobs = jobs
        self._replies: SimpleQueue[tuple[_Worker, bytes | None]] = SimpleQueue()
        self._idle: list[_Worker] = []
        self._busy: dict[_Worker, tuple[int, bytes, int]] = {}

    def run(self, tasks: Iterable[Callable[[], T]], deadline: float | None = None) -> Generator[tuple[int, T]]:
        """Each task's position and result, as they finish. Leaving early kills whatever is still running.

        Tasks are drawn only as workers come free. A task's exception is raised here. One run at a time.
        """
        fresh = ((position, pickled(task), 1) for position, task in enumerate(tasks))
        again: deque[tuple[int, bytes, int]] = deque()
        try:
            while True:
                while len(self._busy) < self.jobs and (job := again.popleft() if again else next(fresh, None)):
                    seconds_left(deadline)
                    worker = self._idle.pop() if self._idle else _Worker(self._replies)
                    self._busy[worker] = job
                    worker.send(job[1])
                if not self._busy:
                    return
                worker, reply = self._next_reply(deadline)
                position, task, attempt = self._busy.pop(worker)
                if reply is None:
                    cause = f"exit code {worker.kill()}" + f"; {worker.last_words}" * bool(worker.last_words)
                    if attempt == ATTEMPTS:
                        raise WorkerLost(f"{ATTEMPTS} workers died on one piece of work ({cause})")
                    again.append((position, task, attempt + 1))
                    continue
                self._idle.append(worker)
                # Before the worker gets another task, so that a caller who stops here is left a warm one.
                yield position, result_of(reply)
        finally:
            while self._busy:
                self._busy.popitem()[0].kill()

    def warm_up(self) -> None:
        """Start the first two workers now, so that they load while this process prepares their tasks."""
        self._idle += (_Worker(self._replies) for _ in range(min(self.jobs, 2)))

    def close(self) -> None:
        for worker in (*self._idle, *self._busy):
            worker.kill()
        self._idle.clear()
        self._busy.clear()

    def _next_reply(self, deadline: float | None) -> tuple[_Worker, bytes | None]:
        while True:
            # Short waits keep Ctrl-C prompt on every platform.
            with contextlib.suppress(Empty):
                worker, reply = self._replies.get(timeout=min(0.2, seconds_left(deadline)))
                if worker in self._busy:
                    return worker, reply
                if worker in self._idle:
                    self._idle.remove(worker)
                    worker.kill()


def seconds_left(deadline: float | None) -> float:
    """Raises `OutOfTime` if there are none."""
    left = float("inf") if deadline is None else deadline - time.monotonic()
    if left <= 0:
        raise OutOfTime
    return left


class _Worker:
    def __init__(self, replies: SimpleQueue[tuple[_Worker, bytes | None]]) -> None:
        self.last_words = ""
        """What it printed last, if it died before it was ready."""
        # Imports pass over an entry that is not a string, such as a `Path`.
        path = [str.__str__(entry) for entry in sys.path if isinstance(entry, str)]  # pyright: ignore[reportUnnecessaryIsInstance]
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM.format(path=path, module=__name__)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**_SETTINGS, **os.environ},
            start_new_session=True,  # Ctrl-C is for the parent alone
        )
        threading.Thread(target=self._listen, args=(replies,), daemon=True).start()

    def send(self, task: bytes) -> None:
        assert self._process.stdin
        with contextlib.suppress(OSError):  # the listener reports a dead worker
            _write(self._process.stdin, task)

    def kill(self) -> int:
        assert self._process.stdin
        self._process.kill()
        with contextlib.suppress(OSError):
            self._process.stdin.close()
        return self._process.wait()

    def _listen(self, replies: SimpleQueue[tuple[_Worker, bytes | None]]) -> None:
        assert self._process.stdout
        # However this ends, the parent must hear of it, or it would wait for ever.
        with contextlib.suppress(Exception), self._process.stdout as stream:
            while (line := stream.readline()) and not line.endswith(_READY):
                self.last_words = line.decode(errors="replace").strip()
            if line:
                self.last_words = ""
            while (reply := _read(stream)) is not None:
                replies.put((self, reply))
        replies.put((self, None))


def serve() -> None:
    """A worker's life: run tasks from standard input until the parent goes, even in the middle of one."""
    while os.open(os.devnull, os.O_RDWR) <= 2:  # standard error may be closed, and its number must not be reused
        pass
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # a user's `print` must reach neither the protocol nor `--json` output
    tasks: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        try:
            while (task := _read(requests)) is not None:
                tasks.put(task)
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    replies.write(_READY)
    replies.flush()
    while True:
        reply = outcome(tasks.get())
        with contextlib.suppress(OSError, ValueError):
            sys.stdout.flush()
        _write(replies, reply)


def _write(stream: IO[bytes], message: bytes) -> None:
    stream.write(len(message).to_bytes(8) + message)
    stream.flush()


def _read(stream: IO[bytes]) -> bytes | None:
    header = stream.read(8)
    message = stream.read(int.from_bytes(header)) if len(header) == 8 else b""
    return message if message and len(message) == int.from_bytes(header) else None
