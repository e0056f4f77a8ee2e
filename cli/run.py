"""`routeproof run`."""

from __future__ import annotations

from functools import partial
from typing import Annotated

import typer

from ..model import InputError
from .flags import Json, Out, Seed, Timeout, VariantChanges, variant_flags
from .loading import Encoding, FileFormat, FilterClass, NetworkPath, Policy, Sink, load, print_warning
from .output import prepare_report, print_json, progress_bar, report

_SCHEDULER = (
    "coordinate, fair-stabilise, stabilise-pairs, chosen-last, best-first, random, optimal or file.py:name.  "
    "[default: coordinate with empty filters, else fair-stabilise; best-first under Gao-Rexford; "
    "random with ranked paths]"
)
_ORDER = "Play exactly this round; repeat the flag for more. a+b activate at once."
_ROUNDS = "Stop after N rounds.  [default: 1000, fewer on a large network]"
_UNTIL = "Play until every packet is delivered, or until the network is stable."
_FAIL = "Fail this link before round 1, or with a,b@3 before round 3; repeat the flag for more."


@variant_flags(one_network=True)
def run(
    path: NetworkPath,
    *,
    scheduler: Annotated[str | None, typer.Option(metavar="NAME", help=_SCHEDULER)] = None,
    orders: Annotated[list[str] | None, typer.Option("--order", metavar="a,b,c", help=_ORDER)] = None,
    rounds: Annotated[int | None, typer.Option(metavar="N", help=_ROUNDS)] = None,
    aim: Annotated[str, typer.Option("--until", metavar="AIM", help=_UNTIL)] = "delivered",
    fail: Annotated[list[str] | None, typer.Option(metavar="a,b", help=_FAIL)] = None,
    sink: Sink = None,
    filters: FilterClass = None,
    policy: Policy = None,
    file_format: FileFormat = None,
    encoding: Encoding = None,
    as_json: Json = False,
    out: Out = None,
    seed: Seed = 0,
    timeout: Timeout = None,
    changes: VariantChanges,
) -> None:
    """Play rounds on one network, until every packet has arrived or the network is stable."""
    from ..model.formats.orders import parse_orders
    from ..model.formats.text import naming
    from ..report.text.run import run_document, run_text
    from ..search.network.failure_plan import parse_failures
    from ..search.network.run import play, play_orders
    from ..search.runtime.session import Options, Session
    from ..search.runtime.time_limit import until

    if orders and (scheduler or rounds is not None):
        raise InputError(
            f"--order says exactly what to play, so leave out {'--scheduler' if scheduler else '--rounds'}"
        )
    if rounds is not None and rounds < 1:
        raise InputError(f"--rounds must be 1 or more, not {rounds}")
    if aim not in ("delivered", "stable"):
        raise InputError(f"--until must be delivered or stable, not {aim!r}")
    if changes.get("fail_links") and (orders or fail):
        raise InputError("--fail-links draws links at random; with --order or --fail, name each one with --fail alone")
    prepare_report(out)
    with progress_bar() as progress, Session(Options(jobs=1, seed=seed, timeout=timeout), progress) as session:
        progress("reading the network", 0, 1)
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
        with naming(path):
            given = parse_orders(
                orders or [], loaded.network, loaded.variant, loaded.labels, partial(print_warning, path)
            )
            failures = parse_failures(fail or [], loaded.network, loaded.labels)
        if given:
            played = play_orders(loaded, session, given, aim=aim, failures=failures)
        else:
            played = play(loaded, session, scheduler=scheduler, limit=rounds, aim=aim, failures=failures)
    if as_json:
        print_json(run_document(played))
    else:
        print(run_text(played))
    report(out, played, as_json=as_json)
    # A number of rounds that the user asked for is an answer; a limit of ours, or the clock, is not.
    raise typer.Exit(3 if played.stopped == "timeout" or (played.stopped == "limit" and rounds is None) else 0)
