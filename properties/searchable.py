"""The properties that `search` looks for counterexamples to, under any variant."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import islice, product

from ..model import (
    Chooser,
    InputError,
    Network,
    Round,
    Routing,
    State,
    Variant,
    any_order,
    cycles,
    equilibria,
    is_equilibrium,
    play_round,
    spans,
)
from ..model.trees import routings
from .claim import Case, Claim, Finding
from .goals import DELIVERY, EQUILIBRIUM
from .runs import AtMost, Can, Must, count_rounds
from .spaces import clear_sets, network_alone, only_varies, sink_components
from .wording import braces


def has_equilibrium(case: Case) -> Finding:
    found = next(equilibria(case.network, case.variant), None)
    if found is None:
        return Finding(False, "The network has no equilibrium.")
    return Finding(True, "The network has an equilibrium.", trees={"equilibrium": found})


def has_unique_equilibrium(case: Case) -> Finding:
    found = _equilibria(case)
    return Finding(len(found) == 1, f"The network has {len(found) or 'no'} equilibria.", trees=found)


def has_spanning_equilibrium(case: Case) -> Finding:
    found = _equilibria(case)
    clause = "No equilibrium spans." if found else "The network has no equilibrium."
    return Finding(any(spans(case.network, tree) for tree in found.values()), clause, trees=found)


def starts_without_a_loop(case: Case) -> bool:
    return not cycles(case.start)


def loop(case: Case, played: Round) -> str | None:
    found = cycles(played.after.routing)
    return f"{braces(found[0])} form a loop" if found else None


def respects_filters(case: Case) -> Finding:
    """No packet ever hops into a node that its origin filters. Each origin's packet is followed by itself."""
    for origin in (node for node in case.network.nodes if node in case.network.filters):

        def trespass(case: Case, played: Round, origin: str = origin) -> str | None:
            entered = played.entered & case.network.filters[origin]
            return f"{origin}'s packet enters {min(entered)}, which {origin} filters" if entered else None

        if not (finding := AtMost(trespass).tracking(case, [origin])):
            return finding
    return Finding(True)


def has_two_equilibria(case: Case) -> bool:
    return len(list(islice(equilibria(case.network, case.variant), 2))) == 2


def oscillates(case: Case) -> Finding:
    """The likeliest runs go first: all nodes at once, and from a start that takes each arc from some equilibrium."""
    network, found = case.network, _equilibria(case)
    hops = (dict.fromkeys(tree.get(node) for tree in found.values()) for node in network.nodes)
    mixed = [{node: hop for node, hop in zip(network.nodes, each, strict=True) if hop} for each in product(*hops)]
    in_step = mixed if case.variant.activation == "simultaneous" else []
    for scheduler, starts in ((_all_at_once, in_step), (any_order, mixed), (any_order, routings(network))):
        for start in (start for start in starts if case.variant.admits(network, start)):
            if not Must(EQUILIBRIUM, scheduler)(replace(case.in_full(), start=start)):
                return Finding(True, "Some run from this start never reaches an equilibrium.", trees={"start": start})
    return Finding(False, f"The network has {len(found)} equilibria, and every run reaches one.", trees=found)


def _all_at_once(network: Network, state: State, variant: Variant, choose: Chooser) -> Round:
    return play_round(network, state, [network.nodes], variant)


def starts_in_equilibrium(case: Case) -> bool:
    return is_equilibrium(case.network, case.start, case.variant)


def _equilibria(case: Case) -> dict[str, Routing]:
    found = equilibria(case.network, case.variant)
    return {f"equilibrium {number}": tree for number, tree in enumerate(found, start=1)}


def _no_single_list(variant: Variant) -> str | None:
    if variant.policies != "next-hop":
        return f"under --policies {variant.policies} an origin has no filtering list to respect"
    return "with per-neighbour lists an origin has no one list to respect" if variant.per_neighbour else None


_OF_RUNS = Claim(id="", conclusion=Can(DELIVERY), cases=clear_sets, max_n=5, symmetric=True)
_OF_NETWORKS = replace(
    _OF_RUNS,
    cases=network_alone,
    objection=only_varies(
        Variant(), "filters", "validity", "no_choice", "policies", "assume", because="equilibria depend on no run"
    ),
)

PROPERTIES: Mapping[str, Claim] = {
    claim.id: claim
    for claim in (
        replace(
            _OF_NETWORKS,
            id="has-equilibrium",
            statement="The network has an equilibrium.",
            conclusion=has_equilibrium,
        ),
        replace(
            _OF_NETWORKS,
            id="unique-equilibrium",
            statement="The network has exactly one equilibrium.",
            conclusion=has_unique_equilibrium,
        ),
        replace(
            _OF_NETWORKS,
            id="spanning-equilibrium",
            statement="Some equilibrium gives every node a path.",
            conclusion=has_spanning_equilibrium,
        ),
        replace(
            _OF_RUNS,
            id="can-deliver",
            statement="Some schedule delivers every packet.",
            conclusion=Can(DELIVERY),
        ),
        replace(
            _OF_RUNS,
            id="must-deliver",
            statement="Every schedule delivers every packet.",
            conclusion=Must(DELIVERY),
        ),
        replace(
            _OF_RUNS,
            id="can-converge",
            statement="Some schedule reaches an equilibrium.",
            conclusion=Can(EQUILIBRIUM),
        ),
        replace(
            _OF_RUNS,
            id="must-converge",
            statement="Every schedule reaches an equilibrium.",
            conclusion=Must(EQUILIBRIUM),
        ),
        replace(
            _OF_RUNS,
            id="two-equilibria-oscillate",
            statement="If the network has two equilibria, then from some start some run never reaches one.",
            cases=network_alone,
            premise=has_two_equilibria,
            conclusion=oscillates,
            max_n=4,
        ),
        replace(
            _OF_RUNS,
            id="stays-loop-free",
            statement="From an equilibrium, whichever links fail, no round of any schedule ends with a loop.",
            cases=sink_components,
            premise=starts_in_equilibrium,
            conclusion=AtMost(loop),
            variant=Variant(fail_links=1),
            max_n=4,
        ),
        replace(
            _OF_RUNS,
            id="loop-free",
            statement="From a start without a loop, no round of any schedule ends with one.",
            premise=starts_without_a_loop,
            conclusion=AtMost(loop),
        ),
        replace(
            _OF_RUNS,
            id="respects-filters",
            statement="Under no schedule does a packet enter a node that its origin filters.",
            conclusion=respects_filters,
            objection=_no_single_list,
        ),
    )
}


def searchable(name: str, *, rounds: int | None = None) -> Claim:
    """The property as a claim, asked within `rounds` if given. `Claim.under` then sets its variant."""
    if name not in PROPERTIES:
        raise InputError(f"unknown property {name!r}; choose from {', '.join(PROPERTIES)}")
    return asked_within(PROPERTIES[name], rounds)


def asked_within(claim: Claim, rounds: int | None) -> Claim:
    """The claim with a number of rounds, in its conclusion and in its statement."""
    if rounds is None:
        return claim
    if not isinstance(claim.conclusion, Can | Must | AtMost):
        raise InputError(f"{claim.id} takes no number of rounds")
    if rounds < 1:
        raise InputError(f"rounds must be 1 or more, not {rounds}")
    statement = f"{claim.statement[:-1]} within {count_rounds(rounds)}."
    return replace(claim, statement=statement, conclusion=replace(claim.conclusion, within=rounds))
