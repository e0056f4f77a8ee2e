"""What the paper says of dispute wheels and of valley-free export."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import cast

from ..model import GaoRexfordNetwork, Node, Relation, Variant, coordinate, dispute_wheel, equilibria, is_valid
from ..model.paths import Path
from .claim import Case, Claim, Finding
from .goals import DELIVERY
from .runs import Must
from .spaces import needs_own_order, network_alone, only_varies, sink_components
from .wording import braces

_GAO_REXFORD = Variant(policies="gao-rexford")
_ACYCLIC = replace(_GAO_REXFORD, assume="no-provider-cycle")


def has_a_wheel_and_no_equilibrium(case: Case) -> bool:
    network, variant = case.network, case.variant
    return dispute_wheel(network, variant) is not None and next(equilibria(network, variant), None) is None


# Export reads no id, so the link between the first two nodes stands for every link.


def is_linked(case: Case) -> bool:
    return case.network.has_arc(*case.network.nodes[:2])


def some_list_is_exact(case: Case) -> Finding:
    """The longest list that passes every exported path stops all that any such list stops."""
    node, neighbour = case.network.nodes[:2]
    offers = list(_offers(case))
    covering = [path for path, exported in offers if exported]
    for withheld in (path for path, exported in offers if not exported):
        if set(withheld) <= {name for path in covering for name in path}:
            told = " and ".join("→".join(path) for path in covering)
            return Finding(
                False,
                f"{neighbour} exports {told} to {node} and withholds {'→'.join(withheld)}, "
                f"which has no other node for D({node}, {neighbour}) to hold.",
            )
    return Finding(True)


def has_only_customers_below(case: Case) -> bool:
    network, neighbour = cast("GaoRexfordNetwork", case.network), case.network.nodes[1]
    if not is_linked(case):
        return False
    below, others = [neighbour], set(network.everyone) - {neighbour, network.nodes[0]}
    for provider in below:
        customers = list(network.related(provider, Relation.CUSTOMER, others))
        others.difference_update(customers)
        below += customers
    return _peers_and_providers(network, neighbour).isdisjoint(below)


def the_plain_list_is_exact(case: Case) -> Finding:
    network = cast("GaoRexfordNetwork", case.network)
    node, neighbour = network.nodes[:2]
    listed = frozenset[Node]() if network.is_customer(node, neighbour) else _peers_and_providers(network, neighbour)
    for path, exported in _offers(case):
        if path.meets(listed) == exported:
            return Finding(False, f"D({node}, {neighbour}) = {braces(listed)} is wrong about {'→'.join(path)}.")
    return Finding(True)


def _peers_and_providers(network: GaoRexfordNetwork, node: Node) -> frozenset[Node]:
    kinds = (Relation.PEER, Relation.PROVIDER)
    return frozenset(other for kind in kinds for other in network.related(node, kind, network.everyone))


def _offers(case: Case) -> Iterator[tuple[Path, bool]]:
    """The second node's valley-free paths that avoid the first, each with whether it is exported to the first."""
    network = cast("GaoRexfordNetwork", case.network)
    node, neighbour = network.nodes[:2]
    found = [Path(network.sink)]
    for path in found:
        if path.node == neighbour:
            yield path, network.exports(path, node)
            continue
        others = (other for other in network.nodes[1:] if other not in path)
        found += [Path(other, path) for other in others if is_valid(network, {path.node: path}, other, path.node)]


CLAIMS = (
    Claim(
        id="despite-a-wheel",
        place="Section 2",
        statement="With empty filters, in some network that has a dispute wheel and no equilibrium, Coordinate "
        "delivers every packet within 4 rounds.",
        cases=sink_components,
        premise=has_a_wheel_and_no_equilibrium,
        conclusion=Must(DELIVERY, coordinate, 4),
        exists=True,
        expected="witnessed",
        expected_at=3,
        symmetric=True,
        objection=needs_own_order,
    ),
    Claim(
        id="valley-free-lists",
        place="Appendix †",
        ours=True,
        statement="Without a cycle of providers, some list D(v, w) passes exactly those of w's valley-free paths that "
        "w exports to v.",
        cases=network_alone,
        premise=is_linked,
        conclusion=some_list_is_exact,
        variant=_ACYCLIC,
        min_n=3,
        expected="refuted",
        expected_at=4,
        repair="valley-free-lists-repaired",
        objection=only_varies(_ACYCLIC, because="it is about Gao-Rexford export, and no run"),
    ),
    Claim(
        id="valley-free-lists-repaired",
        place="Appendix †",
        ours=True,
        statement="If no chain of customers leads from w to a peer or provider of w, then listing those in D(v, w), "
        "unless v is w's customer, passes exactly the valley-free paths that w exports to v.",
        cases=network_alone,
        premise=has_only_customers_below,
        conclusion=the_plain_list_is_exact,
        variant=_GAO_REXFORD,
        min_n=3,
        objection=only_varies(_GAO_REXFORD, because="it is about Gao-Rexford export, and no run"),
    ),
)
