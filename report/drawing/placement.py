# pyright: reportUnknownMemberType=false, reportUnknownVariableType=false, reportUnknownArgumentType=false
"""Where everything in a drawing goes. One layout serves every frame and format, so nodes stay in place.

Graphviz is given sizes and never text, so no font and no node name can change its answer.
Points are complex numbers, in typographic points, with the imaginary axis pointing down.
"""

from __future__ import annotations

import cmath
import json
import math
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, permutations
from typing import Any

from ...model import Network, Node, PathNetwork
from ...model.trees import distances
from ..text.escaping import printable
from .frames import arc_label, node_texts

MOST_NODES = 40
MOST_ARCS = 120
"""Past either, a drawing is no longer legible, and a network gets a summary."""

MOST_ON_A_RING = 7
NAME_SIZE = 16
FILTER_SIZE = 10.5
RANK_RADIUS = 7.5
MARK_RADIUS = 8

_MARGIN = 22
_SAMPLES = 24


@dataclass(frozen=True)
class Shape:
    """A node's ellipse, with its lines of text and two places on its rim that no arc uses."""

    name: tuple[str, ...]
    filters: tuple[str, ...]
    half_width: float
    half_height: float
    centre: complex = 0j
    packet_at: complex = 0j
    colour_at: complex = 0j

    def rim(self, angle: float, beyond: float = 0) -> complex:
        across, down = self.half_width + beyond, self.half_height + beyond
        return self.centre + complex(across * math.cos(angle), down * math.sin(angle))

    def distance(self, point: complex) -> float:
        """Roughly how far outside the ellipse the point lies."""
        offset = point - self.centre
        scaled = abs(complex(offset.real / self.half_width, offset.imag / self.half_height))
        return abs(offset) * (1 - 1 / scaled) if scaled else -self.half_height


@dataclass(frozen=True)
class Arc:
    tail: Node
    head: Node
    label: str
    curve: tuple[complex, ...]
    """Cubic Bézier pieces that share their ends, from the tail to the base of the arrowhead."""
    tip: complex
    rank_at: complex = 0j

    def points(self) -> list[complex]:
        """Points along the whole arc, the arrowhead's last."""
        pieces = (self.curve[first : first + 4] for first in range(0, len(self.curve) - 1, 3))
        times = [step / _SAMPLES for step in range(_SAMPLES + 1)]
        along = [
            (1 - t) ** 3 * a + 3 * (1 - t) ** 2 * t * b + 3 * (1 - t) * t**2 * c + t**3 * d
            for a, b, c, d in pieces
            for t in times
        ]
        return [*along, (self.curve[-1] + self.tip) / 2, self.tip]


@dataclass(frozen=True)
class Layout:
    network: Network
    shapes: Mapping[Node, Shape]
    """The sink comes last."""
    arcs: tuple[Arc, ...]
    corner: complex
    size: complex


def is_drawable(network: Network) -> bool:
    return network.n <= MOST_NODES and network.arcs <= MOST_ARCS


def lay_out(network: Network) -> Layout:
    shapes = {node: _shape(network, node) for node in (*network.nodes, network.sink)}
    shapes, arcs = _ask_graphviz(network, shapes)
    arcs = _place_ranks(arcs, shapes.values())
    shapes = _place_marks(shapes, arcs)
    points = [point for arc in arcs for point in arc.points()]
    points += [shape.rim(quarter * math.pi / 2) for shape in shapes.values() for quarter in range(4)]
    xs, ys = [point.real for point in points], [point.imag for point in points]
    margin = complex(_MARGIN, _MARGIN)
    corner = complex(min(xs), min(ys)) - margin
    return Layout(network, shapes, tuple(arcs), corner, complex(max(xs), max(ys)) + margin - corner)


def text_width(text: str, size: float) -> float:
    """A generous guess that holds for the usual sans-serif fonts."""

    def ems(char: str) -> float:
        if unicodedata.east_asian_width(char) in "WF" or char in "mwMW@%→":
            return 1.0
        return 0.36 if char in " ,.:;!'|ijlft()[]" else 0.74 if char.isupper() or char == "&" else 0.61

    return size * sum(map(ems, text))


def _shape(network: Network, node: Node) -> Shape:
    name = tuple(textwrap.wrap(printable(node), 16, max_lines=4, placeholder="…")) or ("",)
    filters = tuple(_filter_lines(network, node))
    width = max([text_width(line, NAME_SIZE) for line in name] + [text_width(line, FILTER_SIZE) for line in filters])
    height = len(name) * NAME_SIZE + len(filters) * (FILTER_SIZE + 1)
    least = 26 if network.filter_entries or isinstance(network, PathNetwork) else 21
    half_height = max(least, 0.72 * height + 3)
    # The narrowest ellipse of that height through the corners of the text.
    half_width = (width / 2 + 3) / math.sqrt(1 - (height / 2 / half_height) ** 2)
    return Shape(name, filters, max(half_width, half_height), half_height)


def _filter_lines(network: Network, node: Node) -> list[str]:
    told = node_texts(network, node)
    lines = [line for text in told for line in textwrap.wrap(printable(text), 24, max_lines=2, placeholder="…")]
    return lines if len(lines) <= 5 else [*lines[:4], "…"]


def _ask_graphviz(network: Network, shapes: Mapping[Node, Shape]) -> tuple[dict[Node, Shape], list[Arc]]:
    """A small network is dense, and reads best on a ring. A larger one flows down to the sink in layers."""
    import pygraphviz

    ring = _ring(network, shapes) if network.n <= MOST_ON_A_RING else {}
    pairs = [(node, hop) for node in network.nodes for hop in network.rankings[node]]
    graph = pygraphviz.AGraph(string="digraph {" + "\n".join(_statements(network, shapes, pairs, ring)) + "}")
    drawn: Any = json.loads(graph.draw(format="json0", prog="nop" if ring else "dot") or "")
    centres = {int(item["name"]): _point(item["pos"]) for item in drawn["objects"] if "pos" in item}
    splines = {int(edge["id"]): edge["pos"] for edge in drawn["edges"]}
    return (
        {node: replace(shape, centre=centres[position]) for position, (node, shape) in enumerate(shapes.items())},
        [_arc(network, *pair, splines[position]) for position, pair in enumerate(pairs)],
    )


def _statements(
    network: Network, shapes: Mapping[Node, Shape], pairs: Sequence[tuple[Node, Node]], ring: Mapping[Node, complex]
) -> Iterator[str]:
    number = {node: position for position, node in enumerate(shapes)}
    # On a ring nothing is in an arc's way, and only `line` bows two opposite arcs apart.
    yield "splines=line; nodesep=0.38" if ring else "splines=true; nodesep=0.5; ranksep=0.66"
    yield 'node [label="", fixedsize=true]; edge [arrowsize=0.9]'
    for node, shape in shapes.items():
        place = f', pos="{ring[node].real:.1f},{-ring[node].imag:.1f}"' if ring else ""
        yield f"{number[node]} [width={shape.half_width / 36:.3f}, height={shape.half_height / 36:.3f}{place}]"
    yield f"{{rank=sink; {number[network.sink]}}}"
    hops = distances(network.shortest_tree, network.sink)
    for position, (node, hop) in enumerate(pairs):
        # Of two opposite arcs, the one towards the sink says which node lies lower.
        if node in network.rankings.get(hop, ()) and (hops[node], number[node]) < (hops[hop], number[hop]):
            yield f"{number[hop]} -> {number[node]} [id={position}, dir=back]"
        else:
            yield f"{number[node]} -> {number[hop]} [id={position}]"


def _point(text: str) -> complex:
    x, y = text.split(",")[-2:]
    return complex(float(x), -float(y))


def _arc(network: Network, tail: Node, head: Node, spline: str) -> Arc:
    tip, *curve = map(_point, spline.split())
    if spline.startswith("s"):
        curve.reverse()
    return Arc(tail, head, arc_label(network, tail, head), tuple(curve), tip)


def _ring(network: Network, shapes: Mapping[Node, Shape]) -> dict[Node, complex]:
    """The sink at the bottom, and the others in the order that gives the fewest crossings and chords."""
    n = network.n

    def clutter(order: Sequence[Node]) -> tuple[int, int]:
        seat = {node: position for position, node in enumerate((network.sink, *order))}
        chords = {tuple(sorted((seat[node], seat[hop]))) for node in order for hop in network.rankings[node]}
        crossings = sum(a < c < b < d for (a, b), (c, d) in combinations(sorted(chords), 2))
        return crossings, sum(min(b - a, n - b + a) for a, b in chords)

    order = (network.sink, *min(permutations(network.nodes), key=clutter))
    side = 2 * max(shape.half_width for shape in shapes.values()) + 72 + 3 * network.arcs
    radius = side / (2 * math.sin(math.pi / n))
    return {node: cmath.rect(radius, math.pi / 2 + 2 * math.pi * seat / n) for seat, node in enumerate(order)}


def _place_ranks(arcs: Sequence[Arc], shapes: Iterable[Shape]) -> list[Arc]:
    """Each rank sits on its own arc, as near the tail as it can while touching nothing else."""
    points = [arc.points() for arc in arcs]
    shapes = list(shapes)
    placed: list[Arc] = []

    def crowding(spot: complex, own: int, others: Sequence[complex]) -> float:
        solid = [shape.distance(spot) - RANK_RADIUS - 9 for shape in shapes]
        solid += [abs(spot - arc.rank_at) - 2 * RANK_RADIUS - 2 for arc in placed]
        solid += [abs(spot - (arc.curve[-1] + arc.tip) / 2) - RANK_RADIUS - 7 for arc in arcs]
        line = min((abs(spot - point) for point in others), default=math.inf) - RANK_RADIUS - 3
        return -100 * min(*solid, 0) - 10 * min(line, 0) + 0.05 * abs(spot - points[own][0])

    for own, arc in enumerate(arcs):
        spots = [spot for spot in points[own] if abs(spot - arc.curve[0]) < 110]
        others = [p for other, line in enumerate(points) if other != own for p in line if abs(p - arc.curve[0]) < 125]
        placed.append(replace(arc, rank_at=min(spots, key=lambda spot: round(crowding(spot, own, others), 3))))
    return placed


def _place_marks(shapes: Mapping[Node, Shape], arcs: Sequence[Arc]) -> dict[Node, Shape]:
    points = [point for arc in arcs for point in arc.points()]
    placed: dict[Node, Shape] = {}
    for node, shape in shapes.items():
        near = [point for point in points if shape.distance(point) < 40]
        ranks = [arc.rank_at for arc in arcs]
        packet_at = _roomiest(shape, near, ranks)
        placed[node] = replace(shape, packet_at=packet_at, colour_at=_roomiest(shape, near, [*ranks, packet_at]))
    return placed


def _roomiest(shape: Shape, lines: Sequence[complex], badges: Sequence[complex]) -> complex:
    """The first place on the rim, going round from the upper right, that has room; else the one with the most."""

    def room(spot: complex) -> float:
        gaps = [abs(spot - point) for point in lines] + [abs(spot - badge) - MARK_RADIUS for badge in badges]
        return round(min(2 * MARK_RADIUS, *gaps), 3)

    return max((shape.rim(-math.pi / 4 - step * math.pi / 12, 3) for step in range(24)), key=room)
