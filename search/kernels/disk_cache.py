# pyright: reportUnknownMemberType=false, reportUnknownVariableType=false, reportUnknownArgumentType=false
# pyright: reportAttributeAccessIssue=false, reportPrivateUsage=false, reportPrivateImportUsage=false
"""Numba's cache of compiled code, made safe: a fault in it costs a compilation, and nothing more.

Numba keeps for each function an index from signatures to numbered files. It rewrites the index without a lock and
before the file, runs whatever the file holds, and lets any error through. So two processes, or one that is killed,
can leave a signature pointing at another's machine code.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import tempfile
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile
from platformdirs import user_cache_path

from ..runtime.fingerprint import KERNELS, fingerprint

LOCK_SECONDS = 5
"""A write takes milliseconds. If the lock is held for longer than this, the code goes unsaved."""


def keep_on_disk(kernel: Any) -> None:
    """What `cache=True` does, if there is any folder to write to."""
    if (folder := _folder()) is None:
        return
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    with contextlib.suppress(Exception):
        kernel._cache = _Cache(kernel.py_func)
    numba.config.CACHE_DIR = usual


class _Cache(FunctionCache):
    def __init__(self, py_func: object) -> None:
        super().__init__(py_func)
        self._cache_file = _Files(self._cache_path, self._impl.filename_base, self._cache_file._source_stamp)

    def load_overload(self, sig: object, target_context: object) -> Any:
        with contextlib.suppress(Exception):
            return super().load_overload(sig, target_context)

    def save_overload(self, sig: object, data: object) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(sig, data)


class _Files(IndexDataCacheFile):
    """Each file says what it is for and has a checksum, so a reader needs neither the lock nor a sound index."""

    def load(self, key: object) -> Any:
        label, checksum, code = super().load(key) or (None, None, b"")
        return pickle.loads(code) if label == self._label(key) and checksum == sha256(code).digest() else None

    def save(self, key: object, data: object) -> None:
        from filelock import FileLock

        code: bytes = self._dump(data)
        with FileLock(f"{self._index_path}.lock", timeout=LOCK_SECONDS):
            super().save(key, (self._label(key), sha256(code).digest(), code))

    def _label(self, key: object) -> object:
        return self._version, self._source_stamp, key

    def _load_index(self) -> Any:
        """An index that is damaged, or gives two signatures one file, counts as empty. The next save replaces it."""
        with contextlib.suppress(Exception):
            index: dict[object, str] = super()._load_index()
            names = set(index.values())
            if len(names) == len(index) and all(name.endswith(".nbc") and Path(name).name == name for name in names):
                return index
        return {}


@cache
def _folder() -> Path | None:
    """Outside the install, which may be read-only, and named for all the kernels' source.

    Numba alone notices a change to a function's own file, but not to the functions that it calls.
    """
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    for base in (*([Path(chosen)] if chosen else []), user_cache_path("routeproof")):
        folder = base / f"kernels-{fingerprint(KERNELS)}"
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None
