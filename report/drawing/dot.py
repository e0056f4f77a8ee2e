"""A frame in Graphviz's own language, for those who would rather lay it out themselves."""

from __future__ import annotations

from ...model import Network, Node
from ..text.escaping import dot_string
from .frames import Frame, arc_label, node_texts

_FILLS = {"red": "#fbe3df", "blue": "#dde9f8"}
_ARCS = {
    "": "",
    "chosen": ", color=black, penwidth=2.5",
    "failed": ', color="#b3261e", style=dotted',
    "spoke": ', color="#1a56a8", penwidth=2.5',
    "rim": ', color="#86198f", penwidth=2.5, style=dashed',
}


def frame_dot(network: Network, frame: Frame, title: str) -> str:
    """Nodes are numbered, and their names are only ever labels."""
    ids = {node: f"n{position}" for position, node in enumerate((*network.nodes, network.sink))}
    lines = [
        f"comment={dot_string(title)}",
        'node [fontname="Helvetica", style=filled, fillcolor=white]',
        'edge [fontname="Helvetica", fontsize=11, color=gray60]',
        *(f"{ids[node]} [{', '.join(_attributes(network, frame, node))}]" for node in ids),
        f"{{rank=sink; {ids[network.sink]}}}",
    ]
    for node, ranking in network.rankings.items():
        for hop in ranking:
            look = _ARCS["chosen" if frame.routing.get(node) == hop else frame.marked.get((node, hop), "")]
            lines.append(f'{ids[node]} -> {ids[hop]} [label=" {arc_label(network, node, hop)}"{look}]')
    return "digraph {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _attributes(network: Network, frame: Frame, node: Node) -> list[str]:
    lines = [node, *node_texts(network, node)]
    if colour := frame.colours.get(node):
        lines.append(f"({colour})")
    attributes = [f"label={dot_string(*lines)}"]
    if colour:
        attributes.append(f'fillcolor="{_FILLS[colour]}"')
    if node == network.sink:
        attributes.append("peripheries=2")
    if frame.is_opaque(node):
        attributes.append('style="filled,dashed"')
    return attributes
