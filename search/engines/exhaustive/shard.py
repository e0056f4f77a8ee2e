"""One shard's work, as a worker does it: generate networks, count their cases, and keep the smallest witness."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import combinations, count

import numpy as np

from ....properties import Claim
from ...kernels.generate import Batch
from ...kernels.jit import Words
from ...kernels.packing import ARCS, CASES, HITS, MET
from ...user_code.claims import cases_of, judged
from .accelerators import Kernel
from .counters import counter
from .generation import batches, kinds_and_tables
from .kinds import Kinds
from .tally import Candidate, Tally
from .universe import Universe


def run_shard(judge: Kernel | Claim, universe: Universe, shard: int, shards: int, keep_ties: bool) -> Tally:
    """Judge the shard's networks by a kernel, or by a claim's own definition on the plain model."""
    kinds = kinds_and_tables(universe)[0]

    compiled = counter(judge, universe.n) if isinstance(judge, Kernel) else None

    def count_cases(nets: Words, numbers: Words) -> tuple[Words, Words]:
        """Each network's row of counts, and how many of its cases are witnesses."""
        counts = np.zeros((len(nets), 3), np.int64)
        if isinstance(judge, Claim):
            _count_plainly(judge, kinds, numbers, counts)
        elif compiled is not None:
            compiled(nets, counts)
        succeeds = judge.family == "figure" if isinstance(judge, Kernel) else judge.exists
        return counts, counts[:, MET] if succeeds else counts[:, HITS] - counts[:, MET]

    tally = Tally()
    for batch in batches(universe, shard, shards):
        counts, witnesses = count_cases(batch.nets, batch.kinds)
        copies, labelled = batch.weights
        found = int(copies @ witnesses)
        most_arcs = tally.smallest[0].arcs if tally.smallest else universe.n**2
        smallest = _smallest(kinds, batch, witnesses, most_arcs, count_cases) if found else ()
        totals = (int(labelled.sum()), int(copies @ counts[:, CASES]), int(copies @ counts[:, HITS]))
        tally = tally.plus(Tally(len(counts), *totals, found, smallest), keep_ties=keep_ties)
    return tally


def _count_plainly(claim: Claim, kinds: Kinds, numbers: Words, counts: Words) -> None:
    for index, row in enumerate(numbers.tolist()):
        findings = [judged(claim, case) for case in cases_of(claim, kinds.network(row))]
        counts[index] = len(findings), sum(finding is not None for finding in findings), sum(map(bool, findings))


def _smallest(
    kinds: Kinds,
    batch: Batch,
    witnesses: Words,
    most_arcs: int,
    count_cases: Callable[[Words, Words], tuple[Words, Words]],
) -> tuple[Candidate, ...]:
    """The batch's witnesses with the fewest arcs, counting the cut arcs that their starts or trees need."""
    arcs = kinds_and_tables(kinds.universe)[1].arcs[batch.kinds[:, 1:]].sum(axis=1)
    for total in count(int(arcs[witnesses > 0].min())):
        if total > most_arcs:
            break
        chosen = np.flatnonzero((witnesses > 0) & (arcs <= total)).tolist()
        trials = [trial for index in chosen for trial in _trials(kinds, batch, index, total - int(arcs[index]))]
        if not trials:
            continue
        candidates, nets = zip(*trials, strict=True)
        still = count_cases(np.array(nets), np.array([candidate.kinds for candidate in candidates]))[1]
        if still.any():
            return tuple(candidate for candidate, found in zip(candidates, still, strict=True) if found)
    return ()


def _trials(kinds: Kinds, batch: Batch, index: int, extra: int) -> Iterator[tuple[Candidate, Words]]:
    """The network with each choice of `extra` cut arcs put back, and no others."""
    numbers: tuple[int, ...] = tuple(batch.kinds[index].tolist())
    own = {node: kinds.of[node][numbers[node]] for node in range(1, len(numbers))}
    cut = [(node, hop) for node, kind in own.items() for hop in kinds.cut_arcs(node, kind)]
    arcs = extra + sum(len(kind.ranking) for kind in own.values())
    entries = sum(len(listed) for kind in own.values() for listed in kind.lists)
    for restored in combinations(cut, extra):
        net = batch.nets[index].copy()
        for node, hop in set(cut) - set(restored):
            net[node, ARCS] ^= 1 << hop
        yield Candidate(arcs, entries, numbers, restored), net
