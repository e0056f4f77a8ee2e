# pyright: reportUnknownMemberType=false, reportUnknownVariableType=false, reportCallIssue=false
"""The decorator that compiles a kernel."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from .disk_cache import keep_on_disk

Words: TypeAlias = NDArray[np.int64]

F = TypeVar("F", bound=Callable[..., Any])


def compiled(function: F, *, inline: bool = False) -> F:
    """Kernels never allocate: without Numba's runtime, passing an array costs no reference counting."""
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "forceinline": inline, "_nrt": False}
    kernel: Any = numba.njit(**options)(function)
    keep_on_disk(kernel)
    return cast(F, kernel)


def inlined(function: F) -> F:
    """For the body of a hot loop, where copying array descriptors into a call would cost more than the work."""
    return compiled(function, inline=True)
