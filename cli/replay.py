"""`routeproof replay`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from .flags import Json, Out
from .output import prepare_report, print_json, report


def replay(
    witness: Annotated[Path, typer.Argument(metavar="WITNESS", help="A file that --out saved.")],
    *,
    claim: Annotated[
        str | None, typer.Option(metavar="FILE.py:NAME", help="The claim, if the witness is of one of your own.")
    ] = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Re-check a saved witness on the plain model."""
    from ..report import documents, terminal
    from ..report.text import printable
    from ..search.replay import NotAWitness
    from ..search.replay import replay as replayed
    from ..search.user_claims import load_claim

    prepare_report(out)
    try:
        result = replayed(witness, load_claim(claim) if claim else None)
    except NotAWitness as fault:
        if as_json:
            print_json({"replays": False, "reason": str(fault)})
        else:
            print(printable(f"{witness} does not replay: {fault}."))
        raise typer.Exit(1) from None
    if as_json:
        print_json({"replays": True, **documents.result_document(result)})
    else:
        print(printable(f"{witness} replays on the plain model."), *terminal.witness_lines(result, 0), sep="\n")
    report(out, [result], as_json=as_json)
