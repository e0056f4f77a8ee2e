"""The schedulers that `run` knows by name."""

from __future__ import annotations

from random import Random

from ...model import (
    Chooser,
    InputError,
    Network,
    Node,
    Round,
    Scheduler,
    State,
    Variant,
    any_order,
    at_random,
    chosen_last,
    coordinate,
    fair_stabilise,
    stabilise_pairs,
)
from ...model.path_policies import policies_of
from ...model.rounds import Step
from ...model.schedulers import play_order
from ...model.valley_free import best_first

_PROCEDURES: dict[str, tuple[Scheduler, str]] = {
    "coordinate": (coordinate, "next-hop"),
    "fair-stabilise": (fair_stabilise, "next-hop"),
    "stabilise-pairs": (stabilise_pairs, "next-hop"),
    "chosen-last": (chosen_last, "next-hop"),
    "best-first": (best_first, "gao-rexford"),
}
"""Each with the class of networks that it can read."""

_READS = {"next-hop": "each node's ranking of its neighbours", "gao-rexford": "Gao-Rexford relationships"}

SCHEDULERS = (*_PROCEDURES, "random", "optimal")


def default_scheduler(network: Network, variant: Variant) -> str:
    """The one made for this network, if there is one. Fixed activation draws an order, as they may change theirs."""
    if variant.activation == "fixed" or policies_of(network) == "paths":
        return "random"
    if policies_of(network) == "gao-rexford":
        return "best-first"
    return "coordinate" if network.filter_class == "empty" else "fair-stabilise"


def scheduler_named(name: str, network: Network, variant: Variant, seed: int) -> Scheduler:
    if name == "random":
        return _random_scheduler(Random(seed))
    if name in _PROCEDURES:
        scheduler, policies = _PROCEDURES[name]
        if policies != policies_of(network):
            raise InputError(f"{name} reads {_READS[policies]}, which this network lacks; use random or optimal")
        if variant.activation == "fixed":
            raise InputError(f"{name} changes its order, which fixed activation forbids; use random or optimal")
        return scheduler
    from ..user_code.claims import is_spec
    from ..user_code.rules import load_scheduler

    if not is_spec(name):
        raise InputError(f"--scheduler must be one of {', '.join(SCHEDULERS)} or file.py:name, not {name!r}")
    return load_scheduler(name)


def _random_scheduler(random: Random) -> Scheduler:
    """Uniformly random permutations, cut into sets at random if activation is simultaneous.

    `any_order` offers its chooser the whole pool for every place, which takes quadratic time on a large network.
    """

    def scheduler(network: Network, state: State, variant: Variant, choose: Chooser) -> Round:
        if variant.free_rounds or state.memory is not None:
            return any_order(network, state, variant, at_random(random))
        sets: list[list[Node]] = []
        for node in random.sample(network.nodes, len(network.nodes)):
            if not sets or variant.activation != "simultaneous" or random.getrandbits(1):
                sets.append([])
            sets[-1].append(node)
        order: list[Step] = [nodes[0] if len(nodes) == 1 else tuple(nodes) for nodes in sets]
        return play_order(network, state, order, variant)

    return scheduler
