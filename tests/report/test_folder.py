"""What `--out` writes, and what it leaves alone."""

import os
import re
import shlex
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from routeproof.model import InputError
from routeproof.report.folder import check_folder, write_report
from routeproof.report.pages import ownership
from routeproof.report.pages.ownership import LEDGER, file_stem
from routeproof.search.witness.replay import replay_witness
from tests.support import report_subjects as subjects

COMMAND = "routeproof check"
GROWTH_FILES = {"index.html", "report.md", "growth.json", "growth.svg", "growth.dot", "growth.tex", LEDGER}


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_witness_is_saved_in_every_format(tmp_path):
    folder = tmp_path / "new" / "deeper"
    assert write_report(folder, [subjects.growth()], COMMAND) == folder / "index.html"
    assert contents(folder).keys() == GROWTH_FILES


@pytest.mark.parametrize("make", subjects.WITNESSED[:7])
def test_saved_witnesses_replay(tmp_path, make):
    result = make()
    write_report(tmp_path, [result], COMMAND)
    assert replay_witness(tmp_path / f"{result.claim.id}.json").verdict == result.verdict


@pytest.mark.parametrize("name", subjects.SUBJECTS)
def test_every_link_leads_somewhere_and_nothing_is_fetched(tmp_path, name):
    page = write_report(tmp_path, subjects.SUBJECTS[name](), COMMAND).read_text(encoding="utf-8")
    text = (tmp_path / "report.md").read_text(encoding="utf-8")
    for source, pattern in ((page, r'href="(?!data:)([^"]*)"'), (text, r"[^\\]\]\(([^)]*)\)")):
        targets = re.findall(pattern, source)
        anchors = re.findall(r' id="([^"]*)"', source)
        assert len(anchors) == len(set(anchors))
        assert {target for target in targets if target[0] != "#"} == contents(tmp_path).keys() - {
            LEDGER,
            "index.html",
            "report.md",
        }
        assert {target[1:] for target in targets if target[0] == "#"} <= set(anchors)
    assert not re.search(r"https?:|src=|url\(|@import", page)


def test_a_second_run_replaces_our_files_and_keeps_earlier_witnesses(tmp_path):
    write_report(tmp_path, [subjects.growth()], COMMAND)
    first = contents(tmp_path)
    write_report(tmp_path, [subjects.growth()], COMMAND)
    assert contents(tmp_path) == first
    page = write_report(tmp_path, [subjects.monotone()], COMMAND)
    assert page.name == "index.html"
    assert "growth" not in page.read_text(encoding="utf-8")
    assert (tmp_path / "growth.json").read_bytes() == first["growth.json"]


@pytest.mark.parametrize("edited", [False, True], ids=["never ours", "ours, then edited"])
def test_the_users_files_keep_their_names_and_bytes(tmp_path, edited):
    if edited:
        write_report(tmp_path, [subjects.growth()], COMMAND)
    theirs = ("index.html", "report.md", "growth.tex")
    for name in theirs:
        (tmp_path / name).write_text("mine")
    for _ in range(2):
        page = write_report(tmp_path, [subjects.growth()], COMMAND)
        assert page.name == "index-2.html"
        assert 'href="growth-2.tex"' in page.read_text(encoding="utf-8")
        assert [(tmp_path / name).read_text() for name in theirs] == ["mine"] * 3


def test_the_commands_own_input_is_not_replaced(tmp_path):
    write_report(tmp_path, [subjects.growth()], COMMAND)
    witness = tmp_path / "growth.json"
    saved = witness.read_bytes()
    write_report(tmp_path, [replay_witness(witness)], shlex.join(["routeproof", "replay", str(witness)]))
    assert witness.read_bytes() == saved != (tmp_path / "growth-2.json").read_bytes()


def test_links_and_folders_in_the_way_are_left_alone(tmp_path):
    (tmp_path / "index.html").symlink_to(tmp_path / "nowhere")
    (tmp_path / "report.md").mkdir()
    assert write_report(tmp_path, [subjects.growth()], COMMAND).name == "index-2.html"
    assert (tmp_path / "index.html").is_symlink()
    assert not (tmp_path / "nowhere").exists()
    assert (tmp_path / "report-2.md").is_file()


def test_formulas_go_round_a_file_that_has_their_folders_name(tmp_path):
    (tmp_path / "formulas").write_text("mine")
    write_report(tmp_path, [subjects.holding("union", exports={"../x.cnf": "p cnf 0 0"})], COMMAND)
    assert contents(tmp_path)["formulas"] == b"mine"
    assert contents(tmp_path)["formulas-2/x.cnf"] == b"p cnf 0 0"


def test_a_write_that_is_cut_short_leaves_whole_files_that_are_still_ours(tmp_path, monkeypatch):
    growth = subjects.growth()
    write_report(tmp_path, [growth], COMMAND)
    before = contents(tmp_path)
    write = ownership.write_atomically

    def until_the_page(path, content):
        if path.suffix == ".html":
            raise OSError(28, "No space left on device")
        write(path, content)

    with monkeypatch.context() as patch:
        patch.setattr(ownership, "write_atomically", until_the_page)
        with pytest.raises(OSError, match="No space"):
            write_report(tmp_path, [replace(growth, note="Another run.")], COMMAND)
    assert contents(tmp_path)["index.html"] == before["index.html"]
    assert contents(tmp_path)["report.md"] != before["report.md"]
    write_report(tmp_path, [growth], COMMAND)
    assert contents(tmp_path) == before


def test_an_unusable_folder_is_refused_and_a_usable_one_is_not_made_early(tmp_path):
    (tmp_path / "file").write_text("mine")
    for path in (tmp_path / "file", tmp_path / "file" / "below"):
        with pytest.raises(InputError, match="file is not a folder"):
            check_folder(path)
    check_folder(tmp_path / "later")
    assert not (tmp_path / "later").exists()


@pytest.mark.parametrize("text", [b"mine", b"{}", b"\xff", b'{"written_by_routeproof": 1}'])
def test_a_ledger_that_is_not_ours_is_refused(tmp_path, text):
    (tmp_path / LEDGER).write_bytes(text)
    with pytest.raises(InputError, match="not the list of files"):
        write_report(tmp_path, [subjects.growth()], COMMAND)
    assert contents(tmp_path) == {LEDGER: text}


@pytest.mark.parametrize(
    ("wanted", "stem"),
    [
        ("../../a b", "a-b"),
        ("Zürich", "Zurich"),
        ("東京", "claim"),
        ("", "claim"),
        ("NUL", "NUL_"),
        ("x" * 999, "x" * 80),
    ],
)
def test_any_id_makes_a_plain_file_name(wanted, stem):
    assert file_stem(wanted) == stem


def test_ids_that_make_the_same_name_get_different_files(tmp_path):
    write_report(tmp_path, [subjects.awkward(claim_id=name) for name in ("a/b", "a b", "A-B")], COMMAND)
    assert {path.stem for path in tmp_path.glob("*.tex")} == {"a-b", "a-b-2", "A-B-3"}


def test_the_same_results_give_the_same_bytes_whatever_the_hash_seed_folder_and_jobs(tmp_path):
    script = """
import sys, pathlib
from tests.support import report_subjects
from routeproof.report.folder import write_report
for name, make in report_subjects.SUBJECTS.items():
    write_report(pathlib.Path(sys.argv[1], name), make(), f"routeproof check --out {sys.argv[1]} --jobs={sys.argv[2]}")
"""
    for seed in "12":
        environment = os.environ | {"PYTHONHASHSEED": seed}
        command = [sys.executable, "-c", script, tmp_path / seed, seed]
        run = subprocess.run(command, cwd=Path(__file__).parents[2], env=environment, check=True, capture_output=True)
        assert run.stderr == b""
    assert len(contents(tmp_path / "1")) > 100
    assert contents(tmp_path / "1") == contents(tmp_path / "2")


def test_the_commands_write_their_reports(command, tmp_path):
    network = Path(__file__).parents[2] / "examples" / "disagree.json"
    for words, title in (
        (["check", "no-equilibrium", "--jobs", "1"], "no-equilibrium"),
        (["replay", "out/no-equilibrium.json"], "no-equilibrium"),
        (["run", network], "A run on 3 nodes"),
        (["analyse", network, "--only", "equilibria"], "An analysis of 3 nodes"),
    ):
        done = command(*words, "--out", "out")
        assert (done.returncode, done.stdout.splitlines()[-1]) == (0, f"Report: {Path('out', 'index.html')}")
        page = (tmp_path / "out" / "index.html").read_text(encoding="utf-8")
        assert f"<h1>{title}</h1>" in page
        assert f"<code>routeproof {words[0]} " in page
