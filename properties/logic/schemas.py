"""The induction and counting schemas. A proof gives only a statement: what must be shown is generated here."""

from __future__ import annotations

from .facts import Fact, Trust, trusted
from .terms import (
    Closure,
    Size,
    Symbol,
    Term,
    Variable,
    differ,
    exists,
    for_all_values,
    forall,
    iff,
    implies,
    q,
    same,
    u,
    v,
)

first_pass = Symbol("first-pass", (), "Pass", fixed=True)()
pass_after = Symbol("pass-after", ("Pass",), "Pass", fixed=True)

rounds_played = Symbol("rounds-played", (), "Int")()
"""The number of rounds before this one."""
one_more_round = trusted(Trust.ROUNDS, "rounds are counted", same(rounds_played.next, rounds_played + 1))


def unfolding(reaches: Closure) -> Fact:
    """u reaches v if it is v, or if it may be left and its next hop reaches v."""
    by_an_arc = reaches.may_leave(u, v) & reaches(reaches.hop(u), v)
    statement = reaches(v, v) & implies(differ(u, v), iff(reaches(u, v), by_an_arc))
    return trusted(Trust.PATHS, f"{reaches.name} unfolds", statement)


def along_paths(name: str, reaches: Closure, claim: Term, *uses: Fact, to: Term = v) -> Fact:
    """The claim holds whenever u reaches `to`, if it holds of `to` and passes back along each arc of such a path."""
    if u in to.free():
        raise ValueError(f"{name!r}: the end of the path may not depend on its start")
    hop = reaches.hop(u)
    on_a_path = differ(u, to) & reaches.may_leave(u, to) & reaches(u, to) & reaches(hop, to)
    goals = (claim.where({u: to}), implies(on_a_path & claim.where({u: hop}), claim))
    return Fact(name, implies(reaches(u, to), claim), goals, uses, Trust.PATHS)


def along_order(name: str, earlier: Term, claim: Term, *uses: Fact) -> Fact:
    """The claim holds of every v, if it does whenever it holds of every u that is `earlier`, a strict order."""
    if u in claim.free():
        raise ValueError(f"{name!r}: u stands for the earlier node, so the claim may not mention it")
    step = implies(forall([u], implies(earlier, claim.where({v: u}))), claim)
    return Fact(name, claim, (is_strict_order(earlier), step), uses, Trust.FINITE)


def along_passes(name: str, claim: Term, *uses: Fact) -> Fact:
    """The claim holds of every pass q, if it holds of the first and carries over to the pass after."""
    so_far = forall([variable for variable in claim.free() if variable is not q], claim)
    goals = (claim.where({q: first_pass}), implies(so_far, claim.where({q: pass_after(q)})))
    return Fact(name, claim, goals, uses, Trust.PASSES)


def along_rounds(name: str, claim: Term, *uses: Fact) -> Fact:
    """The claim holds before every round, if it holds before the first and each round keeps it."""
    goals = (implies(same(rounds_played, 0), claim), implies(for_all_values(claim), claim.next))
    return Fact(name, claim, goals, uses, Trust.ROUNDS)


def from_every_reachable_state(name: str, delivery: Term, *uses: Fact) -> Fact:
    """A scheduler's delivery is shown for any start and any packets, so it can take over wherever a run has got to."""
    return Fact(name, delivery, (delivery,), uses, Trust.RESTART)


def is_strict_order(earlier: Term) -> Term:
    """That `earlier`, said of u and v, is irreflexive and transitive."""
    third = Variable("y")
    chain = earlier & earlier.where({u: v, v: third})
    return ~earlier.where({u: v}) & implies(chain, earlier.where({v: third}))


def is_linear_order(earlier: Term) -> Term:
    return is_strict_order(earlier) & (same(u, v) | earlier | earlier.where({u: v, v: u}))


def larger_by(count: int, small: Size, large: Size) -> Fact:
    """A set that holds another and `count` further nodes is larger by at least `count`."""
    premise = forall([v], implies(small.of(v), large.of(v)))
    further = [Variable("y") for _ in range(count)]
    for position, node in enumerate(further):
        premise &= large.of(node) & ~small.of(node)
        for other in further[:position]:
            premise &= differ(node, other)
    statement = implies(exists(further, premise), small() + count <= large())
    return trusted(Trust.COUNTING, f"{large.of.name} has {count} more than {small.of.name}", statement)


def empty_is_zero(nodes: Size) -> Fact:
    statement = implies(forall([v], ~nodes.of(v)), same(nodes(), 0))
    return trusted(Trust.COUNTING, f"{nodes.of.name} has size 0 if it is empty", statement)
