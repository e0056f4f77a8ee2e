"""`routeproof run`."""

import json
import sys
from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from routeproof.cli import main
from routeproof.model import Network
from routeproof.model.formats.files import NetworkFile
from routeproof.model.rounds import check_order, state_key
from routeproof.properties import DELIVERY, Can
from routeproof.search import strategies
from routeproof.search.network.run import play
from routeproof.search.runtime.session import Options, Session
from tests.support.variants import every_variant

DISAGREE = {"sink": "r", "rankings": {"a": ["b", "r"], "b": ["a", "r"]}}
SPANNING = DISAGREE | {"start": {"a": "r", "b": "r"}}
TWO_ROUNDS = {
    "sink": "r",
    "rankings": {"a": ["b"], "b": ["a", "c", "r"], "c": ["d", "r"], "d": ["c", "r"]},
    "start": {"a": "b", "b": "r"},
}
CUT_OFF = {"sink": "r", "rankings": {"a": ["r"], "b": ["a"]}, "filters": {"b": ["a"]}}
RULES = """
def backwards(network, state):
    print("thinking")
    return network.nodes[::-1]
def whole(network, state, variant, choose):
    from routeproof.model import coordinate
    return coordinate(network, state, variant, choose)
def forgetful(network, state):
    return ["a"]
def broken(network, state):
    return 1 / 0
def stuck(network, state):
    while state.routing: pass
    return network.nodes
def direct(network, node, neighbour, path):
    return len(path) == 1
def silent(network, node, neighbour, path):
    pass
"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """The exit code, standard output (parsed under `--json`) and standard error."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.path", sys.path.copy())
    (tmp_path / "mine.py").write_text(RULES)

    def run(network, flags="", *more):
        (tmp_path / "net").write_text(network if isinstance(network, str) else json.dumps(network))
        with pytest.raises(SystemExit) as stop:
            main(["run", "net", *flags.split(), *more])
        out, err = capsys.readouterr()
        return stop.value.code, json.loads(out) if out and "--json" in flags else out, err

    return run


def test_a_run_is_told_round_by_round(run):
    assert run(SPANNING, "--order a,b --order b,a") == (
        0,
        """\
Network        3 nodes, 4 arcs, sink r, empty filters
Scheduler      the orders given
Start          a → r, b → r

Round 1
  order        a, b
  next hops    a → b, b → a
  cycle        a → b → a
  undelivered  a, b

Round 2
  order        b, a
  next hops    a → b, b → r
  undelivered  none

Every packet has arrived by the end of round 2.
""",
        "",
    )


def test_exactly_the_given_orders_are_played(run):
    _, document, _ = run(DISAGREE, "--json --order a,b --order b,a --order", " a , b ")
    assert document["delivered_in"] == 1
    assert [(one["order"], one["next_hop"], one["undelivered"]) for one in document["rounds"]] == [
        (["a", "b"], {"a": "r", "b": "a"}, []),
        (["b", "a"], {"a": "b", "b": "a"}, []),
        (["a", "b"], {"a": "r", "b": "a"}, []),
    ]
    code, document, _ = run(CUT_OFF, "--json --order a,b")
    assert (code, document["delivered_in"], document["rounds"][0]["next_hop"]) == (0, None, {"a": "r", "b": None})


def test_simultaneous_sets_and_awkward_names(run):
    _, document, _ = run(DISAGREE, "--json --activation simultaneous --order a+b")
    assert (document["rounds"][0]["order"], document["rounds"][0]["next_hop"]) == ([["a", "b"]], {"a": "r", "b": "r"})
    network = {"sink": "r", "rankings": {"a,b": ["r"], "[red]": ["r"], "c+\x1b[2J": ["r"]}}
    code, text, _ = run(network, "--order", json.dumps(["[red]", "a,b", "c+\x1b[2J"]))
    assert (code, '  order        ["[red]","a,b","c+\\u001b[2J"]\n' in text) == (0, True)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--order a,b --order a", "net: --order 2: not a permutation: 'b' is missing"),
        ("--order a,b,a", "net: --order 1: not a permutation: 'a' comes 2 times"),
        ("--order a,b,r", "net: --order 1: 'r' is the sink"),
        ("--order a,z", "net: --order 1: unknown node 'z'"),
        ("--order a+b", "net: --order 1: nodes activate together only under --activation simultaneous"),
        ("--order a,b --order b,a --activation fixed", "net: --order 2: under fixed activation every round must"),
        ("--order a,b --scheduler random", "--order says exactly what to play, so leave out --scheduler"),
        (
            "--scheduler best",
            "--scheduler must be one of coordinate, fair-stabilise, stabilise-pairs, chosen-last, best-first, random",
        ),
        ("--scheduler coordinate --activation fixed", "coordinate changes its order"),
        ("--scheduler mine.py:forgetful", "mine.py:forgetful: not a permutation: 'b' is missing"),
        ("--scheduler mine.py:broken", "mine.py:broken: line 11: ZeroDivisionError: division by zero"),
        ("--scheduler mine.py:direct", "mine.py:direct: line 16: TypeError"),
        ("--validity mine.py:silent", "mine.py:silent: a validity rule must return True or False"),
        ("--validity mine.py:broken", "mine.py:broken: a validity rule takes (network, node, neighbour, path)"),
        ("--rounds 0", "--rounds must be 1 or more, not 0"),
        ("--filters size:1", "--filters takes empty or not-me here"),
        ("--policy best", "--policy must be one of shortest-path, random, customer-first"),
        ("--format yaml", "--format must be one of json"),
        ("--ttl 0", "ttl must be a whole number, 1 or more, not 0"),
        ("--sink z", "net: --sink: unknown node 'z'"),
        ("--out net", "--out net: net is not a folder"),
    ],
)
def test_bad_usage_is_one_line_and_exit_code_2(run, flags, message):
    code, out, err = run(DISAGREE, flags)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert err.startswith(f"routeproof: {message}")


@pytest.mark.parametrize(
    ("flags", "scheduler"),
    [("", "coordinate"), ("--filters not-me", "fair-stabilise"), ("--activation fixed", "random")],
)
def test_the_default_scheduler_suits_the_network(run, flags, scheduler):
    _, document, _ = run(DISAGREE, f"--json {flags}")
    assert (document["scheduler"], document["delivered_in"]) == (scheduler, 1)


def test_the_optimal_scheduler_takes_the_fewest_rounds_or_says_never(run):
    _, document, _ = run(TWO_ROUNDS, "--json --scheduler optimal")
    assert (document["delivered_in"], len(document["rounds"])) == (3, 3)
    code, document, _ = run(CUT_OFF, "--json --scheduler optimal")
    assert (code, document["delivered_in"], document["stopped"], document["rounds"]) == (0, None, "never", [])


def test_random_orders_are_seeded_and_uniform(run):
    assert run(TWO_ROUNDS, "--scheduler random --seed 1") == run(TWO_ROUNDS, "--scheduler random --seed 1")
    loaded = NetworkFile(Network("r", {node: ["r"] for node in "abc"}))
    runs = (play(loaded, Session(Options(seed=seed)), scheduler="random") for seed in range(600))
    counts = Counter(played.rounds[0].order for played in runs)
    assert (len(counts), min(counts.values()) > 70) == (6, True)


@pytest.mark.parametrize(
    ("network", "flags", "code", "stopped", "rounds", "cycle_from"),
    [
        (CUT_OFF, "--scheduler random", 0, "never", 1, None),
        (SPANNING, "--verify never --scheduler mine.py:backwards", 0, "repeats", 2, 1),
        (SPANNING, "--ttl 2", 0, "lost", 1, None),
        (TWO_ROUNDS, "--rounds 2", 0, "limit", 2, None),
        (SPANNING, "--order a,b", 0, "orders", 1, None),
    ],
)
def test_a_run_that_does_not_deliver_says_why(run, network, flags, code, stopped, rounds, cycle_from):
    found, document, _ = run(network, f"--json {flags}")
    assert (found, document["delivered_in"], document["stopped"]) == (code, None, stopped)
    assert (len(document["rounds"]), document["cycle_from"]) == (rounds, cycle_from)


def test_a_random_run_notices_a_trap_that_never_settles(run):
    _, document, _ = run(SPANNING, "--json --verify never --scheduler random")
    assert (document["stopped"], len(document["rounds"])) == ("never", 2)


def test_the_default_limit_is_no_answer_and_a_long_run_is_shortened(run):
    network = SPANNING | {"rankings": SPANNING["rankings"] | {node: ["r"] for node in "cde"}}
    code, text, _ = run(network, "--verify never --scheduler random")
    assert (code, text.count("Round "), "… 980 more rounds" in text) == (3, 20, True)


def test_the_timeout_stops_a_round_and_keeps_those_before(run):
    run(DISAGREE, "--scheduler mine.py:backwards")  # so that imports do not use up the time
    code, document, _ = run(DISAGREE, "--json --hops 1 --scheduler mine.py:stuck --timeout 2")
    assert (code, document["stopped"], len(document["rounds"])) == (3, "timeout", 1)


def test_a_users_scheduler_and_validity_rule(run):
    _, document, err = run(DISAGREE, "--json --scheduler mine.py:backwards")
    assert (document["rounds"][0]["order"], err) == (["b", "a"], "thinking\n")
    assert run(TWO_ROUNDS, "--json --scheduler mine.py:whole")[1]["delivered_in"] == 3
    _, document, _ = run(SPANNING | {"variant": {"validity": "custom"}}, "--json --validity mine.py:direct")
    assert document["rounds"][0]["next_hop"] == {"a": "r", "b": "r"}


def test_a_saved_variant_applies_unless_a_flag_changes_it(run):
    witness = SPANNING | {"format": 1, "claim": "must-deliver", "variant": {"verify": 0}}
    assert run(witness, "--json")[1]["delivered_in"] is None
    assert run(witness, "--json --verify 1")[1]["delivered_in"] == 2


@pytest.mark.parametrize("scheduler", ["coordinate", "fair-stabilise", "stabilise-pairs", "chosen-last"])
def test_a_long_chain_gets_a_summary_with_its_policy_and_warnings(run, scheduler):
    links = "".join(f"{a}|{b}|-1\n" for a, b in pairwise(range(3001))) + "9998|9999|0\n"
    code, text, err = run(links, f"--sink 0 --filters not-me --scheduler {scheduler}")
    assert (code, err) == (0, "routeproof: warning: net: left out 2 nodes with no path to the sink: 9998, 9999\n")
    assert "Policy         customer-first (customers before peers before providers; valley-free" in text
    assert "1 3,000 3,000 0 3,000 0" in " ".join(text.split())
    assert len(text.splitlines()) < 15


def test_forwarding_during_a_round_is_refused_where_it_would_take_hours(run):
    code, _, err = run("".join(f"0 {node}\n" for node in range(1, 10_001)), "--sink 0 --forwarding during")
    assert (code, "100,020,001 packet moves" in err, "--forwarding after" in err) == (2, True, True)


def test_out_writes_a_report_and_leaves_json_alone(run, tmp_path):
    code, document, err = run(DISAGREE, "--json --out report")
    assert (code, document["delivered_in"]) == (0, 1)
    assert (tmp_path / err.removeprefix("Report: ").strip()).is_file()


@settings(max_examples=120)
@given(strategies.cases(every_variant(), max_n=4), st.sampled_from(["coordinate", "fair-stabilise", "random"]))
def test_every_ending_is_true_under_every_variant(case, scheduler):
    network, variant = case.network, case.variant
    name = "random" if variant.activation == "fixed" else scheduler
    played = play(NetworkFile(network, case.start, variant), Session(), scheduler=name, limit=8)
    last = played.rounds[-1].after
    for one in played.rounds:
        check_order(network, one.order, variant)
    assert (played.stopped == "delivered") == last.packets.delivered == (played.delivered_in == len(played.rounds))
    if played.stopped == "never":
        assert not Can(DELIVERY).from_state(case, last)
    if played.stopped == "repeats":
        assert state_key(network, played.rounds[played.cycle_from].before, variant) == state_key(network, last, variant)
