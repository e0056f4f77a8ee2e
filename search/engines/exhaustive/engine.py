"""Sweep n upwards, shard by shard, until a witness turns up or the scope ends."""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ....model import Network, Undecided, Variant
from ....properties import Claim
from ...result import EngineFault, Result, Size, Witness, without_witness
from ...runtime.session import Session
from .accelerators import Kernel
from .checkpoint import Ledger
from .scope import Sweep, refusal, sizes, sweeps
from .tally import Tally
from .universe import Universe
from .witnesses import minimal_witnesses

__all__ = ["check", "networks", "refusal"]


def check(claim: Claim, session: Session) -> Result:
    began, covered = time.monotonic(), list[Size]()
    result = Result(claim, "unknown", "exhaustive", None)
    try:
        for n in sizes(claim, session.options):
            size, witnesses = _cover(claim, n, session)
            covered.append(size)
            if witnesses:
                result = replace(result, verdict="witnessed" if claim.exists else "refuted", witnesses=witnesses)
                break
        else:
            result = without_witness(result, covered)
    except Undecided as limit:
        result = replace(result, note=str(limit))
    largest = covered[-1].n if covered else None
    return replace(result, max_n=largest, sizes=tuple(covered), seconds=time.monotonic() - began)


def networks(n: int, variant: Variant | None = None, *, cut: bool = True) -> Iterator[Network]:
    """One plain network for each isomorphism class. If `cut`, rankings end at the sink."""
    from .generation import batches, kinds_and_tables

    universe = Universe(n, (variant or Variant()).filters, cut=cut)
    kinds = kinds_and_tables(universe)[0]
    return (kinds.network(numbers) for batch in batches(universe) for numbers in batch.kinds.tolist())


def _cover(claim: Claim, n: int, session: Session) -> tuple[Size, tuple[Witness, ...]]:
    planned, total = sweeps(claim, n, session.options), Tally()
    sweep = planned[0]
    for sweep in planned:
        total = total.plus(_tally(claim, sweep, session), keep_ties=session.options.all_minimal)
        if total.witnesses:
            break
    stopped_at = None if sweep is planned[-1] else sweep.universe.arcs
    size = Size(n, total.networks, total.cases, total.premise_hits, total.witnesses, total.classes, stopped_at)
    every = session.options.all_minimal
    return size, minimal_witnesses(claim, sweep.universe, total, every=every) if total.witnesses else ()


def _tally(claim: Claim, sweep: Sweep, session: Session) -> Tally:
    name = f"{claim.id}, n = {sweep.universe.n}, arcs = {sweep.universe.arcs or 'any'}"
    ledger = (session.checkpoint and session.checkpoint.read("sweeps", name, Ledger.read)) or Ledger(sweep.shards)
    universe, shards, keep_ties = sweep.universe, ledger.shards, session.options.all_minimal
    waiting = [shard for shard in range(shards) if not ledger.has(shard)]
    doing = f"{claim.id}, n = {universe.n}" + (f", {universe.arcs} arcs" if universe.arcs else "")
    session.progress(doing, ledger.finished, shards)
    tasks = (partial(_run_shard, sweep.judge, universe, shard, shards, keep_ties) for shard in waiting)
    for position, tally in session.run_shards(tasks):
        ledger.record(waiting[position], tally, keep_ties=keep_ties)
        if session.checkpoint:
            session.checkpoint.write("sweeps", name, ledger.document())
        session.progress(doing, ledger.finished, shards)
    if ledger.tally.networks != universe.labelled():
        raise EngineFault(
            f"{doing}: the classes add up to {ledger.tally.networks:,} networks, not {universe.labelled():,}"
        )
    return ledger.tally


def _run_shard(judge: Kernel | Claim, universe: Universe, shard: int, shards: int, keep_ties: bool) -> Tally:
    from .shard import run_shard  # Numba is loaded by workers alone

    return run_shard(judge, universe, shard, shards, keep_ties)
