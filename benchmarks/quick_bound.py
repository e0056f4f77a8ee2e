"""`three-rounds` by enumeration, with the quick bound that assumes Lemmas 6 and 7, and with every order played.

    python benchmarks/quick_bound.py [--n 5] [--one-in 1]

Processor time in one process, after compilation. `--n 6 --one-in 1000` takes that share of the networks.
"""

from __future__ import annotations

import argparse
import sys
import time
from dataclasses import replace

from routeproof.properties import CATALOGUE
from routeproof.search.engines.exhaustive.accelerators import kernel_for
from routeproof.search.engines.exhaustive.shard import run_shard
from routeproof.search.engines.exhaustive.universe import Universe


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--n", type=int, default=5)
    parser.add_argument("--one-in", type=int, default=1)
    asked = parser.parse_args()
    quick = kernel_for(CATALOGUE["three-rounds"], asked.n)
    assert quick is not None
    seconds, counts = [], set()
    for name, kernel in (("with the quick bound", quick), ("without it", replace(quick, family="runs"))):
        run_shard(kernel, Universe(asked.n), 0, 1000 * asked.one_in, False)  # compiles, and fills the tables
        began = time.process_time()
        tally = run_shard(kernel, Universe(asked.n), 0, asked.one_in, False)
        seconds.append(time.process_time() - began)
        counts.add((tally.cases, tally.witnesses))
        print(f"  {name:<22}{seconds[-1]:9.2f} s for {tally.cases:,} cases, {tally.witnesses} of them witnesses")
    print(f"  the bound is {seconds[1] / seconds[0]:.1f} times as fast")
    sys.exit("the two disagree" if len(counts) > 1 else 0)


if __name__ == "__main__":
    main()
