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
from pathlib import Path

import pytest

from routeproof.properties import CATALOGUE

ROOT = Path(__file__).parents[1]
LAYERS = ["model", "properties", "search", "report", "cli"]


@pytest.mark.parametrize("layer", LAYERS)
def test_a_folder_imports_only_from_those_before_it(layer):
    imported = set()
    for path in (ROOT / layer).rglob("*.py"):
        depth = len(path.relative_to(ROOT).parts)
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == depth:
                imported |= {node.module.partition(".")[0]} if node.module else {name.name for name in node.names}
    assert imported <= set(LAYERS[: LAYERS.index(layer)])


def test_every_package_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]["packages"]
    folders = (path.parent.relative_to(ROOT) for layer in LAYERS for path in (ROOT / layer).rglob("__init__.py"))
    assert sorted(listed) == sorted(".".join(("routeproof", *folder.parts)) for folder in folders)


@pytest.mark.parametrize("page", ["README.md", "docs/claims.md"])
def test_the_docs_name_every_claim(page):
    text = (ROOT / page).read_text("utf-8")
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


@pytest.mark.parametrize("page", ["docs/model.md", "docs/cli.md"])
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
