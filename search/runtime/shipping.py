"""Tasks and their outcomes as bytes, for another process."""

from __future__ import annotations

import functools
import io
import pickle
import sys
import traceback
from collections.abc import Callable, Generator
from contextlib import ExitStack, contextmanager
from typing import Any

import cloudpickle

from ...model import RouteproofError, Undecided

_pickler: Any = cloudpickle
_CACHED: Any = type(functools.cache(len))


def pickled(value: object) -> bytes:
    stream = io.BytesIO()
    _Pickler(stream).dump(value)
    return stream.getvalue()


class _Pickler(_pickler.Pickler):
    def reducer_override(self, value: Any) -> Any:
        """`functools.cache` pickles by name, which a script, a notebook or a forgotten module cannot answer to."""
        if type(value) is _CACHED and not _is_known_by_name(value):
            return _cached, (value.__wrapped__, value.cache_parameters())
        return _pickler.Pickler.reducer_override(self, value)


def _is_known_by_name(function: Any) -> bool:
    module = function.__module__
    sent = any(f"{module}.".startswith(f"{name}.") for name in ("__main__", *_pickler.list_registry_pickle_by_value()))
    return not sent and getattr(sys.modules.get(module), getattr(function, "__qualname__", ""), None) is function


def _cached(function: Callable[..., object], parameters: dict[str, Any]) -> object:
    return functools.lru_cache(**parameters)(function)


def outcome(task: bytes) -> bytes:
    """Run a pickled task. Its exception comes back as a value, to tell it from the death of the process."""
    try:
        return pickled((True, pickle.loads(task)()))
    except MemoryError:
        pass  # leaving this block frees what the task held
    except BaseException as error:
        return _pickled_error(error)
    return pickled((False, Undecided("a worker ran out of memory")))


def result_of(reply: bytes) -> Any:
    """The value in an `outcome`, or its exception raised here."""
    succeeded, value = pickle.loads(reply)
    if not succeeded:
        raise value
    return value


def words_in(payload: bytes) -> set[str]:
    """The strings in a pickle. They include every module that it refers to, or that its own functions import."""
    import pickletools

    return {argument for _, argument, _ in pickletools.genops(payload) if isinstance(argument, str)}


@contextmanager
def sent_whole(value: object) -> Generator[None]:
    """Meanwhile, send along the code of any module that the value needs and a worker could not import.

    A test module under pytest's `--import-mode=importlib` is one.
    """
    with ExitStack() as stack:
        while lost := _unimportable(words_in(pickled(value))) - _pickler.list_registry_pickle_by_value():
            for module in (sys.modules[name] for name in lost):
                _pickler.register_pickle_by_value(module)
                stack.callback(_pickler.unregister_pickle_by_value, module)
        yield


def _unimportable(words: set[str]) -> set[str]:
    def is_found(name: str) -> bool:
        return any(finder.find_spec(name.partition(".")[0], None) for finder in sys.meta_path)

    loaded = (name for name in words - {"__main__"} if getattr(sys.modules.get(name), "__name__", None) == name)
    return {name for name in loaded if not is_found(name)}


def _pickled_error(error: BaseException) -> bytes:
    """Pickling drops the traceback, so a note keeps it. An error that would not arrive is described instead."""
    if isinstance(error, RouteproofError):
        return pickled((False, error))
    note = "In a worker:\n" + "".join(traceback.format_exception(error)).rstrip()
    try:
        sent = pickle.loads(pickled(error)) if isinstance(error, Exception) else None
    except Exception:
        sent = None
    if not isinstance(sent, Exception):
        sent = RuntimeError(f"{type(error).__name__}: {error}")
    sent.add_note(note)
    return pickled((False, sent))
