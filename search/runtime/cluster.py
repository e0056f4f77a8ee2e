# pyright: reportUnknownMemberType=false, reportUnknownVariableType=false, reportUnknownArgumentType=false
"""The same tasks as `workers`, on a Dask cluster."""

from __future__ import annotations

import contextlib
import logging
import pickle
import sys
from collections.abc import Callable, Generator, Iterable
from dataclasses import dataclass
from functools import cache
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any, TypeAlias, TypeVar

from ...model import InputError
from .fingerprint import own_fingerprint, package_fingerprint, users_packages
from .shipping import outcome, pickled, result_of, words_in
from .workers import WorkerLost, seconds_left

T = TypeVar("T")

CONNECT_SECONDS = 10
IN_FLIGHT = 4
"""Tasks submitted per worker thread: enough to keep it busy, and few enough that memory stays flat."""

_Packages: TypeAlias = dict[str, tuple[str | None, bool]]
"""Users' packages on a worker: the fingerprint of each, and whether the task names it."""

_as_first_loaded = cache(package_fingerprint)
"""A worker keeps running the code that it loaded, whatever has since become of the file."""


class Cluster:
    """Dask runs a dead worker's task again elsewhere, and gives up on one that keeps killing workers."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--cluster needs Dask: install routeproof with its `cluster` extra") from None
        self._fingerprint = cache(package_fingerprint)
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        try:
            self._client: Any = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError, AssertionError) as error:
            raise InputError(f"--cluster: no Dask scheduler answers at {address} ({error})") from error

    def run(self, tasks: Iterable[Callable[[], T]], deadline: float | None = None) -> Generator[tuple[int, T]]:
        """Each task's position and result, as they finish. With no workers it waits for some, up to the deadline."""
        fresh = enumerate(tasks)
        running: dict[Any, int] = {}
        finished: SimpleQueue[Any] = SimpleQueue()
        try:
            while True:
                seconds_left(deadline)
                for position, task in islice(fresh, max(0, self._room() - len(running))):
                    future = self._client.submit(pickle.loads, pickled(_Call(pickled(task))), pure=False)
                    running[future] = position
                    future.add_done_callback(finished.put)
                if not running:
                    return
                with contextlib.suppress(Empty):
                    future = finished.get(timeout=min(0.2, seconds_left(deadline)))
                    if future in running:
                        yield running.pop(future), self._result(future)
        finally:
            with contextlib.suppress(Exception):
                self._client.cancel(list(running))

    def close(self) -> None:
        with contextlib.suppress(Exception):
            self._client.close(timeout=1)

    def _room(self) -> int:
        if self._client.status != "running":
            raise WorkerLost("the connection to the Dask scheduler was lost")
        try:
            return IN_FLIGHT * max(1, sum(self._client.nthreads().values()))
        except OSError as error:
            raise WorkerLost(f"the connection to the Dask scheduler was lost ({error})") from error

    def _result(self, future: Any) -> Any:
        """A result counts only if the code behind it is the code on this machine."""
        try:
            reply, packages = pickle.loads(future.result())
        except (ImportError, AttributeError) as error:
            raise InputError(f"--cluster: a worker lacks this version of routeproof ({error})") from error
        except Exception as error:
            raise WorkerLost(f"the cluster did not finish a piece of work: {type(error).__name__}: {error}") from error
        if reply is None:
            raise InputError("--cluster: a worker has a different version of routeproof or Python from this machine's")
        for name, (theirs, named) in sorted(packages.items()):
            if (ours := self._fingerprint(name)) != theirs and (named or ours):
                raise InputError(
                    f"--cluster: a worker has loaded a different version of `{name}` from this machine's; "
                    "give it the same files, and restart it"
                )
        return result_of(reply)


@dataclass(frozen=True)
class _Call:
    """Unpickling it runs the task.

    So Dask sees only bytes and `pickle.loads`. Its scheduler needs no routeproof, and a worker that has none reports
    an ordinary error, where it would die of a function that it could not import.
    """

    task: bytes

    def __reduce__(self) -> tuple[object, ...]:
        return _run_if_same, (_version(), self.task)


def _version() -> str:
    """A task holds bytecode, which means something else to another Python."""
    return f"{own_fingerprint()} {sys.implementation.cache_tag}"


def _run_if_same(version: str, task: bytes) -> bytes:
    """The task's outcome, and the users' code that was loaded by its end, which covers what it imported on the way."""
    if version != _version():
        return pickle.dumps((None, {}))
    reply = outcome(task)
    loaded = users_packages(words_in(task))
    packages: _Packages = {name: (_as_first_loaded(name), named) for name, named in loaded.items()}
    return pickle.dumps((reply, packages))
