"""Hunt at one size after another until there is a witness, shrink it, and hunt again below it.

Every hunt has a seed and an amount of work, and their results are read in order. So `--jobs` changes no answer.
"""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice

from ....model import Undecided
from ....properties import Case, Claim
from ...result import Result, Verdict
from ...revealing.families import unsupported
from ...runtime.session import Options, Session
from .hunt import Catch, hunt
from .scripts import Found
from .shrinking import as_witness, shrunk
from .sizes import ROOMY_N, hunted, usable

MAX_N = 30
GLANCE_RUNS = 60
"""At each size before the hunts, since most false claims fail on nearly any network."""
HUNTS, DEEP_HUNTS = 36, 360
HUNTS_BELOW = 6
"""After a witness is shrunk, so many hunts try for one with a node fewer."""


def refusal(claim: Claim, options: Options) -> str | None:
    if max(options.max_n or 0, claim.min_n) > MAX_N:
        return f"the guided engine goes to n = {MAX_N}"
    return unsupported(claim, max(claim.min_n, 2))


def check(claim: Claim, session: Session) -> Result:
    began, search, obstacle = time.monotonic(), _Search(claim, session), ""
    try:
        search.run()
    except Undecided as limit:
        obstacle = str(limit)
    result = search.witnessed(obstacle) if search.found else search.unwitnessed(obstacle)
    return replace(result, seconds=time.monotonic() - began)


def near_misses(claim: Claim, n: int, runs: int, seed: int, *, keep: int = 10) -> list[Case]:
    """The ordinary cases that came closest to being witnesses in one hunt, the closest first. It uses no workers."""
    catch = hunt(claim, n, f"{seed}:{n}", runs=runs, keep=keep)
    return [catch.found.case] if catch.found else [case for _, _, case in sorted(catch.closest, reverse=True)]


@dataclass
class _Search:
    claim: Claim
    session: Session
    found: Found | None = None
    catches: list[Catch] = field(default_factory=list[Catch])
    too_large: dict[int, str] = field(default_factory=dict[int, str])

    def run(self) -> None:
        options, sizes = self.session.options, self._sizes()
        self._hunt([(n, GLANCE_RUNS) for n in sizes])
        sizes = [n for n in sizes if n < min(self.too_large, default=n + 1)]
        if sizes and not self.found:
            hunts = (DEEP_HUNTS if options.deep else HUNTS) * max(sizes[-1], 4) // ROOMY_N
            self._hunt([(n, None) for n in islice(hunted(self.claim, sizes), hunts)])
        least = max(self.claim.min_n, (options.settled_to or 1) + 1, 2)
        while (found := self.found) is not None:
            self.session.progress(f"{self.claim.id}: shrinking", 0, 1)
            self.found = found = self.session.call(partial(shrunk, self.claim, found, least))
            fewer = found.case.network.n - 1
            if fewer >= least and not self.claim.names:
                self._hunt([(fewer, None)] * (HUNTS_BELOW if fewer > 4 else 1))
            if self.found is found:
                return

    def witnessed(self, obstacle: str) -> Result:
        """Past the deadline too: it is one case, and a witness in hand is worth more than `unknown`."""
        assert self.found is not None
        [(_, witness)] = self.session.workers.run([partial(as_witness, self.claim, self.found)])
        n, verdict = witness.case.network.n, "witnessed" if self.claim.exists else "refuted"
        note = f"Shrinking was cut short: {obstacle}." if obstacle else ""
        witnesses, scope = (replace(witness, claim=self.claim),), f"n = {n}, {'as found' if note else 'shrunk'}"
        return Result(self.claim, verdict, "guided", n, witnesses=witnesses, scope=scope, note=note)

    def unwitnessed(self, obstacle: str) -> Result:
        """A case that could not be judged may be the very witness, so the verdict stops short of its size."""
        undecided = min(self.too_large, default=MAX_N + 1)
        decided = [catch for catch in self.catches if catch.n < undecided and catch.premise_hits]
        hits, max_n = sum(catch.premise_hits for catch in decided), max((each.n for each in decided), default=None)
        notes = [f"{obstacle[0].upper()}{obstacle[1:]}."] if obstacle else []
        if self.too_large:
            notes.append(f"Cases from n = {undecided} were given up: {self.too_large[undecided]}.")
        verdict: Verdict = "sampled" if hits else "vacuous"
        if obstacle or (self.too_large and not hits):
            verdict = "unknown"
        elif not hits:
            notes.append(f"None of the {sum(catch.runs for catch in self.catches):,} runs met the premise.")
        elif self.claim.exists:
            verdict = "unknown"
            notes.append("No witness was found, which does not show that there is none.")
        scope = f"{hits:,} guided runs, n ≤ {max_n}" if hits else "no runs"
        return Result(self.claim, verdict, "guided", max_n, scope=scope, note=" ".join(notes))

    def _sizes(self) -> Sequence[int]:
        claim, options = self.claim, self.session.options
        if claim.names:
            return [len(claim.names) + 1]
        least = max(claim.min_n, (options.settled_to or 1) + 1, 2)
        every = range(least, (options.max_n or max(ROOMY_N, least)) + 1)
        return usable(claim, [n for n in every if not unsupported(claim, n)])

    def _hunt(self, planned: Sequence[tuple[int, int | None]]) -> None:
        """Each is a size, and a number of runs or None for a whole hunt. Up to the first that finds a witness."""
        seed, before = self.session.options.seed, len(self.catches)
        tasks = (
            partial(hunt, self.claim, n, f"{seed}:{before + number}", runs=runs)
            for number, (n, runs) in enumerate(planned)
        )
        with closing(self.session.run(tasks)) as finished:
            for done, catch in enumerate(_in_order(finished), start=1):
                self.session.progress(f"{self.claim.id}: hunting", done, len(planned))
                self.catches.append(catch)
                self.found = catch.found or self.found
                if catch.too_large:
                    self.too_large[catch.n] = catch.too_large
                if catch.found or (catch.too_large and planned[0][1]):
                    return


def _in_order(finished: Iterable[tuple[int, Catch]]) -> Iterator[Catch]:
    waiting: dict[int, Catch] = {}
    wanted = 0
    for position, catch in finished:
        waiting[position] = catch
        while wanted in waiting:
            yield waiting.pop(wanted)
            wanted += 1
