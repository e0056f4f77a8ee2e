"""The examples of docs/files.md are true."""

import re
from pathlib import Path

from routeproof.model import read_network
from routeproof.search import replay_witness

PAGE = (Path(__file__).parents[3] / "docs" / "files.md").read_text(encoding="utf-8")


def example(folder, language, position=0):
    path = folder / f"example.{language}"
    path.write_text(re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)[position], encoding="utf-8")
    return path


def test_the_json_and_the_toml_are_the_same_network(tmp_path):
    assert read_network(example(tmp_path, "json")) == read_network(example(tmp_path, "toml"))


def test_the_edge_list_has_its_own_rankings(tmp_path):
    assert read_network(example(tmp_path, "csv"), sink="r").network.rankings == {"a": ("b", "r"), "b": ("r",)}


def test_the_paths_and_the_relationships(tmp_path):
    paths, related = (read_network(example(tmp_path, "json", position)).network for position in (1, 2))
    assert (paths.paths["1"][0], related.relation("2", "1").name) == (("1", "2", "0"), "PROVIDER")


def test_the_witness_replays(tmp_path):
    assert replay_witness(example(tmp_path, "json", 3)).verdict == "refuted"


def test_the_python_takes_a_network_through_both_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(example(tmp_path, "python").read_text(encoding="utf-8"), names)
    loaded = read_network("petersen.graphml")
    assert (loaded.network, loaded.start) == (names["network"], {"1": "0"})
