"""Reading a network from a file of any supported format, and writing a network file."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..network import Filters, Network, Node, Routing
from ..variant import PAPER, Variant
from .document import network_from_document, read_document
from .text import naming
from .variants import variant_from_document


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
    warnings: list[str] = []
    with naming(path):
        document = read_document(path, encoding=encoding, warn=warnings.append)
        network, start = network_from_document(document, warn=warnings.append)
        variant = variant_from_document(document.get("variant", {}), **changes)
    return NetworkFile(network.with_filters(filters) if filters else network, start, variant, None, tuple(warnings))
