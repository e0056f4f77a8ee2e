"""Which family of networks a claim ranges over, and from which starts."""

from __future__ import annotations

from functools import lru_cache
from math import comb
from typing import Literal

from ...model import Node, Variant
from ...properties import EQUILIBRIUM, Claim, Must, every_start, network_alone
from ...properties.authorship import users_code
from ...properties.catalogue import is_about_formulas
from ...properties.claim import no_premise
from ...properties.spaces import clear_sets, sink_components
from . import ranked_paths
from .gao_rexford import Relationships
from .next_hop import NextHops
from .ranked_paths import RankedPaths
from .revealer import Family, Starts

MOST_LISTS = 50_000

_FAMILIES = {"next-hop": NextHops, "paths": RankedPaths, "gao-rexford": Relationships}


def family_of(n: int, variant: Variant, nodes: tuple[Node, ...] = ()) -> Family:
    """Kept between tasks, with all that it has worked out. Only the fields that make networks matter to it."""
    return _family(n, Variant(filters=variant.filters, policies=variant.policies), nodes)


@lru_cache(maxsize=4)
def _family(n: int, variant: Variant, nodes: tuple[Node, ...]) -> Family:
    return _FAMILIES[variant.policies](n, variant, nodes)


def unsupported(claim: Claim, n: int) -> str | None:
    """Why the claim's networks on n nodes cannot be revealed on demand."""
    variant = claim.variant
    if is_about_formulas(claim):
        return "its networks are built from formulas"
    if variant.policies == "paths" and n > ranked_paths.MAX_N:
        return f"--policies paths ends at n = {ranked_paths.MAX_N}, since the paths to rank grow factorially"
    if sum(comb(n - 1, size) for size in range(min(variant.list_size, n) + 1)) > MOST_LISTS:
        return f"--filters {variant.filters} allows too many lists on {n} nodes; lower --max-n, or use --engine sampled"
    return None


def starts_of(claim: Claim) -> Starts | Literal["listed"]:
    """The starts that the claim ranges over, or `listed` if only its own `cases` can tell."""
    space, variant = claim.cases, claim.variant
    if not any(space is known for known in (network_alone, every_start, sink_components, clear_sets)):
        return "listed"
    if space is network_alone or variant.starts == "empty":
        return "empty"
    if space is clear_sets and users_code((claim.conclusion, claim.premise)):
        return "listed"  # which tree stands for a clear set may matter to it
    if variant.starts == "spanning":
        return "spanning"
    return "any" if space is every_start or (variant.old_arcs_matter and not _outlives_dead_arcs(claim)) else "trees"


def _outlives_dead_arcs(claim: Claim) -> bool:
    """No choice reads an opaque node's arc, and on a fair cycle it is gone, so it never keeps a run from settling."""
    fair = claim.variant.activation == "weakly-fair" and not claim.variant.fail_links
    return fair and claim.premise is no_premise and claim.conclusion == Must(EQUILIBRIUM)
