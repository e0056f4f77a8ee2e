"""Faults planted in the source, for a real command and all its workers. The files themselves stay as they are."""

import ast
import os
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

_HOOK = """
import importlib.util, pathlib, sys

class Planted:
    def find_spec(name, path, target=None):
        file = pathlib.Path(__file__).with_name(name + ".py")
        if name.startswith("routeproof.") and file.exists():
            return importlib.util.spec_from_file_location(name, file)

sys.meta_path.insert(0, Planted)
"""


class Fault(NamedTuple):
    place: str
    """A module under `routeproof`, and a function in it."""
    code: str
    instead_of: str = ""
    """Text of that function. Without any, the code goes before its first statement."""

    def planted_in(self, source):
        function = self.place.rpartition(".")[2]
        [found] = [each for each in ast.parse(source).body if getattr(each, "name", None) == function]
        lines, body = source.splitlines(keepends=True), slice(found.body[0].lineno - 1, found.end_lineno)
        text = "".join(lines[body])
        assert self.instead_of in text, f"{self.place} no longer says {self.instead_of!r}"
        lines[body] = [text.replace(self.instead_of, self.code, 1) if self.instead_of else f"    {self.code}\n{text}"]
        return "".join(lines)


def environment_with(faults, folder):
    folder = Path(folder) / "planted"
    folder.mkdir()
    (folder / "sitecustomize.py").write_text(_HOOK, encoding="utf-8")
    for fault in faults:
        module = f"routeproof.{fault.place.rpartition('.')[0]}"
        copy = folder / f"{module}.py"
        source = (copy if copy.exists() else Path(find_spec(module).origin)).read_text(encoding="utf-8")
        copy.write_text(fault.planted_in(source), encoding="utf-8")
    return {**os.environ, "PYTHONPATH": str(folder)}
