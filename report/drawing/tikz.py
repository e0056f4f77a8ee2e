"""A figure as a LaTeX document of its own. Its `tikzpicture` can be pasted into a paper as it is."""

from __future__ import annotations

from collections.abc import Iterator

from ...model import Node
from ..text.escaping import tex_can_set, tex_text
from .figure import CAPTION_SIZE, Figure, Placed, arc_looks, marks, node_looks, number, text_lines
from .placement import RANK_RADIUS, Layout

_TEXT_WIDTH = 430
_TEXT_HEIGHT = 600
"""In points: the figure is scaled to fit a page with this much room."""

_STYLES = r"""
  every node/.style={inner sep=0pt, font=\sffamily, text height=1.5ex, text depth=0.25ex},
  arc/.style={draw=black!40, line width=0.4pt, -{Latex[length=4.5pt]}},
  chosen/.style={draw=black, line width=1.2pt},
  looping/.style={draw=orange!80!black},
  failed/.style={draw=red!70!black, line width=0.8pt, dotted},
  spoke/.style={draw=blue!70!black, line width=1.2pt},
  rim/.style={draw=violet, line width=1.2pt, dash pattern=on 4pt off 1.5pt},
  rank/.style={fill=white, draw=black!40, line width=0.3pt},
  body/.style={draw=black, fill=white, line width=0.6pt},
  sink/.style={fill=black!85},
  opaque/.style={fill=black!10, dash pattern=on 1.8pt off 1.2pt},
  red body/.style={fill=red!12}, blue body/.style={fill=blue!12},
  red tag/.style={fill=red!70!black}, blue tag/.style={fill=blue!70!black},
  ring/.style={draw=teal, line width=1.2pt},
  packet/.style={fill=yellow!70!orange, draw=black, line width=0.4pt}"""


def figure_tikz(figure: Figure, title: str) -> str:
    scale = min(0.75, _TEXT_WIDTH / figure.size.real, _TEXT_HEIGHT / figure.size.imag)
    key = "; ".join(figure.key).replace("“", "").replace("”", "")
    lines = [
        f"% {tex_text(title)}",
        f"% For a caption: {tex_text(key)}.",
        r"\documentclass[tikz,border=4pt]{standalone}",
        r"\usepackage{amssymb}",
        r"\usetikzlibrary{arrows.meta}",
        r"\begin{document}",
        rf"\begin{{tikzpicture}}[x=1pt, y=-1pt, scale={scale:.3f}, transform shape,{_STYLES}]",
    ]
    for panel in figure.panels:
        shift = panel.corner - figure.layout.corner * panel.scale
        lines.append(rf"\begin{{scope}}[shift={{{_at(shift)}}}, scale={panel.scale:.3f}]")
        lines += [f"  {line}" for line in _panel(figure.layout, panel)]
        lines.append(r"\end{scope}")
        for row, caption in enumerate(panel.captions if len(figure.panels) > 1 else ()):
            lines.append(_text(caption, CAPTION_SIZE, panel.caption_at + 1j * row * (CAPTION_SIZE + 2)))
    return "\n".join([*lines, r"\end{tikzpicture}", r"\end{document}", ""])


def _panel(layout: Layout, panel: Placed) -> Iterator[str]:
    brief = panel.scale < 1
    for arc, looks in zip(layout.arcs, arc_looks(layout, panel.frame), strict=True):
        if looks or not brief:
            pieces = (arc.curve[first : first + 3] for first in range(1, len(arc.curve), 3))
            curve = "".join(f" .. controls {_at(a)} and {_at(b)} .. {_at(c)}" for a, b, c in pieces)
            style = ", ".join(["arc", *looks, *["line width=0.7pt"] * brief])
            yield rf"\draw[{style}] {_at(arc.curve[0])}{curve} -- {_at(arc.tip)};"
    for arc in () if brief else layout.arcs:
        yield rf"\path[rank] {_at(arc.rank_at)} circle ({RANK_RADIUS}); " + _text(arc.label, 11, arc.rank_at)
    for node in layout.shapes:
        yield from _node(layout, panel, node)


def _node(layout: Layout, panel: Placed, node: Node) -> Iterator[str]:
    shape, looks = layout.shapes[node], node_looks(layout, panel.frame, node)
    brief = panel.scale < 1
    packet_at, colour_at, radius = marks(shape, brief=brief)
    colour = panel.frame.colours.get(node)

    def ellipse(style: str, beyond: float) -> str:
        axes = f"{number(shape.half_width + beyond)} and {number(shape.half_height + beyond)}"
        return rf"\path[{style}] {_at(shape.centre)} ellipse ({axes});"

    if "ringed" in looks:
        yield ellipse("ring", 5)
    styles = ["body", *["opaque"] * ("opaque" in looks), *[f"{colour} body"] * bool(colour)]
    yield ellipse(", ".join(styles + ["sink"] * ("sink" in looks)), 0)
    for line, _, size, centre in text_lines(shape, brief=brief):
        # A code point takes the room of about five letters.
        stretch = 1 + 4 * sum(not tex_can_set(char) for char in line) / max(1, len(line))
        yield _text(line, size / stretch, centre, white="sink" in looks)
    if "loaded" in looks:
        half = 0.75 * radius * (1 + 1j)
        yield rf"\path[packet] {_at(packet_at - half)} rectangle {_at(packet_at + half)};"
    if colour:
        yield rf"\path[{colour} tag] {_at(colour_at)} circle ({number(radius)});"
        yield _text(colour[0].upper(), 1.3 * radius, colour_at, white=True)


def _text(words: str, size: float, centre: complex, *, white: bool = False) -> str:
    return rf"\node[scale={size / 10:.2f}{', text=white' * white}] at {_at(centre)} {{{tex_text(words)}}};"


def _at(point: complex) -> str:
    return f"({number(point.real)},{number(point.imag)})"
