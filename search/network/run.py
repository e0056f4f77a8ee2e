"""Playing one network round by round, as `routeproof run` does."""

from __future__ import annotations

import gc
from collections.abc import Callable, Generator, Hashable, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from random import Random
from typing import TYPE_CHECKING, Literal, TypeAlias

from ...model import InputError, Network, Node, Round, Routing, Scheduler, Undecided, Variant, first, start_state
from ...model.outages import play_after
from ...model.rounds import Order, is_settled, state_key
from ...model.schedulers import play_order
from ...properties import DELIVERY, EQUILIBRIUM, Can, Case
from ...properties.runs import count_rounds
from ..runtime.session import Session
from ..runtime.time_limit import until
from ..runtime.workers import OutOfTime
from .failure_plan import FailurePlan, drawn_failures
from .schedulers import default_scheduler, scheduler_named

if TYPE_CHECKING:
    from ...model.formats.files import NetworkFile

Aim: TypeAlias = Literal["delivered", "stable"]
"""What a run is played for: that every packet has arrived, or an equilibrium."""

Stop: TypeAlias = Literal["delivered", "stable", "orders", "repeats", "never", "lost", "limit", "timeout"]
"""The aim was reached; the given orders ran out; the run came back to an earlier state; no schedule can reach the aim;
a packet outlived its time to live; the limit on rounds was reached; the time ran out."""

_GOALS = {"delivered": DELIVERY, "stable": EQUILIBRIUM}

SEARCHED_NODES = 5
"""Up to this size, a random run that comes back to a state asks whether any schedule reaches the aim from it."""

MAX_NODES_FORWARDING_DURING = 10_000
"""Moving every packet after every activation is quadratic by definition."""


@dataclass(frozen=True, kw_only=True)
class Played:
    """A run, and why it ended."""

    network: Network
    start: Routing
    variant: Variant
    scheduler: str
    """Its name as the user gave it, or `order` if the user gave the orders."""
    rounds: tuple[Round, ...]
    delivered_in: int | None
    """The first round, counted from 1, after which no packet is left."""
    stopped: Stop
    reason: str
    """How the run ended, in a sentence."""
    cycle_from: int | None = None
    """If set, `rounds[cycle_from:]` return to the state they began in, and so repeat for ever."""
    policy: str | None = None
    """The policy that made the rankings; None if the file has them."""
    warnings: tuple[str, ...] = ()
    labels: Mapping[Node, str] = field(default_factory=dict[Node, str])
    aim: Aim = "delivered"


@dataclass(frozen=True)
class _Ending:
    stopped: Stop
    reason: str
    cycle_from: int | None = None


def play(
    loaded: NetworkFile,
    session: Session,
    *,
    scheduler: str | None = None,
    limit: int | None = None,
    aim: Aim = "delivered",
    failures: FailurePlan | None = None,
) -> Played:
    """Play the scheduler's rounds until the aim is reached, or it is plain that it never will be.

    Without `failures`, as many links as the variant lets fail are drawn from the seed.
    """
    network, variant, seed = loaded.network, loaded.variant, session.options.seed
    name = scheduler or default_scheduler(network, variant)
    most = default_limit(network) if limit is None else limit
    if name == "optimal" and (failures or variant.fail_links):
        raise InputError("the optimal schedule depends on which links fail, and when; `analyse --fail-links` bounds it")
    if not failures and variant.fail_links:
        failures = drawn_failures(network, variant.fail_links, Random(f"failures:{seed}"))
    run = _Run(loaded, session, aim, failures or {}, most)
    if name == "optimal":
        return run.finish(name, lambda: run.best_schedule(most))
    chosen = scheduler_named(name, network, variant, seed)
    return run.finish(name, lambda: run.follow(chosen, most, by_chance=name == "random"))


def play_orders(
    loaded: NetworkFile,
    session: Session,
    orders: Sequence[Order],
    *,
    aim: Aim = "delivered",
    failures: FailurePlan | None = None,
) -> Played:
    """Play exactly these rounds and these failures, even after the aim has been reached."""
    run = _Run(loaded, session, aim, failures or {}, len(orders))
    return run.finish("order", lambda: run.obey(orders))


def default_limit(network: Network) -> int:
    """Every round is kept, so a large network gets fewer."""
    return max(10, min(1000, 1_500_000 // network.n))


def _best_orders(network: Network, start: Routing, variant: Variant, aim: Aim) -> tuple[list[Order], str]:
    """Runs in a worker, so it returns orders rather than rounds: their paths can be too deep to pickle."""
    from .fewest_rounds import fewest_rounds

    if aim == "stable" and network.n > SEARCHED_NODES:
        raise Undecided(f"the fastest way to an equilibrium is searched for only up to {SEARCHED_NODES} nodes")
    case = Case(network, start, variant)
    finding = Can(EQUILIBRIUM)(case) if aim == "stable" else fewest_rounds(network, start, variant)
    return [played.order for played in finding.rounds if finding.holds], finding.clause


@contextmanager
def _collecting_rarely() -> Generator[None]:
    """A round makes many objects and little cyclic garbage, so Python's collector would scan them again and again."""
    thresholds = gc.get_threshold()
    gc.set_threshold(1_000_000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


class _Run:
    """The rounds played so far. They outlast a timeout."""

    def __init__(self, loaded: NetworkFile, session: Session, aim: Aim, failures: FailurePlan, most: int) -> None:
        self.loaded, self.session, self.failures = loaded, session, failures
        self.aim: Aim = aim
        self.last_failure = max(failures, default=0)
        if self.last_failure > most:
            raise InputError(f"--fail names round {self.last_failure}, and the run has at most {count_rounds(most)}")
        self.network, self.variant = loaded.network, loaded.variant
        if self.variant.forwarding != "after" and (n := self.network.n) > MAX_NODES_FORWARDING_DURING:
            raise InputError(
                f"--forwarding {self.variant.forwarding} on {n:,} nodes takes up to {n * n:,} packet moves a round, "
                f"and the limit is {MAX_NODES_FORWARDING_DURING:,} nodes; --forwarding after has no limit"
            )
        self.state = start_state(loaded.network, loaded.start)
        self.rounds: list[Round] = []
        self._visits: dict[Hashable, list[int]] = {}
        self._searched: set[int] = set()

    def finish(self, scheduler: str, rounds: Callable[[], _Ending]) -> Played:
        try:
            with _collecting_rarely():
                ending = rounds()
        except OutOfTime:
            ending = _Ending("timeout", f"The timeout was reached after {count_rounds(len(self.rounds))}.")
        return Played(
            network=self.network,
            start=self.loaded.start,
            variant=self.variant,
            scheduler=scheduler,
            rounds=tuple(self.rounds),
            delivered_in=self._delivered_in(),
            stopped=ending.stopped,
            reason=ending.reason,
            cycle_from=ending.cycle_from,
            policy=self.loaded.policy,
            warnings=self.loaded.warnings,
            labels=self.loaded.labels,
            aim=self.aim,
        )

    def follow(self, scheduler: Scheduler, limit: int, *, by_chance: bool) -> _Ending:
        """A run that comes back to a state repeats for ever, unless its orders are drawn anew."""
        redraws = by_chance and self.variant.activation != "fixed"
        with until(self.session.deadline):
            while len(self.rounds) < self.last_failure:
                self._advance(scheduler)
            while not (ending := self._fate()):
                earlier = self._earlier_visit()
                if earlier is not None and not redraws:
                    return self._repeating(earlier)
                if self.rounds and self._is_hopeless(earlier):
                    what = "reach an equilibrium" if self.aim == "stable" else "deliver the packets that are left"
                    return _Ending("never", f"After round {len(self.rounds)}, no schedule can {what}.")
                if len(self.rounds) == limit:
                    return self._out_of_rounds()
                self._advance(scheduler)
        return ending

    def obey(self, orders: Sequence[Order]) -> _Ending:
        with until(self.session.deadline):
            for order in orders:
                self._advance(lambda network, state, variant, _, own=order: play_order(network, state, own, variant))
        return self._fate() or _Ending("orders", f"{self._shortfall()}.")

    def best_schedule(self, limit: int) -> _Ending:
        self.session.progress("searching for the fewest rounds", 0, 1)
        search = partial(_best_orders, self.network, self.loaded.start, self.variant, self.aim)
        orders, clause = self.session.call(search)
        if not orders:
            return _Ending("never", clause)
        ending = self.obey(orders[:limit])
        if len(orders) > limit:
            return _Ending("limit", f"{ending.reason} The fastest schedule takes {len(orders)}.")
        return _Ending(ending.stopped, f"{ending.reason} No schedule is faster.")

    def _advance(self, scheduler: Scheduler) -> None:
        packets = len(self.network.nodes)
        self.session.progress(f"round {len(self.rounds) + 1}", packets - len(self.state.packets.nodes), packets)
        failing = self.failures.get(len(self.rounds) + 1, ())
        if self.failures:
            self.rounds.append(play_after(failing, scheduler, self.network, self.state, self.variant, first))
        else:
            self.rounds.append(scheduler(self.network, self.state, self.variant, first))
        self.state = self.rounds[-1].after

    def _delivered_in(self) -> int | None:
        return next((number for number, played in enumerate(self.rounds, 1) if played.after.packets.delivered), None)

    def _fate(self) -> _Ending | None:
        if self.aim == "stable":
            return self._at_rest() if self.rounds and is_settled(self.network, self.state, self.variant) else None
        if self.state.packets.delivered:
            return _Ending("delivered", f"Every packet has arrived by the end of round {self._delivered_in()}.")
        if self.state.packets.lost:
            number = next(number for number, played in enumerate(self.rounds, 1) if played.after.packets.lost)
            return _Ending("lost", f"A packet may outlive its time to live in round {number}, and then never arrives.")
        return None

    def _at_rest(self) -> _Ending:
        stranded = self.network.n - len(self.state.paths)
        paths = f"{stranded:,} of the {self.network.n:,} nodes {'has' if stranded == 1 else 'have'} no"
        reason = (
            f"Round {len(self.rounds)} ends in an equilibrium, in which {paths if stranded else 'every node has a'}"
        )
        return _Ending("stable", f"{reason} path.")

    def _earlier_visit(self) -> int | None:
        """After how many rounds the run was first in its present state, if this is not the first time."""
        state = self.state
        # `state_key` walks every stale path, so it is asked only about states that are alike in all else.
        alike = self._visits.setdefault(hash((frozenset(state.routing.items()), state.packets, state.memory)), [])
        key = partial(state_key, self.network, variant=self.variant)
        earlier = next((count for count in alike if key(self.rounds[count].before) == key(state)), None)
        if earlier is None:
            alike.append(len(self.rounds))
        return earlier

    def _is_hopeless(self, earlier: int | None) -> bool:
        """True only if no schedule reaches the aim from the present state. False means that this is not known."""
        state = self.state
        stuck = self.aim == "delivered" and not state.packets.nodes <= state.clear
        if stuck and is_settled(self.network, state, self.variant):
            return True
        if earlier is None or earlier in self._searched or self.network.n > SEARCHED_NODES:
            return False
        self._searched.add(earlier)
        try:
            case = Case(self.network, self.loaded.start, replace(self.variant, fail_links=0))
            return not Can(_GOALS[self.aim]).from_state(case, state)
        except Undecided:
            return False

    def _repeating(self, earlier: int) -> _Ending:
        last = len(self.rounds)
        cycle = f"Round {last} repeats" if earlier + 1 == last else f"Rounds {earlier + 1} to {last} repeat"
        fate = "no equilibrium is reached" if self.aim == "stable" else "some packet may never arrive"
        return _Ending("repeats", f"{cycle} for ever, so under this scheduler {fate}.", earlier)

    def _out_of_rounds(self) -> _Ending:
        return _Ending("limit", f"{self._shortfall()}, which is the limit; --rounds raises it.")

    def _shortfall(self) -> str:
        return f"{_GOALS[self.aim].unmet.capitalize()} after {count_rounds(len(self.rounds))}"
