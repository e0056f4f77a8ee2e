"""The flags with which `run` and `analyse` read a network."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeAlias

from typer import Argument, Option

from ..model import InputError
from .flags import VariantChanges

if TYPE_CHECKING:
    from ..model.formats.files import NetworkFile

NetworkPath: TypeAlias = Annotated[
    Path, Argument(metavar="NETWORK", help="A network or witness file, GraphML, GML, DOT, an edge list or CAIDA data.")
]
Sink: TypeAlias = Annotated[str | None, Option(metavar="NODE", help="A node's id, or a label that only one node has.")]
FilterClass: TypeAlias = Annotated[
    str | None, Option("--filters", metavar="CLASS", help="empty or not-me, in place of the file's filtering lists.")
]
Policy: TypeAlias = Annotated[
    str | None,
    Option(metavar="NAME", help="For a topology: shortest-path, least-weight, random, customer-first or gao-rexford."),
]
FileFormat: TypeAlias = Annotated[
    str | None,
    Option(
        "--format",
        metavar="NAME",
        help="json, toml, graphml, gml, dot, edges, arcs, caida or rocketfuel.  [default: detected]",
    ),
]
Encoding: TypeAlias = Annotated[
    str | None, Option(metavar="NAME", help="The file's code page, such as cp1251.  [default: detected]")
]


def load(
    path: Path,
    *,
    sink: str | None,
    filters: str | None,
    policy: str | None,
    file_format: str | None,
    encoding: str | None,
    seed: int,
    changes: VariantChanges,
) -> NetworkFile:
    """Read the network as the flags say, and print its warnings on standard error."""
    from ..model.formats.files import read_network

    if filters not in (None, "empty", "not-me"):
        raise InputError(f"--filters takes empty or not-me here, not {filters!r}; other lists go in the network file")
    loaded = read_network(
        path, sink=sink, filters=filters, policy=policy, seed=seed, format=file_format, encoding=encoding, **changes
    )
    for warning in loaded.warnings:
        print_warning(path, warning)
    return loaded


def print_warning(path: Path, warning: str) -> None:
    from ..report.text.escaping import printable

    print(printable(f"routeproof: warning: {path}: {warning}"), file=sys.stderr)
