"""Workers start in any Python that the command itself starts in, and whatever befalls them is reported."""

import sys
import threading
from functools import cache, partial
from pathlib import Path, PurePath

import pytest

from routeproof.model import Undecided
from routeproof.search.runtime.session import Options, Session
from routeproof.search.runtime.workers import WorkerLost


def in_a_worker(task):
    with Session(Options(jobs=1, timeout=120)) as session:
        return session.call(task)


def search_path():
    return sys.path


class Folder(str):
    def __repr__(self):
        return "<folder>"


def test_a_worker_gets_the_entries_of_sys_path_that_imports_use(monkeypatch):
    odd = [Path("/a"), PurePath("b"), b"/c", None, Folder("/d"), "/it's {é}\n\udc80"]
    monkeypatch.setattr(sys, "path", [*sys.path, *odd])
    assert in_a_worker(search_path) == [*sys.path[: -len(odd)], *odd[-2:]]


@pytest.fixture
def on_start_up(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    return (tmp_path / "sitecustomize.py").write_text


@pytest.mark.parametrize(
    "code",
    [
        "print('hello')",
        "print('hello', end='', flush=True)",
        "import os; os.write(1, bytes(range(256)) * 1000)",
    ],
)
def test_a_worker_answers_whatever_python_prints_as_it_starts(on_start_up, code):
    on_start_up(code)
    assert in_a_worker(partial(abs, -1)) == 1


def test_a_worker_that_cannot_start_says_why(on_start_up):
    on_start_up("import sys; sys.modules['cloudpickle'] = None")
    with pytest.raises(WorkerLost, match=r"exit code 1; ModuleNotFoundError: .*cloudpickle"):
        in_a_worker(int)


class Unsendable(Exception):
    def __init__(self):
        super().__init__("it holds a lock")
        self.lock = threading.Lock()


def fail(kind):
    raise kind()


@pytest.mark.parametrize(
    ("task", "error", "message"),
    [
        (partial(bytearray, 1 << 60), Undecided, "a worker ran out of memory"),
        (partial(fail, Unsendable), RuntimeError, "Unsendable: it holds a lock"),
        (partial(sys.exit, 1), RuntimeError, "SystemExit: 1"),
        (threading.Lock, TypeError, "cannot pickle"),
    ],
)
def test_a_task_that_fails_is_reported_and_the_next_is_run(warm_session, task, error, message):
    with pytest.raises(error, match=message):
        warm_session.call(task)
    assert warm_session.call(partial(abs, -1)) == 1


def test_a_cached_function_that_has_no_name_in_a_worker_is_sent_whole(warm_session):
    @cache
    def factorial(n):
        return n * factorial(n - 1) if n else 1

    assert warm_session.call(partial(factorial, 5)) == 120
