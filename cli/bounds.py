"""`routeproof bounds`."""

from __future__ import annotations

from typing import Annotated

import typer

from .flags import Jobs, Json, Out, Seed, Timeout
from .output import prepare_report, print_json, progress_bar, report


def bounds(
    *,
    max_n: Annotated[int, typer.Option(metavar="N", help="The most nodes to cover, with the sink: up to 16.")] = 9,
    filters: Annotated[str | None, typer.Option(metavar="CLASS", help="empty or not-me.  [default: both]")] = None,
    deep: Annotated[bool, typer.Option("--deep", help="Ask the solver about n = 8 too, and hunt for longer.")] = False,
    as_json: Json = False,
    out: Out = None,
    jobs: Jobs = None,
    seed: Seed = 0,
    timeout: Timeout = None,
) -> None:
    """Tabulate the true worst cases beside the paper's bounds."""
    from ..report.text.bounds import bounds_document, bounds_text
    from ..search.runtime.session import Options, Session
    from ..search.studies.bounds import bounds as tabulate

    options = Options(deep=deep, jobs=jobs, seed=seed, timeout=timeout)
    prepare_report(out)
    with progress_bar() as progress, Session(options, progress) as session:
        found = tabulate(session, max_n=max_n, filters=filters)
    print_json(bounds_document(found)) if as_json else print(bounds_text(found))
    report(out, found, as_json=as_json)
    raise typer.Exit(3 if found.unknown else 0)
