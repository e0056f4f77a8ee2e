"""The cases that an audit tries: all those of a few nodes, and seeded larger ones. No kernel helps to make them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import combinations, islice, permutations, product
from random import Random
from typing import Literal, TypeAlias

from ...model import InputError, Network, Node, Routing, Variant, subtree
from ...model.coordinate import components, sink_class
from ...model.network import Filters, node_names
from ...model.stability import best_outside, not_strongly_stable
from ...model.trees import arcs_leaving, sink_tree
from ...properties import Case, Claim
from ...properties.anything_goes import two_clear_sets
from ...properties.claim import every_start
from ...properties.logic.claims import Cases
from ...properties.logic.language import Nodes, RoutingGraph, SpanningTree, Tree
from ...properties.spaces import clear_sets, network_alone, sink_components
from ...properties.tree_lemmas import two_trees_and_a_set
from ..engines.exhaustive.universe import SINK, Universe
from ..user_code.claims import cases_of
from .plan import Plan

Part: TypeAlias = Literal["start", "tree", "spanning", "graph", "set"]
"""A start with only the arcs that matter; a sink component; a spanning tree; any routing graph; a set of nodes."""

_KINDS: Mapping[type, Part] = {Tree: "tree", SpanningTree: "spanning", RoutingGraph: "graph", Nodes: "set"}


@dataclass(frozen=True)
class _Shape:
    """What the cases of a space are made of."""

    start: Part | None = None
    parts: Mapping[str, Part] = field(default_factory=dict[str, Part])


_SHAPES = (
    (network_alone, _Shape()),
    (every_start, _Shape("graph")),
    (sink_components, _Shape("start")),
    (clear_sets, _Shape("start")),
    (two_clear_sets, _Shape("start", {"other start": "start"})),
    (two_trees_and_a_set, _Shape(None, {"S": "spanning", "T": "tree", "held": "set"})),
)
_LISTED_TO, _LISTED_CASES = 6, 500
"""Any other space can only be listed, so its cases are drawn from the head of the list, on small networks."""


def small_cases(claim: Claim, plan: Plan) -> dict[int, list[Case]]:
    """Every case of each size that has few enough. From n = 4 a symmetric claim gets one network of each class."""
    found: dict[int, list[Case]] = {}
    for n in range(claim.min_n, plan.every_case_to + 1):
        if claim.names or Universe(n, claim.variant.filters).labelled() > plan.most_cases:
            break
        networks = (each for each in _networks(n, claim.variant) if is_labelled(claim, n) or _is_least(each))
        listed = list(islice((case for network in networks for case in cases_of(claim, network)), plan.most_cases + 1))
        if len(listed) > plan.most_cases:
            break
        found[n] = listed
    return found


def is_labelled(claim: Claim, n: int) -> bool:
    """Whether `small_cases` takes every labelled network of this size."""
    return n < 4 or not claim.symmetric or claim.variant.filters not in ("empty", "not-me")


def seeded_cases(claim: Claim, sizes: range, each: int, seed: str) -> Iterator[tuple[Case, int]]:
    """So many cases of each size, each with a seed for its free choices."""
    shape = _shape(claim)
    for n in sizes:
        random = Random(f"{seed}:{n}")
        for _ in range(each if n == len(claim.names) + 1 or not claim.names else 0):
            network = _network(claim.names or node_names(n), claim.variant, random)
            if shape is not None:
                yield _case(shape, network, claim.variant, random), random.getrandbits(32)
            elif n <= _LISTED_TO and (listed := list(islice(cases_of(claim, network), _LISTED_CASES))):
                yield random.choice(listed), random.getrandbits(32)


def can_shrink(claim: Claim) -> bool:
    """Whether a case with a node or an arc taken out is sure to be one of the claim's."""
    return _shape(claim) is not None and not claim.names


def random_tree(network: Network, random: Random, within: Set[Node], most: int, base: Routing | None = None) -> Routing:
    """The base, with up to `most` further nodes hung below the sink one at a time."""
    tree = dict(base or {})
    arcs = [(node, hop) for hop in (network.sink, *tree) for node in network.in_neighbours[hop]]
    while arcs and most:
        node, hop = arcs.pop(random.randrange(len(arcs)))
        if node in within and node not in tree:
            tree[node], most = hop, most - 1
            arcs += ((child, node) for child in network.in_neighbours[node])
    return {node: tree[node] for node in network.nodes if node in tree}


def _shape(claim: Claim) -> _Shape | None:
    if isinstance(claim.cases, Cases):
        statement = claim.cases.statement
        parts: dict[str, Part] = {name: _KINDS[part.kind] for name, part in statement.stored.items()}
        return _Shape("graph" if statement.scheduler else None, parts)
    return next((shape for space, shape in _SHAPES if space is claim.cases), None)


def _networks(n: int, variant: Variant) -> Iterator[Network]:
    nodes = node_names(n)
    neighbours = ([hop for hop in (SINK, *nodes) if hop != node] for node in nodes)
    options = ([each for size in range(1, n) for each in permutations(hops, size)] for hops in neighbours)
    lists = [each for size in range(variant.list_size + 1) for each in combinations(nodes, size)]
    for chosen in product(*options):
        rankings = dict(zip(nodes, chosen, strict=True))
        owners = _list_owners(rankings, variant)
        with suppress(InputError):  # some node has no path to the sink
            for listed in product(lists, repeat=len(owners)):
                yield Network(SINK, rankings, _filters(dict(zip(owners, listed, strict=True)), variant))


def _is_least(network: Network) -> bool:
    """Whether no renaming of the nodes gives smaller rankings."""

    def renamed(names: Sequence[Node]) -> list[tuple[Node, list[Node]]]:
        new = dict(zip(network.nodes, names, strict=True))
        return sorted((new[node], [new.get(hop, hop) for hop in hops]) for node, hops in network.rankings.items())

    return renamed(network.nodes) == min(map(renamed, permutations(network.nodes)))


def _list_owners(rankings: Mapping[Node, Sequence[Node]], variant: Variant) -> list[tuple[Node, ...]]:
    if variant.per_neighbour:
        return [(node, hop) for node, ranking in rankings.items() for hop in ranking]
    return [] if variant.filters in ("empty", "not-me") else [(node,) for node in rankings]


def _filters(lists: Mapping[tuple[Node, ...], Sequence[Node]], variant: Variant) -> Filters:
    if variant.filters in ("empty", "not-me"):
        return variant.filters
    if not variant.per_neighbour:
        return {node: listed for (node,), listed in lists.items()}
    return {node: {hop: listed for (tail, hop), listed in lists.items() if tail == node} for node, _ in lists}


def _network(names: Sequence[Node], variant: Variant, random: Random) -> Network:
    """Uniformly random networks deliver at once. Most of these have short cycles, and many rank the sink last."""
    n, nodes = len(names) + 1, random.sample(names, len(names))
    reach, density = random.choice((1, 2, 3, n)), random.choice((0.4, 0.7, 1))
    sink_last, paired, exits = random.random() < 0.6, random.random() < 0.4, random.choice((0.1, 0.5, 1))
    rankings: dict[Node, list[Node]] = {}
    for place, node in enumerate(nodes):
        near = [hop for hop in nodes[max(0, place - reach) : place + reach + 1] if random.random() < density]
        way_out = SINK if random.random() < exits else random.choice((SINK, *nodes[:place])[-reach:])
        hops = [hop for hop in dict.fromkeys((way_out, *near)) if hop != node]
        random.shuffle(hops)
        partner = nodes[place ^ 1 : (place ^ 1) + 1] if paired and random.random() < 0.8 else []
        rankings[node] = sorted(dict.fromkeys(partner + hops), key=lambda hop: sink_last and hop == SINK)
    rankings = {node: rankings[node] for node in names}
    most = min(variant.list_size, n - 1)
    lists = {owner: random.sample(nodes, random.randint(0, most)) for owner in _list_owners(rankings, variant)}
    return Network(SINK, rankings, _filters(lists, variant))


def _case(shape: _Shape, network: Network, variant: Variant, random: Random) -> Case:
    start: Routing = _start(shape.start, network, variant, random) if shape.start else {}
    trees = {
        name: _start(part, network, variant, random) if part == "start" else _graph(part, network, random)
        for name, part in shape.parts.items()
        if part != "set"
    }
    sets = {name: _subset(network, random) for name, part in shape.parts.items() if part == "set"}
    case = Case(network, start, variant, trees, sets)
    return _steadied(case, shape, random) if "spanning" in shape.parts.values() and random.random() < 0.8 else case


def _start(part: Part, network: Network, variant: Variant, random: Random) -> Routing:
    if variant.starts != "any":
        return _graph("spanning", network, random) if variant.starts == "spanning" else {}
    return _graph("graph" if part == "graph" or variant.old_arcs_matter else "tree", network, random)


def _graph(part: Part, network: Network, random: Random) -> Routing:
    """Half the sink components leave most nodes opaque, and a third are made of whole first-class components."""
    within, most = network.everyone, network.n
    if part != "spanning" and random.random() < 1 / 3:
        within = sink_class(network).union(*(each.nodes for each in components(network) if random.random() < 0.5))
    elif part != "spanning":
        most = random.randrange(network.n if random.random() < 0.3 else network.n // 3 + 1)
    tree = random_tree(network, random, within, most)
    others = (node for node in network.nodes if part == "graph" and random.random() < 0.7)
    return {**{node: random.choice(network.rankings[node]) for node in others}, **tree}


def _subset(network: Network, random: Random) -> frozenset[Node]:
    share = random.choice((0.2, 0.6, 1))
    nodes = (*network.nodes, network.sink) if random.random() < 0.2 else network.nodes
    return frozenset(node for node in nodes if random.random() < share)


def _steadied(case: Case, shape: _Shape, random: Random) -> Case:
    """Towards the premises about trees: the spanning tree is strongly stable on each set, and its skeleton is kept."""
    network = case.network
    name = next(name for name, part in shape.parts.items() if part == "spanning")
    spanning, sets = dict(case.trees[name]), dict(case.sets)
    for node in network.nodes * random.choice((1, 4)):
        spanning[node] = best_outside(network, node, subtree(spanning, node, network.everyone)) or spanning[node]
    for label in sets:
        while restless := not_strongly_stable(network, spanning, sets[label]):
            sets[label] -= {*restless}
    kept = arcs_leaving(spanning, frozenset[Node]().union(*sets.values()))
    trees = {
        label: sink_tree(network, {**tree, **kept}) if shape.parts[label] == "tree" else tree
        for label, tree in case.trees.items()
    }
    start = {**case.start, **kept} if shape.start and case.variant.starts == "any" else case.start
    return replace(case, start=start, trees={**trees, name: spanning}, sets=sets)
