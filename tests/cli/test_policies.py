"""`run`, `analyse` and their reports on ranked paths, Gao–Rexford policies and failed links."""

import json
from pathlib import Path
from random import Random

import pytest

from routeproof.cli import main
from routeproof.cli.flags import _VARIANT_FLAGS
from routeproof.model import Network, Variant, equilibria, is_equilibrium, is_stable_tree, start_state
from routeproof.model.failures import surviving
from routeproof.model.formats.document import network_document
from routeproof.model.outages import fail
from routeproof.model.trees import sink_trees
from routeproof.model.valley_free import best_first
from routeproof.search.network.failure_plan import drawn_failures
from routeproof.search.solvers.stable_trees import largest_stable_tree, solve_equilibria
from tests.support import policy_networks as gadgets

DIAMOND = "1|2|-1\n1|3|-1\n2|3|0\n2|4|-1\n3|4|-1\n3|5|-1\n5|6|0\n"
GAO_REXFORD = "--format caida --sink 4 --policy gao-rexford"


@pytest.fixture
def ask(tmp_path, monkeypatch, capsys):
    """The exit code, standard output (parsed under `--json`) and standard error."""
    monkeypatch.chdir(tmp_path)

    def ask(words, network=None):
        if network is not None:
            Path("net").write_text(network if isinstance(network, str) else json.dumps(network_document(network, {})))
        with pytest.raises(SystemExit) as stop:
            main(words.split())
        out, err = capsys.readouterr()
        return stop.value.code, json.loads(out) if out and "--json" in words else out, err

    return ask


def test_every_field_of_a_variant_has_its_flag():
    assert _VARIANT_FLAGS.keys() == vars(Variant()).keys()


def test_gao_rexford_settles_in_a_round_and_may_leave_a_node_without_a_path(ask):
    code, run, _ = ask(f"run net {GAO_REXFORD} --until stable --json", DIAMOND)
    assert (code, run["stopped"], run["scheduler"], run["delivered_in"]) == (0, "stable", "best-first", None)
    assert [one["next_hop"] for one in run["rounds"]] == [{"1": "2", "2": "4", "3": "4", "5": "3", "6": None}]
    assert run["reason"] == "Round 1 ends in an equilibrium, in which 1 of the 6 nodes has no path."
    assert ask(f"run net {GAO_REXFORD} --json")[1]["stopped"] == "never"


def test_best_first_ends_its_first_round_in_the_only_equilibrium_whichever_link_is_down():
    random = Random(0)
    for _ in range(100):
        network = gadgets.random_relationships(random, "abcde")
        failed = drawn_failures(network, random.randint(0, 2), random).get(1, frozenset())
        left, state = surviving(network, failed), start_state(network)
        after = best_first(left, fail(state, failed)).after
        assert list(equilibria(left)) == [after.routing]
        assert len(left.shortest_tree) == len(network.nodes)


@pytest.mark.parametrize(
    ("network", "flags", "stopped", "rounds"),
    [
        (gadgets.DISAGREE, "", "stable", 1),
        (gadgets.BAD_GADGET_3, "", "never", None),
        (gadgets.BAD_GADGET_3, "--activation fixed", "repeats", None),
        (gadgets.BAD_GADGET_3, "--order a,b,c", "orders", 1),
        (gadgets.WEDGIE, "--scheduler optimal", "stable", 1),
        (gadgets.GOOD_GADGET, "--activation weakly-fair --verify never", "stable", None),
        (Network("r", {"a": "br", "b": "ar"}), "", "repeats", None),
    ],
)
def test_playing_until_stable(ask, network, flags, stopped, rounds):
    code, run, _ = ask(f"run net --until stable --json {flags}", network)
    assert (code, run["stopped"], run["until"]) == (0, stopped, "stable")
    assert rounds in (None, len(run["rounds"]))
    last = {node: hop for node, hop in run["rounds"][-1]["next_hop"].items() if hop}
    assert is_equilibrium(network, last) == (stopped == "stable")


def test_a_run_goes_on_to_a_named_failure_and_every_view_shows_it(ask):
    _, text, _ = ask(f"run net {GAO_REXFORD} --until stable --fail 4,2@2 --out report", DIAMOND)
    assert "Round 2\n  failed       2–4\n" in text
    assert "next hops    1 → 3, 2 → 3, 3 → 4, 5 → 3\n" in text
    page = Path("report/index.html").read_text("utf-8")
    for words in (
        "The link 2–4 has failed. 2 loses its arc and is opaque",
        "2 chooses its peer 3, since its link to 4 is down.",
        "is exported only to 5&#39;s customers",
        'class="arc failed"',
        "to a provider",
    ):
        assert words in page
    assert json.loads(Path("report/run.json").read_text())["relationships"]["5"]["6"] == "peer"


def test_links_drawn_at_random_leave_the_sink_reachable(ask):
    drawn = [ask(f"run net {GAO_REXFORD} --fail-links 9 --seed {seed} --json", DIAMOND)[1] for seed in range(4)]
    failed = {str(run["rounds"][0]["failed"]) for run in drawn}
    assert {len(run["rounds"][0]["failed"]) for run in drawn} == {2}
    assert len(failed) > 1


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("run net --until done", "--until must be delivered or stable"),
        ("run net --scheduler coordinate", "coordinate reads each node's ranking of its neighbours"),
        ("run net --scheduler best-first", "best-first reads Gao-Rexford relationships"),
        ("run net --scheduler optimal --fail-links 1", "the optimal schedule depends on which links fail"),
        ("run net --order a,b --fail-links 1", "--fail-links draws links at random"),
        ("run net --order a,b --fail a,r@2", "--fail names round 2, and the run has at most 1 round"),
        ("run net --fail a", "--fail a: expected a link's two ends"),
        ("run net --fail a,r@0", "--fail a,r@0: expected a link's two ends"),
        ("run net --fail a,z", "--fail a,z: unknown node 'z'"),
        ("run net --fail a,a", "--fail a,a: there is no such link"),
        ("run net --fail a,r --fail r,a@2", "the link is named twice"),
        ("run net --fail a,r --fail b,r@2", "--fail b,r@2: that leaves 'a' with no path to the sink"),
        ("run net --policies paths", "--policies picks the networks that a search ranges over"),
        ("run net --filters empty", "under ranked paths a node has no list"),
        ("analyse net --assume no-dispute-wheel", "--assume narrows the networks that a search ranges over"),
        ("analyse net --only random --fail-links 1", "under --fail-links an adversary picks the failures"),
        ("search can-deliver --policies paths --filters empty", "--filters empty accepts loops"),
        ("search can-deliver --policies paths --filters size:1", "under --policies paths nodes have none"),
        ("search can-deliver --assume no-provider-cycle", "needs --policies gao-rexford"),
        ("search respects-filters --policies paths", "an origin has no filtering list to respect"),
        ("search has-equilibrium --fail-links 1", "equilibria depend on no run, so --fail-links does not apply"),
        ("search can-deliver --policies paths --engine exhaustive", "use --engine lazy"),
        ("check four-rounds --policies gao-rexford", "its scheduler reads each node's ranking of its neighbours"),
    ],
)
def test_a_flag_with_no_meaning_is_refused_in_one_line(ask, words, message):
    code, out, err = ask(words, gadgets.DISAGREE)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_analyse_gives_the_solutions_and_draws_a_smallest_wheel(ask):
    code, found, _ = ask("analyse net --json --out report --jobs 1", gadgets.BAD_GADGET)
    assert (code, found["equilibria"], found["max_stable_tree"], found["random_method"]) == (0, 0, 4, "exact")
    assert [
        (pivot["node"], "".join(pivot["spoke"]), "".join(pivot["preferred"])) for pivot in found["dispute_wheel"]
    ] == [
        ("a", "ar", "acr"),
        ("c", "cr", "cdbr"),
        ("b", "br", "bar"),
    ]
    whole = Path("report/dispute-wheel.dot").read_text()
    assert (whole.count("style=dashed"), whole.count("#1a56a8")) == (4, 3)
    assert "a chooses a → r, its second choice, since c is opaque." in Path("report/index.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("network", "wheel"),
    [
        (gadgets.GOOD_GADGET, "none"),
        (Network("r", {"a": "br", "b": "ar"}, "not-me"), "a smallest has 2 pivots\n  a prefers a→b→r to its spoke a→r"),
        (
            Network("r", {v: ["r", *(w for w in "abcdefghij" if w < v)] for v in "abcdefghij"}),
            "unknown (the network is",
        ),
    ],
)
def test_a_wheel_comes_with_the_equilibria_and_never_changes_the_exit_code(ask, monkeypatch, network, wheel):
    monkeypatch.setattr("routeproof.model.disputes.MAX_HOPS", 2000)
    code, text, _ = ask("analyse net --only equilibria --jobs 1", network)
    assert (code, f"Dispute wheel: {wheel}" in text) == (0, True)


def test_the_fewest_rounds_allow_for_the_worst_failure(ask):
    assert (
        ask("analyse net --only rounds --json", gadgets.ranked(a="ar abcr", b="br bcr", c="cr"))[1]["fewest_rounds"]
        == 1
    )
    assert ask("analyse net --only rounds --json --fail-links 1")[1]["fewest_rounds"] is None
    assert ask("analyse net --only rounds --json --fail-links 1", gadgets.DISAGREE)[1]["fewest_rounds"] == 1


@pytest.mark.parametrize("draw", [gadgets.random_paths, gadgets.random_relationships])
def test_the_solver_and_the_model_agree_with_trying_every_tree(draw):
    random = Random(5)
    for network in [gadgets.BAD_GADGET, gadgets.WEDGIE, *(draw(random, "abcd") for _ in range(20))]:
        stable = [tree for tree in sink_trees(network) if is_stable_tree(network, tree)]
        expected = sorted(sorted(tree.items()) for tree in stable if is_equilibrium(network, tree))
        for found in (solve_equilibria(network, Variant(), 100), equilibria(network)):
            assert sorted(sorted(tree.items()) for tree in found) == expected
        assert len(largest_stable_tree(network)) == max(map(len, stable))
