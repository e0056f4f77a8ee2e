"""Playing one network round by round, as `routeproof run` does."""

from __future__ import annotations

import gc
from collections.abc import Callable, Generator, Hashable, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from random import Random
from typing import TYPE_CHECKING, Literal, TypeAlias

from ...model import (
    Chooser,
    InputError,
    Network,
    Node,
    Round,
    Routing,
    Scheduler,
    State,
    Undecided,
    Variant,
    any_order,
    at_random,
    coordinate,
    fair_stabilise,
    first,
    stabilise_pairs,
    start_state,
)
from ...model.rounds import Order, Step, is_settled, state_key
from ...model.schedulers import play_order
from ...properties import DELIVERY, Can, Case
from ...properties.runs import count_rounds
from ..runtime.session import Session
from ..runtime.time_limit import until
from ..runtime.workers import OutOfTime

if TYPE_CHECKING:
    from ...model.formats.files import NetworkFile

Stop: TypeAlias = Literal["delivered", "orders", "repeats", "never", "lost", "limit", "timeout"]
"""Every packet arrived; the given orders ran out; the run came back to an earlier state; no schedule can deliver;
a packet outlived its time to live; the limit on rounds was reached; the time ran out."""

_PROCEDURES = {"coordinate": coordinate, "fair-stabilise": fair_stabilise, "stabilise-pairs": stabilise_pairs}
SCHEDULERS = (*_PROCEDURES, "random", "optimal")

SEARCHED_NODES = 5
"""Up to this size, a random run that comes back to a state asks whether any schedule delivers from it."""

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


@dataclass(frozen=True)
class _Ending:
    stopped: Stop
    reason: str
    cycle_from: int | None = None


def play(loaded: NetworkFile, session: Session, *, scheduler: str | None = None, limit: int | None = None) -> Played:
    """Play the scheduler's rounds until every packet has arrived, or it is plain that they never will."""
    name = scheduler or default_scheduler(loaded.network, loaded.variant)
    most = default_limit(loaded.network) if limit is None else limit
    run = _Run(loaded, session)
    if name == "optimal":
        return run.finish(name, lambda: run.best_schedule(most))
    chosen = _scheduler_named(name, loaded.variant, session.options.seed)
    return run.finish(name, lambda: run.follow(chosen, most, by_chance=name == "random"))


def play_orders(loaded: NetworkFile, session: Session, orders: Sequence[Order]) -> Played:
    """Play exactly these rounds, even after the last packet has arrived."""
    run = _Run(loaded, session)
    return run.finish("order", lambda: run.obey(orders))


def default_scheduler(network: Network, variant: Variant) -> str:
    """The paper's scheduler for these filters. Neither keeps to one order, so fixed activation draws one."""
    if variant.activation == "fixed":
        return "random"
    return "coordinate" if network.filter_class == "empty" else "fair-stabilise"


def default_limit(network: Network) -> int:
    """Every round is kept, so a large network gets fewer."""
    return max(10, min(1000, 1_500_000 // network.n))


def _random_scheduler(random: Random) -> Scheduler:
    """Uniformly random permutations, cut into sets at random if activation is simultaneous.

    `any_order` offers its chooser the whole pool for every place, which takes quadratic time on a large network.
    """

    def scheduler(network: Network, state: State, variant: Variant, choose: Chooser) -> Round:
        if variant.activation == "unfair" or state.memory is not None:
            return any_order(network, state, variant, at_random(random))
        sets: list[list[Node]] = []
        for node in random.sample(network.nodes, len(network.nodes)):
            if not sets or variant.activation != "simultaneous" or random.getrandbits(1):
                sets.append([])
            sets[-1].append(node)
        order: list[Step] = [nodes[0] if len(nodes) == 1 else tuple(nodes) for nodes in sets]
        return play_order(network, state, order, variant)

    return scheduler


def _scheduler_named(name: str, variant: Variant, seed: int) -> Scheduler:
    if name == "random":
        return _random_scheduler(Random(seed))
    if name in _PROCEDURES:
        if variant.activation == "fixed":
            raise InputError(f"{name} changes its order, which fixed activation forbids; use random or optimal")
        return _PROCEDURES[name]
    from ..user_code.claims import is_spec
    from ..user_code.rules import load_scheduler

    if not is_spec(name):
        raise InputError(f"--scheduler must be one of {', '.join(SCHEDULERS)} or file.py:name, not {name!r}")
    return load_scheduler(name)


def _best_orders(network: Network, start: Routing, variant: Variant) -> tuple[list[Order], str]:
    """Runs in a worker, so it returns orders rather than rounds: their paths can be too deep to pickle."""
    from .fewest_rounds import fewest_rounds

    finding = fewest_rounds(network, start, variant)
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

    def __init__(self, loaded: NetworkFile, session: Session) -> None:
        self.loaded, self.session = loaded, session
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
        )

    def follow(self, scheduler: Scheduler, limit: int, *, by_chance: bool) -> _Ending:
        """A run that comes back to a state repeats for ever, unless its orders are drawn anew."""
        redraws = by_chance and self.variant.activation != "fixed"
        with until(self.session.deadline):
            while True:
                earlier = self._earlier_visit()
                if earlier is not None and not redraws:
                    return self._repeating(earlier)
                if self.rounds and self._is_hopeless(earlier):
                    when = f"After round {len(self.rounds)}"
                    return _Ending("never", f"{when}, no schedule can deliver the packets that are left.")
                if len(self.rounds) == limit:
                    return self._out_of_rounds()
                self._advance(partial(scheduler, self.network, self.state, self.variant, first))
                if ending := self._fate():
                    return ending

    def obey(self, orders: Sequence[Order]) -> _Ending:
        with until(self.session.deadline):
            for order in orders:
                self._advance(partial(play_order, self.network, self.state, order, self.variant))
        return self._fate() or _Ending("orders", f"Some packet is undelivered after {count_rounds(len(orders))}.")

    def best_schedule(self, limit: int) -> _Ending:
        self.session.progress("searching for the fewest rounds", 0, 1)
        orders, clause = self.session.call(partial(_best_orders, self.network, self.loaded.start, self.variant))
        if not orders:
            return _Ending("never", clause)
        ending = self.obey(orders[:limit])
        if len(orders) > limit:
            return _Ending("limit", f"{ending.reason} The fastest schedule takes {len(orders)}.")
        return _Ending(ending.stopped, f"{ending.reason} No schedule is faster.")

    def _advance(self, next_round: Callable[[], Round]) -> None:
        packets = len(self.network.nodes)
        self.session.progress(f"round {len(self.rounds) + 1}", packets - len(self.state.packets.nodes), packets)
        self.rounds.append(next_round())
        self.state = self.rounds[-1].after

    def _delivered_in(self) -> int | None:
        return next((number for number, played in enumerate(self.rounds, 1) if played.after.packets.delivered), None)

    def _fate(self) -> _Ending | None:
        if self.state.packets.delivered:
            return _Ending("delivered", f"Every packet has arrived by the end of round {self._delivered_in()}.")
        if self.state.packets.lost:
            number = next(number for number, played in enumerate(self.rounds, 1) if played.after.packets.lost)
            return _Ending("lost", f"A packet may outlive its time to live in round {number}, and then never arrives.")
        return None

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
        """True only if no schedule delivers from the present state. False means that this is not known."""
        state = self.state
        if not state.packets.nodes <= state.clear and is_settled(self.network, state, self.variant):
            return True
        if earlier is None or earlier in self._searched or self.network.n > SEARCHED_NODES:
            return False
        self._searched.add(earlier)
        try:
            return not Can(DELIVERY).from_state(Case(self.network, self.loaded.start, self.variant), state)
        except Undecided:
            return False

    def _repeating(self, earlier: int) -> _Ending:
        last = len(self.rounds)
        cycle = f"Round {last} repeats" if earlier + 1 == last else f"Rounds {earlier + 1} to {last} repeat"
        return _Ending("repeats", f"{cycle} for ever, so under this scheduler some packet may never arrive.", earlier)

    def _out_of_rounds(self) -> _Ending:
        played = count_rounds(len(self.rounds))
        return _Ending("limit", f"Some packet is undelivered after {played}, which is the limit; --rounds raises it.")
