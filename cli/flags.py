"""The flags that several commands share."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, TypeAlias

from typer import Option

from ..model import InputError

Json: TypeAlias = Annotated[bool, Option("--json", help="Print one JSON document and nothing else.")]
Out: TypeAlias = Annotated[Path | None, Option(metavar="DIR", help="Write a report and its witnesses here.")]
Jobs: TypeAlias = Annotated[int | None, Option(metavar="N", help="Worker processes.  [default: all cores]")]
Seed: TypeAlias = Annotated[int, Option(metavar="N", help="Seed for everything random.")]
Timeout: TypeAlias = Annotated[
    float | None, Option(metavar="SECONDS", help="Hard limit for the whole command; what is left is unknown.")
]
MaxN: TypeAlias = Annotated[int | None, Option(metavar="N", help="The most nodes to cover, with the sink.")]
Engine: TypeAlias = Annotated[
    str, Option("--engine", metavar="NAME", help="auto, exhaustive, lazy, guided, smt, proof or sampled.")
]
Symmetry: TypeAlias = Annotated[
    bool, Option("--symmetry/--no-symmetry", help="Visit one network per isomorphism class, or all of them.")
]
Checkpoint: TypeAlias = Annotated[
    Path | None, Option(metavar="FILE", help="Record finished shards here, and resume from them.")
]
Cluster: TypeAlias = Annotated[
    str | None, Option(metavar="ADDRESS", help="Run the shards on this Dask scheduler, which must be trusted.")
]

VariantChanges: TypeAlias = dict[str, Any]
"""The fields of `Variant` that flags have set."""

_VARIANT_FLAGS: dict[str, tuple[type, str, str]] = {
    "filters": (str, "CLASS", "Filtering lists: empty, not-me, size:K or per-neighbour:K."),
    "verify": (str, "K", "Verify routes every K rounds, or never."),
    "activation": (str, "RULE", "fair, fixed, simultaneous, unfair or weakly-fair."),
    "packets": (str, "RULE", "Where a cycling packet ends a round: adversary or n-hops."),
    "hops": (int, "H", "Packets make exactly H hops in the forwarding phase."),
    "ttl": (int, "T", "A packet is lost after T hops."),
    "forwarding": (str, "WHEN", "after the activations, also during them, or in-sync with them."),
    "no_choice": (str, "RULE", "A node with no valid choice will drop or keep its arc."),
    "validity": (str, "RULE", "chooser, for D(v); printed, for D(w); or your own rule as file.py:name."),
    "starts": (str, "KIND", "any, empty or spanning."),
    "policies": (str, "CLASS", "What nodes rank: next-hop, paths or gao-rexford."),
    "assume": (str, "FACT", "Only networks with no-dispute-wheel, no-provider-cycle or a spanning-equilibrium."),
    "fail_links": (int, "K", "Up to K links fail, as long as the sink stays reachable."),
}

_OF_A_SEARCH = {
    "policies": "picks the networks that a search ranges over; here the file decides, or --policy for a topology",
    "assume": "narrows the networks that a search ranges over, and here there is one; `analyse` tells if it is true",
}
"""The flags that a command about one network refuses, and why."""


def variant_flags(*, one_network: bool = False) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command one flag for each field of `Variant`. Those given reach it as `changes`."""
    # A command about one network has a `--filters` of its own, which replaces the file's lists.
    flags = {name: flag for name, flag in _VARIANT_FLAGS.items() if not (one_network and name == "filters")}
    refused = _OF_A_SEARCH if one_network else {}

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @functools.wraps(command)
        def with_flags(**arguments: Any) -> None:
            changes = {name: value for name in flags if (value := arguments.pop(name)) is not None}
            for name in (name for name in refused if name in changes):
                raise InputError(f"--{name} {refused[name]}")
            if changes.get("filters") == "empty" and changes.get("policies") in ("paths", "gao-rexford"):
                raise InputError(f"--filters empty accepts loops, and --policies {changes['policies']} never does")
            if "verify" in changes:
                changes["verify"] = _verification_period(changes["verify"])
            if ".py" in changes.get("validity", ""):
                from ..search.user_code.rules import load_validity

                changes["validity"] = load_validity(changes["validity"])
            command(**arguments, changes=changes)

        own = inspect.signature(command, eval_str=True).parameters.values()
        added = [
            inspect.Parameter(
                name,
                inspect.Parameter.KEYWORD_ONLY,
                default=None,
                annotation=Annotated[kind | None, Option(metavar=metavar, help=text, hidden=name in refused)],
            )
            for name, (kind, metavar, text) in flags.items()
        ]
        parameters = [parameter for parameter in own if parameter.name != "changes"] + added
        with_flags.__dict__["__signature__"] = inspect.Signature(parameters)
        with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return with_flags

    return decorate


def _verification_period(text: str) -> int:
    if text == "never":
        return 0
    if not text.isascii() or not text.isdigit() or len(text) > 9 or int(text) == 0:
        raise InputError(f"--verify takes a number of rounds, 1 or more, or `never`, not {text!r}")
    return int(text)
