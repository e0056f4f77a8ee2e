"""Whatever happens to the cache of compiled code, a kernel gives the right answer, and the cache recovers."""

import errno
import os
import subprocess
import sys

import pytest
from filelock import FileLock

from routeproof.search.kernels import disk_cache
from routeproof.search.kernels.jit import compiled


def doubled(number):
    return number + number


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(disk_cache, "_folder", lambda: tmp_path)
    return tmp_path


def compilations(*arguments):
    """How many of these calls a new process would have to compile for."""
    kernel = compiled(doubled)
    assert [repr(kernel(number)) for number in arguments] == [repr(2 * number) for number in arguments]
    return sum(kernel.stats.cache_misses.values())


def flip_a_bit_of_the_machine_code(content):
    middle = content.index(b"ELF") + 100 if b"ELF" in content else len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize(
    "damage", [lambda content: b"", lambda content: content[:-9], lambda content: bytes(len(content))]
)
def test_a_damaged_file_costs_one_compilation(folder, suffix, damage):
    assert (compilations(1), compilations(1)) == (1, 0)
    [path] = folder.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert (compilations(1), compilations(1)) == (1, 0)


def test_damaged_machine_code_is_never_run(folder):
    compilations(1)
    [path] = folder.rglob("*.nbc")
    path.write_bytes(flip_a_bit_of_the_machine_code(path.read_bytes()))
    assert (compilations(1), compilations(1)) == (1, 0)


def test_another_overloads_code_is_never_run(folder):
    compilations(1, 0.25)
    for_int, for_float = sorted(folder.rglob("*.nbc"))
    for_float.write_bytes(for_int.read_bytes())
    assert (compilations(0.25, 1), compilations(0.25, 1)) == (1, 0)


def test_a_failed_write_is_no_error(folder, monkeypatch):
    def full(*paths):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", full)
        assert compilations(1) == 1
    assert (compilations(1), compilations(1)) == (1, 0)


def test_with_no_folder_to_write_to_kernels_are_compiled_each_time(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file"))
    monkeypatch.setattr(disk_cache, "user_cache_path", lambda name: tmp_path / "file" / name)
    monkeypatch.setattr(disk_cache, "_folder", disk_cache._folder.__wrapped__)
    assert (compilations(1), compilations(1)) == (1, 1)


def test_a_lock_that_is_never_released_only_stops_the_saving(folder, monkeypatch):
    monkeypatch.setattr(disk_cache, "LOCK_SECONDS", 0)
    compilations(1)
    [index] = folder.rglob("*.nbi")
    with FileLock(f"{index}.lock"):
        assert (compilations(1, 0.5), compilations(1, 0.5)) == (1, 1)


SAVER = """
import sys
from routeproof.search.kernels.disk_cache import _Files
files = _Files(sys.argv[1], "kernel", "stamp")
print(flush=True)
input()
for number in range(60):
    files.save((sys.argv[2], number), [sys.argv[2], number])
"""


def test_two_processes_that_save_at_once_lose_nothing(tmp_path):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    savers = [subprocess.Popen([sys.executable, "-c", SAVER, tmp_path, name], **pipes) for name in "ab"]
    for saver in savers:
        saver.stdout.readline()
    for saver in savers:
        os.write(saver.stdin.fileno(), b"\n")
    for saver in savers:
        saver.communicate()
    files, keys = disk_cache._Files(str(tmp_path), "kernel", "stamp"), [(name, n) for name in "ab" for n in range(60)]
    assert [files.load(key) for key in keys] == [list(key) for key in keys]
