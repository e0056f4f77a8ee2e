"""The part of a report that shows one case: its files, its drawing or its summary, and its rounds."""

from __future__ import annotations

import json
import shlex
from collections import Counter
from collections.abc import Sequence
from typing import cast

from ...model import Network, Round, Variant, cycles, sink_component
from ...model.formats.document import network_document
from ...model.formats.variants import variant_document
from ...properties import Case, Finding
from ...search.result import Witness
from ...search.witness.document import witness_document
from ...search.witness.story import order_text, run_flags, variant_flags
from ..drawing.dot import frame_dot
from ..drawing.exhibit import MOST_ROUNDS, Exhibit
from ..drawing.figure import compose
from ..drawing.frames import Frame, outcome
from ..drawing.placement import MOST_ARCS, MOST_NODES, is_drawable
from ..drawing.plots import Plot, Point, plot_file
from ..drawing.svg import figure_svg
from ..drawing.tikz import figure_tikz
from ..text.escaping import counted
from ..text.networks import kind_of_network
from .blocks import Block, Code, Drawing, Facts, Line, Link, Paragraph, Plotted, Table, joined
from .ownership import Folder

_FORMATS = {".json": "JSON", ".svg": "SVG", ".dot": "DOT", ".tex": "TikZ"}


def witness_blocks(folder: Folder, name: str, witness: Witness) -> list[Block]:
    case = witness.case
    stem, shown = case_blocks(folder, name, case, witness.finding, witness_document(witness))
    own_claim = ["--claim", witness.claim.source] if witness.claim.source else []
    facts: list[tuple[str, Line]] = [
        ("Network", network_text(case.network)),
        *((key.capitalize(), _value_text(value)) for key, value in case.data.items() if value != []),
        (
            "Minimal",
            _sentence(witness.minimal) or "Not shown to be minimal here: this run did not exclude smaller witnesses.",
        ),
        ("Replay", Code(shlex.join(["routeproof", "replay", f"{stem}.json", *own_claim]))),
    ]
    return [Paragraph(witness.finding.clause, "finding"), Facts(facts), *shown]


def case_blocks(
    folder: Folder, name: str, case: Case, finding: Finding, document: object = None, stills: Sequence[Frame] = ()
) -> tuple[str, list[Block]]:
    """Adds the case's files, and returns their stem. The JSON file is `document`, or else a network file."""
    network = case.network
    drawable = is_drawable(network)
    if document is None and not drawable:
        return "", _summary(folder, name, network, finding)
    suffixes = list(_FORMATS) if drawable else [".json", ".dot"]
    stem = folder.reserve(name, suffixes)
    labels = _FORMATS if document else _FORMATS | {".json": "network file"}
    if document is None:
        document = network_document(network, case.start) | _variant_key(case.variant)
    folder.add(f"{stem}.json", json_text(document))
    links = joined([Link(labels[suffix], stem + suffix) for suffix in suffixes], " · ")
    saved = Paragraph(("Files: ", *links), "aside")
    if not drawable:
        folder.add(f"{stem}.dot", frame_dot(network, Frame("Start", "", case.start), name))
        return stem, [*_summary(folder, name, network, finding), saved]
    exhibit = Exhibit(case, finding, stills)
    figure = compose(exhibit)
    title = f"{name}: {finding.clause}" if finding.clause else name
    folder.add(f"{stem}.svg", figure_svg(figure, title, finding.clause))
    folder.add(f"{stem}.dot", frame_dot(network, exhibit.frames[0], title))
    folder.add(f"{stem}.tex", figure_tikz(figure, title))
    return stem, [*_rounds(case, finding), Drawing(exhibit, f"{stem}.svg"), saved]


def attach(folder: Folder, name: str, suffix: str, content: str, subfolder: str = "") -> Link:
    file = folder.reserve(name, [suffix], subfolder) + suffix
    folder.add(file, content)
    return Link(file, file)


def plotted(folder: Folder, name: str, plot: Plot, beside: list[Block], least: int = 1) -> list[Block]:
    """The plot with its figures, or the figures alone if they fill fewer than `least` of its columns."""
    if len({point.x for _, points in plot.series for point in points}) < least:
        return beside
    return [Plotted(plot, attach(folder, name, ".svg", plot_file(plot)).target, beside)]


def json_text(document: object) -> str:
    return json.dumps(document, indent=2) + "\n"


def network_text(network: Network) -> str:
    size = f"{counted(network.n, 'node')} with the sink {network.sink}, {counted(network.arcs, 'arc')}"
    return f"{size}, {kind_of_network(network)}"


def variant_line(variant: Variant, base: Variant) -> Line:
    """How the variant differs from `base`, as flags; empty if it does not."""
    flags = variant_flags(variant, base)
    return Code(" ".join(flags)) if flags else ""


def model_line(variant: Variant) -> Line:
    """For a given network, whose own lists and start stand whatever a search would range over."""
    flags = run_flags(variant)
    return Code(" ".join(flags)) if flags else "The paper's rounds" if variant.policies != "next-hop" else "The paper's"


def _variant_key(variant: Variant) -> dict[str, object]:
    return {} if variant == Variant() else {"variant": variant_document(variant)}


def _rounds(case: Case, finding: Finding) -> list[Block]:
    cycle_from, count = finding.cycle_from, len(finding.rounds)
    rows = [
        (
            f"{number} ↻" if cycle_from is not None and number > cycle_from else str(number),
            order_text(played.order),
            outcome(case.network, case.variant, played),
        )
        for number, played in enumerate(finding.rounds[:MOST_ROUNDS], start=1)
    ]
    return [Table(("Round", "Order", "Outcome"), rows), *_endings(finding)] if count else []


def _endings(finding: Finding) -> list[Block]:
    count, cycle_from = len(finding.rounds), finding.cycle_from
    notes = [f"Only the first {MOST_ROUNDS} of {count:,} rounds are shown."] if count > MOST_ROUNDS else []
    if cycle_from is not None:
        cycle = f"Round {count} repeats" if cycle_from == count - 1 else f"Rounds {cycle_from + 1} to {count} repeat"
        returns = (
            "it ends in the state that it began in"
            if cycle_from == count - 1
            else "the last ends where the first began"
        )
        notes.append(f"↻ {cycle} for ever: {returns}.")
    return [Paragraph(" ".join(notes))] if notes else []


def _summary(folder: Folder, name: str, network: Network, finding: Finding) -> list[Block]:
    degrees = Counter(map(len, network.rankings.values()))
    sizes = [(label, counted(len(tree) + 1, "node") + " with the sink") for label, tree in finding.trees.items()]
    sizes += [(label, counted(len(nodes), "node")) for label, nodes in finding.sets.items()]
    facts = [
        ("Drawing", f"None: the limit is {MOST_NODES} nodes and {MOST_ARCS} arcs."),
        ("Arcs per node", f"{min(degrees):,} to {max(degrees):,}, mean {network.arcs / len(network.nodes):.2f}"),
        *((label.capitalize(), size) for label, size in sizes[:12]),
    ]
    blocks: list[Block] = [Facts(facts)]
    if finding.rounds:
        head = ("Round", "Arcs changed", "Nodes with a path", "Cycles", "Nodes where packets may be")
        rows = [_round_counts(network, number, played) for number, played in enumerate(finding.rounds[:MOST_ROUNDS], 1)]
        figures = [Table(head, rows, "numbers"), *_endings(finding)]
        blocks += plotted(folder, f"{name}-progress", _progress(network, finding.rounds), figures)
    return blocks


def _round_counts(network: Network, number: int, played: Round) -> Sequence[str]:
    before, after = played.before.routing, played.after.routing
    changed = sum(before.get(node) != after.get(node) for node in network.nodes)
    reached = len(sink_component(network, after)) - 1
    return [f"{count:,}" for count in (number, changed, reached, len(cycles(after)), len(played.after.packets.nodes))]


def _progress(network: Network, rounds: Sequence[Round]) -> Plot:
    states = [rounds[0].before, *(played.after for played in rounds[:MOST_ROUNDS])]
    waiting = [Point(number, len(state.packets.nodes)) for number, state in enumerate(states)]
    reached = [Point(number, len(sink_component(network, state.routing)) - 1) for number, state in enumerate(states)]
    series = [("nodes with a path", reached), ("nodes where packets may be", waiting)]
    return Plot("The run, round by round", "round (0 is the start)", "nodes", series)


def _value_text(value: object) -> str:
    if not isinstance(value, list):
        return str(value)
    items = cast("list[object]", value)
    return "(" + ", ".join(map(_value_text, items)) + ")"


def _sentence(phrase: str) -> str:
    return phrase and phrase[0].upper() + phrase[1:].removesuffix(".") + "."
