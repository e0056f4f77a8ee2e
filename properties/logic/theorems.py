"""Writing a theorem as a Python function, and the steps of its proof."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice, product
from typing import TypeAlias, overload

from ...model import InputError, Scheduler, Variant, any_order
from ..claim import Claim
from .claims import as_claim, statement_of
from .language import Extension, Formula, Node, Nodes, RoutingGraph, SpanningTree, Tree, Typed, checked, kind_of, opened
from .printing import text
from .rounds import HELD, PACKETS, RED, ROUTING, SCHEDULERS, TREE, Round
from .statements import EARLIER, LATER, Parameter, Statement
from .syntax import Expr, Key, conjuncts, given, variable

MOST_INSTANCES = 12
"""Of one theorem that is cited without arguments."""

_KINDS: Mapping[str, type] = {
    kind.__name__: kind for kind in (Node, Nodes, RoutingGraph, Tree, SpanningTree, Extension, Round)
}
_SETS = ("union", "intersection", "difference", "clear", "where", "everyone", "only", "subtree", "descendants", "path")

Step: TypeAlias = Callable[[Statement], Statement]
"""Adds itself to the proof of a statement."""


@dataclass(frozen=True)
class Proof:
    formula: Formula
    steps: tuple[Step, ...]


Function: TypeAlias = Callable[..., Formula | Proof]


@overload
def theorem(function: Function, /) -> Claim: ...
@overload
def theorem(*, filters: str = ..., scheduler: Scheduler | None = ...) -> Callable[[Function], Claim]: ...
def theorem(
    function: Function | None = None, /, *, filters: str = "empty", scheduler: Scheduler | None = None
) -> Claim | Callable[[Function], Claim]:
    """Make a claim of a function that returns a formula. The types of its parameters say what the claim ranges over.

    Its name is the claim's id, and its docstring the statement in words. A `Round` is the scheduler's, or any.
    """
    if function is None:
        return lambda function: _claim(function, Variant(filters=filters), scheduler)
    return _claim(function, Variant(filters=filters), scheduler)


def proof(formula: Formula, *steps: Step | Claim) -> Proof:
    """The formula with steps for the prover. Each may assume the formula's premise, and use those before it.

    Another theorem as a step is tried on this one's trees and sets.
    """
    checked(formula, Formula, "proof")
    for step in steps:
        if isinstance(step, Typed) or not (isinstance(step, Claim) or callable(step)):
            raise InputError(f"a step is a lemma, induction, instance, axiom or theorem, not {kind_of(step)}")
    return Proof(formula, tuple(_offer(step) if isinstance(step, Claim) else step for step in steps))


def lemma(name: str, formula: Formula) -> Step:
    """A step that is proved as the theorem is."""
    return _step(name, checked(formula, Formula, "lemma"))


def axiom(name: str, formula: Formula) -> Step:
    """A step that is not proved. A proof that uses it lists it as trusted."""
    return _step(name, checked(formula, Formula, "axiom"), assumed=True)


def induction(name: str, claim: Callable[[Node], Formula], *, along: Callable[[Node, Node], Formula]) -> Step:
    """The claim is true of every node v, since it is whenever it is true of each u with `along(u, v)`.

    That must be a strict order, such as a round's `earlier`, and the prover checks that it is.
    """
    [node], formula = opened(claim, "induction", arity=1)
    pair, order = opened(along, "along", arity=2)
    later = Parameter(LATER, Node, node.expr.label)
    order = order.expr.where({pair[0].expr.key: variable(EARLIER, "u"), pair[1].expr.key: later.expr})
    return _step(name, formula.expr.where({node.expr.key: later.expr}), later, order=order)


def instance(other: Claim, *arguments: RoutingGraph | Nodes) -> Step:
    """Another theorem, of these trees and sets. Its nodes and its round take no argument."""
    cited = _cited(other)
    wanted = _instantiable(cited)
    if len(arguments) != len(wanted):
        raise InputError(
            f"{cited.name} is about {', '.join(each.label for each in wanted)}: give one argument for each"
        )
    kinds = (Nodes if each.kind is Nodes else RoutingGraph for each in wanted)
    values = [checked(argument, kind, cited.name) for argument, kind in zip(arguments, kinds, strict=True)]
    return lambda host: replace(host, steps=(*host.steps, _instance(cited, host, values)))


def instances(cited: Statement, host: Statement) -> Iterator[Statement]:
    """The cited statement, of the trees and sets that the host mentions."""
    kinds = {each.key: each.kind for each in host.parameters}
    kinds |= {key + prime: Nodes for key in (PACKETS, HELD, RED) for prime in ("", "′")}
    kinds |= {key + prime: RoutingGraph for key in (ROUTING, TREE) for prime in ("", "′")}
    parts = dict.fromkeys(part for step in (host, *host.steps) for part in step.formula.parts())
    closed = [part for part in parts if all(kinds.get(str(key), Node) is not Node for key in part.free)]
    sets = [part for part in closed if part.op in _SETS or (part.op == "var" and kinds[str(part.key)] is Nodes)]
    graphs = [part for part in closed if part.op in ("var", "first choices") and part not in sets]
    choices = product(*(sets if each.kind is Nodes else graphs for each in _instantiable(cited)))
    distinct = (values for values in choices if len(set(values)) == len(values))
    return (_instance(cited, host, values) for values in islice(distinct, MOST_INSTANCES))


def _claim(function: Function, variant: Variant, scheduler: Scheduler | None) -> Claim:
    if not inspect.isfunction(function):
        raise InputError('@theorem goes on a function, and takes options by name, as in filters="not-me"')
    name = function.__name__
    try:
        statement = _statement(function, scheduler)
        claim = as_claim(statement, variant, " ".join((function.__doc__ or "").split()))
        if reason := claim.objection(variant):
            raise InputError(f'{reason}; pass filters="not-me"')
    except (InputError, NameError, TypeError, AttributeError) as slip:
        cause = str(slip)
        if isinstance(slip, NameError) and slip.name:
            cause = f"{slip.name} is not bound: make it a parameter, bind it with forall or exists, or import it"
        raise InputError(f"{name}: {cause}").with_traceback(slip.__traceback__) from None
    return claim


def _statement(function: Function, scheduler: Scheduler | None) -> Statement:
    kinds = {name: _kind(taken) for name, taken in inspect.signature(function).parameters.items()}
    rounds = [name for name, kind in kinds.items() if kind is Round]
    if len(rounds) > 1 or (scheduler is not None and not rounds):
        raise InputError("a statement about a scheduler's rounds has exactly one parameter of type Round")
    if scheduler is not None and scheduler not in SCHEDULERS:
        raise InputError(f"the scheduler must be one of {', '.join(each.__name__ for each in SCHEDULERS)}")
    parameters = _parameters({name: kind for name, kind in kinds.items() if kind is not Round})
    arguments: dict[str, object] = {each.key: each.kind(each.expr) for each in parameters}
    said = function(**arguments, **dict.fromkeys(rounds, Round(scheduler or any_order)))
    formula = checked(said.formula if isinstance(said, Proof) else said, Formula, "the function's `return`")
    statement = Statement(function.__name__, parameters, (scheduler or any_order) if rounds else None, formula)
    for step in said.steps if isinstance(said, Proof) else ():
        statement = step(statement)
    for each in (statement, *statement.every_step()):
        _check_names(each)
    return statement


def _kind(taken: inspect.Parameter) -> type:
    kind = taken.annotation
    kind = _KINDS.get(kind.rpartition(".")[2]) if isinstance(kind, str) else kind
    if kind is None or kind not in _KINDS.values():
        raise InputError(
            f"the parameter {taken.name} needs a type from routeproof.properties.logic: {', '.join(_KINDS)}"
        )
    return kind


def _parameters(kinds: Mapping[str, type]) -> tuple[Parameter, ...]:
    found: list[Parameter] = []
    for name, kind in kinds.items():
        trees = [each.key for each in found if each.kind is Tree]
        if kind is not Extension:
            found.append(Parameter(name, kind, name))
        elif trees:
            primes = 1 + sum(each.base == trees[-1] for each in found)
            found.append(Parameter(name, kind, trees[-1] + "′" * primes, trees[-1]))
        else:
            raise InputError(f"the extension {name} must follow a parameter of type Tree")
    return tuple(found)


def _check_names(statement: Statement) -> None:
    known = {EARLIER, *(each.key for each in statement.parameters)}
    for formula in filter(None, (statement.formula, statement.order)):
        for part in formula.parts():
            of_round = statement.scheduler is not None and str(part.key).startswith(".")
            if part.op == "var" and part.key in formula.free and part.key not in known and not of_round:
                raise InputError(f"{part.label} is not bound here: it was taken out of the function that binds it")
    for each in statement.parameters:
        if statement.stored.get(each.label, each) != each:
            raise InputError(f"a parameter cannot be called {each.label}, which names a part of the round")


def _step(name: str, formula: Expr, *own: Parameter, order: Expr | None = None, assumed: bool = False) -> Step:
    if not isinstance(name, str) or not name.strip():  # pyright: ignore[reportUnnecessaryIsInstance]
        raise InputError(f"a step begins with its name in words, not with {kind_of(name)}")

    def add(host: Statement) -> Statement:
        premises, rest = list[Expr](), host.formula
        while rest.op == "implies":
            premises, rest = premises + conjuncts(rest.args[0]), rest.args[1]
        parameters, words = (*host.parameters, *own), " ".join(name.split())
        step = Statement(words, parameters, host.scheduler, given(premises, formula), order=order, assumed=assumed)
        return replace(host, steps=(*host.steps, step))

    return add


def _offer(other: Claim) -> Step:
    cited = _cited(other)
    return lambda host: replace(host, offered=(*host.offered, *instances(cited, host)))


def _cited(other: object) -> Statement:
    statement = statement_of(other) if isinstance(other, Claim) else None
    if statement is None:
        raise InputError("only a claim made by @theorem can be cited")
    return statement


def _instantiable(cited: Statement) -> list[Parameter]:
    return [each for each in cited.parameters if each.kind is not Node]


def _instance(cited: Statement, host: Statement, arguments: Sequence[Expr]) -> Statement:
    """It is proved afresh in the host's model, so citing it assumes nothing."""
    if cited.scheduler is not None and (host.scheduler is None or cited.scheduler not in (any_order, host.scheduler)):
        raise InputError(f"{cited.name} is about a round of {cited.scheduler.__name__}, and this statement is not")
    wanted = _instantiable(cited)
    values: dict[Key, Expr] = {each.key: argument for each, argument in zip(wanted, arguments, strict=True)}
    own = [each._replace(key=f"{cited.name}#{each.key}") for each in cited.parameters if each.kind is Node]
    values |= {each.key.partition("#")[2]: each.expr for each in own}
    typing = [formula.expr for each in wanted for formula in each.typing]
    moved = cited.moved((*host.parameters, *own), host.scheduler, values, typing)
    return replace(moved, name=" for ".join(filter(None, (cited.name, ", ".join(map(text, arguments))))))
