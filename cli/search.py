"""`routeproof search`."""

from __future__ import annotations

from typing import Annotated, cast

import typer

from ..model import InputError
from ..properties import PROPERTIES, searchable
from .flags import (
    Checkpoint,
    Cluster,
    Engine,
    Jobs,
    Json,
    MaxN,
    Out,
    Seed,
    Symmetry,
    Timeout,
    VariantChanges,
    variant_flags,
)
from .output import prepare_report, print_json, progress_bar, report


@variant_flags()
def search(
    name: Annotated[str, typer.Argument(metavar="PROPERTY", help=f"{', '.join(PROPERTIES)}, or file.py:name.")],
    *,
    rounds: Annotated[int | None, typer.Option(metavar="K", help="Ask for it within K rounds, not ever.")] = None,
    max_n: MaxN = None,
    engine: Engine = "auto",
    all_minimal: Annotated[
        bool, typer.Option("--all", help="List every minimal counterexample, up to isomorphism.")
    ] = False,
    symmetry: Symmetry = True,
    as_json: Json = False,
    out: Out = None,
    jobs: Jobs = None,
    seed: Seed = 0,
    timeout: Timeout = None,
    checkpoint: Checkpoint = None,
    cluster: Cluster = None,
    changes: VariantChanges,
) -> None:
    """Find the smallest counterexample to a property."""
    from ..report.text import documents, verdicts
    from ..search.checking import check_all
    from ..search.result import exit_code
    from ..search.runtime.session import EngineName, Options
    from ..search.user_code.claims import is_spec, load_claim

    if is_spec(name) and rounds is not None:
        raise InputError("--rounds applies to the built-in properties; your own claim states its own bound")
    claim = (load_claim(name) if is_spec(name) else searchable(name, rounds=rounds)).under(**changes)
    options = Options(
        engine=cast(EngineName, engine),
        max_n=max_n,
        jobs=jobs,
        timeout=timeout,
        seed=seed,
        symmetry=symmetry,
        all_minimal=all_minimal,
        checkpoint=checkpoint,
        cluster=cluster,
    )
    prepare_report(out)
    with progress_bar() as progress:
        results = check_all([claim], options, progress)
    if as_json:
        print_json(documents.result_document(results[0]))
    else:
        print(verdicts.verdicts(results))
    report(out, results, as_json=as_json)
    raise typer.Exit(exit_code(results))
