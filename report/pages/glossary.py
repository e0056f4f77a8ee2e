"""What a proof's symbols mean, in words. Each is described by the docstring under the line that declares it."""

from __future__ import annotations

import ast
import inspect
import sys
from functools import cache
from itertools import pairwise
from types import ModuleType

from ...properties import logic, proofs
from ...properties.logic.graphs import Graph
from ...properties.logic.terms import Symbol, Term


@cache
def meaning(symbol: Symbol) -> str:
    """Empty if it has no docstring. The module that declares a symbol is loaded, or there would be no symbol."""
    packages = (f"{logic.__name__}.", f"{proofs.__name__}.")
    modules = (module for name, module in sorted(sys.modules.items()) if name.startswith(packages))
    return next((words for module in modules if (words := _described(module).get(symbol))), "")


@cache
def _described(module: ModuleType) -> dict[Symbol, str]:
    found: dict[Symbol, str] = {}
    for pair in pairwise(ast.parse(inspect.getsource(module)).body):
        match pair:
            case ast.Assign([ast.Name(name)], ast.Call()), ast.Expr(ast.Constant(str(words))):
                value = vars(module)[name]
                symbol = value.hop if isinstance(value, Graph) else value.head if isinstance(value, Term) else value
                if isinstance(symbol, Symbol) and not (isinstance(value, Term) and value.args):
                    found[symbol] = " ".join(words.replace("`", "").split())
            case _:
                pass
    return found
