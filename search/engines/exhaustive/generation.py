"""A shard's networks, in batches for the kernels or one by one as plain networks."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import permutations

import numpy as np

from ...kernels.generate import Batch, Cursor, Tables, generate
from ...kernels.packing import NO_LIMIT
from .kinds import Kinds
from .universe import Universe

BATCH = 4096
"""Few enough networks to stay in the processor's cache, and enough to hide Python's share."""


@lru_cache(maxsize=2)
def kinds_and_tables(universe: Universe) -> tuple[Kinds, Tables]:
    kinds, n = Kinds(universe), universe.n
    renamings = [(0, *names) for names in permutations(range(1, n))][1:] if universe.symmetry else []
    numbers = [{kind: number for number, kind in enumerate(listed)} for listed in kinds.of]
    rows = np.zeros((n, len(kinds.of[1]), 3), np.int64)
    images = np.zeros((n, len(kinds.of[1]), len(renamings)), np.int64)
    for node in range(1, n):
        for number, kind in enumerate(kinds.of[node]):
            rows[node, number] = kinds.row(node, kind)
            images[node, number] = [numbers[names[node]][kind.renamed(names)] for names in renamings]
    to_first = np.array([[names[node] == 1 for names in renamings] for node in range(n)], bool)
    return kinds, Tables(
        rows=rows,
        arcs=np.array([len(kind.ranking) for kind in kinds.of[1]], np.int64),
        completions=np.array([kinds.completions(1, kind) for kind in kinds.of[1]], np.int64),
        images=images,
        least=images.min(axis=2, where=to_first[:, None, :], initial=len(kinds.of[1])),
        sources=np.array([[names.index(node) for names in renamings] for node in range(n)], np.int64),
    )


def batches(universe: Universe, shard: int = 0, shards: int = 1) -> Iterator[Batch]:
    """Each batch overwrites the one before."""
    tables, n = kinds_and_tables(universe)[1], universe.n
    renamings = tables.sources.shape[1]
    cursor = Cursor(np.full(n, -1, np.int64), np.zeros((n, renamings + 1), np.int64), np.zeros(n, np.int64))
    cursor.kinds[0], cursor.ties[0] = 1, renamings
    cursor.tied[0] = 8 * np.arange(renamings + 1) + 1
    batch = Batch(*(np.zeros(shape, np.int64) for shape in ((BATCH, n, 3), (BATCH, n), (2, BATCH))))
    arcs = NO_LIMIT if universe.arcs is None else universe.arcs
    while count := generate(tables, cursor, batch, arcs, shard, shards):
        yield Batch(batch.nets[:count], batch.kinds[:count], batch.weights[:, :count])
