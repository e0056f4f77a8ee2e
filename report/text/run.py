"""A run as terminal text, and as the JSON of `run --json`."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ...model import Network, Node, Round, Routing, cycles
from ...model.formats.orders import order_text
from ...model.formats.variants import variant_document
from ...model.path_policies import policies_of
from ...model.policies import describe_policy
from ...model.trees import distances
from ...search.network.run import Played
from ...search.witness.document import round_document
from ...search.witness.story import links, run_flags
from .escaping import counted, printable
from .networks import kind_of_network

MOST_NODES_TOLD = 30
"""A larger network gets a row of counts for each round."""

MOST_ROUNDS_SHOWN = 20
"""A longer run loses its middle, unless the user gave the orders."""

_WIDTH = 100
_COLUMNS = ("round", "arcs changed", "reach the sink", "on cycles", "longest path", "hold packets")


def run_text(played: Played) -> str:
    told = played.network.n <= MOST_NODES_TOLD
    lines = [*_heading(played, told), ""]
    if played.rounds:
        lines += _story(played) if told else _table(played)
    return "\n".join([*lines, *textwrap.wrap(printable(played.reason), _WIDTH)])


def run_document(played: Played) -> dict[str, Any]:
    return {
        "delivered_in": played.delivered_in,
        "until": played.aim,
        "stopped": played.stopped,
        "reason": played.reason,
        "cycle_from": played.cycle_from,
        "scheduler": played.scheduler,
        "n": played.network.n,
        "sink": played.network.sink,
        "policies": policies_of(played.network),
        "policy": played.policy,
        "policy_note": played.policy and describe_policy(played.policy),
        "variant": variant_document(played.variant),
        "warnings": list(played.warnings),
        "labels": {
            node: played.labels[node] for node in (played.network.sink, *played.network.nodes) if node in played.labels
        },
        "rounds": [round_document(played.network, one) for one in played.rounds],
    }


def _heading(played: Played, told: bool) -> Iterator[str]:
    network, labels = played.network, played.labels
    sink = f"{network.sink} ({labels[network.sink]})" if network.sink in labels else network.sink
    size = [counted(network.n, "node"), counted(network.arcs, "arc"), f"sink {sink}", kind_of_network(network)]
    yield from _row("Network", size)
    if told and (named := [f"{node} ({labels[node]})" for node in network.nodes if node in labels]):
        yield from _row("Nodes", named)
    if played.policy:
        yield from _row("Policy", describe_policy(played.policy).split(), between="")
    # The network's own row, and the start's, already say what these two fields would.
    if flags := run_flags(played.variant):
        yield from _row("Variant", flags, between="")
    yield from _row("Scheduler", ["the orders given" if played.scheduler == "order" else played.scheduler])
    start = _arcs(network, played.start) if told else [counted(len(played.start), "arc")]
    yield from _row("Start", start if played.start else ["no arcs"])


def _story(played: Played) -> Iterator[str]:
    for number in _shown(played):
        if number is None:
            yield from (_omitted(played), "")
        else:
            yield from (f"Round {number}", *_round(played.network, played.rounds[number - 1]), "")


def _round(network: Network, played: Round) -> Iterator[str]:
    routing = played.after.routing
    if played.failures:
        yield from _row("  failed", [links(played.failures)])
    typed = order_text(played.order)
    yield from _row("  order", [typed] if typed.startswith("[") or not typed else typed.split(","))
    for name, nodes in played.sets.items():
        yield from _row(f"  {name}", _in_order(network, nodes))
    yield from _row("  next hops", _arcs(network, routing))
    if stranded := [node for node in network.nodes if node not in routing]:
        yield from _row("  no arc", stranded)
    for cycle in cycles({node: routing[node] for node in network.nodes if node in routing}):
        yield from _row("  cycle", (*cycle, cycle[0]), between=" →")
    yield from _row("  undelivered", _in_order(network, played.after.packets.nodes))
    if played.after.packets.lost and not played.before.packets.lost:
        yield from _row("  lost", ["a packet whose time to live ran out"])


def _table(played: Played) -> Iterator[str]:
    yield "  ".join(_COLUMNS)
    for number in _shown(played):
        if number is None:
            yield _omitted(played)
        else:
            counts = (number, *_counts(played.network, played.rounds[number - 1]))
            yield "  ".join(f"{count:>{len(title)},}" for count, title in zip(counts, _COLUMNS, strict=True))
    for number, one in enumerate(played.rounds, start=1):
        if one.failures:
            yield from (
                "",
                *_row("Failed", [f"before round {number}:", links(one.failures)], between=""),
            )
    yield from ("", "The counts are of nodes, and the longest path is in hops. --json has every node's next hop.")


def _counts(network: Network, played: Round) -> tuple[int, ...]:
    before, after = played.before.routing, played.after.routing
    hops = distances(after, network.sink)
    changed = sum(before.get(node) != after.get(node) for node in network.nodes)
    return changed, len(hops) - 1, sum(map(len, cycles(after))), max(hops.values()), len(played.after.packets.nodes)


def _shown(played: Played) -> Sequence[int | None]:
    """The numbers of the rounds to show, with None where some are left out."""
    numbers, half = range(1, len(played.rounds) + 1), MOST_ROUNDS_SHOWN // 2
    if len(numbers) <= MOST_ROUNDS_SHOWN or played.scheduler == "order":
        return numbers
    return [*numbers[:half], None, *numbers[-half:]]


def _omitted(played: Played) -> str:
    return f"… {counted(len(played.rounds) - MOST_ROUNDS_SHOWN, 'more round')}, which --json has …"


def _arcs(network: Network, routing: Routing) -> list[str]:
    return [f"{node} → {routing[node]}" for node in network.nodes if node in routing]


def _in_order(network: Network, nodes: frozenset[Node]) -> list[Node]:
    return [node for node in (*network.nodes, network.sink) if node in nodes]


def _row(title: str, items: Iterable[str], between: str = ",") -> Iterator[str]:
    """The items after the title, wrapped between items and never inside one."""
    *earlier, last = [printable(item) for item in items] or ["none"]
    line = margin = f"{title:<14}"
    for word in (*(item + between for item in earlier), last):
        if len(line) + len(word) >= _WIDTH and len(line) > len(margin):
            yield line
            line = " " * len(margin)
        line += f" {word}"
    yield line
