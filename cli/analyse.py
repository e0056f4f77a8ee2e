"""`routeproof analyse`."""

from __future__ import annotations

import os
import time
from dataclasses import replace
from pathlib import Path
from typing import Annotated, cast

import typer

from ..model import InputError, Undecided
from .flags import Jobs, Json, Out, Seed, Timeout, VariantChanges, variant_flags
from .loading import Encoding, FileFormat, FilterClass, NetworkPath, Policy, Sink, load
from .output import prepare_report, print_json, progress_bar, report

_ONLY = "equilibria, stable-tree, rounds or random."
_HORIZON = "Follow random orders for T rounds.  [default: 20, or 100 if sampled]"
_SAMPLES = "Sample N runs of random orders, even where exact odds are in reach."
_PRISM = "Write the process behind the exact odds in PRISM's language."


@variant_flags(one_network=True)
def analyse(
    path: NetworkPath,
    *,
    only: Annotated[str | None, typer.Option(metavar="PART", help=_ONLY)] = None,
    horizon: Annotated[int | None, typer.Option(metavar="T", help=_HORIZON)] = None,
    samples: Annotated[int | None, typer.Option(metavar="N", help=_SAMPLES)] = None,
    prism: Annotated[Path | None, typer.Option(metavar="FILE", help=_PRISM)] = None,
    sink: Sink = None,
    filters: FilterClass = None,
    policy: Policy = None,
    file_format: FileFormat = None,
    encoding: Encoding = None,
    as_json: Json = False,
    out: Out = None,
    jobs: Jobs = None,
    seed: Seed = 0,
    timeout: Timeout = None,
    changes: VariantChanges,
) -> None:
    """Equilibria, dispute wheels, stable trees, fewest rounds and random orders on one network."""
    from ..model.formats.atomic import write_atomically
    from ..model.policies import describe_policy
    from ..report.text.analysis import analysis_document, analysis_text
    from ..search.network.analyse import Request
    from ..search.network.analyse import analyse as answer
    from ..search.network.answers import Part
    from ..search.runtime.session import Options, Session
    from ..search.runtime.time_limit import until

    exported = prism is not None or out is not None
    request = Request(only=cast(Part | None, only), horizon=horizon, samples=samples, prism=exported)
    if prism is not None:
        _check_prism(prism, exact_odds_asked=only in (None, "random") and samples is None)
    prepare_report(out)
    with progress_bar() as progress, Session(Options(jobs=jobs, seed=seed, timeout=timeout), progress) as session:
        with until(session.deadline):
            loaded = load(
                path,
                sink=sink,
                filters=filters,
                policy=policy,
                file_format=file_format,
                encoding=encoding,
                seed=seed,
                changes=changes,
            )
        analysis = answer(loaded.network, loaded.start, loaded.variant, request, session)
        timed_out = session.deadline is not None and time.monotonic() >= session.deadline
    if loaded.policy:
        analysis = replace(analysis, notes=(f"Rankings by policy: {describe_policy(loaded.policy)}", *analysis.notes))
    print_json(analysis_document(analysis) | {"policy": loaded.policy}) if as_json else print(analysis_text(analysis))
    report(out, analysis, as_json=as_json)
    if prism is not None:
        if not analysis.prism:
            raise Undecided(f"--prism {prism}: not written, because the odds were not solved exactly")
        write_atomically(prism, analysis.prism.encode())
    raise typer.Exit(3 if analysis.unknown or timed_out else 0)


def _check_prism(prism: Path, *, exact_odds_asked: bool) -> None:
    if not exact_odds_asked:
        raise InputError("--prism writes the process behind the exact odds, which --only or --samples leaves out")
    if not prism.parent.is_dir() or not os.access(prism.parent, os.W_OK):
        raise InputError(f"--prism {prism}: {prism.parent} is not a folder that can be written to")
    if os.path.lexists(prism) and not _is_ours(prism):
        raise InputError(f"--prism {prism}: it exists, and is not an earlier export; choose another name")


def _is_ours(prism: Path) -> bool:
    from ..search.network.prism import HEADING

    if not prism.is_file():
        return False
    with prism.open("rb") as stream:
        return stream.read(len(HEADING)) in (b"", HEADING.encode())
