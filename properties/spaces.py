"""The spaces of cases that the catalogue ranges over, and the reasons for refusing a variant."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations

from ..model import Network, Node, Variant, sink_component
from ..model.trees import sink_trees
from .claim import Case, every_start


def network_alone(network: Network, variant: Variant) -> Iterable[Case]:
    return [Case(network, variant=variant)]


def sink_components(network: Network, variant: Variant) -> Iterable[Case]:
    """One start for each sink component, since a round forgets all other arcs; every start if it does not."""
    if variant.old_arcs_matter or variant.starts == "empty":
        return every_start(network, variant)
    return (Case(network, tree, variant) for tree in sink_trees(network) if variant.admits(network, tree))


def clear_sets(network: Network, variant: Variant) -> Iterable[Case]:
    """One start for each clear set, which is all that a round sees of it when no path is ever filtered."""
    cases = sink_components(network, variant)
    if (
        variant.filters != "empty"
        or variant.policies != "next-hop"
        or variant.fail_links
        or variant.old_arcs_matter
        or callable(variant.validity)
    ):
        return cases
    by_clear_set: dict[frozenset[Node], Case] = {}
    for case in cases:
        by_clear_set.setdefault(sink_component(network, case.start), case)
    return by_clear_set.values()


def subsets(network: Network) -> Iterator[frozenset[Node]]:
    """Every set of nodes, with or without the sink, the smallest first."""
    nodes = (*network.nodes, network.sink)
    return (frozenset(chosen) for size in range(network.n + 1) for chosen in combinations(nodes, size))


def only_varies(base: Variant, *allowed: str, because: str) -> Callable[[Variant], str | None]:
    """An objection to any variant that differs from `base` outside the allowed fields."""

    def objection(variant: Variant) -> str | None:
        changed = [name.replace("_", "-") for name in variant.differences(base) if name not in allowed]
        return f"{because}, so --{changed[0]} does not apply" if changed else None

    return objection


def needs_own_order(variant: Variant) -> str | None:
    """The objection of a claim about one of the paper's schedulers."""
    if variant.activation != "fair":
        return f"its scheduler makes a new permutation each round, which is not {variant.activation} activation"
    if variant.policies != "next-hop":
        return f"its scheduler reads each node's ranking of its neighbours, and --policies {variant.policies} has none"
    return None
