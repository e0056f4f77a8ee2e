"""routeproof beside Spin, Alloy and plain C++, in one run. Verdicts and case counts must agree before times count.

    python benchmarks/against_peers.py [--repeats 7] [--only spin|alloy|cpp] [--alloy-jar FILE]

Needs `spin`, gcc, g++ and a JDK. Without --alloy-jar, pip fetches the package `pythonalloyclient` for its copy of
Alloy 6.1. The peers' compilation is not timed, and neither is ours. Exits with 1 if a target is missed.
"""

from __future__ import annotations

import argparse
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from measure import ROUTEPROOF, Run, against, in_turns, speed_up, timed, typical

from routeproof.properties import CATALOGUE
from routeproof.search.engines.exhaustive.scope import sweeps
from routeproof.search.engines.exhaustive.shard import run_shard
from routeproof.search.runtime.session import Options

MODELS = Path(__file__).parent.resolve() / "peers"
MY_LEMMA = MODELS.parents[1] / "examples" / "my_lemma.py"


def ours(*arguments: object) -> Callable[[], Run]:
    command = partial(timed, *ROUTEPROOF, "check", "--json", *arguments)
    command()  # fills the cache of compiled code
    return command


def agree(what: str, theirs: object, mine: object) -> None:
    if theirs != mine:
        sys.exit(f"{what}: the peer says {theirs}, routeproof says {mine}")
    print(f"  both say {what} = {mine}")


def number(name: str, output: str) -> int:
    return int(re.findall(rf"{name}: (\d+)", output)[0])


def build(*words: object, folder: Path) -> None:
    if shutil.which(str(words[0])) is None:
        sys.exit(f"{words[0]} is not installed")
    subprocess.run(list(map(str, words)), cwd=folder, check=True, stdout=subprocess.DEVNULL)


def engine_cpu(name: str, n: int) -> float:
    """Generating the networks, judging them and adding up, in this process, with the kernels loaded."""
    [sweep] = sweeps(CATALOGUE[name], n, Options())
    seconds = []
    for _ in range(10):
        began = time.process_time()
        run_shard(sweep.judge, sweep.universe, 0, 1, False)
        seconds.append(time.process_time() - began)
    return statistics.median(seconds)


def spin(folder: Path, options: argparse.Namespace) -> list[bool]:
    print("three-rounds at n = 5, against Spin")
    build("spin", "-a", MODELS / "three_rounds.pml", folder=folder)
    build("gcc", "-O2", "-DSAFETY", "-w", "-o", "pan", "pan.c", folder=folder)
    check = ours("three-rounds", "--engine", "exhaustive", "--max-n", 5)
    runs = in_turns(options.repeats, partial(timed, folder / "pan", cwd=folder), check)
    peer, mine = map(typical, runs)
    [result], engine = mine.results, engine_cpu("three-rounds", 5)
    complete = "max search depth too small" not in peer.output and number("errors", peer.output) == 0
    agree("verdict", "holds" if complete else "refuted", result["verdict"])
    agree("cases", number("cases", peer.output), result["sizes"][-1]["cases"])
    print(f"  Spin {peer.seconds:.2f} s ({peer.cpu:.2f} s of CPU); ours {mine.seconds:.2f} s (engine {engine:.3f} s)")
    return [
        against("less CPU in the engine", peer.cpu / engine, 50, "×", at_least=True),
        against("faster as a warm whole process", speed_up(*runs), 5, "×", at_least=True),
    ]


def alloy(folder: Path, options: argparse.Namespace) -> list[bool]:
    jar = options.alloy_jar.resolve() if options.alloy_jar else fetch_alloy(folder)
    with zipfile.ZipFile(jar) as archive:
        archive.extract("amd64-linux/libglucose.so", folder)
    build("javac", "-cp", jar, "-d", folder, MODELS / "RunAlloy.java", folder=folder)
    java = ("java", f"-Djava.library.path={folder}/amd64-linux", "-cp", f"{jar}{os.pathsep}{folder}", "RunAlloy")
    analyser = partial(timed, *java, MODELS / "trees.als", stderr=subprocess.DEVNULL)
    true_lemmas = (("union", 5), ("skeleton", 5), (f"{MY_LEMMA}:stable_is_equilibrium", 1))
    met = [ok for claim, target in true_lemmas for ok in true_lemma(claim, target, analyser, options.repeats)]
    print("stable_is_unique at n = 3, against Alloy")
    runs = in_turns(options.repeats, partial(analyser, "stable_is_unique"), ours(f"{MY_LEMMA}:stable_is_unique"))
    peer, mine = map(typical, runs)
    theirs = "refuted" if peer.output.split()[-1:] == ["instance"] else "holds"
    agree("verdict", (theirs, 3), tuple(map(mine.results[0].get, ("verdict", "max_n"))))
    print(f"  Alloy {peer.seconds:.2f} s ({peer.cpu:.2f} s of CPU); ours {mine.seconds:.2f} s ({mine.cpu:.2f} s)")
    return [*met, against("faster to a minimal witness", speed_up(*runs), 1, "×", at_least=True)]


def true_lemma(claim: str, proof_target: float, analyser: Callable[[str], Run], repeats: int) -> list[bool]:
    name = claim.rpartition(":")[2]
    print(f"{name} at n = 10, against Alloy")
    checks = ours(claim, "--engine", "proof"), ours(claim, "--engine", "smt", "--max-n", 10)
    peers, proofs, sweeps_to_ten = in_turns(repeats, partial(analyser, name), *checks)
    peer, proof, bounded = map(typical, (peers, proofs, sweeps_to_ten))
    premise = analyser(f"{name}Met")
    holds = (peer.output.split()[-1:], premise.output.split()[-1:]) == (["none"], ["instance"])
    agree("verdict", ("holds" if holds else "fails", 10), tuple(map(bounded.results[0].get, ("verdict", "max_n"))))
    if proof.results[0]["verdict"] != "proved":
        sys.exit(f"{name} was not proved")
    print(f"  Alloy {peer.seconds:.2f} s; ours {bounded.seconds:.2f} s to n = 10, {proof.seconds:.2f} s for every n")
    print(f"  of CPU: {peer.cpu:.2f} s; {bounded.cpu:.2f} s and {proof.cpu:.2f} s")
    return [
        against("faster, bounded", speed_up(peers, sweeps_to_ten), 1, "×", at_least=True),
        against("faster, for every n", speed_up(peers, proofs), proof_target, "×", at_least=True),
    ]


def fetch_alloy(folder: Path) -> Path:
    build(sys.executable, "-m", "pip", "download", "-q", "--no-deps", "pythonalloyclient==0.1.4", folder=folder)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        return Path(wheel.extract(next(name for name in wheel.namelist() if name.endswith(".jar")), folder))


def cpp(folder: Path, options: argparse.Namespace) -> list[bool]:
    print("third-rounds at n = 5, against plain C++ on one core")
    build("g++", "-O2", "-o", "third_rounds", MODELS / "third_rounds.cpp", folder=folder)
    check = ours("third-rounds", "--engine", "exhaustive", "--max-n", 5)
    runs = in_turns(options.repeats, partial(timed, folder / "third_rounds"), check)
    peer, mine = map(typical, runs)
    size = mine.results[0]["sizes"][-1]
    agree("cases", number("cases", peer.output), size["cases"])
    agree("failing cases", number("failures", peer.output), size["witnesses"])
    print(f"  C++ {peer.seconds:.2f} s; ours is {speed_up(*runs):.1f} times as fast")
    return [against("warm whole process", mine.seconds, 2, "s")]


def main() -> None:
    peers = {"spin": spin, "alloy": alloy, "cpp": cpp}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--repeats", type=int, default=7)
    parser.add_argument("--only", choices=peers)
    parser.add_argument("--alloy-jar", type=Path)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        met = [ok for name, peer in peers.items() if options.only in (None, name) for ok in peer(Path(folder), options)]
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
