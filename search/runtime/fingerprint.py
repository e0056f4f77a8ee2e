"""Fingerprints of source code, so that nothing done by other code is mistaken for this code's work."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable
from functools import cache
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path

_ROOT = Path(__file__).parents[2]
_FOLDERS = ("model", "properties", "search", "report", "cli")
KERNELS = _ROOT / "search" / "kernels"

_NOT_USERS = {*sys.stdlib_module_names, "routeproof", "sitecustomize", "usercustomize", "__main__", "__mp_main__"}
_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}


def fingerprint(*places: Path) -> str:
    """Of these files, and of the Python files at any depth in these folders, wherever they are installed."""
    digest = sha256()
    for place in places:
        for name, path in sorted(_files(place).items()):
            digest.update(name.encode(errors="replace") + sha256(path.read_bytes().replace(b"\r\n", b"\n")).digest())
    return digest.hexdigest()[:16]


@cache
def own_fingerprint() -> str:
    """Of all routeproof, as it was when first asked for: that is the code which this process has loaded."""
    return fingerprint(*(_ROOT / folder for folder in _FOLDERS))


def package_fingerprint(name: str) -> str | None:
    """Of the whole top-level package or module, without importing it. None if there is no such code here."""
    return fingerprint(*places) if (places := _places(name)) else None


def helpers_fingerprint(file: Path) -> str:
    """Of the modules and packages beside a user's file that it may import, directly or not."""
    found = [file]
    for place in found:
        beside = (file.with_name(word + end) for word in sorted(_import_words(place)) for end in (".py", ""))
        found += [path for path in beside if path not in found and (path.is_dir() or (path.suffix and path.exists()))]
    return fingerprint(*found[1:])


def users_packages(named: Iterable[str]) -> dict[str, bool]:
    """The loaded packages that may hold a user's code, each with whether it is among those named.

    They are all that lie outside the folders of installed libraries, any library that is named, and whatever these
    import in turn.
    """
    tops = {name.partition(".")[0] for name in named}
    loaded = {name.partition(".")[0] for name in tuple(sys.modules)} - _NOT_USERS
    found = [name for name in loaded if name in tops or not _is_library(name)]
    for name in found:
        found += (_may_import(name) & loaded).difference(found)
    return {name: name in tops for name in found}


@cache
def _may_import(name: str) -> set[str]:
    """Every word on a line of the package that speaks of importing, which takes in `import_module("word")`."""
    return _import_words(*_places(name))


def _import_words(*places: Path) -> set[str]:
    lines = (line for place in places for path in _files(place).values() for line in path.read_bytes().splitlines())
    return {word for line in lines if b"import" in line for word in re.findall(r"\w+", line.decode(errors="replace"))}


@cache
def _is_library(name: str) -> bool:
    return all(_LIBRARY_FOLDERS.intersection(place.parts) for place in _places(name))


def _places(name: str) -> list[Path]:
    try:
        spec = find_spec(name)
    except (ImportError, ValueError):  # a module that was made by hand has no spec
        return []
    found = [*(spec.submodule_search_locations or [spec.origin or ""])] if spec else []
    return [path for path in map(Path, found) if path.is_absolute() and path.exists()]


def _files(place: Path) -> dict[str, Path]:
    if not place.is_dir():
        return {"": place}
    files = {path.relative_to(place).as_posix(): path for path in place.rglob("*.py")}
    # An editor's lock files and a notebook's checkpoints are hidden, and cannot be imported.
    return {name: path for name, path in files.items() if "/." not in f"/{name}"}
