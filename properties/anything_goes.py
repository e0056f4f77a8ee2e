"""The claims of Section 4, where every filtering list is empty."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import product

from ..model import Network, Round, Variant, colour, coordinate, sink_component
from ..model.coordinate import NoOrder, components, first_blues, sink_class
from ..model.rounds import play_round, state_key
from .claim import Case, Claim, Finding
from .goals import DELIVERY
from .runs import AtMost, Can, CanAlways, Must, Not
from .searchable import has_equilibrium
from .spaces import clear_sets, needs_own_order, network_alone, only_varies
from .wording import braces

FIGURE_2_ORDER = ("v", "u", "w", "x", "y")


def wrong_sink_component(case: Case, played: Round) -> str | None:
    reached = sink_component(case.network, played.after.routing)
    red = played.sets["red"]
    return None if reached == red else f"the sink component is {braces(reached)}, but R = {braces(red)}"


def forms_components(case: Case) -> Finding:
    try:
        return AtMost(wrong_sink_component, coordinate, within=1)(case)
    except NoOrder as stuck:
        return Finding(False, f"{stuck}.")


def is_coordinated(case: Case) -> Finding:
    network, clear = case.network, case.state.clear
    [colouring] = case.freedom(lambda _: colour(network, clear), 0)
    shown = {"red": colouring.red, "blue": colouring.blue}
    for nodes in (sink_class(network), *(frozenset(component.nodes) for component in components(network))):
        if not (nodes <= colouring.red or nodes <= colouring.blue):
            return Finding(False, f"The first-class component {braces(nodes)} has both colours.", sets=shown)
    if stray := first_blues(network, clear) - colouring.blue:
        return Finding(False, f"{braces(stray)} are red, though their cycle has a clear node.", sets=shown)
    for node, ranking in network.rankings.items():
        if (node in colouring.red) != (ranking[0] in colouring.red):
            return Finding(False, f"{node} likes a node of the other colour best.", sets=shown)
    return Finding(True, sets=shown)


def clear_set_is_seeded(case: Case) -> bool:
    """K − F₀ = B₀."""
    clear = case.state.clear
    return clear - sink_class(case.network) == first_blues(case.network, clear)


def packet_outside_clear_set(case: Case, played: Round) -> str | None:
    stray = played.after.packets.nodes - played.before.clear
    return f"packets may end at {braces(stray)}, outside K" if stray else None


packet_outside_clear_set.reads_packets = True  # pyright: ignore[reportFunctionMemberAccess]


def packets_end_in_clear_set(case: Case) -> Finding:
    return AtMost(packet_outside_clear_set, coordinate, within=1)(case)


def has_most_reds(case: Case) -> Finding:
    """Properties (i) and (ii) force B₀ to be blue and nothing else, so the most reds are all but B₀."""
    clear = case.state.clear
    colouring = colour(case.network, clear)
    most = case.network.everyone - first_blues(case.network, clear)
    clause = f"Coordinate makes {braces(colouring.red)} red, but {braces(most)} could be."
    shown = {"red": colouring.red, "blue": colouring.blue, "could be red": most}
    return Finding(len(colouring.red) >= len(most), clause, sets=shown)


def two_clear_sets(network: Network, variant: Variant) -> Iterable[Case]:
    """K comes from the start, and K′ from the tree `other start`."""
    cases = list(clear_sets(network, variant))
    return (replace(case, trees={"other start": other.start}) for case, other in product(cases, cases))


def _other_blues(case: Case) -> frozenset[str]:
    return colour(case.network, sink_component(case.network, case.trees["other start"])).blue


def seeds_are_blue_in_other(case: Case) -> bool:
    """B₀ ⊆ B′."""
    return first_blues(case.network, case.state.clear) <= _other_blues(case)


def clear_nodes_are_blue_in_other(case: Case) -> bool:
    """K − F₀ ⊆ B′."""
    return case.state.clear - sink_class(case.network) <= _other_blues(case)


def other_reds_stay_red(case: Case) -> Finding:
    """R′ ⊆ R."""
    colouring = colour(case.network, case.state.clear)
    other_red = case.network.everyone - _other_blues(case)
    clause = f"R′ = {braces(other_red)} is not within R = {braces(colouring.red)}."
    shown = {"red": colouring.red, "blue": colouring.blue, "R′": other_red}
    return Finding(other_red <= colouring.red, clause, sets=shown)


def could_be_figure_2(case: Case) -> bool:
    """The nodes are the figure's, x is u's second choice, and there is no equilibrium."""
    network = case.network
    named = set(network.nodes) == set(FIGURE_2_ORDER)
    return named and network.rankings["u"][1:2] == ("x",) and not has_equilibrium(case)


def delivers_without_v(case: Case) -> Finding:
    """Repeating v, u, w, x, y keeps v out of the sink component for ever, and delivers in two rounds."""
    state, rounds = case.state, list[Round]()
    seen: dict[object, int] = {}
    while (key := state_key(case.network, state, case.variant)) not in seen:
        if "v" in state.clear or (len(rounds) == 2 and not state.packets.delivered):
            return Finding(False)
        seen[key] = len(rounds)
        rounds.append(play_round(case.network, state, FIGURE_2_ORDER, case.variant))
        state = rounds[-1].after
    clause = "v is never in the sink component, yet every packet arrives within 2 rounds."
    return Finding(state.packets.delivered, clause, tuple(rounds), cycle_from=seen[key])


_COLOURING_ONLY = only_varies(Variant(), "starts", because="it is about the colouring, and plays no round")
_SECTION_4 = Claim(id="", conclusion=is_coordinated, cases=clear_sets, max_n=5, symmetric=True)

CLAIMS = (
    replace(
        _SECTION_4,
        id="forms-components",
        place="Lemma 6",
        statement="Coordinate's activation order exists, and playing it makes R exactly the sink component.",
        conclusion=forms_components,
        objection=needs_own_order,
    ),
    replace(
        _SECTION_4,
        id="coordination",
        place="Lemma 7, §4.1",
        statement="Each first-class component has one colour, blue if its cycle has a clear node, and every "
        "node likes a node of its own colour best.",
        conclusion=is_coordinated,
        objection=_COLOURING_ONLY,
    ),
    replace(
        _SECTION_4,
        id="cycling-packets",
        place="Lemma 7",
        statement="If K − F₀ = B₀, then after Coordinate's round every undelivered packet is at a node of K.",
        premise=clear_set_is_seeded,
        conclusion=packets_end_in_clear_set,
        objection=needs_own_order,
    ),
    replace(
        _SECTION_4,
        id="maximises-red",
        place="§4, remark",
        statement="No colouring with properties (i) and (ii) has more red nodes than Coordinate's.",
        conclusion=has_most_reds,
        objection=_COLOURING_ONLY,
        expected="refuted",
        expected_at=5,
        repair="drop the remark, which no proof uses",
    ),
    replace(
        _SECTION_4,
        id="monotone",
        place="Lemma 8",
        statement="If B₀ of one call to Coordinate lies in the blues B′ of another, then R′ ⊆ R.",
        cases=two_clear_sets,
        premise=seeds_are_blue_in_other,
        conclusion=other_reds_stay_red,
        objection=_COLOURING_ONLY,
        expected="refuted",
        expected_at=5,
        repair="monotone-repaired",
    ),
    replace(
        _SECTION_4,
        id="monotone-repaired",
        place="Lemma 8 †",
        ours=True,
        statement="If K − F₀ lies in the blues B′ of another call to Coordinate, then R′ ⊆ R.",
        cases=two_clear_sets,
        premise=clear_nodes_are_blue_in_other,
        conclusion=other_reds_stay_red,
        objection=_COLOURING_ONLY,
    ),
    replace(
        _SECTION_4,
        id="four-rounds",
        place="Theorems 4, 9",
        statement="With empty filters, Coordinate delivers every packet within 4 rounds.",
        conclusion=Must(DELIVERY, coordinate, within=4),
        objection=needs_own_order,
    ),
    replace(
        _SECTION_4,
        id="three-rounds",
        place="Theorem 9 †",
        ours=True,
        statement="With empty filters, Coordinate delivers every packet within 3 rounds.",
        conclusion=Must(DELIVERY, coordinate, within=3),
        objection=needs_own_order,
    ),
    replace(
        _SECTION_4,
        id="two-rounds",
        place="Theorem 9 †",
        ours=True,
        statement="With empty filters, some schedule delivers every packet within 2 rounds.",
        conclusion=Can(DELIVERY, within=2),
        expected="refuted",
        expected_at=5,
        repair="three-rounds",
    ),
    replace(
        _SECTION_4,
        id="no-equilibrium",
        place="§4",
        statement="Some network with empty filters has no equilibrium.",
        cases=network_alone,
        conclusion=Not(has_equilibrium),
        objection=only_varies(Variant(), "filters", "validity", because="equilibria depend on no run"),
        exists=True,
        expected="witnessed",
        expected_at=3,
    ),
    replace(
        _SECTION_4,
        id="figure-2",
        place="§4, Figure 2",
        statement="A reconstruction of the figure: a network on r, u, v, w, x, y with no equilibrium and x as "
        "u's second choice, where repeating v, u, w, x, y keeps v out of the sink component for ever and yet "
        "delivers every packet in 2 rounds.",
        premise=could_be_figure_2,
        conclusion=delivers_without_v,
        objection=only_varies(Variant(), because="it reconstructs one figure in the paper's own model"),
        names=tuple(sorted(FIGURE_2_ORDER)),
        min_n=6,
        max_n=6,
        symmetric=False,
        exists=True,
        expected="witnessed",
        expected_at=6,
    ),
    replace(
        _SECTION_4,
        id="almost-surely-empty",
        place="Abstract",
        statement="With empty filters and uniformly random orders, every packet arrives with probability one.",
        conclusion=CanAlways(DELIVERY),
    ),
)
