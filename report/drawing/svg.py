"""Drawings as SVG: inside the page, and as files of their own. templates/drawing.css gives them their look."""

from __future__ import annotations

from functools import cache
from html import escape
from importlib.resources import files

from ...model import Node
from ..text.escaping import printable
from .figure import CAPTION_SIZE, Figure, arc_looks, fitted, marks, node_looks, number, text_lines
from .frames import Frame
from .placement import RANK_RADIUS, Arc, Layout

_PADDING = 12
_KEY_SIZE = 11


@cache
def template_text(name: str) -> str:
    return (files("routeproof.report") / "templates" / name).read_text(encoding="utf-8")


def frame_svg(layout: Layout, frame: Frame, *, brief: bool = False, live: bool = False) -> str:
    """For the page. A live drawing holds every mark, so that the stepper need only change classes."""
    view = f"{_xy(layout.corner)} {_xy(layout.size)}"
    width = number(layout.size.real * (0.62 if brief else 1.25))
    label = safe(f"{frame.title}. {frame.sentence}")
    body = _drawing(layout, frame, brief=brief, live=live)
    return f'<svg class="drawing" viewBox="{view}" width="{width}" role="img" aria-label="{label}">{body}</svg>'


def figure_svg(figure: Figure, title: str, clause: str) -> str:
    parts: list[str] = []
    for panel in figure.panels:
        shift = panel.corner - figure.layout.corner * panel.scale
        body = _drawing(figure.layout, panel.frame, brief=panel.scale < 1, live=False)
        parts.append(f'<g transform="translate({_xy(shift)}) scale({panel.scale:.3f})">{body}</g>')
        for row, caption in enumerate(panel.captions):
            at = panel.caption_at + 1j * row * (CAPTION_SIZE + 2)
            parts.append(text(caption, "detail" if row else "caption", CAPTION_SIZE, at))
    key = [f"{phrase};" for phrase in figure.key[:-1]] + [f"{figure.key[-1]}."]
    lines = [(line, "caption") for line in fitted(clause.split(), figure.size.real, _KEY_SIZE + 1)]
    lines += [(line, "detail") for line in fitted(key, figure.size.real, _KEY_SIZE)]
    for row, (line, role) in enumerate(lines):
        at = complex(figure.size.real / 2, figure.size.imag + 10 + row * (_KEY_SIZE + 5))
        parts.append(text(line, role, _KEY_SIZE + (role == "caption"), at))
    return svg_file("\n".join(parts), figure.size + 1j * (len(lines) * (_KEY_SIZE + 5) + 4), title)


def svg_file(body: str, size: complex, title: str) -> str:
    """It brings its own white card, so that it reads the same on any background."""
    padding = complex(_PADDING, _PADDING)
    outer = size + 2 * padding
    extent = f'width="{number(outer.real)}" height="{number(outer.imag)}"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="drawing" viewBox="0 0 {_xy(outer)}" {extent} role="img">\n'
        f"<title>{safe(title)}</title>\n<style>\n{template_text('drawing.css')}</style>\n"
        f'<rect {extent} rx="8" fill="#fff"/>\n<g transform="translate({_xy(padding)})">\n{body}\n</g>\n</svg>\n'
    )


def safe(words: str) -> str:
    return escape(printable(words))


def text(words: str, role: str, size: float, centre: complex) -> str:
    """The baseline is set by hand, as some converters ignore `dominant-baseline`."""
    place = f'x="{number(centre.real)}" y="{number(centre.imag + 0.35 * size)}"'
    return f'<text class="{role}" {place} font-size="{number(size)}">{safe(words)}</text>'


def _drawing(layout: Layout, frame: Frame, *, brief: bool, live: bool) -> str:
    arcs = list(zip(layout.arcs, arc_looks(layout, frame), strict=True))
    parts = [_arc(arc, looks, brief) for arc, looks in arcs if looks or not brief]
    if not brief:
        parts += [_rank(arc, looks) for arc, looks in arcs]
    parts += [_node(layout, frame, node, brief, live) for node in layout.shapes]
    return f'<g class="{"brief" if brief else "full"}">' + "\n".join(parts) + "</g>"


def _arc(arc: Arc, looks: list[str], brief: bool) -> str:
    forward = (arc.tip - arc.curve[-1]) / (abs(arc.tip - arc.curve[-1]) or 1)
    length = 17 if brief else 10
    base = arc.tip - length * forward
    head = " ".join(map(_xy, (arc.tip, base + 0.34j * length * forward, base - 0.34j * length * forward)))
    line = f"M{_xy(arc.curve[0])}C{' '.join(map(_xy, arc.curve[1:]))}"
    return f'<g class="{" ".join(["arc", *looks])}"><path d="{line}"/><polygon points="{head}"/></g>'


def _rank(arc: Arc, looks: list[str]) -> str:
    label = text(arc.label, "numeral", 10.5, arc.rank_at)
    return f'<g class="{" ".join(["rank", *looks])}">{_disc(arc.rank_at, RANK_RADIUS)}{label}</g>'


def _node(layout: Layout, frame: Frame, node: Node, brief: bool, live: bool) -> str:
    shape, looks = layout.shapes[node], node_looks(layout, frame, node)
    packet_at, colour_at, radius = marks(shape, brief=brief)

    def ellipse(role: str, beyond: float) -> str:
        axes = f'rx="{number(shape.half_width + beyond)}" ry="{number(shape.half_height + beyond)}"'
        return f'<ellipse class="{role}" {_centre(shape.centre)} {axes}/>'

    parts = [ellipse("ring", 5)] if live or "ringed" in looks else []
    parts.append(ellipse("body", 0))
    parts += [text(*line) for line in text_lines(shape, brief=brief)]
    if live or "loaded" in looks:
        corner, side = packet_at - 0.75 * radius * (1 + 1j), number(1.5 * radius)
        place = f'x="{number(corner.real)}" y="{number(corner.imag)}"'
        parts.append(f'<rect class="packet" {place} width="{side}" height="{side}" rx="1.5"/>')
    for colour in ("red", "blue"):
        if live or colour in looks:
            letter = text(colour[0].upper(), "letter", 1.3 * radius, colour_at)
            parts.append(f'<g class="tag {colour}-tag">{_disc(colour_at, radius)}{letter}</g>')
    return f'<g class="{" ".join(["node", *looks])}"><title>{safe(node)}</title>{"".join(parts)}</g>'


def _disc(centre: complex, radius: float) -> str:
    return f'<circle {_centre(centre)} r="{number(radius)}"/>'


def _centre(point: complex) -> str:
    return f'cx="{number(point.real)}" cy="{number(point.imag)}"'


def _xy(point: complex) -> str:
    return f"{number(point.real)} {number(point.imag)}"
