"""Checking a claim from a test suite."""

from __future__ import annotations

import inspect
import sys
from collections.abc import Callable, Generator
from contextlib import contextmanager
from importlib.machinery import PathFinder
from typing import Any

from ..properties import Case, Claim, Finding
from ..properties.catalogue import catalogued
from .checking import check
from .result import Result
from .user_code.claims import as_claim, check_portable, is_spec, load_claim
from .witness.story import tell


def assert_holds(claim: Claim | Callable[[Case], bool | Finding] | str, **options: Any) -> Result:
    """Check the claim, and fail unless it is borne out. The options are those of `check`.

    A counterexample is told round by round. `unknown` and `vacuous` fail too, since neither is a pass.
    """
    __tracebackhide__ = True  # pytest then points at the caller
    if isinstance(claim, str):
        claim = load_claim(claim) if is_spec(claim) else catalogued(claim)
    claim = as_claim(claim, getattr(claim, "__name__", "claim"))
    with _sent_by_value(inspect.stack(0)[1].frame.f_globals.get("__name__", "")):
        check_portable(claim, claim.id)
        result = check(claim, **options)
    if result.verdict == "refuted" or not result.decided:
        raise AssertionError("\n".join(_failure(result)))
    return result


def _failure(result: Result) -> list[str]:
    claim, witness = result.claim, result.witness
    if witness is None:
        return [f"{claim.id} is {result.verdict} ({result.scope_in_words}): {result.note}"]
    network = witness.case.network
    kind = "minimal witness" if witness.minimal else "witness"
    heading = f"{claim.id} is refuted by a {kind} with {network.n} nodes and {network.arcs} arcs. {claim.statement}"
    return [heading.strip(), *(f"  {line}" for line in tell(witness))]


@contextmanager
def _sent_by_value(module_name: str) -> Generator[None]:
    """Under pytest's `--import-mode=importlib` a worker cannot import the test module, so its code is sent instead."""
    import cloudpickle

    pickler: Any = cloudpickle
    module = sys.modules.get(module_name)
    if module is None or PathFinder.find_spec(module_name.partition(".")[0]):
        yield
        return
    pickler.register_pickle_by_value(module)
    try:
        yield
    finally:
        pickler.unregister_pickle_by_value(module)
