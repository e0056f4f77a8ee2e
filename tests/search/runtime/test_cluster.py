"""A cluster's answer counts only if its workers ran this machine's code."""

import os
import shutil
import subprocess
import sys
import sysconfig
from contextlib import contextmanager
from importlib import import_module
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import SimpleNamespace

import pytest

from routeproof.model import InputError
from routeproof.properties import Claim
from routeproof.search import check
from routeproof.search.runtime.fingerprint import fingerprint, users_packages
from routeproof.search.runtime.session import Options, Session

ROOT = Path(__file__).parents[3]
LIBRARIES = sysconfig.get_path("purelib")


def write_files(folder, files, mode="w"):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with (folder / name).open(mode, newline="") as file:
            file.write(text)


@contextmanager
def dask(folder, *arguments, path=()):
    """-S leaves out the editable install, so the process has routeproof only if `path` does."""
    words = [sys.executable, "-S", "-P", "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
    words += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", folder / "scheduler.json"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([*map(str, path), LIBRARIES])}
    process = subprocess.Popen(words, cwd=folder, env=environment, stderr=subprocess.DEVNULL)
    try:
        yield
    finally:
        process.kill()
        process.wait()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A scheduler and a worker, neither with routeproof. Gives a client, and the worker's folder of modules."""
    from distributed import Client

    folder = tmp_path_factory.mktemp("cluster")
    site = folder / "site"
    site.mkdir()
    with (
        dask(folder, "scheduler", "--port", "0"),
        dask(folder, "worker", "--nthreads", "1", "--no-nanny", path=[site]),
        Client(scheduler_file=str(folder / "scheduler.json"), timeout=120, set_as_default=False) as client,
    ):
        client.wait_for_workers(1, timeout=120)
        yield client, site


@pytest.fixture
def worker(cluster):
    """Returns a function that gives the worker a fresh routeproof and these files, as a restart would."""
    client, site = cluster

    def install(files, *, routeproof=True):
        shutil.rmtree(site)
        site.mkdir()
        for layer in ("model", "properties", "search", "report", "cli") if routeproof else ():
            shutil.copytree(ROOT / layer, site / "routeproof" / layer)
        write_files(site, files, "a")
        client.run(exec, FORGET, {})
        return {"cluster": client.scheduler.address, "engine": "exhaustive", "max_n": 2, "timeout": 300}

    return install


FORGET = """
import importlib, sys
for name in [name for name in sys.modules if name.startswith(("routeproof", "users_"))]:
    del sys.modules[name]
sys.path_importer_cache.clear()
importlib.invalidate_caches()
"""


@pytest.fixture
def here(tmp_path, monkeypatch):
    """Writes files that this process can import."""

    def write(files):
        write_files(tmp_path, files)
        monkeypatch.syspath_prepend(tmp_path)

    yield write
    for name in [name for name in sys.modules if name.startswith("users_")]:
        del sys.modules[name]


def test_a_worker_without_routeproof_is_reported_and_lives(cluster, worker):
    with pytest.raises(InputError, match=r"a worker lacks .*No module named 'routeproof'"):
        check("growth", **worker({}, routeproof=False))
    assert len(cluster[0].nthreads()) == 1


@pytest.mark.parametrize("file", ["search/user_code/claims.py", "model/formats/document.py", "properties/new/deep.py"])
def test_a_worker_with_any_other_file_of_ours_is_refused(worker, file):
    options = worker({f"routeproof/{file}": "\njudged = lambda claim, case: True\n"})
    with pytest.raises(InputError, match="a worker has a different version of routeproof"):
        check(Claim(id="false", conclusion=lambda case: False), **options)


def answer(options, task):
    with Session(Options(cluster=options["cluster"], timeout=300)) as session:
        [(_, value)] = session.run_shards([task])
    return value


def test_a_worker_with_another_python_is_refused(worker, monkeypatch):
    options = worker({})
    assert answer(options, int) == 0
    monkeypatch.setattr(sys.implementation, "cache_tag", "cpython-399")
    with pytest.raises(InputError, match="different version of routeproof or Python"):
        answer(options, int)


def claims_file(rule):
    """The function is sent by name, and imports the rule only when it runs."""
    source = "def judge():\n    from users_library.inner.rule import VERDICT\n    return VERDICT\n"
    return {"users_claims.py": source, "users_library/inner/rule.py": f"VERDICT = {rule}\n"}


def test_a_users_files_must_be_the_same_however_they_are_loaded(worker, here):
    here(claims_file(False))
    judge = import_module("users_claims").judge
    assert answer(worker(claims_file(False)), judge) is False
    with pytest.raises(InputError, match="different version of `users_library`"):
        answer(worker(claims_file(True)), judge)
    with pytest.raises(InputError, match="different version of `users_claims`"):
        answer(worker({"users_claims.py": "def judge():\n    return True\n"}), judge)


def test_a_file_that_changed_under_a_running_worker_is_refused(cluster, worker, here):
    options = worker(claims_file(True))
    here(claims_file(True))
    judge = import_module("users_claims").judge
    assert answer(options, judge) is True
    here(claims_file(False))
    (cluster[1] / "users_library/inner/rule.py").write_text("VERDICT = False\n")
    with pytest.raises(InputError, match=r"different version of `users_library`.*restart"):
        answer(options, judge)


def test_an_installed_package_counts_if_the_task_names_it_or_a_users_code_imports_it(tmp_path, monkeypatch):
    sources = {
        "users_script.py": "def rule():\n    import json, users_first.inner\n",
        "site-packages/users_first.py": 'second = import_module("users_second")\n',
        **{f"site-packages/users_{name}.py": "" for name in ("second", "named", "other")},
    }
    write_files(tmp_path, sources)
    for path in map(tmp_path.joinpath, sources):
        monkeypatch.setitem(sys.modules, path.stem, SimpleNamespace(__spec__=ModuleSpec("", None, origin=str(path))))
    found = users_packages({"json", "routeproof.model", "no such module", "users_named.inner"})
    assert {name: named for name, named in found.items() if name.startswith(("users_", "json", "routeproof"))} == {
        "users_script": False,
        "users_first": False,
        "users_second": False,
        "users_named": True,
    }


def test_a_fingerprint_sees_names_and_contents_at_any_depth_and_nothing_else(tmp_path):
    def of(files):
        folder = tmp_path / str(len(list(tmp_path.iterdir())))
        write_files(folder, files)
        return fingerprint(folder)

    usual = of({"a/b/c.py": "x = 1\n"})
    assert of({"a/b/c.py": "x = 1\r\n", "notes.txt": "", ".ipynb_checkpoints/c.py": ""}) == usual
    assert usual not in (of({"a/b/c.py": "x = 2\n"}), of({"a/b/d.py": "x = 1\n"}))
