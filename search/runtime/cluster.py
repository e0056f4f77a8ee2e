# pyright: reportUnknownMemberType=false, reportUnknownVariableType=false, reportUnknownArgumentType=false
"""The same tasks as `workers`, on a Dask cluster."""

from __future__ import annotations

import contextlib
import logging
from collections.abc import Callable, Generator, Iterable
from itertools import islice
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from ...model import InputError
from .fingerprint import fingerprint
from .workers import WorkerLost, seconds_left

T = TypeVar("T")

CONNECT_SECONDS = 10
IN_FLIGHT = 4
"""Tasks submitted per worker thread: enough to keep it busy, and few enough that memory stays flat."""

_SOURCES = ("model", "properties", "search/kernels", "search/engines/exhaustive")


class Cluster:
    """Dask runs a dead worker's task again elsewhere, and gives up on one that keeps killing workers."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--cluster needs Dask: install routeproof with its `cluster` extra") from None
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
                    future = self._client.submit(_run, _version(), task, pure=False)
                    running[future] = position
                    future.add_done_callback(finished.put)
                if not running:
                    return
                with contextlib.suppress(Empty):
                    future = finished.get(timeout=min(0.2, seconds_left(deadline)))
                    if future in running:
                        yield running.pop(future), _result(future)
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


def _result(future: Any) -> Any:
    try:
        succeeded, value = future.result()
    except Exception as error:
        raise WorkerLost(f"the cluster did not finish a piece of work: {type(error).__name__}: {error}") from error
    if not succeeded:
        raise value
    return value


def _run(version: str, task: Callable[[], object]) -> tuple[bool, object]:
    """A task's own exception comes back as a value, to tell it from the cluster's."""
    if version != _version():
        return False, InputError("--cluster: a worker has a different version of routeproof from this machine's")
    try:
        return True, task()
    except Exception as error:
        return False, error


def _version() -> str:
    return fingerprint(*(Path(__file__).parents[2] / folder for folder in _SOURCES))
