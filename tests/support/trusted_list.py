"""Writes docs/trusted.md from the theories: `python -m tests.support.trusted_list`."""

import pkgutil
from importlib import import_module
from pathlib import Path

from routeproof.properties import proofs
from routeproof.properties.logic.facts import Rule, Theory
from routeproof.properties.logic.graphs import graph, subtree
from routeproof.properties.logic.notation import written
from routeproof.properties.logic.schemas import empty_is_zero, larger_by, unfolding
from routeproof.properties.logic.terms import Closure, Defined, relation, size
from routeproof.properties.proofs.catalogue import RESTART, SOME_SCHEDULE

PAGE = Path(__file__).parents[2] / "docs" / "trusted.md"

_OPENING = """# The trusted statements

All that a [proof](proofs.md) may take on trust: {count} axioms, three schemas and the steps at the end. A result's
`trusted` list holds those that its proof cites. A free variable means "for all", a prime means one round later, and a
node with no arc is its own next hop. `G.leads(u, v)` says that following the arcs of G from u reaches v, and
`G.subtree.A(u, v)` that it does so leaving only nodes of A. Abbreviations follow the table that first uses them. The
other symbols are explained where they are declared in `properties/`, and on the proof pages that `check --out` writes.

`python -m tests.support.trusted_list` writes this page from the code.
"""


def theories():
    """Each after those around it."""
    modules = [import_module(f"{proofs.__name__}.{each.name}") for each in pkgutil.iter_modules(proofs.__path__)]
    named = (each for module in modules for each in vars(module).values() if isinstance(each, Theory))
    return list(dict.fromkeys(axiom.theory for theory in named for axiom in theory.axioms))


def page():
    sections, count, defined = [], 0, set()
    for theory in theories():
        own = [axiom for axiom in theory.axioms if axiom.theory is theory]
        around = [axiom.source for axiom in theory.axioms if axiom.theory is not theory]
        sections.append(_section(theory.name, f"Within {around[-1]}." if around else "", own))
        new = _definitions((axiom.statement for axiom in own), defined)
        sections += ["".join(f"- `{written(each(*each.parameters))}` is `{written(each.body)}`\n" for each in new)]
        count += len(own)
    one, other = relation("A"), relation("B")
    schemas = [unfolding(subtree(graph("G"), one)), empty_is_zero(size(one)), larger_by(2, size(one), size(other))]
    sections.append(_section("Paths and counting", "For any graph G, any sets A and B, and any number for 2.", schemas))
    steps = "".join(f"- {step}\n" for step in (*(rule.value for rule in Rule), SOME_SCHEDULE, RESTART))
    return "\n".join((_OPENING.format(count=count), *filter(None, sections), f"## Steps\n\n{steps}"))


def _definitions(terms, seen):
    """Those not seen before, each after the ones that it uses."""
    for symbol in (symbol for term in terms for symbol in term.symbols()):
        while symbol.earlier:
            symbol = symbol.earlier
        if isinstance(symbol, Closure):
            symbol = symbol.within
        if isinstance(symbol, Defined) and symbol not in seen:
            seen.add(symbol)
            yield from _definitions([symbol.body], seen)
            yield symbol


def _section(title, remark, facts):
    cells = ((fact.name.replace("*", "\\*"), written(fact.statement)) for fact in facts)
    rows = "".join(f"| {words} | `{formula}` |\n" for words, formula in cells)
    return "\n\n".join(filter(None, (f"## {title}", remark, f"| in words | formula |\n|---|---|\n{rows}")))


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
