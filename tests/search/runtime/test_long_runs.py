"""Interrupted, killed and resumed runs give the answer of an unbroken one, or say that they cannot."""

import errno
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import psutil
import pytest

from routeproof.model import InputError
from routeproof.properties import CATALOGUE
from routeproof.search import check
from routeproof.search.checking import check_all
from routeproof.search.engines.exhaustive import checkpoint
from routeproof.search.runtime.session import Options
from routeproof.search.runtime.workers import WorkerLost, Workers
from routeproof.search.witness.document import witness_document

# Refuted at n = 5, in some dozens of shards.
LONG = ["check", "third-rounds", "--no-symmetry", "--engine", "exhaustive", "--jobs", "2", "--json"]
HALF_DONE = Path(__file__).parents[2] / "saved" / "format-1" / "two-rounds.checkpoint.json"


def answer(result):
    return result.verdict, result.sizes, witness_document(result.witness)


def timeless(output):
    return [result | {"seconds": 0} for result in json.loads(output)["results"]]


def wait_for(condition):
    for _ in range(30_000):
        if condition():
            return
        time.sleep(0.01)
    raise AssertionError("it never happened")


def has_begun_n_5(path):
    return path.exists() and "n = 5" in path.read_text()


def launch(*arguments):
    words = [sys.executable, "-m", "routeproof.cli", *LONG, *map(str, arguments)]
    heed_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job inherits it as ignored
    return subprocess.Popen(
        words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8", preexec_fn=heed_ctrl_c
    )


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture(scope="module")
def unbroken():
    return timeless(launch().communicate()[0])


@pytest.mark.parametrize(("stop", "code"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_a_stopped_run_leaves_no_process_and_resumes(tmp_path, unbroken, stop, code):
    path = tmp_path / "run.checkpoint"
    process = launch("--checkpoint", path)
    wait_for(partial(has_begun_n_5, path))
    workers = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(stop)
    output, errors = process.communicate()
    assert (process.returncode, output, errors.strip(), len(workers)) == (code, "", "", 2)
    wait_for(lambda: all(map(is_gone, workers)))
    assert timeless(launch("--checkpoint", path).communicate()[0]) == unbroken


def test_a_killed_workers_shard_is_run_again(tmp_path, unbroken):
    process = launch("--checkpoint", tmp_path / "run.checkpoint")
    wait_for(partial(has_begun_n_5, tmp_path / "run.checkpoint"))
    psutil.Process(process.pid).children()[0].kill()
    assert timeless(process.communicate()[0]) == unbroken


def test_a_task_that_kills_every_worker_is_reported():
    workers = Workers(1)
    with pytest.raises(WorkerLost, match="exit code 7"):
        list(workers.run([partial(os._exit, 7)]))
    assert list(workers.run([partial(abs, -1)])) == [(0, 1)]
    workers.close()


def test_a_full_disk_leaves_a_checkpoint_that_resumes(tmp_path, monkeypatch):
    path, writes = tmp_path / "run.checkpoint", iter(range(100))

    def fills_up(descriptor):
        if next(writes) == 8:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fills_up)
        with pytest.raises(InputError, match=r"No space left.*resumes"):
            check("two-rounds", checkpoint=path)
    assert list(tmp_path.iterdir()) == [path]
    assert answer(check("two-rounds", checkpoint=path)) == answer(check("two-rounds"))


def test_a_checkpoint_saved_in_format_1_resumes_without_redoing_its_shards(tmp_path):
    path, steps = shutil.copy(HALF_DONE, tmp_path / "run.checkpoint"), []
    [resumed] = check_all([CATALOGUE["two-rounds"]], Options(checkpoint=path), lambda *step: steps.append(step))
    assert min(done for doing, done, _ in steps if "n = 5" in doing) == 4
    assert answer(resumed) == answer(check("two-rounds"))


@pytest.mark.parametrize(
    ("claim", "options", "part"),
    [
        ("monotone", {}, "claim"),
        (CATALOGUE["two-rounds"].under(packets="n-hops"), {}, "variant"),
        ("two-rounds", {"max_n": 4}, "scope"),
        ("two-rounds", {"symmetry": False}, "symmetry"),
    ],
)
def test_a_mismatched_checkpoint_is_refused_and_kept(tmp_path, claim, options, part):
    path = shutil.copy(HALF_DONE, tmp_path / "run.checkpoint")
    with pytest.raises(InputError, match=f"run.checkpoint: this checkpoint is for a different {part}"):
        check(claim, checkpoint=path, **options)
    assert path.read_bytes() == HALF_DONE.read_bytes()


def test_another_engine_versions_checkpoint_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoint, "ENGINE_VERSION", checkpoint.ENGINE_VERSION + 1)
    with pytest.raises(InputError, match="different engine version"):
        check("two-rounds", checkpoint=shutil.copy(HALF_DONE, tmp_path / "run.checkpoint"))


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[: len(text) // 2],
        lambda text: text.replace(b'"done": "f"', b'"done": "ff"'),
        lambda text: b"",
        lambda text: b"[]",
        lambda text: b"\xff\x00" + text,
        lambda text: b"[" * 100_000,
    ],
)
def test_a_damaged_checkpoint_is_refused_and_kept(tmp_path, damage):
    path = tmp_path / "run.checkpoint"
    path.write_bytes(damage(HALF_DONE.read_bytes()))
    with pytest.raises(InputError, match=r"run\.checkpoint: damaged"):
        check("two-rounds", checkpoint=path)
    assert path.read_bytes() == damage(HALF_DONE.read_bytes())


def test_a_cluster_that_loses_a_worker_gives_the_same_answer(tmp_path, unbroken):
    from distributed import Client

    address_file, path = tmp_path / "scheduler.json", tmp_path / "run.checkpoint"

    def dask(*arguments):
        words = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
        words += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", address_file]
        return subprocess.Popen(words, cwd=tmp_path, stderr=subprocess.DEVNULL)

    servers = [dask("scheduler", "--port", "0")]
    servers += [dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
    try:
        with Client(scheduler_file=str(address_file), timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            process = launch("--cluster", client.scheduler.address, "--checkpoint", path)
            wait_for(partial(has_begun_n_5, path))
            assert process.poll() is None
            assert not psutil.Process(process.pid).children()
            servers[1].kill()
            assert timeless(process.communicate(timeout=600)[0]) == unbroken
    finally:
        for server in servers:
            server.kill()
            server.wait()


def test_a_cluster_address_that_makes_no_sense_is_refused():
    with pytest.raises(InputError, match="no Dask scheduler answers"):
        check("growth", cluster="nonsense://127.0.0.1:1")
