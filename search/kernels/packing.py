"""How the kernels see a network, a variant and a question.

Node 0 is the sink. A set of nodes is a mask. A *packed* value is one 64-bit word with a byte for each node:

- hops: each node's next hop, or the node itself if it has no arc;
- paths: the mask of watched nodes on each node's routing path, with the sink's bit; 0 for an opaque node;
- packets: 1 more than the hops made by a packet that may be at each node, or 0; the sink's byte marks a lost one.

A ranking or an order is a word of masks, the best or earliest in the lowest byte.
"""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

from ...model import Undecided, Variant
from ...model.variant import ALL_FILTERS, Support

MAX_NODES = 8
MAX_COUNT = 100
"""The largest time to live, hop count or verification period that fits its byte."""

# A network is an array with one row for each node, and these columns.
RANKING = 0
ARCS = 1
"""The arcs that starts and trees may use. They include any that were cut from the ranking below the sink."""
LISTS = 2
"""Packed: the filtering list held against each neighbour. A list D(v) is in every byte."""

# A kernel fills in one row for each network, with these columns.
CASES = 0
HITS = 1
MET = 2
"""The cases that meet the premise and the conclusion."""

NO_ARCS = 0x0706050403020100
NO_LIMIT = -1

SUPPORT: Support = {
    "filters": ALL_FILTERS,
    "verify": int,
    "activation": ("fixed", "simultaneous", "unfair"),
    "packets": ("n-hops",),
    "hops": int,
    "ttl": int,
    "forwarding": ("during", "in-sync"),
    "no_choice": ("keep",),
    "validity": ("printed",),
    "starts": ("empty", "spanning"),
}
"""The variants that the packed kernels play."""


class Rules(NamedTuple):
    """A `Variant` as numbers. Zero stands for None."""

    verify: int
    hops: int
    ttl: int
    adversary: bool
    keep: bool
    printed: bool
    during: bool
    in_sync: bool
    fixed: bool
    old_arcs_matter: bool
    youngest: bool
    """Of the packets at one node only the oldest is kept, as it is lost first; or the youngest, as it goes furthest."""

    @classmethod
    def of(cls, variant: Variant, *, youngest: bool = False) -> Rules:
        if flag := variant.beyond(SUPPORT):
            raise Undecided(f"the kernels do not support {flag}")
        return cls(
            verify=variant.verify,
            hops=variant.hops or 0,
            ttl=variant.ttl or 0,
            adversary=variant.packets == "adversary" and variant.hops is None,
            keep=variant.no_choice == "keep",
            printed=variant.validity == "printed",
            during=variant.forwarding == "during",
            in_sync=variant.forwarding == "in-sync",
            fixed=variant.activation == "fixed",
            old_arcs_matter=variant.old_arcs_matter,
            youngest=youngest,
        )


class Starts(IntEnum):
    EMPTY = 0
    ROUTINGS = 1
    TREES = 2
    SPANNING_TREES = 3
    CLEAR_SETS = 4
    ALL_CLEAR = 5


class Scheduling(IntEnum):
    ANY_ORDER = 0
    COORDINATE = 1
    FAIR_STABILISE = 2
    STABILISE_PAIRS = 3


class Quantifier(IntEnum):
    CAN = 0
    MUST = 1
    CAN_ALWAYS = 2
    AT_MOST = 3


class Event(IntEnum):
    """What is asked of each round: one of the three goals, or a fault."""

    DELIVERY = 0
    EQUILIBRIUM = 1
    STABLE_SPANNING_TREE = 2
    WRONG_SINK_COMPONENT = 3
    PACKET_OUTSIDE_CLEAR_SET = 4
    BROKEN_INVARIANT = 5
    IMPERFECT = 6
    TOO_LITTLE_GROWTH = 7
    TOO_LITTLE_GROWTH_WITH_ROOM = 8
    LOOP = 9
    TRESPASS = 10
    GROWTH_BELOW_TWO = 11
    GROWTH_BELOW_PAIRS = 12


class Premise(IntEnum):
    NONE = 0
    CLEAR_SET_IS_SEEDED = 1
    NO_LOOP_AT_START = 2
    ACCEPTED_PATHS = 3


class Question(NamedTuple):
    """A conclusion of `properties.runs`, at one n."""

    starts: Starts
    premise: Premise
    scheduling: Scheduling
    quantifier: Quantifier
    event: Event
    within: int
    limit: int


class ColouringLemma(IntEnum):
    COORDINATION = 0
    MAXIMISES_RED = 1
    MONOTONE = 2
    MONOTONE_REPAIRED = 3


class TreeLemma(IntEnum):
    UNION = 0
    SKELETON = 1
    STRONG_IMPLIES_STABLE = 2
    FIND_STABLE = 3


class Equilibria(IntEnum):
    SOME = 0
    UNIQUE = 1
    SPANNING = 2


def mask(nodes: Iterable[int]) -> int:
    return sum(1 << node for node in set(nodes))


def pack(values: Iterable[int]) -> int:
    """The bytes as one signed word, the first lowest."""
    return int.from_bytes(bytes(values).ljust(8, b"\0"), "little", signed=True)
