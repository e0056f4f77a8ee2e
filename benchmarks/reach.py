"""What `check` costs, beside its limits: start-up, the default run, and with --long all of n = 6.

    python benchmarks/reach.py [--long]

The peer of the long run on two cores is the same run on one. Exits with 1 if a limit is passed.
"""

from __future__ import annotations

import argparse
import os
import sys
import tempfile

from measure import ROUTEPROOF, against, median_of, timed

CHECK = (*ROUTEPROOF, "check", "--json")


def default_run() -> list[bool]:
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache}
        cold, warm = (timed(*CHECK, "--jobs", 2, watch_memory=True, env=environment) for _ in range(2))
    proofs = timed(*CHECK, "--engine", "proof", "--jobs", 2)
    if cold.code or warm.code or proofs.code:
        sys.exit("a verdict was not as expected")
    return [
        against("--help", median_of(9, *ROUTEPROOF, "--help").seconds, 0.3, "s"),
        against("check --list", median_of(9, *ROUTEPROOF, "check", "--list").seconds, 0.3, "s"),
        against("default check, with compilation", cold.seconds, 180, "s"),
        against("default check, warm", warm.seconds, 75, "s"),
        against("its memory", max(cold.megabytes, warm.megabytes), 2000, "MB"),
        against("the proofs alone", proofs.seconds, 15, "s"),
    ]


def long_run() -> list[bool]:
    sweep = (*CHECK, "three-rounds", "--engine", "exhaustive", "--max-n")
    timed(*sweep, 5)  # fills the cache of compiled code
    two, one = (timed(*sweep, 6, "--jobs", jobs, watch_memory=True) for jobs in (2, 1))
    [result] = two.results
    if result["sizes"] != one.results[0]["sizes"]:
        sys.exit("one core and two disagree")
    print(f"  three-rounds {result['verdict']}: {result['sizes'][-1]}")
    # Idle workers would show as too little CPU per second; cores that slow each other, as more CPU for the same work.
    print(f"  two cores: {two.cpu:.0f} s of CPU in {two.seconds:.0f} s; one: {one.cpu:.0f} s in {one.seconds:.0f} s")
    return [
        against("three-rounds to n = 6, on two cores", two.seconds, 3600, "s"),
        against("its memory", two.megabytes, 1000, "MB"),
        against("two cores against one", one.seconds / two.seconds, 1.8, "×", at_least=True),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--long", action="store_true")
    sys.exit(not all(long_run() if parser.parse_args().long else default_run()))


if __name__ == "__main__":
    main()
