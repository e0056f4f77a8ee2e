"""Links failing between two rounds: which may, and what that does to the state."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations

from .choices import Chooser
from .errors import InputError
from .failures import Link, link, surviving
from .network import Network
from .rounds import Round, State
from .schedulers import Scheduler
from .stabilise import Memory
from .variant import Variant


class Outages:
    """The failures that one network can have. What it works out is kept, as a search asks again for every order."""

    def __init__(self, network: Network, most: int) -> None:
        self.network, self.most = network, most
        self._can_fail: dict[frozenset[Link], list[Link]] = {}

    def play(self, scheduler: Scheduler, network: Network, state: State, variant: Variant, choose: Chooser) -> Round:
        """The chooser fails some links, or none. Then the scheduler plays a round on the network that is left."""
        return play_after(self.choose(state, choose), scheduler, network, state, variant, choose)

    def choose(self, state: State, choose: Chooser) -> frozenset[Link]:
        """Links to fail now, within the total. They are asked for in order, so each set comes up once."""
        chosen: list[Link] = []
        while len(state.failed) + len(chosen) < self.most:
            options = [pair for pair in self._next(state.failed.union(chosen)) if not chosen or pair > chosen[-1]]
            position = choose(["no failure", *(f"{one}–{other} fails" for one, other in options)])
            if not position:
                break
            chosen.append(options[position - 1])
        return frozenset(chosen)

    def _next(self, failed: frozenset[Link]) -> list[Link]:
        if failed not in self._can_fail:
            network, left = self.network, surviving(self.network, failed)
            links = (pair for pair in combinations(sorted(network.everyone), 2) if is_link(left, pair))
            self._can_fail[failed] = [pair for pair in links if _reaches_sink(surviving(network, failed | {pair}))]
        return self._can_fail[failed]


def play_after(
    links: Iterable[Link], scheduler: Scheduler, network: Network, state: State, variant: Variant, choose: Chooser
) -> Round:
    """The round's `before` is the state in which the links were still up, so that rounds follow on from each other."""
    struck = fail(state, links)
    played = scheduler(surviving(network, struck.failed), struck, variant, choose)
    if not isinstance(played, Round) or played.after.failed != struck.failed:  # pyright: ignore[reportUnnecessaryIsInstance]
        raise InputError("a Scheduler must return a Round, in which the links that were down stay down")
    return played if struck is state else replace(played, before=state)


def fail(state: State, links: Iterable[Link]) -> State:
    """A node whose arc fails knows at once, and turns opaque. The nodes behind it keep their paths, now stale."""
    if (failed := state.failed.union(links)) == state.failed:
        return state
    routing = {node: hop for node, hop in state.routing.items() if link(node, hop) not in failed}
    paths = {node: path for node, path in state.paths.items() if node in routing or path.rest is None}
    # Fair-Stabilise's spanning tree may have lost an arc, so it begins again.
    memory = None if isinstance(state.memory, Memory) else state.memory
    return replace(state, routing=routing, paths=paths, memory=memory, failed=failed)


def is_link(network: Network, pair: Link) -> bool:
    return any(tail != network.sink and network.has_arc(tail, head) for tail, head in (pair, pair[::-1]))


def _reaches_sink(network: Network) -> bool:
    """Whether every node has a path of arcs to the sink, be it one that its policy allows or not."""
    reached = [network.sink]
    for head in reached:
        reached += [node for node in network.nodes if node not in reached and network.has_arc(node, head)]
    return len(reached) == network.n
