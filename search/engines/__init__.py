"""The engines, side by side. Each folder has an `engine.py` that is an `Engine`, and none imports another."""

from __future__ import annotations

from importlib import import_module
from typing import Protocol, cast

from ...properties import Claim
from ..result import Result
from ..runtime.session import Options, Session


class Engine(Protocol):
    def refusal(self, claim: Claim, options: Options) -> str | None:
        """Why the engine will not take this on, with what would work. It is asked before any work begins."""
        ...

    def check(self, claim: Claim, session: Session) -> Result:
        """The verdict. A limit gives `unknown`, and every witness has been confirmed on the plain model."""
        ...


def engine(name: str) -> Engine:
    """Loaded on first use, so that a check pays only for the libraries that it needs."""
    return cast(Engine, import_module(f".{name}.engine", __name__))
