"""Plots over whole numbers (rounds, or n), as SVG. Series differ in marker and dash as well as in colour."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from .figure import number
from .svg import safe, svg_file, text

_WIDTH, _LEFT, _TOP, _RIGHT, _BOTTOM = 400, 52, 34, 388, 214
_ENTRY_HEIGHT = 18
_MOST_MARKERS = 40
_LOOKS = (("#1a56a8", "none", 16), ("#b45309", "6 3", 4), ("#1c2430", "2 3", 3))
"""Colour, dashes, and the corners of the marker."""


@dataclass(frozen=True)
class Point:
    x: int
    y: float
    interval: tuple[float, float] | None = None
    """Where the true value lies, if `y` is not exact. Its upper end may be infinite."""


@dataclass(frozen=True)
class Plot:
    title: str
    x_label: str
    y_label: str
    series: Sequence[tuple[str, Sequence[Point]]]
    """At most three, each with its name."""
    top: float | None = None
    """The end of the vertical axis, for a probability. Otherwise it fits the points, in whole steps."""
    note: str = ""

    @property
    def size(self) -> complex:
        entries = len(self.series) if len(self.series) > 1 else 0
        return complex(_WIDTH, _BOTTOM + 44 + _ENTRY_HEIGHT * (entries + bool(self.note)))


def plot_svg(plot: Plot) -> str:
    view = f"0 0 {number(plot.size.real)} {number(plot.size.imag)}"
    return f'<svg class="drawing" viewBox="{view}" role="img" aria-label="{safe(plot.title)}">{_body(plot)}</svg>'


def plot_file(plot: Plot) -> str:
    return svg_file(_body(plot), plot.size, plot.title)


def _body(plot: Plot) -> str:
    points = [point for _, series in plot.series for point in series]
    first, last = min(point.x for point in points), max(point.x for point in points)
    highest = max(y for point in points for y in (point.y, *(point.interval or ())) if math.isfinite(y))
    step = plot.top / 4 if plot.top else _step(highest)
    top = plot.top or step * (math.floor(highest / step) + 1)

    def place(x: float, y: float) -> complex:
        across = (x - first + 0.5) / (last - first + 1)
        return complex(_LEFT + across * (_RIGHT - _LEFT), _BOTTOM - min(y, top) / top * (_BOTTOM - _TOP))

    parts = [text(plot.title, "caption", 13, complex(_WIDTH / 2, 12))]
    for y in (step * count for count in range(round(top / step) + 1)):
        height = 1j * place(first, y).imag
        parts.append(_line(_LEFT + height, _RIGHT + height, f'class="{"grid" if y else "axis"}"'))
        parts.append(text(f"{y / 1000:g}k" if top >= 10_000 else f"{y:g}", "detail tick-y", 11, _LEFT - 6 + height))
    for x in (x for x in range(first, last + 1) if x % _step((last - first) / 2) == 0):
        parts.append(text(str(x), "detail", 11, place(x, 0) + 12j))
    parts.append(text(plot.x_label, "detail", 12, complex((_LEFT + _RIGHT) / 2, _BOTTOM + 30)))
    upright = text(plot.y_label, "detail", 12, complex(-(_TOP + _BOTTOM) / 2, 9))
    parts.append(f'<g transform="rotate(-90)">{upright}</g>')
    for position in range(len(plot.series)):
        parts += _series(plot, position, place)
    if plot.note:
        parts.append(text(plot.note, "detail entry", 11, complex(_LEFT, plot.size.imag - 9)))
    return '<g class="plot">' + "\n".join(parts) + "</g>"


def _series(plot: Plot, position: int, place: Callable[[float, float], complex]) -> Iterator[str]:
    name, points = plot.series[position]
    colour, dashes, corners = _LOOKS[position]
    stroke = f'stroke="{colour}" stroke-width="1.6" stroke-dasharray="{dashes}" fill="none"'
    # Series often agree, so each is moved a little aside.
    aside = 7 * (position - (len(plot.series) - 1) / 2)
    spots = [place(point.x, point.y) + aside for point in points]
    yield f'<polyline points="{_pairs(spots)}" {stroke}/>'
    for point, spot in zip(points, spots, strict=True):
        if point.interval:
            low, high = (place(point.x, y) + aside for y in point.interval)
            yield _line(low, high, f'stroke="{colour}" stroke-width="5" stroke-opacity="0.3"')
        if len(points) <= _MOST_MARKERS:
            yield _marker(spot, colour, corners, hollow=point.interval is not None)
    if len(plot.series) > 1:
        entry = complex(_LEFT, _BOTTOM + 52 + position * _ENTRY_HEIGHT)
        yield _line(entry, entry + 32, stroke) + _marker(entry + 16, colour, corners, hollow=False)
        yield text(name, "entry", 12, entry + 40)


def _step(extent: float) -> int:
    """1, 2 or 5 times a power of ten: the least that covers the extent in six steps."""
    return next(unit * 10**power for power in range(309) for unit in (1, 2, 5) if 6 * unit * 10**power >= extent)


def _marker(centre: complex, colour: str, corners: int, *, hollow: bool) -> str:
    angles = (2 * math.pi * (corner + 0.5) / corners for corner in range(corners))
    outline = [centre + (3.6 if corners > 4 else 4.6) * complex(math.sin(angle), math.cos(angle)) for angle in angles]
    return f'<polygon points="{_pairs(outline)}" stroke="{colour}" fill="{"#fff" if hollow else colour}"/>'


def _line(start: complex, end: complex, attributes: str) -> str:
    return f'<polyline points="{_pairs((start, end))}" {attributes}/>'


def _pairs(points: Sequence[complex]) -> str:
    return " ".join(f"{number(point.real)},{number(point.imag)}" for point in points)
