"""`routeproof check`."""

from __future__ import annotations

from typing import Annotated, cast

import typer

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
def check(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="[CLAIM]...", help="Ids, or file.py:name. All ids if none.")
    ] = None,
    *,
    max_n: MaxN = None,
    engine: Engine = "auto",
    deep: Annotated[bool, typer.Option("--deep", help="Go past enumeration with the solver.")] = False,
    certify: Annotated[
        bool, typer.Option("--certify", help="Have a second program confirm each unsatisfiable answer.")
    ] = False,
    list_claims: Annotated[bool, typer.Option("--list", help="List the claims, and check nothing.")] = False,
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
    """Check the paper's claims, or your own."""
    from ..report.text import documents, verdicts
    from ..search.result import exit_code
    from ..search.runtime.session import EngineName, Options
    from ..search.selection import select

    options = Options(
        engine=cast(EngineName, engine),
        max_n=max_n,
        deep=deep,
        jobs=jobs,
        timeout=timeout,
        seed=seed,
        symmetry=symmetry,
        checkpoint=checkpoint,
        cluster=cluster,
        export=out is not None,
        certify=certify,
    )
    claims, left_out = select(names or [], changes, options)
    if list_claims:
        print_json(documents.claim_list(claims)) if as_json else print(verdicts.claim_list(claims))
        return
    from ..search.checking import check_all

    prepare_report(out)
    with progress_bar() as progress:
        results = check_all(claims, options, progress)
    if as_json:
        print_json(documents.check_document(results, left_out))
    else:
        print(verdicts.verdicts(results, left_out))
    report(out, results, as_json=as_json, left_out=left_out)
    raise typer.Exit(exit_code(results))
