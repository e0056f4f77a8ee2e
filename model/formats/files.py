"""Reading a network from a file of any supported format, and writing a network file."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, cast

from ..errors import InputError
from ..network import Filters, Network, Node, Routing
from ..path_policies import PathNetwork, policies_of
from ..policies import GAO_REXFORD, check_policy
from ..trees import spans
from ..variant import PAPER, Variant
from .atomic import write_atomically
from .building import network_from_topology, topology_of
from .detect import FORMATS, format_by_content, format_by_name
from .document import network_document, network_from_document
from .node_link import is_node_link, parse_node_link
from .readers import parse_topology
from .syntax import parse_document
from .text import Warn, naming, read_text
from .values import as_name, as_table
from .variants import variant_document, variant_from_document


@dataclass(frozen=True)
class NetworkFile:
    """What a file holds, and what had to be decided to make a network of it."""

    network: Network
    start: Routing = field(default_factory=dict[Node, Node])
    variant: Variant = PAPER
    policy: str | None = None
    """The policy that made the rankings; None if the file has them."""
    warnings: tuple[str, ...] = ()
    labels: Mapping[Node, str] = field(default_factory=dict[Node, str])
    """What a topology calls its nodes, where that is not their id."""


def read_network(
    path: str | os.PathLike[str],
    *,
    sink: Node | int | None = None,
    filters: Filters | None = None,
    policy: str | None = None,
    seed: int = 0,
    format: str | None = None,
    encoding: str | None = None,
    **changes: Any,
) -> NetworkFile:
    """Read a network file, a witness or a topology. `changes` replace fields of the variant that it holds."""
    if format is not None and format not in FORMATS:
        raise InputError(f"--format must be one of {', '.join(FORMATS)}, not {format!r}")
    if policy is not None:
        check_policy(policy)
    variant = variant_from_document({}, **changes)
    warnings: list[str] = []
    warn = warnings.append
    with naming(path):
        text = read_text(path, encoding=encoding, warn=warn)
        if not text.strip():
            raise InputError("the file is empty")
        format = format or format_by_name(path) or format_by_content(text)
        document = as_table(parse_document(text, format), "top level") if format in ("json", "toml") else None
        if document is not None and not is_node_link(document):
            network, start, used = _from_document(document, sink, filters, policy, seed, warn)
            # The saved class of filters was a search's scope. Here the network's own lists decide, below.
            variant = variant_from_document(document.get("variant", {}), filters=PAPER.filters, **changes)
            labels = {}
        else:
            topology = parse_topology(text, format, warn) if document is None else parse_node_link(document)
            del text, document  # building the network is what takes the most memory
            network, start, used = network_from_topology(
                topology, sink=sink, filters=filters, policy=policy, seed=seed, warn=warn
            )
            labels = {node: label for node, label in topology.labels.items() if node in network.everyone}
        if policy and not used:
            own = "paths" if isinstance(network, PathNetwork) else "rankings"
            warn(f"--policy {policy} was not used, because the file has {own}")
        start = _start_under(variant, network, start, warn)
        return NetworkFile(network, start, _admitting(variant, network), used, tuple(warnings), labels)


def write_network(
    path: str | os.PathLike[str], network: Network, start: Routing | None = None, variant: Variant = PAPER
) -> None:
    """Write a network file, atomically: TOML if the name ends in `.toml`, and otherwise JSON."""
    with naming(path):
        format = format_by_name(path) or "json"
        if format not in ("json", "toml") or Path(path).suffix.lower() in (".gz", ".bz2", ".xz"):
            raise InputError("a network file is plain JSON or TOML; for other formats, write `to_networkx(network)`")
        network.check_routing(start or {})
        for node in network.everyone:
            if as_name(node, "rankings") != node:
                raise InputError(f"the name {node!a} would be read back as {as_name(node, 'rankings')!a}")
    document = network_document(network, start or {})
    if variant != PAPER:
        document["variant"] = {name: variant_document(variant)[name] for name in variant.differences(PAPER)}
    write_atomically(Path(path), (_as_toml(document) if format == "toml" else _as_json(document)).encode())


def _from_document(
    document: Mapping[str, Any],
    sink: Node | int | None,
    filters: Filters | None,
    policy: str | None,
    seed: int,
    warn: Warn,
) -> tuple[Network, Routing, str | None]:
    told: list[str] = []
    network, start = network_from_document(document if sink is None else {"sink": sink, **document}, warn=told.append)
    used = GAO_REXFORD if "relationships" in document else None
    if (sink is None or as_name(sink, "--sink") == network.sink) and (not used or policy in (None, used)):
        network = network if filters is None else network.with_filters(filters)
    else:
        topology = topology_of(network, start)
        network, start, used = network_from_topology(
            topology, sink=sink, filters=filters, policy=policy, seed=seed, warn=told.append
        )
    for warning in dict.fromkeys(told):
        warn(warning)
    return network, start, used


def _start_under(variant: Variant, network: Network, start: Routing, warn: Warn) -> Routing:
    """The file's start if it is of the kind that the variant asks for, and otherwise the plainest that is."""
    if variant.starts == "any" or (variant.starts == "spanning" and spans(network, start)):
        return start
    if start:
        warn(f"the file's start is not {variant.starts}, so it was replaced by one that is")
    return {} if variant.starts == "empty" else network.shortest_tree


def _admitting(variant: Variant, network: Network) -> Variant:
    """The variant with the network's class of policies, and the narrowest class of filters that holds its lists."""
    if variant.policies != policies_of(network):
        variant = replace(variant, policies=policies_of(network), assume=None)
    if network.filter_class != "lists":
        return replace(variant, filters=network.filter_class)
    longest = min(999, max(map(len, (*network.filters.values(), *network.arc_filters.values()))))
    return replace(variant, filters=f"{'per-neighbour' if network.arc_filters else 'size'}:{longest}")


def _as_json(document: Mapping[str, object]) -> str:
    """One node a line, so that the file can be read and edited."""

    def entry(key: str, value: object, indent: str) -> str:
        if indent == "  " and isinstance(value, dict) and value:
            rows = (entry(*row, "    ") for row in cast("dict[str, object]", value).items())
            return f"  {_inline(key)}: {{\n" + ",\n".join(rows) + "\n  }"
        return f"{indent}{_inline(key)}: {_inline(cast('object', value))}"

    return "{\n" + ",\n".join(entry(key, value, "  ") for key, value in document.items()) + "\n}\n"


def _as_toml(document: Mapping[str, Any]) -> str:
    lines = [f"{key} = {_inline(value)}" for key, value in document.items() if isinstance(value, str)]
    for key, table in document.items():
        if table and not isinstance(table, str):
            lines += ["", f"[{key}]", *(f"{_inline(name)} = {_inline(value, ' = ')}" for name, value in table.items())]
    return "\n".join(lines) + "\n"


def _inline(value: object, after_key: str = ": ") -> str:
    """JSON's strings and lists are TOML's too, once the delete character is escaped."""
    return json.dumps(value, ensure_ascii=False, separators=(", ", after_key)).replace("\x7f", "\\u007f")
