"""Which links fail in one run, and when: those that the user names, or some drawn at random."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from random import Random
from typing import TypeAlias

from ...model import InputError, Network, Node
from ...model.failures import Link, link, surviving
from ...model.formats.lookup import find_node
from ...model.formats.values import clean
from ...model.outages import is_link

FailurePlan: TypeAlias = Mapping[int, frozenset[Link]]
"""The links that fail just before each round, counted from 1."""

_BRIDGE_TESTS = 50


def parse_failures(texts: Sequence[str], network: Network, labels: Mapping[Node, str]) -> FailurePlan:
    """Each text is `a,b`, or `a,b@3` for just before round 3."""
    when: dict[Link, int] = {}
    for text in texts:
        place = f"--fail {text}"
        ends, at, number = text.rpartition("@")
        if not (at and number.isascii() and number.isdigit() and len(number) < 10):
            ends, number = text, "1"
        names = _ends(ends, network)
        if len(names) != 2 or int(number) < 1:
            raise InputError(f"{place}: expected a link's two ends, as a,b, or a,b@3 for just before round 3")
        pair = link(*(find_node(name, network.everyone, labels, place) for name in names))
        if pair in when or not is_link(network, pair):
            raise InputError(f"{place}: {'the link is named twice' if pair in when else 'there is no such link'}")
        when[pair] = int(number)
        if stranded := _stranded(network, frozenset(when)):
            raise InputError(f"{place}: that leaves {stranded!r} with no path to the sink, which must stay reachable")
    return {number: frozenset(pair for pair in when if when[pair] == number) for number in when.values()}


def drawn_failures(network: Network, count: int, random: Random) -> FailurePlan:
    """So many links before round 1, or as many as leave the sink reachable."""
    links = sorted({link(node, hop) for node, ranking in network.rankings.items() for hop in ranking})
    random.shuffle(links)
    failed: set[Link] = set()
    tree, tests = network.shortest_tree, 0
    for one, other in links:
        if len(failed) == count:
            break
        if tree.get(one) == other or tree.get(other) == one:
            # Each test reads the whole network. After too many, only the links that the tree can spare are drawn.
            if (tests := tests + 1) > _BRIDGE_TESTS:
                continue
            left = surviving(network, frozenset({*failed, (one, other)})).shortest_tree
            if len(left) < len(tree):
                continue
            tree = left
        failed.add((one, other))
    return {1: frozenset(failed)} if failed else {}


def _ends(text: str, network: Network) -> list[str]:
    """A name may hold commas, so the text is cut where that gives two of the network's names."""
    cuts = ([clean(text[:at]), clean(text[at + 1 :])] for at, char in enumerate(text) if char == ",")
    return next(filter(network.everyone.issuperset, cuts), [clean(name) for name in text.split(",")])


def _stranded(network: Network, failed: frozenset[Link]) -> Node | None:
    tree = surviving(network, failed).shortest_tree
    return next((node for node in network.nodes if node not in tree), None)
