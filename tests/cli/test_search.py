"""`routeproof search`, `assert_holds` and the study of variants."""

import json
from pathlib import Path

import pytest

from routeproof.cli import main
from routeproof.model import Variant
from routeproof.properties import DELIVERY, Claim, Must
from routeproof.report.text.variants import variants_page
from routeproof.search import assert_holds
from routeproof.search.runtime.session import Options
from routeproof.search.studies import variants as variant_study

RESULTS_PAGE = Path(__file__).parents[2] / "docs" / "variant-results.md"


@pytest.fixture
def search(capsys):
    def run(line):
        with pytest.raises(SystemExit) as stopped:
            main(["search", *line.split(), "--jobs", "1"])
        return stopped.value.code, *capsys.readouterr()

    return run


def test_not_me_filters_give_disagree(search):
    code, out, _ = search("unique-equilibrium --filters not-me --all --json")
    found = json.loads(out)
    assert (code, found["verdict"], found["max_n"], found["minimal"]) == (1, "refuted", 3, True)
    assert [witness["rankings"] for witness in found["witnesses"]] == [{"a": ["b", "r"], "b": ["a", "r"]}]


def test_finding_nothing_gives_a_bound(search):
    code, out, _ = search("can-deliver --rounds 1 --filters not-me --max-n 3 --json")
    found = json.loads(out)
    assert (code, found["verdict"], found["max_n"], found["witness"], found["minimal"]) == (0, "holds", 3, None, False)


@pytest.mark.parametrize(("name", "evidence"), [("must-deliver", "cycle_from"), ("can-deliver", "closed")])
def test_both_kinds_of_endless_failure_save_their_variant_and_replay(search, tmp_path, name, evidence):
    assert search(f"{name} --verify never --no-choice keep --out {tmp_path}")[0] == 1
    saved = json.loads((tmp_path / f"{name}.json").read_text())
    assert (saved["variant"]["verify"], saved["variant"]["no_choice"]) == (0, "keep")
    assert evidence in saved["evidence"]
    with pytest.raises(SystemExit, match="0"):
        main(["replay", str(tmp_path / f"{name}.json")])


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("delivers", "unknown property 'delivers'"),
        ("has-equilibrium --rounds 2", "takes no number of rounds"),
        ("can-deliver --rounds 0", "1 or more"),
        ("has-equilibrium --ttl 3", "has no meaning"),
        ("can-deliver --filters size:x", "filters must be"),
        ("can-deliver --engine sampled --all", "only enumeration"),
        ("can-deliver --engine sampled --max-n 31", "n = 30"),
        ("mine.py:claim --rounds 2", "states its own bound"),
    ],
)
def test_bad_usage_is_one_line(search, line, message):
    code, out, err = search(line)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_assert_holds_tells_the_minimal_witness_round_by_round():
    with pytest.raises(AssertionError) as failed:
        assert_holds(Claim(id="at-once", conclusion=Must(DELIVERY, within=1)), jobs=1)
    lines = str(failed.value).splitlines()
    assert lines[0] == "at-once is refuted by a minimal witness with 3 nodes and 2 arcs."
    assert lines[-2:] == ["  round 1   b,a gives a→r; packets at {b}", "  After 1 round, some packet is undelivered."]


@pytest.mark.parametrize(
    ("verdict", "claim", "options"),
    [
        ("vacuous", Claim(id="mine", premise=lambda case: False, conclusion=lambda case: True), {"max_n": 2}),
        ("unknown", "four-rounds", {"timeout": 0.01}),
    ],
)
def test_assert_holds_fails_without_a_verdict(verdict, claim, options):
    with pytest.raises(AssertionError, match=f"is {verdict}"):
        assert_holds(claim, jobs=1, **options)


def test_the_study_varies_every_field():
    varied = {name for table in variant_study.tables() for changes in table.rows for name in changes}
    assert varied == vars(Variant()).keys()


def test_the_results_page_agrees_with_a_fresh_study():
    """Whatever is refuted at n = 3 is told there as it is now, and nothing else is said to be."""
    fresh = variants_page(variant_study.study(Options(max_n=3, jobs=1)), 3).splitlines()
    kept = RESULTS_PAGE.read_text(encoding="utf-8").splitlines()

    def refuted_at_three(lines):
        rows = [line.split(" | ") for line in lines if "holds to n" in line or "refuted at n" in line]
        return [(row[0], ["refuted at n = 3" in cell for cell in row]) for row in rows]

    assert refuted_at_three(fresh) == refuted_at_three(kept)
    assert {line for line in fresh if line.startswith(("rankings", "round ", "state "))} <= set(kept)
