"""Exit code 1 is a counterexample and nothing else. A failure of ours gets one line and code 3."""

import json
import os
import resource
import subprocess
import sys
from functools import partial
from importlib import import_module
from pathlib import Path

import pytest

from routeproof.cli import main
from routeproof.cli.app import COMMANDS

DISAGREE = Path(__file__).parents[2] / "examples" / "disagree.json"
FORMULA = "p cnf 3 2\n1 2 3 0\n-1 -2 3 0\n"

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap and has /dev/full")


@pytest.fixture
def broken(monkeypatch, capsys):
    """Run a command whose body raises the error. Gives the exit code and standard error."""
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")

    def run(name, error, *flags):
        def body():
            raise error

        body.__name__ = name
        monkeypatch.setattr(import_module(f"routeproof.cli.{name}"), name, body)
        with pytest.raises(SystemExit) as done:
            main([name, *flags])
        return done.value.code, capsys.readouterr().err

    return run


@pytest.mark.parametrize("name", COMMANDS)
def test_a_fault_in_any_command_gets_one_line(broken, name):
    line = "routeproof: internal error: ValueError: first (--traceback shows where)\n"
    assert broken(name, ValueError("first\nsecond")) == (3, line)


@pytest.mark.parametrize(
    ("error", "code", "words"),
    [
        (MemoryError(), 3, "out of memory"),
        (RecursionError("too deep"), 3, "RecursionError: too deep"),
        (AssertionError(), 3, "AssertionError"),
        (EOFError(), 3, "EOFError"),
        (SystemExit(1), 3, "SystemExit: 1"),
        (ImportError("no llvmlite"), 3, "no llvmlite"),
        (OSError(24, "Too many open files"), 3, "Too many open files"),
        (PermissionError(13, "Permission denied", "a\nb"), 2, r"a\nb: Permission denied"),
    ],
)
def test_no_kind_of_error_looks_like_a_counterexample(broken, error, code, words):
    exit_code, errors = broken("check", error)
    assert (exit_code, errors.count("\n")) == (code, 1)
    assert words in errors


def test_the_traceback_is_there_on_request(broken):
    code, errors = broken("run", KeyError("x"), "--traceback")
    assert (code, errors.splitlines()[-1]) == (3, "routeproof: internal error: KeyError: 'x'")
    assert errors.startswith("Traceback")
    assert "in body" in errors


def test_a_broken_install_gets_one_line(command, tmp_path):
    (tmp_path / "typer.py").write_text("raise ImportError('half installed')")
    done = command("check")
    assert (done.returncode, done.stderr.count("\n")) == (3, 1)
    assert "ImportError: half installed" in done.stderr


def full_disk():
    os.dup2(os.open("/dev/full", os.O_WRONLY), 1)


def no_reader():
    reader, writer = os.pipe()
    os.close(reader)
    os.dup2(writer, 1)


@on_linux
@pytest.mark.parametrize("words", [("--help",), ("run", DISAGREE, "--json")])
@pytest.mark.parametrize(
    ("prepare", "code", "errors"),
    [
        (partial(os.close, 1), 3, "routeproof: standard output is closed, so no result could be printed\n"),
        (full_disk, 3, "routeproof: No space left on device\n"),
        (no_reader, 141, ""),
    ],
)
def test_an_output_that_takes_nothing(command, words, prepare, code, errors):
    done = command(*words, preexec_fn=prepare)
    assert (done.returncode, done.stderr) == (code, errors)


def test_workers_need_neither_standard_input_nor_standard_error(command):
    done = command("run", DISAGREE, "--scheduler", "optimal", "--json", preexec_fn=lambda: [os.close(0), os.close(2)])
    assert (done.returncode, done.json()["stopped"]) == (0, "delivered")


def capped(megabytes):
    return {"preexec_fn": partial(resource.setrlimit, resource.RLIMIT_AS, (megabytes << 20,) * 2)}


def write_line(path, nodes):
    path.write_text("".join(f"{node} {node - 1}\n" for node in range(1, nodes)))


@on_linux
def test_running_out_of_memory_gets_one_line(command, tmp_path):
    (tmp_path / "formula.cnf").write_text(FORMULA)
    write_line(tmp_path / "edges.txt", 500_000)
    for words in (("reduce", "formula.cnf", "--padding", 999_976), ("run", "edges.txt", "--sink", 0)):
        done = command(*words, **capped(100))
        assert (done.returncode, done.stdout, done.stderr) == (3, "", "routeproof: out of memory\n")


@on_linux
def test_a_tenth_of_the_largest_reduction_fits_a_tenth_of_a_gigabyte(command, tmp_path):
    (tmp_path / "formula.cnf").write_text(FORMULA)
    done = command("reduce", "formula.cnf", "--padding", 99_976, **capped(100))
    assert len(done.json()["rankings"]) == 99_999
    assert done.stdout == json.dumps(done.json(), indent=2) + "\n"


@on_linux
def test_a_long_line_with_forwarding_during_stops_at_its_timeout(command, tmp_path):
    write_line(tmp_path / "line.txt", 10_000)
    done = command("run", "line.txt", "--sink", 0, "--forwarding", "during", "--timeout", 2, **capped(150))
    assert done.returncode == 3
    assert "timeout was reached" in done.stdout + done.stderr


def test_a_start_up_file_that_prints_hangs_nothing(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("print('hello')")
    words = [sys.executable, "-m", "routeproof.cli", "run", DISAGREE, "--scheduler", "optimal"]
    done = subprocess.run(words, env=os.environ | {"PYTHONPATH": str(tmp_path)}, capture_output=True, timeout=120)
    assert done.returncode == 0
    assert b"No schedule is faster." in done.stdout
