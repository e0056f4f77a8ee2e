"""How long the compiled engine takes to exhaust each one-flag variant, beside the plain model.

    python benchmarks/variants.py [--n 4] [--properties can-deliver must-deliver] [--jobs N]

At n = 4 every variant is swept, from empty and from Not-me filters; at n = 5, those that keep one of these two
classes and some route verification. Each sweep starts its own workers, with the kernels already compiled, and covers
the whole size even where a smaller network is a witness. The peer is the same property on the plain model, on one
core, timed on cases drawn from a spread of the networks and scaled to all. Exits with 1 if a sweep misses its target.
"""

from __future__ import annotations

import argparse
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from random import Random

from routeproof.model import Variant
from routeproof.properties import PROPERTIES, Claim
from routeproof.search import check
from routeproof.search.engines.exhaustive import networks
from routeproof.search.studies.variants import ONE_FLAG_VARIANTS
from routeproof.search.witness.story import variant_flags

TARGET_SECONDS = {4: 10, 5: 300}
PEER_NETWORKS, PEER_SECONDS = 10, 1
CLASSES = ("empty", "not-me")


def variants(n: int) -> Iterator[Variant]:
    every = (replace(Variant(filters=base), **changes) for base in CLASSES for changes in ONE_FLAG_VARIANTS)
    return (variant for variant in dict.fromkeys(every) if n == 4 or (variant.filters in CLASSES and variant.verify))


def plain_seconds(claim: Claim, n: int, classes: int) -> float:
    step = max(1, min(classes, 50_000) // PEER_NETWORKS)
    spread = list(islice(networks(n, claim.variant), step // 2, step * PEER_NETWORKS, step))
    cases = [case for network in spread for case in claim.cases(network, claim.variant)]
    Random(0).shuffle(cases)
    began, judged = time.perf_counter(), 0
    while judged < len(cases) and time.perf_counter() - began < PEER_SECONDS:
        claim.judge(cases[judged])
        judged += 1
    return (time.perf_counter() - began) * len(cases) / judged * classes / len(spread)


def measure(claim: Claim, n: int, jobs: int | None) -> bool:
    """Print one sweep's row, and say whether it met the target."""
    began = time.perf_counter()
    result = check(replace(claim, min_n=n), engine="exhaustive", max_n=n, jobs=jobs, timeout=2 * TARGET_SECONDS[n])
    seconds = time.perf_counter() - began
    row = f"{claim.id:<21}{' '.join(variant_flags(claim.variant, Variant())):<44}{result.verdict:<9}{seconds:7.1f} s"
    if result.decided:
        size = result.sizes[-1]
        row += f"{size.networks:>17,} networks{plain_seconds(claim, n, size.classes) / seconds:9.1f} x plain"
    met = result.decided and seconds <= TARGET_SECONDS[n]
    print(row + "  MISSED" * (not met), flush=True)
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--n", type=int, choices=TARGET_SECONDS, default=4)
    parser.add_argument("--properties", nargs="+", choices=PROPERTIES, default=["can-deliver", "must-deliver"])
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--only", default="", help="sweep only the variants whose flags contain this text")
    arguments = parser.parse_args()
    chosen = [each for each in variants(arguments.n) if arguments.only in " ".join(variant_flags(each, Variant()))]
    met: list[bool] = []
    for claim in map(PROPERTIES.__getitem__, arguments.properties):
        check(claim, engine="exhaustive", max_n=3, jobs=1)  # compiles the kernels if they are cold
        for variant in (variant for variant in chosen if not claim.objection(variant)):
            met.append(measure(replace(claim, variant=variant), arguments.n, arguments.jobs))
    print(f"{sum(met)} of {len(met)} sweeps to n = {arguments.n} took at most {TARGET_SECONDS[arguments.n]} s")
    return 0 if met and all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
