"""An analysis for the terminal, and as the JSON document of `analyse`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from ...model import Node, Routing
from ...model.formats.variants import variant_document
from ...model.path_policies import policies_of
from ...model.rounds import Order
from ...search.network.answers import (
    Analysis,
    Delivery,
    DisputeWheel,
    Equilibria,
    Estimate,
    ExactOdds,
    Part,
    SampledOdds,
    StableTree,
    fraction_text,
)
from ...search.witness.document import order_document
from ...search.witness.story import arcs, order_text, run_flags
from .escaping import counted, printable
from .networks import kind_of_network, pivot_text
from .verdicts import wrapped

MOST_NODES = 30
"""A larger network's trees and schedules are left to the JSON document, and only its slowest packets are shown."""

MOST_TREES = 6
MOST_LISTED_ARCS = 200_000
LONGEST_FRACTION = 24

UNKNOWN = "unknown"
"""Stands in the JSON document for a figure that is not known exactly; null would mean never, or infinite."""

TITLES: dict[Part, str] = {
    "equilibria": "Equilibria",
    "stable-tree": "Largest stable tree",
    "rounds": "Fewest rounds to deliver",
    "random": "Uniformly random orders",
}


def analysis_text(analysis: Analysis) -> str:
    network = analysis.network
    small = network.n <= MOST_NODES
    parts: dict[Part, list[str] | None] = {
        "equilibria": analysis.equilibria and list(_equilibria(analysis.equilibria, small)),
        "stable-tree": analysis.stable_tree and list(_stable_tree(analysis.stable_tree, network.n, small)),
        "rounds": analysis.delivery and list(_delivery(analysis.delivery, small)),
        "random": analysis.random and list(_random(analysis, analysis.random)),
    }
    flags = " ".join(run_flags(analysis.variant))
    start = "no arcs" if not analysis.start else arcs(analysis.start) if small else counted(len(analysis.start), "arc")
    facts = f"{counted(network.n, 'node')}, {counted(network.arcs, 'arc')}, sink {network.sink}"
    kind = f"filters: {network.filter_class}" if policies_of(network) == "next-hop" else kind_of_network(network)
    lines = wrapped(f"{facts}; {kind}; start: {start}" + f"; {flags}" * bool(flags), "", "  ")
    lines += (line for note in analysis.notes for line in wrapped(note, "", "  "))
    for part, told in parts.items():
        if told := told or ([f"unknown: {analysis.unknown[part]}"] if part in analysis.unknown else []):
            lines += ["", *wrapped(f"{TITLES[part]}: {told[0]}", "", "  "), *told[1:]]
        if part == "equilibria" and analysis.wheel:
            lines += ["", *wrapped(f"Dispute wheel: {wheel_answer(analysis.wheel)}", "", "  ")]
            lines += (line for pivot in analysis.wheel.pivots[:MOST_NODES] for line in _indented(pivot_text(pivot)))
    return "\n".join(lines)


def _indented(text: str) -> list[str]:
    return wrapped(text, "  ", "    ")


def _equilibria(found: Equilibria, small: bool) -> Iterator[str]:
    count = len(found.trees)
    yield f"{count:,}" if found.complete else f"at least {count:,} ({found.note})"
    if small:
        for tree in found.trees[:MOST_TREES]:
            yield from _indented(arcs(tree))
        if count > MOST_TREES:
            yield f"  and {count - MOST_TREES:,} more"


def wheel_answer(found: DisputeWheel) -> str:
    if found.pivots:
        return f"a smallest has {len(found.pivots):,} pivots"
    return ("none" if found.known else "unknown") + f" ({found.note})" * bool(found.note)


def _stable_tree(found: StableTree, n: int, small: bool) -> Iterator[str]:
    size = f"{found.size:,} of {counted(n, 'node')}"
    spanning = "spanning" if found.size == n else "not spanning"
    yield f"{size}, {spanning}" if found.largest else f"at least {size} ({found.note})"
    if small:
        yield from _indented(arcs(found.tree))


def _delivery(delivery: Delivery, small: bool) -> Iterator[str]:
    finding = delivery.finding
    if not finding:
        yield from ("never", *_indented(finding.clause))
        return
    if delivery.at_worst:
        yield f"{delivery.rounds}, whichever links fail; if none does, this schedule delivers"
    else:
        yield f"{delivery.rounds}" if delivery.fewest else f"at most {delivery.rounds} ({delivery.note})"
    for number, played in enumerate(finding.rounds if small else (), start=1):
        yield from _indented(f"round {number}: {order_text(played.order)}")


def _random(analysis: Analysis, odds: ExactOdds | SampledOdds) -> Iterator[str]:
    if isinstance(odds, ExactOdds):
        adversary = analysis.variant.packets == "adversary" and analysis.variant.hops is None
        yield "exact, against the adversary's best play" if adversary else "exact"
        rows = [
            (node, exact_text(one.probability), exact_text(one.expected_rounds)) for node, one in odds.packets.items()
        ]
        yield from columns([("packet from", "probability of delivery", "expected rounds"), *rows])
        curve = [exact_text(chance) for chance in odds.all_arrived_by]
    else:
        yield f"SAMPLED, {odds.runs:,} runs with seed {odds.seed}; 95% confidence intervals in brackets"
        yield from wrapped(odds.note, "  ", "  ")
        yield from _sampled_packets(odds)
        curve = [_estimate(chance) for chance in odds.all_arrived_by]
    shown = [(f"{last}", curve[last - 1]) for last in _milestones(curve)]
    yield from ("", *columns([("by round", "probability that all have arrived"), *shown]))


def _sampled_packets(odds: SampledOdds) -> Iterator[str]:
    nodes = list(odds.packets)
    if len(nodes) >= MOST_NODES:
        always = sum(packet.probability.value == 1 for packet in odds.packets.values())
        yield f"  {always:,} of {len(nodes):,} packets arrived in every run. The slowest ten:"
        nodes = sorted(nodes, key=lambda node: -odds.packets[node].rounds.value)[:10]
    rows = [(node, _estimate(odds.packets[node].probability), _estimate(odds.packets[node].rounds)) for node in nodes]
    heads = f"arrives within {counted(odds.cutoff, 'round')}", f"mean rounds, counted up to {odds.cutoff}"
    yield from columns([("packet from", *heads), *rows])


def _milestones(curve: Sequence[str]) -> list[int]:
    """The rounds to show: the first, the last, and up to eight where the figure changes, evenly spread."""
    changes = [last for last in range(2, len(curve)) if curve[last - 1] != curve[last - 2]]
    return sorted({1, *changes[:: len(changes) // 9 + 1], len(curve)})


def exact_text(value: Fraction | None) -> str:
    if value is None:
        return "infinite"
    text = fraction_text(value)
    if value.denominator == 1:
        return text
    # A figure short of certainty must not be rounded to it.
    rough = f"1 − {float(1 - value):.3g}" if 0 < 1 - value < 1e-5 else f"{float(value):.6g}"
    return f"{text} ≈ {rough}" if len(text) <= LONGEST_FRACTION else f"≈ {rough} (fraction in --json)"


def _estimate(estimate: Estimate) -> str:
    return f"{estimate.value:.4g} [{estimate.low:.4g}, {estimate.high:.4g}]"


def columns(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    cells = [list(map(printable, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return (f"  {'  '.join(map(str.ljust, row, widths))}".rstrip() for row in cells)


def analysis_document(analysis: Analysis) -> dict[str, Any]:
    """Only the parts that were asked for have keys. docs/analysis.md lists them."""
    network = analysis.network
    document: dict[str, Any] = {"n": network.n, "sink": network.sink, "filters": network.filter_class}
    document |= {
        "policies": policies_of(network),
        "variant": variant_document(analysis.variant),
        "notes": list(analysis.notes),
    }
    keys = {"equilibria": "equilibria", "stable-tree": "max_stable_tree", "rounds": "fewest_rounds", "random": "random"}
    document |= {keys[part]: UNKNOWN for part in analysis.unknown}
    limits = {keys[part]: reason for part, reason in analysis.unknown.items()}

    def figure(key: str, value: int, *, exact: bool, side: str, note: str) -> None:
        document.update({key: value} if exact else {key: UNKNOWN, f"{key}_{side}": value})
        limits.update({} if exact else {key: note})

    if found := analysis.equilibria:
        figure("equilibria", len(found.trees), exact=found.complete, side="at_least", note=found.note)
        listed = found.trees[: max(1, MOST_LISTED_ARCS // network.n)]
        document["equilibrium_trees"] = [_tree(network.nodes, tree) for tree in listed]
    if wheel := analysis.wheel:
        pivots = [
            {"node": one.node, "spoke": list(one.spoke), "preferred": list(one.preferred)} for one in wheel.pivots
        ]
        document["dispute_wheel"] = (pivots or None) if wheel.known else UNKNOWN
        limits |= {} if wheel.known else {"dispute_wheel": wheel.note}
    if stable := analysis.stable_tree:
        figure("max_stable_tree", stable.size, exact=stable.largest, side="at_least", note=stable.note)
        document["stable_tree"] = _tree(network.nodes, stable.tree)
    if (delivery := analysis.delivery) and delivery.finding:
        orders: list[Order] = [played.order for played in delivery.finding.rounds]
        figure("fewest_rounds", delivery.rounds, exact=delivery.fewest, side="at_most", note=delivery.note)
        document["schedule"] = list(map(order_document, orders))
    elif delivery:
        document |= {"fewest_rounds": None, "why_never": delivery.finding.clause}
    if analysis.random:
        document |= _odds_document(analysis.random)
    return document | {"limits": limits}


def _tree(nodes: Sequence[Node], tree: Routing) -> Routing:
    return {node: tree[node] for node in nodes if node in tree}


def _odds_document(odds: ExactOdds | SampledOdds) -> dict[str, Any]:
    if isinstance(odds, ExactOdds):
        packets = {
            node: {
                "probability": fraction_text(packet.probability),
                "expected_rounds": None if packet.expected_rounds is None else fraction_text(packet.expected_rounds),
            }
            for node, packet in odds.packets.items()
        }
        by_round = list(map(fraction_text, odds.all_arrived_by))
        return {"random_method": "exact", "random": packets, "all_arrived_by": by_round}
    return {
        "random_method": "sampled",
        "sample": {"runs": odds.runs, "seed": odds.seed, "cutoff": odds.cutoff, "confidence": 0.95, "note": odds.note},
        "random": {
            node: {"probability": _interval(packet.probability), "expected_rounds": _interval(packet.rounds)}
            for node, packet in odds.packets.items()
        },
        "all_arrived_by": list(map(_interval, odds.all_arrived_by)),
    }


def _interval(estimate: Estimate) -> dict[str, float]:
    return {"estimate": estimate.value, "low": estimate.low, "high": estimate.high}
