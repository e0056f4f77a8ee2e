"""Section 3: the reduction from 3SAT. A case is a formula's network, with the formula itself in `Case.data`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from ..model import (
    InputError,
    Network,
    Node,
    Round,
    Routing,
    Undecided,
    Variant,
    is_equilibrium,
    play_round,
    real_paths,
    start_state,
)
from ..model.layered_trees import stable_trees
from ..model.reduction import SINK, Formula, Reduction, gadget_arcs
from ..model.rounds import check_order
from .claim import Case, Claim, Finding
from .spaces import only_varies
from .wording import braces

TREES_ALONE = FROM_EMPTY = Variant(filters="size:1", starts="empty")
WITH_PACKETS = Variant(filters="size:1")

MAX_VARIABLES = 12
"""The plain model tries every assignment."""


def case_of(
    reduction: Reduction,
    variant: Variant = TREES_ALONE,
    start: Routing | None = None,
    orders: Sequence[Sequence[Node]] = (),
) -> Case:
    """The case of a formula; for a claim about packets, with a start and the order of each round."""
    data: dict[str, object] = {
        "variables": reduction.formula.variables,
        "clauses": [list(clause) for clause in reduction.formula.clauses],
        "padding": reduction.padding,
        "faults": sorted(reduction.faults),
    }
    if orders:
        data["orders"] = [list(order) for order in orders]
    return Case(reduction.network, start or {}, variant, data=data)


def formula_of(case: Case) -> Formula:
    data: Any = case.data
    return Formula(data["variables"], tuple(map(tuple, data["clauses"])))


def reduction_of(case: Case) -> Reduction:
    """The inverse of `case_of`. Raises `InputError` unless the case's network is exactly what its data build."""
    data: Any = case.data
    try:
        reduction = Reduction(formula_of(case), data["padding"], frozenset(data["faults"]))
        orders = [tuple(map(str, order)) for order in data.get("orders", ())]
    except (KeyError, TypeError):
        raise InputError("the case's data do not describe a reduction") from None
    for order in orders:
        check_order(case.network, order)
    # Counting first spares building a huge network only to reject it.
    if reduction.n > case.network.n + 1 or reduction.network != case.network:
        raise InputError("the network is not the reduction of the case's formula")
    if case_of(reduction, orders=orders).data != data or not reduction.padding:
        raise InputError("the case's data hold more than a reduction, or no padding")
    return reduction


def _genuine(case: Case) -> Reduction | None:
    try:
        return reduction_of(case) if case.variant.admits(case.network, case.start) else None
    except InputError:
        return None


def is_repaired(case: Case) -> bool:
    return (reduction := _genuine(case)) is not None and not reduction.faults


def has_a_printed_fault(case: Case) -> bool:
    """Both faults make the printed construction. One alone shows that repairing only the other is not enough."""
    return (reduction := _genuine(case)) is not None and bool(reduction.faults)


def is_repaired_and_unsatisfiable(case: Case) -> bool:
    return is_repaired(case) and not is_satisfiable(reduction_of(case).formula)


def is_repaired_and_satisfiable(case: Case) -> bool:
    return is_repaired(case) and is_satisfiable(reduction_of(case).formula)


def is_satisfiable(formula: Formula) -> bool:
    if formula.variables > MAX_VARIABLES:
        raise Undecided(f"the plain model judges formulas of up to {MAX_VARIABLES} variables, not {formula.variables}")
    return any(map(formula.satisfied_by, formula.assignments()))


def spans_iff(reduction: Reduction, satisfiable: bool) -> Finding:
    """Some stable tree holds all the nodes of the construction exactly when the formula is satisfiable."""
    network = reduction.network
    tree = next(tree for missing in range(network.n) for tree in stable_trees(network, missing=missing))
    if (len(tree) + 1 == reduction.n) == satisfiable:
        return Finding(True)
    told = f"With {' and '.join(sorted(reduction.faults)) or 'no fault'} as printed, {reduction.formula} is"
    if not satisfiable:
        return Finding(False, f"{told} unsatisfiable, but the stable tree T spans.", trees={"T": tree})
    stranded = f", as {braces(reduction.stranded)} has no path to the sink" if reduction.stranded else ""
    left_out = braces(node for node in reduction.nodes if node not in tree)
    clause = f"{told} satisfiable, but a largest stable tree T leaves out {left_out}{stranded}."
    return Finding(False, clause, trees={"T": tree})


def has_its_shape(reduction: Reduction) -> Finding:
    """The count of nodes, the size of every list, and one state of the variable gadgets for each assignment."""
    network, formula = reduction.network, reduction.formula
    if network.n != 4 * formula.variables + 5 * len(formula.clauses) + reduction.padding + 2:
        return Finding(False, f"The network of {formula} has {network.n} nodes, which is not 4N + 5M + L + 2.")
    if wrong := [node for node in network.nodes if len(network.filters.get(node, ())) != 1]:
        return Finding(False, f"The lists of {braces(wrong)} do not have size one.")
    nodes = [node for gadget in reduction.line[: formula.variables] for node in gadget]
    lists = {v: network.filters[v] & {SINK, *nodes} for v in nodes}  # no other node is ever on their paths
    gadgets = Network(SINK, {v: network.rankings[v] for v in nodes}, lists)
    meant = {frozenset(arc for true in each for arc in gadget_arcs(true).items()) for each in formula.assignments()}
    if _states(gadgets) != meant:
        return Finding(False, f"The stable states of the variable gadgets are not the assignments of {formula}.")
    return Finding(True)


@lru_cache(maxsize=MAX_VARIABLES)
def _states(gadgets: Network) -> set[frozenset[tuple[Node, Node]]]:
    """The spanning stable trees, less the arcs of nodes that have only one."""
    return {
        frozenset((node, hop) for node, hop in tree.items() if len(gadgets.rankings[node]) > 1)
        for tree in stable_trees(gadgets)
    }


def has_its_gap(reduction: Reduction, satisfiable: bool, trees: Sequence[Routing] | None = None) -> Finding:
    """A stable tree spans if the formula is satisfiable; if not, all have fewer than J nodes.

    `trees` are stable trees with a largest among them. Without them, all that could matter are listed.
    """
    if trees is None:
        trees = stable_trees(reduction.network, missing=0 if satisfiable else reduction.padding)
    largest = max(trees, key=len, default=dict[Node, Node]())
    size = len(largest) + 1
    if satisfiable and size < reduction.n:
        return Finding(False, f"{reduction.formula} is satisfiable, but no stable tree spans.")
    if not satisfiable and size >= reduction.unpadded:
        clause = f"{reduction.formula} is unsatisfiable, but T is stable with {size} nodes; J is {reduction.unpadded}."
        return Finding(False, clause, trees={"T": largest})
    return Finding(True)


def has_an_equilibrium(reduction: Reduction) -> Finding:
    """The tree of any assignment should be one. Failing that, every stable tree is tried."""
    network, likely = reduction.network, reduction.tree_of(next(iter(reduction.formula.assignments())))
    if is_equilibrium(network, likely) or any(
        is_equilibrium(network, tree) for tree in stable_trees(network, missing=network.n)
    ):
        return Finding(True)
    return Finding(False, f"The network of {reduction.formula} has no equilibrium.")


def delivers_at_once(reduction: Reduction) -> Finding:
    """From the empty start, plays the tree of a satisfying assignment from the sink outwards."""
    network, formula = reduction.network, reduction.formula
    tree = reduction.tree_of(next(filter(formula.satisfied_by, formula.assignments())))
    order = [node for node in dict.fromkeys((*real_paths(network, tree), *network.nodes)) if node in network.rankings]
    played = play_round(network, start_state(network), order)
    if played.after.packets.delivered:
        return Finding(True)
    return Finding(False, f"{formula} is satisfiable, but round 1 leaves a packet undelivered.", (played,))


def equilibrium_conclusion(case: Case) -> Finding:
    return has_an_equilibrium(reduction_of(case))


def delivery_conclusion(case: Case) -> Finding:
    return delivers_at_once(reduction_of(case))


def printed_conclusion(case: Case) -> Finding:
    reduction = reduction_of(case)
    return spans_iff(reduction, is_satisfiable(reduction.formula))


def repaired_conclusion(case: Case) -> Finding:
    reduction = reduction_of(case)
    satisfiable = is_satisfiable(reduction.formula)
    return has_its_shape(reduction) and has_its_gap(reduction, satisfiable)


def no_padding_packet_arrives(case: Case) -> Finding:
    """Plays the case's orders from its start, with packets at the padding nodes alone."""
    reduction = reduction_of(case)
    orders: Any = case.data.get("orders", ())
    state = start_state(case.network, case.start, packets=reduction.padding_nodes)
    run: list[Round] = []
    for order in orders:
        run.append(play_round(case.network, state, order, case.variant))
        if SINK in run[-1].entered:
            clause = f"{reduction.formula} is unsatisfiable, but a padding packet is delivered in round {len(run)}."
            return Finding(False, clause, tuple(run))
        state = run[-1].after
    return Finding(True)


def from_formulas(network: Network, variant: Variant) -> Iterable[Case]:
    """These claims range over formulas, so a search by networks has no case of theirs to try."""
    raise InputError("the claims of Section 3 range over formulas, and not over networks")


_ABOUT_TREES = only_varies(TREES_ALONE, because="it is about the stable trees of one construction")

_PACKETS = Claim(
    id="reduction-packets",
    place="Corollary 2",
    statement="In the repaired network of an unsatisfiable formula, no schedule delivers a padding node's packet.",
    cases=from_formulas,
    premise=is_repaired_and_unsatisfiable,
    conclusion=no_padding_packet_arrives,
    variant=WITH_PACKETS,
    objection=only_varies(
        WITH_PACKETS, "starts", "packets", because="it is about one construction in the paper's model"
    ),
)
_ABOUT_THE_EMPTY_START = only_varies(FROM_EMPTY, "packets", because="it is about one construction and its empty start")

CLAIMS = (
    Claim(
        id="reduction-as-printed",
        place="Theorem 5",
        statement="With the construction as printed, a formula is satisfiable exactly when a stable tree spans.",
        cases=from_formulas,
        premise=has_a_printed_fault,
        conclusion=printed_conclusion,
        variant=TREES_ALONE,
        objection=_ABOUT_TREES,
        expected="refuted",
        repair="reduction",
    ),
    Claim(
        id="reduction",
        place="Theorem 5 †",
        ours=True,
        statement="With the arc to the sink leaving b₁ and D(sⱼ) = {d₀}, the network has 4N + 5M + L + 2 nodes, "
        "lists of size one and two states for each variable gadget. A satisfiable formula gives a spanning stable "
        "tree; otherwise every stable tree has fewer than J = 4N + 5M + 2 nodes.",
        cases=from_formulas,
        premise=is_repaired,
        conclusion=repaired_conclusion,
        variant=TREES_ALONE,
        objection=_ABOUT_TREES,
    ),
    Claim(
        id="reduction-equilibrium",
        place="Corollary 2",
        statement="The repaired network of every formula has an equilibrium.",
        cases=from_formulas,
        premise=is_repaired,
        conclusion=equilibrium_conclusion,
        variant=TREES_ALONE,
        objection=_ABOUT_TREES,
    ),
    Claim(
        id="reduction-delivers",
        place="Corollary 2",
        statement="In the repaired network of a satisfiable formula, one round from the empty start delivers every "
        "packet, if its order follows a satisfying assignment's tree outwards.",
        cases=from_formulas,
        premise=is_repaired_and_satisfiable,
        conclusion=delivery_conclusion,
        variant=FROM_EMPTY,
        objection=_ABOUT_THE_EMPTY_START,
    ),
    replace(_PACKETS, expected="refuted", repair="reduction-packets-empty"),
    replace(
        _PACKETS,
        id="reduction-packets-empty",
        place="Corollary 2 †",
        ours=True,
        statement="In the repaired network of an unsatisfiable formula, no schedule from the empty start delivers a "
        "padding node's packet.",
        variant=FROM_EMPTY,
        objection=_ABOUT_THE_EMPTY_START,
    ),
)
