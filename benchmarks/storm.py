"""Storm confirms the exact odds, and `analyse` is timed on the hardest 7-node networks known.

    python -m pip install --target ../stormpy-only "stormpy>=2"
    PYTHONPATH=../stormpy-only python benchmarks/storm.py [NETWORK ...]

stormpy is under the GPL, so it is no dependency of routeproof. Storm is given the exported process and solves it in
exact arithmetic; the ratio is for one packet's odds, given the process. Exits with 1 if any fraction differs,
or a whole `analyse` of 7 nodes takes more than `LIMIT` seconds.
"""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path

import stormpy

from routeproof.model import Network, Variant
from routeproof.model.formats.document import network_document
from routeproof.model.formats.files import read_network
from routeproof.search.network.exact_odds import arrived_by, packet_odds
from routeproof.search.network.limits import dynamics_within_limits
from routeproof.search.network.packet_chain import all_packets, each_packet
from routeproof.search.network.prism import prism_text

LIMIT = 10
HORIZON = 3


def case(rankings, filters, pointing_at_the_sink):
    ranked = {entry[0]: list(entry[2:]) for entry in rankings.split()}
    return Network("r", ranked, filters), dict.fromkeys(pointing_at_the_sink, "r")


# "hardest" marks the best of a local search for many states and large strongly connected components.
CASES = {
    "hardest, empty": case("a:fc b:afdce c:defr d:acfb e:bdcaf f:aebc", "empty", "c"),
    "hardest, not-me": case("a:fbcedr b:ecafd c:efadb d:ecbrfa e:acfdb f:ebdca", "not-me", "ad"),
    "hardest, lists": case(
        "a:fcbder b:fcdear c:befda d:ceafbr e:bfcdra f:bdace", dict(zip("abcdef", "edfcaf", strict=True)), "abde"
    ),
    "complete, not-me": case("a:bcdefr b:acdefr c:defabr d:cefabr e:fabcdr f:eabcdr", "not-me", "abcdef"),
    "may never arrive": case("a:br b:ar c:da d:c", {"a": "a", "b": "b", "c": "b"}, "ab"),
}


def storm_values(text, questions, folder):
    """For each question, Storm's value at each start; None where it is infinite. Also the seconds of solving."""
    path = folder / "process.prism"
    path.write_text(text, encoding="utf-8")
    program = stormpy.parse_prism_program(str(path))
    model = stormpy.build_model[stormpy.Rational](program)
    starts = [next(iter(model.labeling.get_states(f"from_{number}"))) for number in range(len(model.initial_states))]
    if "\ndtmc\n" in text:
        questions = [question.replace("min", "").replace("max", "") for question in questions]
    began = time.process_time()
    results = [stormpy.model_checking(model, stormpy.parse_property(question, program)) for question in questions]
    seconds = time.process_time() - began
    texts = [[str(result.get_value(start)) for start in starts] for result in results]
    return [[None if "inf" in value.lower() else Fraction(value) for value in row] for row in texts], seconds


def compare(name, network, start, variant, folder):
    dynamics = dynamics_within_limits(network, start, variant)
    one, together = each_packet(dynamics), all_packets(dynamics)
    began = time.process_time()
    odds = packet_odds(one)
    ours = time.process_time() - began
    curve = arrived_by(together, HORIZON)
    by_packet, theirs = storm_values(
        prism_text(dynamics, one), ['Pmin=? [F "delivered"]', 'Rmax=? [F "delivered"]'], folder
    )
    rounds = [f'Pmin=? [F<={last} "delivered"]' for last in range(1, len(curve) + 1)]
    by_round, _ = storm_values(prism_text(dynamics, together), rounds, folder)
    agree = by_packet == [[packet.probability for packet in odds], [packet.expected_rounds for packet in odds]]
    agree &= by_round == [[chance] for chance in curve]
    print(
        f"{name:<18} {variant.packets:<9} {len(one.states):>5} + {len(together.states):>6} states  "
        f"{'agree' if agree else 'DIFFER'}  ours {ours:.2f} s, Storm {theirs:.2f} s of CPU: "
        f"Storm / ours = {theirs / ours:.2f}",
        flush=True,
    )
    return agree


def whole_command(name, network, start, folder):
    path = folder / "network.json"
    path.write_text(json.dumps(network_document(network, start)), encoding="utf-8")
    began = time.monotonic()
    words = [sys.executable, "-m", "routeproof.cli", "analyse", str(path), "--json"]
    method = json.loads(subprocess.run(words, capture_output=True, check=True).stdout)["random_method"]
    seconds = time.monotonic() - began
    print(f"{name:<18} routeproof analyse, all four parts: {method}, {seconds:.1f} s (limit {LIMIT})", flush=True)
    return method == "exact" and seconds <= LIMIT


def main():
    sys.set_int_max_str_digits(0)
    files = {path: read_network(path) for path in sys.argv[1:]}
    cases = CASES | {path: (loaded.network, loaded.start) for path, loaded in files.items()}
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        passed = [
            compare(name, network, start, Variant(packets=packets), folder)
            for name, (network, start) in cases.items()
            for packets in ("adversary", "n-hops")
        ]
        passed += [whole_command(name, *cases[name], folder) for name in cases if cases[name][0].n == 7]
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
