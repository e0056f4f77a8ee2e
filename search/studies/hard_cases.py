"""Local search for networks on which the paper's schedulers are slow, past the reach of enumeration.

Whatever it finds is a real run on the plain model. What it fails to find shows nothing.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from random import Random
from string import ascii_lowercase

from ...model import InputError, Network
from ...properties import Case, Claim, Must
from ...properties.freedom import RandomChoice

ATTEMPTS = 12_000
TIES = 50
"""How many ways of making the scheduler's free choices are tried on a padded case before it is changed."""


def padded(case: Case, n: int) -> Case:
    """With more nodes, whose only arc goes to the sink. No other node can see them, and they are stable at once."""
    network = case.network
    added = [name for name in ascii_lowercase if name not in network.everyone][: n - network.n]
    rankings = {**network.rankings, **{name: [network.sink] for name in added}}
    start = {**case.start, **dict.fromkeys(added, network.sink)}
    return replace(case, network=Network(network.sink, rankings, network.describe_filters()), start=start)


def slowest_case(claim: Claim, smaller: Case, n: int, *, enough: int, seed: int) -> tuple[int, Case]:
    """The most rounds found on n nodes, up to `enough`, and a case whose `freedom` makes the choices that take them."""
    assert isinstance(claim.conclusion, Must)
    random = Random(f"{seed}:{claim.id}:{n}")
    case = padded(smaller, n)
    score = (0, 0)
    for attempt in range(ATTEMPTS):
        changed = case if attempt < TIES else _changed(case, random)
        if attempt < TIES or random.random() < 0.3:
            changed = replace(changed, freedom=RandomChoice(random.getrandbits(32)))
        # Equal scores are accepted, so that the search can drift across a plateau.
        if (new_score := _score(claim.conclusion, changed, enough)) >= score:
            case, score = changed, new_score
        if score[0] == enough:
            break
    return score[0], case


def _score(must: Must, case: Case, enough: int) -> tuple[int, int]:
    """The rounds to the goal, and then how many clear nodes the last one moves: only they can start a new cycle."""
    state = must.goal.start(case)
    for rounds in range(1, enough):
        [played] = case.freedom(partial(must.scheduler, case.network, state, case.variant), rounds - 1)
        if must.goal.met(case, played.after):
            return rounds, sum(state.routing.get(node) != played.after.routing.get(node) for node in state.paths)
        state = played.after
    return enough, 0


def _changed(case: Case, random: Random) -> Case:
    """Move, add or drop an arc or two, in the rankings or in the start."""
    network = case.network
    rankings = {node: list(ranking) for node, ranking in network.rankings.items()}
    start = dict(case.start)
    for node in random.choices(network.nodes, k=random.randint(1, 3)):
        hop = random.choice([other for other in (network.sink, *network.nodes) if other != node])
        ranking = rankings[node] = [other for other in rankings[node] if other != hop]
        if random.random() < 0.8:
            ranking.insert(random.randint(0, len(ranking)), hop)
        if random.random() < 0.3:
            start[node] = hop
    start = {node: hop for node, hop in start.items() if hop in rankings[node]}
    try:
        return replace(case, network=Network(network.sink, rankings, network.describe_filters()), start=start)
    except InputError:  # some node has lost its last path to the sink
        return case
