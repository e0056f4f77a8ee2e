"""The audit of a statement's proof: that its translation and all that it trusts are true to the plain model."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from random import Random
from typing import Any

from ....model import at_random
from ....model.stabilise import arbitrary_spanning_tree
from ....properties import Case, Claim
from ....properties.logic.claims import played_values, state_of, stored_values
from ....properties.logic.evaluation import value
from ....properties.logic.facts import Fact
from ....properties.logic.meanings import Call, Readings
from ....properties.logic.printing import text
from ....properties.logic.rounds import PACKETS
from ....properties.logic.statements import Statement
from ....properties.logic.syntax import Expr, Key, conjunction
from ....properties.logic.terms import Defined, Symbol, Term
from ....properties.logic.worlds import Moment, Worlds, batches
from ...audit.cases import seeded_cases
from ...audit.descriptions import falsehood, next_call, where
from ...audit.plan import Disagreement, Plan, running
from .prover import Prover

_CASES_FOR_EACH_RUN = 2
_COMPARED_TO = 7
"""A user's formula may nest any number of quantifiers, and each multiplies the work by n."""


def audit(claim: Claim, prover: Prover, proof: Fact, plan: Plan) -> str:
    """A sentence on what was covered. Raises `Disagreement` at the first difference.

    A theorem and its predicate are both true everywhere, so each part of the formula is compared on its own.
    """
    statement, read = prover.statement, prover.statement.spine
    formulas = dict.fromkeys(
        (*read.guards, read.goal, *(each for part in (*read.guards, read.goal) for each in _inside(part)))
    )
    keys = (*(node.key for node in read.nodes), *range(1, statement.formula.height + 1))
    nodes = {key: Symbol(f"node {key}", (), "Node", fixed=True) for key in keys}
    scope = {key: symbol() for key, symbol in nodes.items()}
    parts = [(part, prover.terms.named(part, scope)) for part in formulas]
    moments = list(_moments(claim, prover, keys, plan))
    if not moments:
        raise Disagreement("no case of the statement could be drawn")
    for worlds in batches(moments, _readings(prover, nodes)):
        small = worlds.moments[0].call().network.n <= _COMPARED_TO
        with running(worlds.moments[0].call().case):
            for fact in proof.assumptions():
                if (small or fact not in prover.assumed) and (instance := worlds.false_instance(fact.statement)):
                    raise Disagreement(falsehood(fact, instance))
            for premise in prover.typing:
                _compare(worlds, premise, [True] * len(worlds.moments), "a premise of every lemma")
            for part, term in parts if small else ():
                calls = (moment.call() for moment in worlds.moments)
                plain = [value(part, _values(call), call.network, call.case.variant) for call in calls]
                _compare(worlds, term, plain, f'the translation of "{text(part)}"')
    sizes = [moment.call().network.n for moment in moments]
    return (
        f"Each trusted statement is true in {len(sizes)} seeded {'rounds' if statement.scheduler else 'cases'} to "
        f"n = {max(sizes)}. In the {sum(n <= _COMPARED_TO for n in sizes)} to n = {_COMPARED_TO}, each part of the "
        "formula has the same value in the proof as on the plain model."
    )


def _inside(expr: Expr) -> Iterator[Expr]:
    """Its quantified formulas and atoms, definitions included. A bound variable's key is at most the height."""
    if expr.op in ("forall", "exists", "member", "leads", "ranks", "prefers", "avoids", "earlier", "at most"):
        yield expr
    for part in expr.args if expr.meaning is None else (expr.meaning,):
        yield from _inside(part)


def _compare(worlds: Worlds, formula: Term, plain: list[bool], what: str) -> None:
    for moment, theirs, ours in zip(worlds.moments, worlds.truth(formula), plain, strict=True):
        if theirs != ours:
            raise Disagreement(f"{what} is {str(theirs).lower()}, and should not be, {where(moment)}")


def _moments(claim: Claim, prover: Prover, keys: Sequence[Key], plan: Plan) -> Iterator[Moment]:
    """Each notes the values of the statement's variables, with random nodes and extensions."""
    statement, sizes = prover.statement, range(2, plan.largest + 1)
    for drawn, seed in seeded_cases(claim, sizes, _CASES_FOR_EACH_RUN * plan.runs, f"{plan.seed}:translation"):
        case, random, network = _without_sinks_packet(statement, drawn), Random(seed), drawn.network
        values, choose = stored_values(statement, case), at_random(random)
        with running(case):
            if not value(conjunction(statement.typing), values, network, case.variant):
                continue
            start = state_of(statement, case) if statement.scheduler else None
            call = next_call(prover.terms.symbols.setting, case, (), choose, start)
        values |= {PACKETS: start.packets.nodes, **played_values(call.result)} if start else {}
        values |= {
            each.key: arbitrary_spanning_tree(network, values[each.base], choose) for each in statement.extensions
        }
        values |= {key: random.choice((*network.nodes, network.sink)) for key in keys}
        call.notes["values"].append(values)
        yield Moment([call])


def _without_sinks_packet(statement: Statement, case: Case) -> Case:
    names = [name for name, part in statement.stored.items() if part.key == PACKETS]
    return replace(case, sets={**case.sets, **{name: case.sets[name] - {case.network.sink} for name in names}})


def _readings(prover: Prover, nodes: dict[Key, Symbol]) -> Readings:
    """The case gives the state before the round, which need not be the start of a run."""
    symbols = prover.terms.symbols
    stock, statement = symbols.setting.readings, prover.statement
    given = {part.key for part in (*statement.stored.values(), *statement.extensions)}
    own = {**nodes, **symbols.sets, **{key: graph.hop for key, graph in symbols.graphs.items()}}

    def read(key: Key, call: Call) -> Any:
        return stock[own[key]](call) if call.earlier else _values(call)[key]

    unread = (key for key, each in own.items() if not (each in stock or each.earlier or isinstance(each, Defined)))
    return {**stock, **{own[key]: partial(read, key) for key in (*given, *unread)}}


def _values(call: Call) -> dict[Key, Any]:
    return call.notes["values"][0]
