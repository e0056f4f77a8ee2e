"""How long a sweep would take, by Knuth's method: run down random branches, each weighed by the choices on its way."""

from __future__ import annotations

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from random import Random

from .run import Open, Run
from .scope import Scope
from .worker import opened, roots

PROBES = 600
MOST_SECONDS = 2
OVERHEAD = 1.1
"""Counting and branching, beside the run itself."""


def estimate(scope: Scope, too_long: float) -> float:
    """Processor seconds, roughly. It stops early once they are sure to be more than `too_long`."""
    random, first, total, probes = Random(0), roots(scope), 0.0, 0
    end = time.process_time() + MOST_SECONDS
    while first and probes < PROBES and total / PROBES < too_long and (probes < 5 or time.process_time() < end):
        run = _Probe(scope, opened(scope, random.choice(first)), random)
        with suppress(Exception):  # the sweep will meet it too, and report it
            run.outcome()
        if run.read_start:
            return estimate(replace(scope, reads_start=True), too_long)
        # Timed a second time, when what is known of its rankings has been worked out, as it has for most runs.
        began, again = time.process_time(), Run(scope, run.leaf())
        with suppress(Exception):
            again.outcome()
        total += len(first) * run.width * (time.process_time() - began) * OVERHEAD
        probes += 1
    return total / max(probes, 1)


class _Probe(Run):
    def __init__(self, scope: Scope, branch: Open, random: Random) -> None:
        super().__init__(scope, branch)
        self.random, self.width = random, 1

    def decide(self, slot: int, question: int, answers: Sequence[int]) -> int:
        self.width *= len(answers)
        return self.random.choice(answers)

    def forget(self, since: int) -> None:
        del self.heard[since:]

    def __call__(self, options: Sequence[str]) -> int:
        self._calls += 1
        position = self.decide(0, 0, range(len(options)))
        if len(options) > 1:
            self.picks = (*self.picks, (self._calls, position, options[position]))
        return position
