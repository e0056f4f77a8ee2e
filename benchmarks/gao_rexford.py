"""Gao–Rexford routes on a CAIDA graph, beside bgpsimulator: every route, the time and the memory.

    python -m venv /tmp/peer && /tmp/peer/bin/pip install bgpsimulator
    python benchmarks/gao_rexford.py FILE --peer /tmp/peer/bin/python [--sink AS] [--repeats 3]

Each side is one process on one core, from the uncompressed file to every route as JSON. bgpsimulator converts the
file once and keeps the result, so it is timed both ways. "Routing" leaves out reading and writing; ours includes
checking that the routes are an equilibrium. Exits with 1 if a route differs or a target is missed.
"""

from __future__ import annotations

import argparse
import json
import statistics
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from measure import ROUTEPROOF, Run, against, in_turns, timed

from routeproof.model import read_network
from routeproof.model.formats.text import read_text
from routeproof.search.network.run import play
from routeproof.search.runtime.session import Session

SECONDS, MEGABYTES = 60, 2000
PEER = Path(__file__).parent / "peers" / "bgpsimulator_routes.py"


def serial_2(text: str) -> str:
    """bgpsimulator insists on the fourth field, which older files lack."""
    return "".join(
        f"{line}{'|bgp' * (line.count('|') == 2 and line[0] != '#')}\n" for line in text.splitlines() if line
    )


def our_routes(run: Run) -> dict[str, list[str]]:
    document = json.loads(run.output)
    assert document["stopped"] == "stable", document["reason"]
    last = document["rounds"][-1]
    routes = {node: [node] for node in (document["sink"], *last["clear"])}
    for route in routes.values():
        while route[-1] != document["sink"]:
            route.append(last["next_hop"][route[-1]])
    return routes


def routing_seconds(path: Path, sink: str, repeats: int) -> float:
    loaded, seconds = read_network(path, sink=sink, policy="gao-rexford"), []
    with Session() as session:
        for _ in range(repeats):
            began = time.process_time()
            play(loaded, session, aim="stable")
            seconds.append(time.process_time() - began)
    return statistics.median(seconds)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file")
    parser.add_argument("--peer", required=True, metavar="PYTHON", help="of an environment with bgpsimulator")
    parser.add_argument("--sink", metavar="AS", default="15169")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path, sink = Path(folder) / "graph.as-rel2.txt", arguments.sink
        path.write_text(serial_2(read_text(arguments.file)))
        flags = ("--sink", sink, "--policy", "gao-rexford", "--until", "stable", "--json")
        peer = partial(timed, arguments.peer, PEER, path, sink, watch_memory=True)
        first = peer()
        theirs, ours = in_turns(
            arguments.repeats, peer, partial(timed, *ROUTEPROOF, "run", path, *flags, watch_memory=True)
        )
        routing = routing_seconds(path, sink, arguments.repeats)
    expected = {node: list(map(str, route)) for node, route in json.loads(first.output)["routes"].items()}
    found = our_routes(ours[0])
    differing = [node for node in expected.keys() | found.keys() if expected.get(node) != found.get(node)]
    print(
        f"{len(found):,} routes to AS {sink}, of which {len(differing):,} differ from bgpsimulator's {len(expected):,}"
    )
    their_routing = statistics.median(json.loads(run.output)["routing_seconds"] for run in theirs)
    cpu = {}
    for name, runs in (("routeproof", ours), ("bgpsimulator, converted", theirs), ("bgpsimulator, first run", [first])):
        cpu[name] = statistics.median(run.cpu for run in runs)
        print(f"  {name:<26}{cpu[name]:7.1f} processor s{max(run.megabytes for run in runs):7.0f} MB")
    print(f"  routing alone: {routing:.1f} processor s, and bgpsimulator {their_routing:.1f}")
    met = [
        against("wall time", statistics.median(run.seconds for run in ours), SECONDS, "s"),
        against("memory", max(run.megabytes for run in ours), MEGABYTES, "MB"),
        against("speed-up, whole process", cpu["bgpsimulator, converted"] / cpu["routeproof"], 1, "x", at_least=True),
        against("speed-up, routing alone", their_routing / routing, 1, "x", at_least=True),
    ]
    return int(bool(differing) or not all(met))


if __name__ == "__main__":
    sys.exit(main())
