"""Users' own code: loading `file.py:name`, and saying where and on what it went wrong."""

from __future__ import annotations

import inspect
import json
import sys
import sysconfig
import traceback
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from types import ModuleType
from typing import Any

from ...model import InputError, Network, Undecided
from ...model.formats.document import network_document
from ...model.formats.variants import variant_document
from ...model.in_force import IN_FORCE
from ...model.variant import PAPER
from ...properties import CATALOGUE, PROPERTIES, Case, Claim, Finding
from ...properties.catalogue import catalogued
from ...properties.runs import is_built_in
from ..runtime.shipping import pickled, sent_whole

_MODULE = "routeproof_user_file"
_OUR_FOLDERS = tuple(Path(__file__).parents[2] / name for name in ("model", "properties", "search"))


def is_spec(name: str) -> bool:
    """Whether a name on the command line points into a user's file, rather than at something built in."""
    return ".py:" in name or name.endswith(".py")


def load_claim(spec: str) -> Claim:
    """The claim that `file.py:name` defines."""
    return replace(as_claim(load_object(spec), spec), source=spec)


@contextmanager
def ready_to_check(given: Claim | Callable[[Case], bool | Finding] | str) -> Generator[Claim]:
    """The claim that a caller means by an id, `file.py:name` or a bare function, fit to be sent to workers."""
    if isinstance(given, str):
        yield load_claim(given) if is_spec(given) else catalogued(given)
        return
    claim = as_claim(given, getattr(given, "__name__", "claim"))
    with ExitStack() as stack:
        with _refusing_unportable(claim.id):
            stack.enter_context(sent_whole(claim))
        yield claim


def as_claim(found: object, spec: str) -> Claim:
    """A bare function is the conclusion of a claim about every start, named as `spec` ends."""
    if isinstance(found, Claim):
        return found
    if not callable(found) or isinstance(found, type):
        raise InputError(f"{spec}: expected a Claim or a function of one case, not {type(found).__name__}")
    try:
        inspect.signature(found).bind(None)
    except TypeError:
        hint = "a scheduler or a validity rule goes inside a Claim"
        raise InputError(f"{spec}: a conclusion takes one argument, the case; {hint}") from None
    conclusion: Any = found
    statement = " ".join((found.__doc__ or "").split()) if inspect.isfunction(found) else ""
    return Claim(id=spec.rpartition(":")[2], conclusion=conclusion, statement=statement)


def load_object(spec: str) -> object:
    """Run the file, and return what it calls `name`. Only a spec that the user typed may be passed here."""
    file, _, name = spec.rpartition(":")
    if not file.endswith(".py") or not name.isidentifier():
        raise InputError(f"expected file.py:name, not {spec!r}")
    defined = vars(_run_file(Path(file)))
    if name not in defined:
        hint = "".join(f"; did you mean {close}?" for close in get_close_matches(name, defined, n=1))
        raise InputError(f"{file} defines no {name!r}{hint}")
    with _refusing_unportable(spec):
        pickled(defined[name])
    return defined[name]


@contextmanager
def _refusing_unportable(name: str) -> Generator[None]:
    """Refuse now what could not be sent to a worker process later."""
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:
        raise InputError(f"{name} cannot be sent to a worker process: {_summary(error)}") from error


def judged(claim: Claim, case: Case) -> Finding | None:
    """`claim.judge(case)`, with an exception in a user's code shown beside the case that caused it."""
    try:
        return claim.judge(case)
    except (Exception, SystemExit) as error:
        raise _blame(claim, case, error) from None


@contextmanager
def in_users_code(claim: Claim, case: Case) -> Generator[None]:
    """For a part of the claim that is called on its own: the same variant and the same care as in `judged`."""
    token = IN_FORCE.set(case.variant)
    try:
        yield
    except (Exception, SystemExit) as error:
        raise _blame(claim, case, error) from None
    finally:
        IN_FORCE.reset(token)


def cases_of(claim: Claim, network: Network) -> Iterator[Case]:
    """The claim's cases on one network. A user may have written the space too, so it gets the same care."""
    try:
        for case in claim.cases(network, claim.variant):
            if not isinstance(case, Case):  # pyright: ignore[reportUnnecessaryIsInstance]
                raise InputError(f"`cases` must give Case objects, not {type(case).__name__}")
            if is_built_in(claim.cases):
                yield case
            elif case.variant not in (PAPER, claim.variant):
                raise InputError("`cases` must give cases in the claim's variant")
            elif claim.variant.admits(network, case.start):
                yield replace(case, variant=claim.variant)  # a case made without one would play the paper's model
    except (Exception, SystemExit) as error:
        raise _blame(claim, Case(network, variant=claim.variant), error) from None


def _blame(claim: Claim, case: Case, error: BaseException) -> BaseException:
    """The error to raise instead. A limit stays a limit, and a fault of ours keeps its traceback."""
    place = _place(error)
    built_in = not claim.source and (claim.id in CATALOGUE or claim.id in PROPERTIES)
    if isinstance(error, Undecided | MemoryError) or (built_in and not place):
        return error
    cause = _summary(error).removeprefix(f"claim {claim.id}: ")
    return InputError(f"{claim.source or claim.id}: {cause}{place}, on {instance_line(case)}")


def instance_line(case: Case) -> str:
    """The case on one line, as a network file that `run` can play."""
    variant = variant_document(case.variant)
    extras = {
        "variant": {name: variant[name] for name in case.variant.differences(PAPER)},
        "case": {
            **({"trees": {name: dict(tree) for name, tree in case.trees.items()}} if case.trees else {}),
            **({"sets": {name: sorted(nodes) for name, nodes in case.sets.items()}} if case.sets else {}),
            **({"data": dict(case.data)} if case.data else {}),
        },
    }
    document = network_document(case.network, case.start) | {key: value for key, value in extras.items() if value}
    return json.dumps(document, default=repr)


def _summary(error: BaseException) -> str:
    message = " ".join(str(error).split())
    return message if isinstance(error, InputError) else f"{type(error).__name__}: {message}".removesuffix(": ")


def users_line(error: BaseException) -> tuple[str, int] | None:
    """The last file and line of the traceback that are neither ours nor a library's."""
    not_users = (*_OUR_FOLDERS, *(sysconfig.get_path(kind) for kind in ("stdlib", "purelib", "platlib")))
    for frame, line in reversed(list(traceback.walk_tb(error.__traceback__))):
        # Code that was sent to a worker has lost its file name, but its module has not.
        file = frame.f_code.co_filename
        file = str(frame.f_globals.get("__file__", file)) if file == "<dynamic-code>" else file
        if not file.startswith("<") and not any(map(Path(file).is_relative_to, not_users)):
            return file, line
    return None


def _place(error: BaseException) -> str:
    found = users_line(error)
    return f" at {found[0]}, line {found[1]}" if found else ""


def _run_file(path: Path) -> ModuleType:
    if not path.is_file():
        raise InputError(f"{path}: no such file")
    module = ModuleType(_MODULE)
    module.__file__ = str(path.resolve())
    source = path.read_bytes()
    # What the file prints must not get into `--json` output.
    with _importing_from(path.resolve().parent), redirect_stdout(sys.stderr):
        sys.modules[_MODULE] = module
        try:
            exec(compile(source, module.__file__, "exec", dont_inherit=True), vars(module))
        except MemoryError:
            raise
        except (Exception, SystemExit) as error:
            raise InputError(f"{path}: {_summary(error)}{_place(error)}") from error
    return module


@contextmanager
def _importing_from(folder: Path) -> Generator[None]:
    """Let a file import its siblings, then forget them.

    cloudpickle sends a forgotten module's code by value, so a worker needs none of the files, and two folders'
    modules of one name cannot be mistaken for each other.
    """
    before = set(sys.modules)
    sys.path.insert(0, str(folder))
    try:
        yield
    finally:
        for name in [name for name in sys.modules.keys() - before if name == _MODULE or _is_sibling(name, folder)]:
            del sys.modules[name]
        sys.path.remove(str(folder))
        # Imports inside functions happen later. Coming last, the folder hides none of our own dependencies.
        if str(folder) not in sys.path:
            sys.path.append(str(folder))


def _is_sibling(name: str, folder: Path) -> bool:
    top = name.partition(".")[0]
    module = sys.modules.get(top)
    places = [getattr(module, "__file__", None), *getattr(module, "__path__", ())]
    return str(folder / f"{top}.py") in places or str(folder / top) in places
