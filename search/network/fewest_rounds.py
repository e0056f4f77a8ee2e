"""The fewest rounds in which some schedule delivers every packet."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ...model import (
    Chooser,
    Network,
    Node,
    Round,
    Routing,
    Scheduler,
    State,
    Undecided,
    Variant,
    activate,
    any_order,
    best_valid_choice,
    coordinate,
    fair_stabilise,
    first,
)
from ...model.coordinate import NoOrder
from ...model.schedulers import Repeat, play_order
from ...properties import DELIVERY, Can, Case, Finding
from ...properties.runs import count_rounds
from ...properties.wording import braces
from ..result import EngineFault
from .answers import Delivery
from .dynamics import LOST, Dynamics, TooLarge, Unsupported
from .limits import dynamics_within_limits
from .numbering import Numbering
from .schedule_formula import schedule_within

PLAIN_NODES = {"fair": 5, "fixed": 7, "simultaneous": 6, "unfair": 6}
"""By activation rule: the most nodes on which the plain model is asked to play every round."""

TRIAL_ROUNDS = 100
TRIAL_ARCS = 4_000_000
"""A scheduler on trial gets `TRIAL_ROUNDS`, or as many as read this many arcs, but never fewer than four."""


def fewest_rounds(network: Network, start: Routing, variant: Variant) -> Finding:
    """A shortest schedule, or why there is none. Raises `Undecided` if neither can be shown."""
    delivery = best_delivery(network, start, variant)
    if not delivery.fewest:
        rounds = count_rounds(len(delivery.finding.rounds))
        raise Undecided(f"a schedule of {rounds} delivers, but a shorter one may exist: {delivery.note}")
    return delivery.finding


def best_delivery(network: Network, start: Routing, variant: Variant) -> Delivery:
    """As `fewest_rounds`, but past the limits it settles for any schedule that delivers."""
    case = Case(network, start, variant)
    run = _trial(case, _outwards)
    if len(run) == 1:
        return Delivery(_delivered_by(run))
    try:
        return Delivery(_search(case))
    except Undecided as limit:
        papers = {"empty": coordinate, "not-me": fair_stabilise}.get(network.filter_class)
        runs = [run, _trial(case, papers) if papers and variant.activation == "fair" else ()]
        if not any(runs):
            raise Undecided(f"no schedule that was tried delivers, and {limit}") from None
        return _shortened(case, min(filter(None, runs), key=len), str(limit))


def _shortened(case: Case, run: Sequence[Round], limit: str) -> Delivery:
    """The run or a shorter one, shown to be the shortest if the solver takes the network."""
    try:
        orders = schedule_within(case, len(run) - 1) if len(run) > 1 else None
    except Undecided as beyond:
        note = limit if isinstance(beyond, Unsupported) else f"{limit}; {beyond}"
        return Delivery(_delivered_by(run), fewest=False, note=note)
    return Delivery(_confirmed(case, orders) if orders else _delivered_by(run))


def _search(case: Case) -> Finding:
    activation, n = case.variant.activation, case.network.n
    if activation != "fair":
        if n > (most := PLAIN_NODES.get(activation, min(PLAIN_NODES.values()))):
            raise TooLarge(f"{activation} activation is searched only up to {most} nodes")
        return Can(DELIVERY)(case)
    try:
        dynamics = dynamics_within_limits(case.network, case.start, case.variant)
    except Unsupported as unknown:
        if n > PLAIN_NODES["fair"]:
            raise TooLarge(
                f"{unknown}, and the plain model is searched only up to {PLAIN_NODES['fair']} nodes"
            ) from None
        return Can(DELIVERY)(case)
    finding = breadth_first(case, dynamics)
    if finding or n > PLAIN_NODES[activation]:
        return finding
    # On a small network the plain model adds every round between the states, for a reader to check.
    if closed := Can(DELIVERY)(case):
        raise EngineFault(f"the search finds no schedule on {case.network}, but the plain model does")
    return Finding(False, finding.clause, branches=closed.branches, closed=True, sets=finding.sets)


def breadth_first(case: Case, dynamics: Dynamics) -> Finding:
    """Search the pairs of a control and the places where packets may be, nearest the start first."""
    states = Numbering[tuple[int, frozenset[int]]]((0, frozenset(range(dynamics.sink))))
    schedules: list[tuple[tuple[int, ...], ...]] = [()]
    cut_off = set[int]() if case.variant.ttl else set(range(dynamics.sink))
    for (control, places), schedule in zip(states.met, schedules, strict=True):
        dynamics.budget.spend(len(dynamics.moves(control)))
        for _, order, after, carry in dynamics.moves(control):
            ends = frozenset(end for place in places for end in carry[place])
            if not ends:
                return _confirmed(case, ([dynamics.names[node] for node in one] for one in (*schedule, order)))
            cut_off = {node for node in cut_off if carry[node]}
            if LOST not in ends and states[after, ends] == len(schedules):
                schedules.append((*schedule, order))
    return _never(case, len(states), frozenset(dynamics.names[node] for node in cut_off))


def _never(case: Case, states: int, cut_off: frozenset[Node]) -> Finding:
    or_lost = ", or loses a packet" if case.variant.ttl else ""
    clause = (
        "Whatever the schedule, some packet is undelivered for ever: every order leads from the start into a "
        f"closed set of states ({states:,} in all){or_lost}."
    )
    if cut_off:
        clause += f" No round takes a packet from {braces(cut_off)} to the sink."
    return Finding(False, clause, closed=True, sets={"cut off": cut_off} if cut_off else {})


def _confirmed(case: Case, orders: Iterable[Sequence[Node]]) -> Finding:
    run: list[Round] = []
    for order in orders:
        run.append(play_order(case.network, run[-1].after if run else case.state, order, case.variant))
    if not run[-1].after.packets.delivered:
        raise EngineFault(f"the search finds a schedule on {case.network} that fails on the plain model")
    return _delivered_by(run)


def _delivered_by(run: Sequence[Round]) -> Finding:
    return Finding(True, f"This schedule takes {count_rounds(len(run))}.", tuple(run))


def _trial(case: Case, scheduler: Scheduler) -> tuple[Round, ...]:
    """One run of the scheduler if it delivers soon, or else no rounds."""
    run: list[Round] = []
    for _ in range(max(4, min(TRIAL_ROUNDS, TRIAL_ARCS // case.network.arcs))):
        try:
            run.append(scheduler(case.network, run[-1].after if run else case.state, case.variant, first))
        except NoOrder:
            break
        if run[-1].after.packets.delivered:
            return tuple(run)
    return ()


def _outwards(network: Network, state: State, variant: Variant, choose: Chooser) -> Round:
    """Grow the sink component: activate a node as soon as it would choose one that has joined in this round."""
    if isinstance(state.memory, Repeat):
        return any_order(network, state, variant, choose)
    routing, paths = dict(state.routing), dict(state.paths)
    order = [network.sink]
    joined = {network.sink}
    for parent in order:
        for node in network.in_neighbours[parent]:
            if node not in joined and best_valid_choice(network, paths, node, variant) in joined:
                activate(network, routing, paths, [node], variant)
                order.append(node)
                joined.add(node)
    return play_order(network, state, order[1:] + [node for node in network.nodes if node not in joined], variant)
