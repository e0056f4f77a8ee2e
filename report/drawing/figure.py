"""What the SVG and TikZ figures share: which panels go where, and the look of each node and arc."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ...model import Node, cycles
from ...model.path_policies import PolicyNetwork
from ..text.escaping import printable
from .exhibit import Exhibit, Panel
from .frames import Frame
from .placement import FILTER_SIZE, MARK_RADIUS, MOST_ON_A_RING, NAME_SIZE, Layout, Shape, text_width

CAPTION_SIZE = 12
CAPTION_HEIGHT = 40
_GAP = 14


@dataclass(frozen=True)
class Placed:
    frame: Frame
    corner: complex
    scale: float
    """Below 1, a panel shows only the chosen arcs and the names."""
    captions: tuple[str, ...]
    caption_at: complex


@dataclass(frozen=True)
class Figure:
    layout: Layout
    panels: tuple[Placed, ...]
    size: complex
    key: tuple[str, ...]
    """What the marks mean, a phrase each."""


def compose(exhibit: Exhibit) -> Figure:
    """The first frame in full, and the panels in a grid to its right."""
    layout, size = exhibit.layout, exhibit.layout.size
    small = layout.network.n <= MOST_ON_A_RING
    panels = exhibit.panels[: 12 if small else 3]
    rows = 1 if len(panels) <= 1 or not small else 2 if len(panels) <= 6 else 3
    columns = math.ceil(len(panels) / rows)
    height = size.imag + CAPTION_HEIGHT
    scale = min(0.7, max(0.32, (height / rows - CAPTION_HEIGHT) / size.imag))
    cell = complex(max(size.real * scale + _GAP, 110), size.imag * scale + CAPTION_HEIGHT)
    height = max(height, rows * cell.imag) if panels else height
    first = exhibit.frames[0]
    main = Panel(first, first.title)
    placed = [_place(main, layout, complex(0, (height - size.imag - CAPTION_HEIGHT) / 2), 1, size.real)]
    for position, panel in enumerate(panels):
        row, column = divmod(position, columns)
        top = (height - rows * cell.imag) / 2 + row * cell.imag
        unfilled = max(0, (row + 1) * columns - len(panels))
        left = size.real + _GAP + (column + unfilled / 2) * cell.real
        placed.append(_place(panel, layout, complex(left, top), scale, cell.real))
    key = key_to(layout, [panel.frame for panel in placed])
    if len(panels) < len(exhibit.panels) or exhibit.outcomes_left_out:
        key.append(f"only the first {len(panels)} panels are drawn")
    width = size.real + (_GAP + columns * cell.real if panels else 0)
    return Figure(layout, tuple(placed), complex(width, height), tuple(key))


def _place(panel: Panel, layout: Layout, corner: complex, scale: float, width: float) -> Placed:
    captions = tuple(_shortened(printable(text), width - 4) for text in (panel.caption, panel.detail) if text)
    caption_at = corner + complex(width / 2, layout.size.imag * scale + CAPTION_SIZE / 2)
    return Placed(panel.frame, corner + (width - layout.size.real * scale) / 2, scale, captions, caption_at)


def fitted(words: Sequence[str], width: float, size: float) -> list[str]:
    """Lines of whole words, or whole phrases, none wider than `width`."""
    lines: list[str] = []
    for word in map(printable, words):
        if lines and text_width(f"{lines[-1]} {word}", size) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(_shortened(word, width, size))
    return lines


def _shortened(text: str, width: float, size: float = CAPTION_SIZE) -> str:
    text = text[: int(width)]  # no letter is narrower than a point
    while len(text) > 1 and text_width(text, size) > width:
        text = text[:-2] + "…"
    return text


def key_to(layout: Layout, frames: Sequence[Frame]) -> list[str]:
    looks = looks_in(layout, frames)
    phrases = {
        "rank": "Numbers: ranks, 1 is best",
        "paths": "In a node: its paths, best first; numbers: rank of the arc's best path",
        "gao-rexford": "C, =, P: the arc leads to a customer, a peer, a provider",
        "filter": "“not …”: the filtering list",
        "chosen": "bold: chosen arcs",
        "looping": "orange: a cycle",
        "failed": "dotted red: a failed link",
        "spoke": "blue: spokes",
        "rim": "dashed purple: the rim",
        "opaque": "dashed: opaque",
        "loaded": "square: a packet may be here",
        "red": "R, B: red, blue",
        "ringed": "ring: " + ", ".join(dict.fromkeys(frame.ring_name for frame in frames if frame.ringed)),
    }
    return [phrase for look, phrase in phrases.items() if look in looks]


def looks_in(layout: Layout, frames: Sequence[Frame]) -> set[str]:
    """The marks that a key to these frames must explain."""
    network = layout.network
    looks = {
        network.policies if isinstance(network, PolicyNetwork) else "rank",
        *["filter"] * bool(network.filter_entries),
    }
    for frame in frames:
        looks.update(*(node_looks(layout, frame, node) for node in layout.shapes), *arc_looks(layout, frame))
    return looks


def node_looks(layout: Layout, frame: Frame, node: Node) -> list[str]:
    """Names of CSS classes, and of TikZ styles."""
    looks = {
        "sink": node == layout.network.sink,
        "opaque": frame.is_opaque(node),
        "red": frame.colours.get(node) == "red",
        "blue": frame.colours.get(node) == "blue",
        "ringed": node in frame.ringed,
        "loaded": node in frame.packets,
        "active": node in frame.active,
    }
    return [look for look, applies in looks.items() if applies]


def arc_looks(layout: Layout, frame: Frame) -> list[list[str]]:
    looping = {node for cycle in cycles(frame.routing) for node in cycle}
    looks = {arc: [look] for arc, look in frame.marked.items()}
    looks |= {(node, hop): ["chosen", *["looping"] * (node in looping)] for node, hop in frame.routing.items()}
    return [looks.get((arc.tail, arc.head), []) for arc in layout.arcs]


def text_lines(shape: Shape, *, brief: bool) -> list[tuple[str, str, float, complex]]:
    """A node's lines, each with its role, size and centre. A brief one has only the name, as large as fits."""
    if brief:
        widest = max(text_width(line, 1) for line in shape.name) or 1
        size = min(1.5 * shape.half_width / widest, 1.25 * shape.half_height / len(shape.name))
        lines = [(line, "name", size) for line in shape.name]
    else:
        lines = [(line, "name", float(NAME_SIZE)) for line in shape.name]
        lines += [(line, "filter", FILTER_SIZE) for line in shape.filters]
    top = -sum(size + 1 for _, _, size in lines) / 2 - 1
    placed: list[tuple[str, str, float, complex]] = []
    for line, role, size in lines:
        placed.append((line, role, size, shape.centre + 1j * (top + (size + 1) / 2)))
        top += size + 1
    return placed


def marks(shape: Shape, *, brief: bool) -> tuple[complex, complex, float]:
    """The centres of a node's packet and colour marks, and their radius. Brief ones are larger, so further out."""
    if not brief:
        return shape.packet_at, shape.colour_at, MARK_RADIUS
    packet_at, colour_at = (
        at + 6 * (at - shape.centre) / abs(at - shape.centre) for at in (shape.packet_at, shape.colour_at)
    )
    return packet_at, colour_at, 1.5 * MARK_RADIUS


def number(value: float) -> str:
    """A coordinate to a tenth of a point, which hides the last bits of floating-point arithmetic."""
    return f"{round(value, 1) + 0.0:g}"
