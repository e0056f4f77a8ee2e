"""The layout keeps its rules, and the package works away from the checkout."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from functools import cache
from pathlib import Path
from typing import get_args

import networkx
import pytest

from routeproof.properties import CATALOGUE
from routeproof.search.engines import engine
from routeproof.search.runtime.session import EngineName

ROOT = Path(__file__).parents[1]
LAYERS = ["model", "properties", "search", "report", "cli"]


SEARCHES = ["engines/exhaustive", "engines/lazy", "engines/guided", "engines/sampled", "engines/smt"]
INNER_LAYERS = {
    "search": [
        *("result", "runtime", "solvers", "kernels", "user_code", "witness", "revealing", "strategies", "engines"),
        *(*SEARCHES, "audit", "engines/proof", "engines/reduction"),
        *("planning", "selection", "checking", "testing", "network", "studies", ""),
    ],
    "report": ["", "text", "drawing", "pages", "folder", "notebook"],
}


@cache
def imports():
    """From each source file to those it imports anywhere, in a function or for types too. Names lack their `.py`."""
    graph = networkx.DiGraph()
    for path in (path for layer in LAYERS for path in (ROOT / layer).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                base = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
                for name in node.names:
                    places = (base / name.name, base / name.name / "__init__", base, base / "__init__")
                    found = next(place for place in places if place.with_suffix(".py").exists())
                    graph.add_edge(*(each.relative_to(ROOT).with_suffix("").as_posix() for each in (path, found)))
    return graph


def layer_of(module):
    """Its top folder's place, and its own within that."""
    top, _, rest = module.removesuffix("__init__").partition("/")
    inner = INNER_LAYERS.get(top, [rest])
    name = max((name for name in inner if f"{rest}/".startswith(f"{name}/")), key=len)
    return LAYERS.index(top), inner.index(name)


def test_a_folder_imports_only_from_those_before_it():
    assert [edge for edge in imports().edges if layer_of(edge[0]) < layer_of(edge[1])] == []


def test_no_search_engine_imports_another():
    engines = {layer_of(f"search/{name}") for name in SEARCHES}
    assert [edge for edge in imports().edges if len({*map(layer_of, edge)} & engines) == 2] == []


def test_there_is_no_circle_of_imports():
    assert [files for files in networkx.strongly_connected_components(imports()) if len(files) > 1] == []


def test_the_tests_mirror_the_source():
    folders = {path.parent.relative_to(ROOT / "tests") for path in (ROOT / "tests").rglob("test_*.py")}
    assert [folder for folder in folders if not (ROOT / folder).is_dir()] == []


@pytest.mark.parametrize("name", [name for name in get_args(EngineName) if name != "auto"])
def test_each_name_of_the_flag_is_an_engine(name):
    assert callable(engine(name).refusal)
    assert callable(engine(name).check)


def test_every_package_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]["packages"]
    folders = (path.parent.relative_to(ROOT) for layer in LAYERS for path in (ROOT / layer).rglob("__init__.py"))
    assert sorted(listed) == sorted(".".join(("routeproof", *folder.parts)) for folder in folders)


def test_the_docs_name_every_claim():
    text = (ROOT / "docs" / "claims.md").read_text("utf-8")
    assert [name for name in CATALOGUE if f"`{name}`" not in text] == []


def test_a_read_only_install_checks_reports_and_caches_its_kernels(tmp_path):
    source, site, work = tmp_path / "source", tmp_path / "site", tmp_path / "work"
    for layer in LAYERS:
        shutil.copytree(ROOT / layer, source / layer, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    install = ["install", "--quiet", "--no-deps", "--no-build-isolation", "--no-index", "--target", site, source]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True)
    shutil.rmtree(source)
    installed = sorted(site.rglob("*"))
    work.mkdir()
    (work / "model.py").write_text("raise SystemExit('a file of the same name as one of our folders')")
    # -S leaves out the editable install, so only the wheel's files can answer.
    paths = os.pathsep.join([str(site), sysconfig.get_path("purelib")])
    environment = os.environ | {"PYTHONPATH": paths, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    words = [sys.executable, "-S", "-m", "routeproof.cli", "check", "no-equilibrium", "--json", "--out", "report"]
    done = subprocess.run(words, cwd=work, env=environment, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["results"][0]["verdict"] == "witnessed"
    assert (work / "report" / "index.html").is_file()
    assert list((tmp_path / "cache").rglob("*.nbc"))
    assert sorted(site.rglob("*")) == installed


@pytest.mark.parametrize("page", ["docs/model.md", "docs/cli.md", "docs/python.md", "docs/install.md"])
def test_the_python_in_the_docs_runs(page):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    assert blocks
    for block in blocks:
        exec(block, {})


def test_every_link_in_the_docs_leads_somewhere():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
        return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}

    broken = []
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([^)]*))?\)", page.read_text("utf-8")):
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, file, anchor))
    assert broken == []
