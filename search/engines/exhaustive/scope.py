"""How one claim is swept at one n: by what, over which universes, in how many shards, and at roughly what cost."""

from __future__ import annotations

from dataclasses import dataclass, replace
from math import ceil

from ....properties import Claim
from ...kernels.packing import Quantifier, Scheduling, Starts, TreeLemma
from ...runtime.session import Options
from .accelerators import Kernel, kernel_for
from .universe import Universe

MAX_N = 7
DEFAULT_SECONDS = 150
"""Without `--max-n`, a claim stops before a size that is estimated to take more processor time than this."""
MAX_SECONDS = 4 * 3600
"""A longer sweep is refused, unless it is checkpointed or on a cluster."""
MAX_VISITS = 10**15
MAX_SHARDS = 100_000


@dataclass(frozen=True)
class Sweep:
    judge: Kernel | Claim
    universe: Universe

    @property
    def seconds(self) -> float:
        """Processor time to within a factor of ten or so. It sizes shards and limits, and is never reported as fact."""
        return self.universe.visits() * _seconds_per_network(self.judge, self.universe.n)

    @property
    def shards(self) -> int:
        """Fixed by the work alone, never by `--jobs`, so that a checkpoint suits any machine."""
        return min(MAX_SHARDS, max(ceil(self.seconds / 0.5), min(16, ceil(self.seconds / 0.05))))


def sweeps(claim: Claim, n: int, options: Options) -> list[Sweep]:
    """Together they cover every network on n nodes. Uncut ones go by number of arcs, to stop at the first witness."""
    kernel = kernel_for(claim, n)
    if kernel is not None and not claim.names:
        return [Sweep(kernel, Universe(n, claim.variant.filters, symmetry=options.symmetry))]
    symmetry = options.symmetry and claim.symmetric and not claim.names
    universe = Universe(n, claim.variant.filters, cut=False, symmetry=symmetry, names=claim.names)
    return [Sweep(kernel or claim, replace(universe, arcs=arcs)) for arcs in range(n - 1, (n - 1) ** 2 + 1)]


def sizes(claim: Claim, options: Options) -> range:
    """The values of n to sweep."""
    if claim.names:
        return range(len(claim.names) + 1, len(claim.names) + 2)
    least = max(2, claim.min_n)
    if options.max_n is not None:
        return range(least, options.max_n + 1)
    # The default scope is the same with and without symmetry, so that the two can be compared.
    affordable = (n for n in range(least, claim.max_n + 1) if _seconds(claim, n, Options()) <= DEFAULT_SECONDS)
    return range(least, max(affordable, default=least) + 1)


def refusal(claim: Claim, options: Options) -> str | None:
    """Why enumeration will not take this on, with an estimate and what would work."""
    if claim.variant.policies != "next-hop":
        return "enumeration lists next-hop rankings only; use --engine lazy"
    wanted = sizes(claim, options)
    if not wanted or (claim.names and wanted[-1] <= MAX_N):
        return None
    limit = float("inf") if options.checkpoint or options.cluster else MAX_SECONDS
    beyond = next((n for n in wanted if _seconds(claim, n, options) > min(limit, 1e15)), None)
    if beyond is None:
        return None
    instead = f"use --max-n {beyond - 1} or --engine sampled"
    if beyond > MAX_N:
        return f"enumeration ends at n = {MAX_N}, where there are already over 10^14 networks; {instead}"
    visits = sum(sweep.universe.visits() for sweep in sweeps(claim, beyond, options))
    hours = sum(sweep.seconds for sweep in sweeps(claim, beyond, options)) / 3600
    anyway = ", or --checkpoint FILE to run it anyway" if visits <= MAX_VISITS else ""
    return f"n = {beyond} means about {visits:.0e} networks and {hours:,.0f} processor hours; {instead}{anyway}"


def _seconds(claim: Claim, n: int, options: Options) -> float:
    planned = sweeps(claim, n, options) if n <= MAX_N else []
    if not planned or sum(sweep.universe.visits() for sweep in planned) > MAX_VISITS:
        return float("inf")
    return sum(sweep.seconds for sweep in planned)


def _seconds_per_network(judge: Kernel | Claim, n: int) -> float:
    trees, clear_sets = n ** (n - 2), 2 ** (n - 1)
    if isinstance(judge, Claim):
        return 3e-4 * n ** (n - 1)
    if judge.question is None or judge.family == "deliveries":
        pairs = judge.lemma is TreeLemma.SKELETON or judge.lemma is TreeLemma.FIND_STABLE
        by_family = {"trees": 2e-8 * trees * (trees if pairs else n), "equilibria": 5e-8 * trees}
        return by_family.get(judge.family, clear_sets * (1e-7 if judge.family == "colourings" else 2e-8))
    question, variant = judge.question, judge.variant
    states = {Starts.ROUTINGS: n ** (n - 1), Starts.TREES: trees, Starts.SPANNING_TREES: trees}
    branching = clear_sets if question.scheduling == Scheduling.ANY_ORDER else n
    seconds = 1e-7 * states.get(question.starts, clear_sets) * branching
    if question.quantifier == Quantifier.CAN:
        seconds /= 4
    if variant.verify != 1 and variant.filters != "empty":
        seconds *= clear_sets
    return seconds * (n if variant.activation in ("unfair", "simultaneous") else 1)
