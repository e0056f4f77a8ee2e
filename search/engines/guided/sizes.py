"""On how many nodes each hunt looks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import cycle

from ....properties import Can, CanAlways, Claim
from ....properties.runs import resolve
from .closeness import to_refute

ROOMY_N = 12
"""Spare nodes make a witness easier to find, and up to about here they are worth what they cost."""
EVERY_ORDER_N = 8
"""A witness against `Can` must be tried with every order, so there is no use in finding a larger one."""


def usable(claim: Claim, sizes: Sequence[int]) -> Sequence[int]:
    if type(to_refute(claim)) in (Can, CanAlways):
        return [n for n in sizes if n <= EVERY_ORDER_N] or sizes[:1]
    return sizes


def hunted(claim: Claim, sizes: Sequence[int]) -> Iterator[int]:
    """Without end: two hunts where the claim is likeliest to fail, then one at each size in turn, largest first."""
    target = to_refute(claim)
    bounds = [getattr(target, name, None) for name in ("within", "limit")]
    roomy = 6 if type(target) in (Can, CanAlways) else ROOMY_N
    # A bound that grows with n is tightest just before it steps up.
    last = {tuple(resolve(bound, n) for bound in bounds): n for n in sizes if n <= max(roomy, sizes[0])}
    likeliest = cycle([n for n in last.values() if n >= min(5, sizes[-1])] or sizes)
    for n in cycle([n for n in reversed(sizes) if n >= min(5, sizes[-1])]):
        yield from (next(likeliest), next(likeliest), n)
