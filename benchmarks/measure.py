"""Timing a whole process, with its workers."""

from __future__ import annotations

import json
import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import psutil

ROUTEPROOF = (sys.executable, "-m", "routeproof.cli")


@dataclass(frozen=True)
class Run:
    seconds: float
    cpu: float
    output: str
    code: int
    megabytes: float = 0.0

    @property
    def results(self) -> list[dict]:
        return json.loads(self.output)["results"]


def timed(*words: object, watch_memory: bool = False, **keywords: object) -> Run:
    """With `watch_memory`, also the peak of the resident memory of all its processes together, polled."""
    cpu_before, began, peak = _children_cpu(), time.perf_counter(), 0
    process = psutil.Popen(list(map(str, words)), stdout=subprocess.PIPE, encoding="utf-8", **keywords)
    while True:
        try:
            output = process.communicate(timeout=0.2 if watch_memory else None)[0]
            return Run(
                time.perf_counter() - began, _children_cpu() - cpu_before, output, process.returncode, peak / 1e6
            )
        except subprocess.TimeoutExpired:
            peak = max(peak, _resident(process))


def median_of(repeats: int, *words: object, **keywords: object) -> Run:
    return typical([timed(*words, **keywords) for _ in range(repeats)])


def in_turns(repeats: int, *commands: Callable[[], Run]) -> list[Sequence[Run]]:
    """Each command's runs. They alternate, since a shared machine's speed drifts by more than some margins."""
    return list(zip(*([command() for command in commands] for _ in range(repeats)), strict=True))


def speed_up(peer: Sequence[Run], ours: Sequence[Run]) -> float:
    """The median of the ratios within each turn."""
    return statistics.median(theirs.seconds / mine.seconds for theirs, mine in zip(peer, ours, strict=True))


def typical(runs: Sequence[Run]) -> Run:
    seconds, cpu = (statistics.median(getattr(run, name) for run in runs) for name in ("seconds", "cpu"))
    return Run(seconds, cpu, runs[-1].output, runs[-1].code)


def against(what: str, figure: float, target: float, unit: str, *, at_least: bool = False) -> bool:
    """Print a figure beside its target, and say whether it meets it."""
    met = figure >= target if at_least else figure <= target
    print(
        f"  {what:<52}{figure:9.2f} {unit:<3} target {'≥' if at_least else '≤'} {target:g}{'' if met else '  MISSED'}"
    )
    return met


def _children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _resident(process: psutil.Process) -> int:
    try:
        return sum(each.memory_info().rss for each in (process, *process.children(recursive=True)))
    except psutil.Error:
        return 0
