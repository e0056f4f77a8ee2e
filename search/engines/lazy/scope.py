"""What one sweep ranges over: its networks, its starts and its free choices."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Literal, TypeAlias, cast

from ....model import cycles
from ....model.trees import children_of, distances
from ....properties import AtMost, Claim, Must
from ....properties.authorship import is_built_in
from ...revealing.families import family_of, starts_of
from ...revealing.revealer import SINK, Family, Starts

Start: TypeAlias = tuple[tuple[int, int], ...]
"""Its arcs, with nodes by number."""


@dataclass(frozen=True)
class Scope:
    claim: Claim
    n: int
    symmetry: bool
    reads_start: bool = False
    whole: bool = False
    """Whether the code has turned out to need ordinary networks, so that each is revealed whole before a run."""

    @cached_property
    def family(self) -> Family:
        return family_of(self.n, self.claim.variant, self.claim.names)

    def __reduce__(self) -> tuple[object, ...]:
        """Without the family, of which each process keeps its own."""
        return Scope, (self.claim, self.n, self.symmetry, self.reads_start, self.whole)

    @cached_property
    def kind(self) -> Starts | Literal["listed", "unread"]:
        """`unread` is `any`, for as long as no code has looked at the start."""
        starts = starts_of(self.claim)
        return "unread" if starts == "any" and not self.reads_start else starts

    @cached_property
    def splits_choices(self) -> bool:
        """Whether round 1's free choices are branches of the search, so that each reveals only what it reads.

        That is sound where a failure is one run of bounded length, and no user's code sees which choices were asked.
        """
        conclusion = cast(object, self.claim.conclusion)
        if self.kind == "listed" or self.claim.variant.fail_links:  # listing the failures reads every link anyway
            return False
        if type(conclusion) is Must:
            return not self.claim.exists and conclusion.within is not None
        return type(conclusion) is AtMost and not self.claim.exists and is_built_in(conclusion.fault)

    def starts(self) -> dict[Start, int]:
        """Each start, with the number of starts that it stands for."""
        if self.kind in ("listed", "empty", "unread"):
            return {(): 1}
        if not (self.symmetry and self.claim.symmetric and self.family.symmetric and not self.claim.names):
            return dict.fromkeys(self._labelled_starts(), 1)
        shapes: dict[object, Start] = {}
        return Counter(shapes.setdefault(_shape(start), start) for start in self._labelled_starts())

    def networks(self) -> int:
        return self.family.census("empty")

    def total(self) -> int:
        """What the runs must add up to: the labelled cases, or the networks where the claim lists its own cases."""
        return self.family.census("empty" if self.kind == "listed" else "any" if self.kind == "unread" else self.kind)

    def _labelled_starts(self) -> Iterator[Start]:
        # A node that points at itself has no arc.
        for hops in product(*((node, *range(node), *range(node + 1, self.n)) for node in range(1, self.n))):
            start = tuple((node, hop) for node, hop in enumerate(hops, start=1) if hop != node)
            is_tree = len(distances(_routing(start), SINK)) == len(start) + 1
            if self.kind == "any" or (is_tree and (self.kind == "trees" or len(start) == len(hops))):
                yield start


def _routing(start: Start) -> dict[str, str]:
    return {str(node): str(hop or SINK) for node, hop in start}


def _shape(start: Start) -> object:
    """Equal for starts that differ only in the names of their nodes."""
    routing = _routing(start)
    children, loops = children_of(routing), cycles(routing)
    cycling = {node for loop in loops for node in loop}

    def tree(root: str) -> str:
        return f"({''.join(sorted(tree(child) for child in children.get(root, ()) if child not in cycling))})"

    rings = ([*map(tree, loop)] for loop in loops)
    turned = (min(tuple(ring[turn:] + ring[:turn]) for turn in range(len(ring))) for ring in rings)
    return tree(SINK), tuple(sorted(map(tree, children.keys() - routing.keys() - {SINK}))), tuple(sorted(turned))
