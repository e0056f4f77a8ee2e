# pyright: reportUnknownMemberType=false, reportUnknownVariableType=false, reportAttributeAccessIssue=false
# pyright: reportPrivateImportUsage=false, reportCallIssue=false
"""The decorator that compiles a kernel, and where compiled code is cached."""

from __future__ import annotations

import contextlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray
from platformdirs import user_cache_path

from ..runtime.fingerprint import KERNELS, fingerprint

Words: TypeAlias = NDArray[np.int64]

F = TypeVar("F", bound=Callable[..., Any])


def compiled(function: F, *, inline: bool = False) -> F:
    """Kernels never allocate: without Numba's runtime, passing an array costs no reference counting."""
    folder = _cache_folder()
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "forceinline": inline, "_nrt": False}
        return cast(F, numba.njit(cache=folder is not None, **options)(function))
    finally:
        numba.config.CACHE_DIR = usual


def inlined(function: F) -> F:
    """For the body of a hot loop, where copying array descriptors into a call would cost more than the work."""
    return compiled(function, inline=True)


@cache
def _cache_folder() -> Path | None:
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
