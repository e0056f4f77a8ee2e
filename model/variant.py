"""One typed value for every way in which the model can differ from the paper's."""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Literal, TypeAlias, get_args

from .errors import InputError
from .network import Network, Node, Routing
from .path_policies import Route, policies_of
from .trees import spans

Activation: TypeAlias = Literal["fair", "fixed", "simultaneous", "unfair", "weakly-fair"]
PacketRule: TypeAlias = Literal["adversary", "n-hops"]
Forwarding: TypeAlias = Literal["after", "during", "in-sync"]
NoChoice: TypeAlias = Literal["drop", "keep"]
Validity: TypeAlias = Literal["chooser", "printed"]
Starts: TypeAlias = Literal["any", "empty", "spanning"]
Policies: TypeAlias = Literal["next-hop", "paths", "gao-rexford"]
Assumption: TypeAlias = Literal["no-dispute-wheel", "no-provider-cycle", "spanning-equilibrium"]

ValidityRule: TypeAlias = Callable[[Network, Node, Node, frozenset[Node]], bool]
"""`rule(network, node, neighbour, path)`: may `node` choose this clear neighbour, whose path holds these nodes?

The path is a set, so that the states stay finite when stale paths grow. `InOrder` makes a rule that sees its order.
"""


@dataclass(frozen=True)
class InOrder:
    """A validity rule that is given the path as a tuple, from the neighbour to the sink. Use it as a decorator.

    States then differ wherever their paths do. If the rule accepts loops, stale paths may grow until a search gives up.
    """

    rule: Callable[[Network, Node, Node, Route], bool]

    def __call__(self, network: Network, node: Node, neighbour: Node, path: Iterable[Node]) -> bool:
        if isinstance(path, frozenset):
            raise TypeError("this rule reads a path in order, and was given a set")
        return self.rule(network, node, neighbour, tuple(path))

    @property
    def __name__(self) -> str:
        return getattr(self.rule, "__name__", "custom")


Support: TypeAlias = Mapping[str, Container[object] | type[int]]
"""What a fast path honours: for each field its values, or `int` for any number.

`size` stands for `size:K`, `custom` for a user's rule of a set, and `in-order` for one of a tuple. A field or value
that is not listed is not supported.
"""

ALL_FILTERS = ("not-me", "size", "per-neighbour")

_FORGETS_OLD_ARCS: Support = {
    "filters": ALL_FILTERS,
    "verify": int,
    "activation": ("fixed", "simultaneous"),
    "packets": ("n-hops",),
    "hops": int,
    "ttl": int,
    "forwarding": ("in-sync",),
    "validity": ("printed", "custom", "in-order"),
    "starts": ("empty", "spanning"),
    "policies": get_args(Policies),
    "assume": get_args(Assumption),
    "fail_links": int,
}


@dataclass(frozen=True, kw_only=True)
class Variant:
    """The defaults are the paper's model. docs/variants.md defines each field with an example."""

    filters: str = "empty"
    """Which lists a search ranges over: `empty`, `not-me`, `size:K` or `per-neighbour:K` (non-sink nodes)."""
    verify: int = 1
    """Route verification closes every this-many-th round; 0 means never."""
    activation: Activation = "fair"
    """A round is any permutation; the first round's permutation again; any ordered partition into sets that
    activate at once; or any sequence of 1 to n − 1 nodes, repeats allowed. `weakly-fair` has those last
    rounds too, but counts an endless run only if every node acts on its cycle."""
    packets: PacketRule = "adversary"
    """A cycling packet ends the round anywhere on its cycle, or exactly n hops on."""
    hops: int | None = None
    """If set, the forwarding phase moves packets exactly this many hops, whatever `packets` says."""
    ttl: int | None = None
    """A packet that has made this many hops without arriving is lost."""
    forwarding: Forwarding = "after"
    """Besides the forwarding phase, each activation may be followed by one hop: of every packet (`during`), or
    of those at nodes already activated in this round (`in-sync`)."""
    no_choice: NoChoice = "drop"
    """What a node with no valid choice does with its arc."""
    validity: Validity | ValidityRule = "chooser"
    """Whose list a path must avoid: the chooser's, D(v), or as printed the neighbour's, D(w)."""
    starts: Starts = "any"
    """Which routing graphs a search starts from."""
    policies: Policies = "next-hop"
    """Which class of networks a search ranges over. On one network, the network's own class decides."""
    assume: Assumption | None = None
    """What a search takes to be true of a network, on top of the claim's premise."""
    fail_links: int = 0
    """So many links may fail in all, each before any round, as long as every node keeps a path to the sink."""

    def __post_init__(self) -> None:
        if not re.fullmatch(r"empty|not-me|(size|per-neighbour):[0-9]{1,3}", self.filters):
            raise InputError(f"filters must be empty, not-me, size:K or per-neighbour:K, not {self.filters!r}")
        _check_count("verify", self.verify, least=0)
        for name in ("hops", "ttl"):
            if getattr(self, name) is not None:
                _check_count(name, getattr(self, name), least=1)
        _check_word("activation", self.activation, get_args(Activation))
        _check_word("packets", self.packets, get_args(PacketRule))
        _check_word("forwarding", self.forwarding, get_args(Forwarding))
        _check_word("no_choice", self.no_choice, get_args(NoChoice))
        _check_word("starts", self.starts, get_args(Starts))
        if not callable(self.validity):
            _check_word("validity", self.validity, get_args(Validity))
        if self.validity == "printed" and self.per_neighbour:
            raise InputError("validity as printed reads the list D(w), which per-neighbour filters do not have")
        _check_count("fail_links", self.fail_links, least=0)
        _check_word("policies", self.policies, get_args(Policies))
        if self.assume is not None:
            _check_word("assume", self.assume, get_args(Assumption))
        if self.policies != "next-hop" and (self.filters not in ("empty", "not-me") or self.validity == "printed"):
            flag = "--validity printed" if self.validity == "printed" else f"--filters {self.filters}"
            raise InputError(f"{flag} is about filtering lists, and under --policies {self.policies} nodes have none")
        if self.assume == "no-provider-cycle" and self.policies != "gao-rexford":
            raise InputError("--assume no-provider-cycle needs --policies gao-rexford: no other class has providers")

    @property
    def free_rounds(self) -> bool:
        """Whether a round is any short sequence of nodes, and not each node once."""
        return self.activation in ("unfair", "weakly-fair")

    @property
    def per_neighbour(self) -> bool:
        return self.filters.startswith("per-neighbour")

    @property
    def list_size(self) -> int:
        """The most nodes that one filtering list may hold."""
        return int(self.filters.partition(":")[2] or self.filters == "not-me")

    @property
    def old_arcs_matter(self) -> bool:
        """Whether an arc outside the sink component can outlive a round's activations or carry a packet.

        If not, a round depends only on what the nodes believe.
        """
        return self.beyond(_FORGETS_OLD_ARCS) is not None

    def differences(self, other: Variant) -> dict[str, object]:
        """The fields in which this differs from `other`, with this variant's values."""
        mine = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: value for name, value in mine.items() if value != getattr(other, name)}

    def beyond(self, support: Support) -> str | None:
        """The flag of a field that is set to neither the paper's value nor a supported one, if there is any."""
        for field in fields(self):
            value, known = getattr(self, field.name), support.get(field.name, ())
            word = (
                value.partition(":")[0] if isinstance(value, str) else _rule_word(value) if callable(value) else value
            )
            if value != field.default and not isinstance(known, type) and word not in known:
                return f"--{field.name.replace('_', '-')}"
        return None

    def admits(self, network: Network, start: Routing) -> bool:
        """Whether a search under this variant ranges over this network's class and lists, and this start."""
        if (self.starts == "empty" and start) or (self.starts == "spanning" and not spans(network, start)):
            return False
        if self.policies != "next-hop" or policies_of(network) != "next-hop":
            return policies_of(network) == self.policies
        if self.filters in ("empty", "not-me"):
            return network.filter_class == self.filters
        if network.arc_filters and not self.per_neighbour:
            return False
        lists = (*network.filters.values(), *network.arc_filters.values())
        return all(len(names) <= self.list_size and network.sink not in names for names in lists)


def _rule_word(rule: object) -> str:
    return "in-order" if isinstance(rule, InOrder) else "custom"


def _check_word(name: str, value: object, words: Sequence[str]) -> None:
    if value not in words:
        raise InputError(f"{name} must be one of {', '.join(words)}, not {value!r}")


def _check_count(name: str, value: object, *, least: int) -> None:
    if type(value) is not int or value < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}")


PAPER = Variant()
