"""`routeproof variants`."""

from __future__ import annotations

from typing import Annotated

import typer

from .flags import Jobs, Json, Out, Timeout
from .output import prepare_report, print_json, progress_bar, report


def variants(
    *,
    max_n: Annotated[int, typer.Option(metavar="N", min=3, help="The most nodes to cover, with the sink.")] = 4,
    as_json: Json = False,
    out: Out = None,
    jobs: Jobs = None,
    timeout: Timeout = None,
) -> None:
    """Tabulate the delivery theorems under each variant, as Markdown."""
    from ..report.text.documents import result_document
    from ..report.text.variants import variants_page
    from ..search.runtime.session import Options
    from ..search.studies.variants import study

    options = Options(max_n=max_n, jobs=jobs, timeout=timeout)
    prepare_report(out)
    with progress_bar() as progress:
        tables = study(options, progress)
    results = [result for table in tables for result in table.results]
    if as_json:
        print_json({"results": [result_document(result) for result in results]})
    else:
        print(variants_page(tables, max_n))
    report(out, results, as_json=as_json)
    raise typer.Exit(0 if all(result.decided for result in results) else 3)
