"""A user's own Python on the lazy and guided engines, beside plain enumeration and a plain C++ loop.

    python benchmarks/own_code.py [--only lazy|guided] [--repeats 3] [--seeds 10]

The lazy part needs g++. Plain enumeration would take days, so it is timed on a sample of its own cases at n = 5 and
scaled up. Exits with 1 if a target is missed.
"""

from __future__ import annotations

import argparse
import statistics
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from random import Random

from against_peers import MODELS, agree, build, number, ours
from measure import ROUTEPROOF, against, in_turns, timed, typical

from routeproof.model import Variant, fair_stabilise
from routeproof.properties import DELIVERY, Can, Claim, Must, every_start
from routeproof.search.engines.lazy.estimate import estimate
from routeproof.search.engines.lazy.scope import Scope
from routeproof.search.revealing.families import family_of
from routeproof.search.revealing.revealer import AtRandom
from routeproof.search.user_code.claims import load_claim

NOT_ME = Variant(filters="not-me")
HERE = Path(__file__).resolve()
SAFEST_FIRST = f"{HERE.parents[1] / 'examples' / 'my_conjecture.py'}:two_rounds"


def deliverable(case):
    return Can(DELIVERY, within=1)(case)


def own_stabilise(network, state, variant, choose):
    return fair_stabilise(network, state, variant, choose)


# Each is wrapped in a function of this file, so that no kernel and no solver can take it.
one_round = Claim(id="one-round", conclusion=deliverable, variant=NOT_ME)
one_round_symmetric = Claim(id="one-round", conclusion=deliverable, variant=NOT_ME, symmetric=True)
two_rounds = Claim(id="two-rounds", conclusion=Must(DELIVERY, own_stabilise, within=2), variant=NOT_ME, symmetric=True)


def enumeration_seconds(claim: Claim) -> float:
    """Processor time to judge every case with n = 5, from all the starts of 150 random networks."""
    family, random = family_of(5, NOT_ME), Random(0)
    networks = [family.settled(AtRandom(family.root, random)) for _ in range(150)]
    cases = [case for network in networks for case in every_start(network, NOT_ME)]
    began = time.process_time()
    for case in cases:
        claim.judge(case)
    return (time.process_time() - began) / len(cases) * family.census("any")


def lazy(options: argparse.Namespace) -> list[bool]:
    words = ("--engine", "lazy", "--max-n", 5)
    print("one round of delivery at n = 5, against plain C++ on one core")
    with tempfile.TemporaryDirectory() as folder:
        build("g++", "-O2", "-o", "loop", MODELS / "third_rounds.cpp", folder=Path(folder))
        checks = ours(f"{HERE}:one_round", *words), ours(f"{HERE}:one_round_symmetric", *words)
        peers, *mine = in_turns(options.repeats, partial(timed, Path(folder, "loop")), *checks)
    print(f"  C++ {typical(peers).cpu:.1f} s of CPU")
    for name, runs in zip(("as it is", "with symmetric=True"), mine, strict=True):
        run, ratio = typical(runs), statistics.median(a.cpu / b.cpu for a, b in zip(peers, runs, strict=True))
        agree("refuted", number("failures", peers[0].output) > 0, run.results[0]["verdict"] == "refuted")
        print(f"  {name}: {run.seconds:.1f} s, {run.cpu:.1f} s of CPU, {ratio:.2f} times as fast as C++ by CPU")
    print(f"  enumeration: {enumeration_seconds(one_round) / typical(mine[0]).cpu:,.0f} times the CPU")
    met = [against("refuted, with the fewest arcs", typical(mine[0]).seconds, 120, "s")]
    print("safest-first to n = 5")
    run = timed(*ROUTEPROOF, "check", "--json", SAFEST_FIRST, *words, watch_memory=True)
    size, slower = run.results[0]["sizes"][-1], enumeration_seconds(load_claim(SAFEST_FIRST)) / run.cpu
    print(f"  {size['classes']:,} runs for {size['cases']:,} cases; {run.cpu:.1f} s of CPU; {run.megabytes:.0f} MB")
    print(f"  enumeration: {slower:,.0f} times the CPU")
    met.append(against("holds", run.seconds, 120, "s"))
    for n in (5, 6):
        hours = estimate(Scope(two_rounds, n, symmetry=True), float("inf")) / 3600
        print(f"Fair-Stabilise with every free choice at n = {n}: an estimate of {hours:,.2f} processor hours")
    return met


def guided(options: argparse.Namespace) -> list[bool]:
    met = []
    for spec in (SAFEST_FIRST, f"{HERE}:two_rounds"):
        print(f"{Path(spec).name} with --max-n 12")
        check = partial(timed, *ROUTEPROOF, "check", "--json", spec, "--max-n", 12, "--engine")
        runs = [check("guided", "--seed", seed) for seed in range(options.seeds)]
        found = [run for run in runs if run.results[0]["verdict"] == "refuted"]
        times, nodes = sorted(run.seconds for run in found), sorted(run.results[0]["max_n"] for run in found)
        print(f"  seconds: {' '.join(f'{each:.0f}' for each in times)}; nodes: {nodes}")
        print(f"  --engine sampled: {check('sampled').results[0]['verdict']}")
        good = sum(run.seconds <= 120 and run.results[0]["max_n"] <= 9 for run in found)
        met.append(against("refuted in 2 minutes, on 9 nodes or fewer", good / len(runs), 0.9, "", at_least=True))
    return met


def main() -> None:
    parts = {"lazy": lazy, "guided": guided}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--seeds", type=int, default=10)
    options = parser.parse_args()
    met = [ok for name, part in parts.items() if options.only in (None, name) for ok in part(options)]
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
