"""`routeproof reduce`."""

from __future__ import annotations

import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .loading import Encoding
from .output import print_json


def reduce(
    path: Annotated[Path, Argument(metavar="FORMULA.cnf", help="A 3SAT formula in DIMACS.")],
    *,
    padding: Annotated[int, Option(metavar="L", help="The number of padding nodes.")] = 1,
    as_printed: Annotated[bool, Option("--as-printed", help="Keep both faults of the printed construction.")] = False,
    faults: Annotated[
        list[str] | None, Option("--fault", metavar="NAME", help="Keep one fault: sink-arc or clause-filter.")
    ] = None,
    encoding: Encoding = None,
    as_json: Annotated[bool, Option("--json", help="Changes nothing: the output is always JSON.")] = False,
) -> None:
    """Print the hardness network of a 3SAT formula as a network file."""
    from ..model.formats.dimacs import read_dimacs
    from ..model.reduction import FAULTS, SINK, Reduction

    def warn(warning: str) -> None:
        print(f"routeproof: warning: {warning}", file=sys.stderr)

    formula = read_dimacs(path, encoding=encoding, warn=warn)
    reduction = Reduction(formula, padding, frozenset([*(faults or ()), *(FAULTS if as_printed else ())]))
    # No path goes through the padding, so a million nodes of it need not be made into a network.
    for node in replace(reduction, padding=0).stranded:
        warn(f"as printed, {node} has no path to the sink; no tree spans, and run and analyse leave it out")
    print_json({"sink": SINK, "rankings": reduction.rankings, "filters": reduction.filters})
