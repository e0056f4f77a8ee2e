"""Tasks and their outcomes as bytes, for another process."""

from __future__ import annotations

import pickle
import sys
import traceback
from collections.abc import Generator
from contextlib import ExitStack, contextmanager
from typing import Any

import cloudpickle

from ...model import RouteproofError

_pickler: Any = cloudpickle


def pickled(value: object) -> bytes:
    return _pickler.dumps(value)


def outcome(task: bytes) -> bytes:
    """Run a pickled task. Its exception comes back as a value, to tell it from the death of the process."""
    try:
        return pickled((True, pickle.loads(task)()))
    except MemoryError:
        pass  # leaving this block frees what the task held
    except BaseException as error:
        return _pickled_error(error)
    return pickled((False, MemoryError()))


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
