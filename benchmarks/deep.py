"""What the bounded engine takes: `check --deep`, the tree lemmas at n = 10, stopping, and one solver beside the other.

    python benchmarks/deep.py [--jobs 2] [--only deep|trees|stopping|solvers]

The peer of CaDiCaL is Z3 on the same clauses. The other figures are whole processes, each beside its limit.
Exits with 1 if a limit is passed, or a claim stops short of its size.
"""

from __future__ import annotations

import argparse
import json
import signal
import subprocess
import sys
import time

from routeproof.properties import CATALOGUE
from routeproof.search.engines.smt.encodings import ENCODINGS
from routeproof.search.engines.smt.engine import deep_n
from routeproof.search.solvers.calls import Sat

CHECK = [sys.executable, "-m", "routeproof.cli", "check", "--json"]
ENDLESS = ["forms-components", "--engine", "smt", "--max-n", "11"]
DEEP_SECONDS, TREE_SECONDS, STOP_SECONDS = 1800, 4, 2
SAME_CLAUSES = {"union": 12, "skeleton": 10, "find-stable": 8, "forms-components": 7, "stabilise-invariant": 6}


def within(what: str, seconds: float, limit: float) -> bool:
    print(f"{what:<44}{seconds:8.2f} s  {seconds / limit:5.2f} of the {limit} s allowed")
    return seconds <= limit


def timed_check(*arguments: str) -> tuple[float, int, list[dict]]:
    began = time.monotonic()
    done = subprocess.run([*CHECK, *arguments], stdout=subprocess.PIPE, check=False)
    return time.monotonic() - began, done.returncode, json.loads(done.stdout)["results"]


def deep(jobs: str) -> bool:
    seconds, code, results = timed_check("--deep", "--jobs", jobs)
    passed = code == 0
    for result in results:
        if aim := deep_n(CATALOGUE[result["claim"]]):
            short = not result["witness"] and (result["max_n"] or 0) < aim
            passed &= not short
            reached = f"n = {result['max_n']}" + f", short of {aim}" * short
            print(f"{result['claim']:<26}{result['verdict']:<10}{reached:<8}{result['seconds']:8.2f} s")
    return within(f"check --deep (exit code {code})", seconds, DEEP_SECONDS) and passed


def trees(jobs: str) -> bool:
    passed = True
    for name in ("union", "skeleton"):
        seconds, _, [result] = timed_check(name, "--engine", "smt", "--max-n", "10", "--jobs", jobs)
        passed &= within(f"{name} {result['verdict']} to n = {result['max_n']}", seconds, TREE_SECONDS)
        passed &= (result["verdict"], result["max_n"]) == ("holds", 10)
    return passed


def stopping(jobs: str) -> bool:
    seconds, code, [result] = timed_check(*ENDLESS, "--jobs", jobs, "--timeout", "5")
    passed = within(f"past --timeout 5 ({result['verdict']}, n = {result['max_n']})", seconds - 5, STOP_SECONDS)
    with subprocess.Popen(
        [*CHECK, *ENDLESS, "--jobs", jobs], preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as command:
        time.sleep(5)
        began = time.monotonic()
        command.send_signal(signal.SIGINT)
    passed &= within(f"after Ctrl-C (exit code {command.returncode})", time.monotonic() - began, STOP_SECONDS)
    return passed and (code, command.returncode) == (3, 130)


def solvers(jobs: str) -> bool:
    passed = True
    for name, n in SAME_CLAUSES.items():
        formula = ENCODINGS[name].first_try[0]
        question, seconds = formula.ask(n), {}
        question.network.cnf.add(question.premise)
        question.network.cnf.add(question.witness)
        for backend in ("z3", "cadical"):
            sat, began = Sat(question.network.cnf, backend), time.process_time()
            passed &= sat.solve() is None
            seconds[backend] = time.process_time() - began
        z3, cadical = seconds.values()
        print(f"{f'{formula.name}, n = {n}':<26}Z3 {z3:6.2f} s  CaDiCaL {cadical:6.2f} s  ratio {z3 / cadical:.1f}")
    return passed


def main() -> None:
    parts = {part.__name__: part for part in (trees, stopping, solvers, deep)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--jobs", default="2")
    parser.add_argument("--only", choices=parts)
    arguments = parser.parse_args()
    outcomes = [part(arguments.jobs) for name, part in parts.items() if arguments.only in (None, name)]
    sys.exit(not all(outcomes))


if __name__ == "__main__":
    main()
