"""The options of a check, and what its engines share: workers, a deadline and a place to report progress."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Generator, Iterable
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal, Self, TypeAlias, TypeVar, get_args

from ...model import InputError
from .checkpoint import Checkpoint
from .workers import Workers

if TYPE_CHECKING:
    from .cluster import Cluster

T = TypeVar("T")

EngineName: TypeAlias = Literal["auto", "exhaustive", "lazy", "guided", "smt", "proof", "sampled"]

Progress: TypeAlias = Callable[[str, int, int], None]
"""Told what is being done, how many steps of it are finished, and how many there are."""

MAX_JOBS = 1024


@dataclass(frozen=True, kw_only=True)
class Options:
    engine: EngineName = "auto"
    max_n: int | None = None
    """None leaves it to the claim and the engine."""
    insist_to: int | None = None
    """For the lazy engine: sizes past this one are taken only as time allows, even if `max_n` names them."""
    settled_to: int | None = None
    """For the guided engine: there is no witness up to this n."""
    deep: bool = False
    jobs: int | None = None
    """Worker processes; None for one per core."""
    timeout: float | None = None
    """Seconds for the whole call. Whatever is unfinished then is `unknown`."""
    seed: int = 0
    symmetry: bool = True
    all_minimal: bool = False
    """Whether to report every minimal witness up to isomorphism, rather than one."""
    checkpoint: Path | None = None
    """A file in which enumeration or the lazy engine records its progress, and from which it resumes."""
    cluster: str | None = None
    """The address of a Dask scheduler, whose workers then run the shards of either."""
    export: bool = False
    """Whether results carry the formulas that solvers were given."""
    certify: bool = False
    """Whether a second program must confirm each unsatisfiable answer."""

    def __post_init__(self) -> None:
        if self.engine not in get_args(EngineName):
            raise InputError(f"--engine must be one of {', '.join(get_args(EngineName))}, not {self.engine!r}")
        if self.max_n is not None and self.max_n < 2:
            raise InputError(f"--max-n counts the sink, so it must be 2 or more, not {self.max_n}")
        if self.jobs is not None and not 1 <= self.jobs <= MAX_JOBS:
            raise InputError(f"--jobs must be from 1 to {MAX_JOBS}, not {self.jobs}")
        if self.timeout is not None and not self.timeout > 0:
            raise InputError(f"--timeout must be a positive number of seconds, not {self.timeout}")


class Session:
    """Use it in a `with` block, which ends every worker however it is left."""

    def __init__(self, options: Options | None = None, progress: Progress | None = None) -> None:
        self.options = options or Options()
        self.progress: Progress = progress or (lambda doing, done, total: None)
        timeout = self.options.timeout
        self.deadline = None if timeout is None else time.monotonic() + timeout
        self.workers = Workers(self.options.jobs or _cores())
        self.checkpoint: Checkpoint | None = None
        self._cluster: Cluster | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *raised: object) -> None:
        self.workers.close()
        if self._cluster is not None:
            self._cluster.close()

    def run(self, tasks: Iterable[Callable[[], T]]) -> Generator[tuple[int, T]]:
        """Each task's position and result, as they finish. Raises `Undecided` at the deadline."""
        return self.workers.run(tasks, self.deadline)

    def run_shards(self, tasks: Iterable[Callable[[], T]]) -> Generator[tuple[int, T]]:
        """Like `run`, but on the cluster if there is one."""
        if self.options.cluster is None:
            return self.run(tasks)
        from .cluster import Cluster

        self._cluster = self._cluster or Cluster(self.options.cluster)
        return self._cluster.run(tasks, self.deadline)

    @contextmanager
    def using(self, options: Options) -> Generator[None]:
        """Other options for a while. The workers and the deadline stay."""
        usual, self.options = self.options, options
        try:
            yield
        finally:
            self.options = usual

    def call(self, task: Callable[[], T]) -> T:
        """Run one task in a worker, where the deadline and Ctrl-C can stop it."""
        [(_, result)] = self.run([task])
        return result


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
