"""A round's order as it is typed: `a,b,c`, with `a+b` for nodes that activate at once."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

from ..errors import InputError
from ..network import Network, Node
from ..rounds import Order, Step, check_order, nodes_of
from ..variant import Variant
from .lookup import find_node, warn_of_clash
from .syntax import parse_value
from .text import Warn, ignore
from .values import as_name, as_names, clean


def parse_orders(
    texts: Sequence[str], network: Network, variant: Variant, labels: Mapping[Node, str], warn: Warn = ignore
) -> list[Order]:
    """One order for each round. All are vetted here, so that a mistake in the last shows before the first is played."""
    orders: list[Order] = []
    for number, text in enumerate(texts, start=1):
        place = f"--order {number}"
        typed = _steps(text, network, place)
        warn_of_clash((name for step in typed for name in step), network.everyone, labels, f"{place}:", warn)
        steps = [[find_node(name, network.everyone, labels, place) for name in step] for step in typed]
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


def order_text(order: Order) -> str:
    """The order as `parse_orders` takes it back: a JSON list if some name would not survive the short form."""
    if all(_is_plain(node) for step in order for node in nodes_of(step)):
        return ",".join("+".join(nodes_of(step)) for step in order)
    text = json.dumps(order, ensure_ascii=False, separators=(",", ":"))
    return "".join(char if char.isprintable() else json.dumps(char)[1:-1] for char in text)


def _is_plain(name: Node) -> bool:
    return name.isprintable() and name == clean(name) and not re.search(r"[,+]|^\[|^$", name)


def _steps(text: str, network: Network, place: str) -> list[list[str]]:
    """A name may begin with a bracket, so a text that is no JSON list of names gets a second reading."""
    parts = [clean(part) for part in text.split(",")]
    known = all(part in network.everyone for part in parts)
    if parts[0].startswith("["):
        try:
            steps = _listed_steps(text, network, place)
        except InputError:
            if not {parts[0], parts[0].partition("+")[0]} & network.everyone:
                raise
        else:
            if not known or (steps and all(map(network.everyone.issuperset, steps))):
                return steps
    return [[part] if part in network.everyone else as_names(part.split("+"), place) for part in parts if part]


def _listed_steps(text: str, network: Network, place: str) -> list[list[str]]:
    try:
        listed: list[Any] = parse_value(text, "json")
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    steps: list[list[object]] = [step if isinstance(step, list) else [step] for step in listed if step != []]
    return [
        [name if isinstance(name, str) and name in network.everyone else as_name(name, place) for name in step]
        for step in steps
    ]
