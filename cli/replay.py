"""`routeproof replay`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from .flags import Json, Out, Timeout
from .output import prepare_report, print_json, report


def replay(
    witness: Annotated[Path, typer.Argument(metavar="WITNESS", help="A file that --out saved.")],
    *,
    claim: Annotated[
        str | None, typer.Option(metavar="FILE.py:NAME", help="The claim, if the witness is of one of your own.")
    ] = None,
    validity: Annotated[
        str | None, typer.Option(metavar="FILE.py:NAME", help="The validity rule, if the witness used your own.")
    ] = None,
    as_json: Json = False,
    out: Out = None,
    timeout: Timeout = None,
) -> None:
    """Re-check a saved witness on the plain model."""
    from ..report.text import documents, verdicts
    from ..report.text.escaping import printable
    from ..search.runtime.session import Options, Session
    from ..search.runtime.time_limit import until
    from ..search.user_code.claims import load_claim
    from ..search.user_code.rules import load_validity
    from ..search.witness.replay import NotAWitness, replay_witness

    prepare_report(out)
    try:
        with Session(Options(timeout=timeout)) as session, until(session.deadline):
            rule = load_validity(validity) if validity else None
            result = replay_witness(witness, claim=load_claim(claim) if claim else None, validity=rule)
    except NotAWitness as fault:
        if as_json:
            print_json({"replays": False, "reason": str(fault)})
        else:
            print(printable(f"{witness} does not replay: {fault}."))
        raise typer.Exit(1) from None
    if as_json:
        print_json({"replays": True, **documents.result_document(result)})
    else:
        print(printable(f"{witness} replays on the plain model."), *verdicts.witness_lines(result, 0), sep="\n")
    report(out, [result], as_json=as_json)
