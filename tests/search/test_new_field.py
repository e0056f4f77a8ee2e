"""A variant field that only the model and the command line know is honoured or refused by every engine."""

from importlib.util import find_spec
from pathlib import Path

import pytest

from tests.support.planting import Fault, environment_with

DEAF = Fault("model.activation.best_valid_choice", "if meant(variant).deaf and node == 'b': return None")
ADDED = {
    "model.variant": ("    fail_links: int = 0\n", "    deaf: int = 0\n"),
    "cli.flags": ('    "starts": (', '    "deaf": (int, "K", "Node b hears nothing."),\n'),
}


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    found = environment_with([DEAF], tmp_path_factory.mktemp("field"))
    for module, (before, line) in ADDED.items():
        source = Path(find_spec(f"routeproof.{module}").origin).read_text(encoding="utf-8")
        assert source.count(before) == 1
        Path(found["PYTHONPATH"], f"routeproof.{module}.py").write_text(source.replace(before, line + before), "utf-8")
    return found


@pytest.mark.parametrize("engine", ["auto", "exhaustive", "lazy", "guided", "sampled"])
def test_it_is_played_on_the_plain_model(command, environment, engine):
    words = ("--deaf", 1, "--max-n", 3, "--engine", engine, "--jobs", 1, "--json")
    [result] = command("check", "four-rounds", *words, env=environment).json()["results"]
    assert (result["verdict"], result["witness"]["variant"]["deaf"]) == ("refuted", 1)


@pytest.mark.parametrize("engine", ["smt", "proof"])
def test_an_engine_with_its_own_model_refuses_it(command, environment, engine):
    assert command("check", "four-rounds", "--deaf", 1, "--engine", engine, env=environment).returncode == 2
