"""From the smallest networks that a sweep kept to witnesses that the plain model has confirmed."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import permutations, product

from ....model import Network
from ....properties import Claim
from ...result import MINIMAL, EngineFault, Witness
from ...user_code.claims import cases_of
from ...witness.confirm import confirm
from .kinds import Kinds
from .tally import Candidate, Tally
from .universe import Universe


def minimal_witnesses(claim: Claim, universe: Universe, tally: Tally, *, every: bool) -> tuple[Witness, ...]:
    """The first witness on the smallest network, or on `every` equally small one, up to isomorphism."""
    if not tally.smallest:
        raise EngineFault(f"{claim.id}: witnesses were counted at n = {universe.n}, but none was kept")
    kinds = Kinds(universe)
    by_class: dict[object, Network] = {}
    for network in (network for candidate in tally.smallest for network in _completions(kinds, candidate)):
        by_class.setdefault(_canonical(network), network)
    found = list(by_class.values())[: None if every else 1]
    return tuple(confirm(claim, cases_of(claim, network), minimal=MINIMAL) for network in found)


def _completions(kinds: Kinds, candidate: Candidate) -> Iterator[Network]:
    """The candidate with its restored arcs in every order. Their order changes nothing but the network."""
    by_node = ([arc for arc in candidate.restored if arc[0] == node] for node in range(len(candidate.kinds)))
    for orders in product(*map(permutations, by_node)):
        yield kinds.network(candidate.kinds, [arc for order in orders for arc in order])


def _canonical(network: Network) -> object:
    """Equal for isomorphic networks: the least description over all numberings of the nodes."""

    def description(order: tuple[str, ...]) -> tuple[tuple[tuple[int, ...], ...], ...]:
        number = (network.sink, *order).index
        return tuple(
            tuple((number(hop), *sorted(map(number, network.avoids(node, hop)))) for hop in network.rankings[node])
            for node in order
        )

    return min(map(description, permutations(network.nodes)))
