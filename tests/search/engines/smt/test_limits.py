"""A solver that will not finish is stopped by the timeout, by Ctrl-C and by its parent's death."""

import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import replace

import psutil
import pytest

from routeproof.properties import CATALOGUE
from routeproof.search.engines.smt.encodings import ENCODINGS
from routeproof.search.engines.smt.question import Formula
from routeproof.search.engines.smt.sweep import sweep
from routeproof.search.runtime.session import Options, Session

PATIENCE = 60
"""Only a hang fails these tests; benchmarks/deep.py measures how promptly the process ends."""


@pytest.mark.parametrize("endless", [4, 6], ids=["z3", "cadical"])
def test_the_timeout_is_hard_and_reports_the_largest_n_finished(endless):
    def ask(n):
        """From some n on, twenty pigeons must share nineteen holes, which no solver of this kind can rule out."""
        question = ENCODINGS["union"].full.ask(n)
        cnf = question.network.cnf
        sits = [[cnf.fresh() for _ in range(19)] for _ in range(20 * (n >= endless))]
        for pigeon in sits:
            cnf.add(*pigeon)
        for hole in zip(*sits, strict=True):
            cnf.add(-cnf.count(hole, 2)[2])
        return question

    claim, encoding = CATALOGUE["union"], replace(ENCODINGS["union"], full=Formula("pigeons", ask))
    others = set(psutil.Process().children())
    with Session(Options(jobs=1)) as session:
        assert sweep(claim, encoding, range(2, endless), session).verdict == "holds"
        session.deadline = time.monotonic() + 0.5
        result = sweep(claim, encoding, range(2, 9), session)
        assert set(psutil.Process().children()) <= others
    assert (result.verdict, result.max_n, result.note) == ("unknown", endless - 1, "the timeout was reached")


@contextmanager
def busy_solver():
    """A command that would run for hours, and its worker, once that is deep in CaDiCaL."""
    arguments = ["check", "forms-components", "--engine", "smt", "--max-n", "11", "--jobs", "1"]
    command = subprocess.Popen(
        [sys.executable, "-m", "routeproof.cli", *arguments],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    workers = []
    try:
        while not (workers and workers[0].cpu_times().user > 1.2):
            assert command.poll() is None
            time.sleep(0.05)
            workers = psutil.Process(command.pid).children()
        yield command, workers[0]
    finally:
        command.kill()
        for worker in filter(is_alive, workers):
            worker.kill()
        command.communicate()


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_ctrl_c_exits_with_130_and_leaves_no_process():
    with busy_solver() as (command, worker):
        command.send_signal(signal.SIGINT)
        assert command.wait(PATIENCE) == 130
        assert not is_alive(worker)
        assert b"Traceback" not in command.stderr.read()


def test_a_worker_in_the_solver_follows_its_killed_parent():
    with busy_solver() as (command, worker):
        command.kill()
        deadline = time.monotonic() + PATIENCE
        while is_alive(worker) and time.monotonic() < deadline:
            time.sleep(0.05)
        assert not is_alive(worker)
