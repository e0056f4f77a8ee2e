"""The engines. The names below are the public ones, with the strategies in `routeproof.search.strategies`.

They load on first use, so that a worker process imports only what its task needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .checking import check
    from .result import Result, Size, Witness
    from .testing import assert_holds
    from .witness.replay import NotAWitness, replay_witness

__all__ = ["NotAWitness", "Result", "Size", "Witness", "assert_holds", "check", "replay_witness"]

_HOMES = {
    "check": "checking",
    "NotAWitness": "witness.replay",
    "replay_witness": "witness.replay",
    "assert_holds": "testing",
}


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES.get(name, 'result')}", __name__), name)
