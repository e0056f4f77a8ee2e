"""The reports on one network: a run, and an analysis."""

from __future__ import annotations

from collections.abc import Mapping

from ...model import Node, Routing
from ...model.policies import describe_policy
from ...properties import Case, Finding
from ...search.network.answers import Analysis, Estimate, ExactOdds, SampledOdds
from ...search.network.run import Played
from ..drawing.placement import MOST_NODES, is_drawable
from ..drawing.plots import Plot, Point
from ..drawing.wheels import wheel_frames
from ..text.analysis import analysis_document, exact_text, wheel_answer
from ..text.escaping import counted, listed
from ..text.networks import pivot_text
from .blocks import Badge, Block, Bullets, Code, Facts, Line, Paragraph, Report, Section, Table
from .evidence import attach, case_blocks, json_text, model_line, network_text, plotted
from .ownership import Folder

_MOST_EQUILIBRIA = 12
_PARTS = {
    "equilibria": "Equilibria",
    "dispute-wheel": "Dispute wheel",
    "stable-tree": "Largest stable tree",
    "rounds": "Fewest rounds to deliver",
    "random": "Random orders",
}


def run_report(folder: Folder, played: Played, command: str) -> Report:
    network = played.network
    if played.stopped == "stable":
        badge = Badge(f"stable after round {len(played.rounds)}", "good")
    elif played.aim == "stable" or played.delivered_in is None:
        badge = Badge(f"not {played.aim}", "open" if played.stopped in ("orders", "limit", "timeout") else "bad")
    else:
        badge = Badge(f"delivered in round {played.delivered_in}", "good")
    facts: list[tuple[str, Line]] = [
        ("Network", network_text(network)),
        ("Rankings", f"By the policy {describe_policy(played.policy)}" if played.policy else "From the file"),
        ("Scheduler", "The orders given" if played.scheduler == "order" else played.scheduler),
        ("Model", model_line(played.variant)),
        ("Labels", _labels(played.labels) if is_drawable(network) else ""),
        *(("Warning", warning) for warning in played.warnings),
        ("Reproduce", Code(command)),
    ]
    run = Finding(played.delivered_in is not None, played.reason, played.rounds, played.cycle_from)
    _, shown = case_blocks(folder, "run", Case(network, played.start, played.variant), run)
    title = f"A run on {counted(network.n, 'node')}"
    return Report(title, (badge, f" {played.reason}"), [Facts(facts), Section("Round by round", shown, "rounds")])


def _labels(labels: Mapping[Node, str]) -> str:
    return "; ".join(f"{node}: {label}" for node, label in labels.items() if label != node)


def analysis_report(folder: Folder, analysis: Analysis, command: str) -> Report:
    case = Case(analysis.network, analysis.start, analysis.variant)
    parts = {
        "equilibria": _equilibria(folder, case, analysis),
        "dispute-wheel": _wheel(folder, case, analysis),
        "stable-tree": _stable_tree(folder, case, analysis),
        "rounds": _delivery(folder, case, analysis),
        "random": _random(folder, analysis),
    }
    answers = {_PARTS[name]: part[0] for name, part in parts.items() if part}
    answers |= {_PARTS[name]: (Badge("unknown", "open"), f" {why}") for name, why in analysis.unknown.items()}
    about: list[tuple[str, Line]] = [
        ("Model", model_line(analysis.variant)),
        *(("Note", note) for note in analysis.notes),
        ("Every figure", attach(folder, "analysis", ".json", json_text(analysis_document(analysis)))),
        ("Reproduce", Code(command)),
    ]
    sections = [
        Section(_PARTS[name], [Paragraph(part[0], "statement"), *part[1]], name) for name, part in parts.items() if part
    ]
    if not analysis.delivery and not analysis.stable_tree and not (analysis.equilibria and analysis.equilibria.trees):
        sections.insert(0, Section("The network", case_blocks(folder, "network", case, Finding(True))[1], "network"))
    title = f"An analysis of {counted(analysis.network.n, 'node')}"
    return Report(title, f"{network_text(analysis.network)}.", [Facts([*answers.items(), *about]), *sections])


_Part = tuple[Line, list[Block]] | None
"""The answer in a line, and what shows it."""


def _equilibria(folder: Folder, case: Case, analysis: Analysis) -> _Part:
    if (found := analysis.equilibria) is None:
        return None
    count = counted(len(found.trees), "equilibrium", "equilibria")
    answer = f"Exactly {count}." if found.complete else f"At least {count}. {found.note}"
    if not found.trees:
        return "There is no equilibrium." if found.complete else f"None was found. {found.note}", []
    trees = {f"equilibrium {number}": tree for number, tree in enumerate(found.trees[:_MOST_EQUILIBRIA], start=1)}
    cut = [Paragraph(f"The first {len(trees)} are shown.", "aside")] if len(trees) < len(found.trees) else []
    return answer, [*cut, *_trees(folder, "equilibria", case, trees)]


def _wheel(folder: Folder, case: Case, analysis: Analysis) -> _Part:
    if (found := analysis.wheel) is None:
        return None
    answer = wheel_answer(found)
    blocks: list[Block] = []
    if found.pivots and is_drawable(case.network):
        alone = Case(case.network, variant=case.variant)
        blocks = case_blocks(folder, "dispute-wheel", alone, Finding(True), stills=wheel_frames(found.pivots))[1]
    elif found.pivots:
        blocks = [Bullets([pivot_text(pivot) for pivot in found.pivots[:MOST_NODES]])]
    return f"{answer[0].upper()}{answer[1:]}.", blocks


def _stable_tree(folder: Folder, case: Case, analysis: Analysis) -> _Part:
    if (found := analysis.stable_tree) is None:
        return None
    size = f"{found.size:,} of the {case.network.n:,} nodes, with the sink."
    answer = size if found.largest else f"At least {size} {found.note}"
    return answer, _trees(folder, "stable-tree", case, {"stable tree": found.tree})


def _trees(folder: Folder, name: str, case: Case, trees: Mapping[str, Routing]) -> list[Block]:
    # Trees do not depend on the start, so it is left out of the picture.
    return case_blocks(folder, name, Case(case.network, variant=case.variant), Finding(True, trees=trees))[1]


def _delivery(folder: Folder, case: Case, analysis: Analysis) -> _Part:
    if (found := analysis.delivery) is None:
        return None
    rounds = counted(found.rounds, "round")
    if not found.finding.holds:
        answer = f"Never. {found.finding.clause}"
    elif found.at_worst:
        answer = f"{rounds}, whichever links fail. If none does, this schedule delivers."
    else:
        answer = f"{rounds}; no schedule is faster." if found.fewest else f"At most {rounds}. {found.note}"
    return answer, case_blocks(folder, "fewest-rounds", case, found.finding)[1]


def _random(folder: Folder, analysis: Analysis) -> _Part:
    if (odds := analysis.random) is None:
        return None
    if isinstance(odds, ExactOdds):
        answer, points, head, rows = _exact(odds, analysis)
    else:
        answer, points, head, rows = _sampled(odds)
    note = "" if isinstance(odds, ExactOdds) else "Sampled. Bars are 95% confidence intervals."
    plot = Plot("Every packet has arrived", "by round", "probability", [("", points)], top=1, note=note)
    blocks: list[Block] = []
    if len(rows) > MOST_NODES:
        blocks.append(Paragraph(f"The {_MOST_EQUILIBRIA} slowest of {len(rows):,} packets:", "aside"))
        rows = sorted(rows, key=lambda row: -row[0])[:_MOST_EQUILIBRIA]
    blocks.append(Table(("Packet from", *head), [cells for _, cells in rows], "numbers"))
    by_round = [
        (str(number), _estimate(value) if isinstance(value, Estimate) else exact_text(value))
        for number, value in enumerate(odds.all_arrived_by, start=1)
    ]
    blocks.append(Section("The plot's figures", [Table(("By round", "Probability"), by_round, "numbers")], folded=True))
    if analysis.prism:
        blocks.append(
            Bullets([("The process in PRISM's language: ", attach(folder, "process", ".prism", analysis.prism))])
        )
    return answer, plotted(folder, "delivery-probability", plot, blocks)


_Odds = tuple[str, list[Point], tuple[str, str], list[tuple[float, tuple[str, str, str]]]]
"""The answer, the plot's points, two column heads, and each packet's row after its expected rounds."""


def _exact(odds: ExactOdds, analysis: Analysis) -> _Odds:
    unsure = [node for node, packet in odds.packets.items() if packet.probability != 1]
    answer = (
        f"Packets from {listed(unsure)} may never arrive." if unsure else "Every packet arrives with probability 1."
    )
    adversary = analysis.variant.packets == "adversary" and analysis.variant.hops is None
    answer += " The figures are exact" + (", and each is the worst that the adversary can force." if adversary else ".")
    points = [Point(number, float(value)) for number, value in enumerate(odds.all_arrived_by, start=1)]
    rows = [
        (
            float(packet.expected_rounds or "inf"),
            (node, exact_text(packet.probability), exact_text(packet.expected_rounds)),
        )
        for node, packet in odds.packets.items()
    ]
    return answer, points, ("Probability of delivery", "Expected rounds"), rows


def _sampled(odds: SampledOdds) -> _Odds:
    answer = f"Sampled, not exact: {counted(odds.runs, 'run')} with seed {odds.seed}. {odds.note}"
    points = [Point(number, at.value, (at.low, at.high)) for number, at in enumerate(odds.all_arrived_by, start=1)]
    rows = [
        (packet.rounds.value, (node, _estimate(packet.probability), _estimate(packet.rounds)))
        for node, packet in odds.packets.items()
    ]
    head = (f"Delivered within {odds.cutoff:,} rounds (95% interval)", f"Mean rounds, cut off at {odds.cutoff:,}")
    return answer, points, head, rows


def _estimate(estimate: Estimate) -> str:
    return f"{estimate.value:.4g} ({estimate.low:.4g} to {estimate.high:.4g})"
