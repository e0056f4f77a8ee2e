"""A round's order as it is typed: `a,b,c`, with `a+b` for nodes that activate at once."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ..errors import InputError
from ..network import Network, Node
from ..rounds import Order, Step, check_order, nodes_of
from ..variant import Variant
from .syntax import parse_value
from .topology import find_node
from .values import as_name, as_names, clean


def parse_orders(texts: Sequence[str], network: Network, variant: Variant, labels: Mapping[Node, str]) -> list[Order]:
    """One order for each round. All are vetted here, so that a mistake in the last shows before the first is played."""
    orders: list[Order] = []
    for number, text in enumerate(texts, start=1):
        place = f"--order {number}"
        steps = [
            [find_node(name, network.everyone, labels, place) for name in step] for step in _steps(text, network, place)
        ]
        order: tuple[Step, ...] = tuple(step[0] if len(step) == 1 else tuple(step) for step in steps)
        if variant.activation != "simultaneous" and any(len(nodes_of(step)) > 1 for step in order):
            raise InputError(f"{place}: nodes activate together only under --activation simultaneous")
        try:
            check_order(network, order, variant)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        if variant.activation == "fixed" and orders and order != orders[0]:
            raise InputError(f"{place}: under fixed activation every round must repeat the first round's order")
        orders.append(order)
    return orders


def _steps(text: str, network: Network, place: str) -> list[list[str]]:
    """Names with commas in them need the JSON list that `--json` prints."""
    parts = [clean(part) for part in text.split(",")]
    if not parts[0].startswith("[") or parts[0] in network.everyone:
        return [[part] if part in network.everyone else as_names(part.split("+"), place) for part in parts if part]
    try:
        listed: list[object] = parse_value(text, "json")
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    steps = [as_names(step, place) if isinstance(step, list) else [as_name(step, place)] for step in listed]  # pyright: ignore[reportUnknownArgumentType]
    return [step for step in steps if step]
