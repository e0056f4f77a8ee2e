"""Slips are refused in one line, and a statement is an ordinary claim."""

from dataclasses import replace

import pytest

from routeproof.model import InputError, Network, coordinate, fair_stabilise
from routeproof.properties import Case
from routeproof.properties import logic as L
from routeproof.properties.logic.claims import statement_of
from routeproof.search.checking import check_in
from routeproof.search.runtime.session import Options

SLIPS = {
    "stable(S) and spans(S)": "write &, | and ~ for and, or and not",
    "not stable(S)": "write &, | and ~",
    "1 < size(A) < n": "one comparison in each bracket",
    "S(v) == v & A(v)": "put each comparison in brackets",
    "stable(U)": "U is not bound",
    "v in A": "write A(v)",
    "S[v] == v": "write S(v)",
    "len(A) > 0": "write size(A)",
    "all(A(w) for w in A)": "write forall",
    "stable(S) == spans(S)": "iff",
    "stable(A)": "stable needs a routing graph, not a set of nodes",
    "v == 'a'": "needs a node, not Python's 'a'",
    "None": "`return` needs a formula",
    "strongly_stable(S)": "missing 1 required positional argument",
    "forall(lambda: stable(S))": "a function of one or more nodes",
    "proof(stable(S), spans(S))": "a step is a lemma",
}


@pytest.mark.parametrize(("body", "advice"), SLIPS.items())
def test_a_slip_gets_one_clear_line(body, advice):
    with pytest.raises(InputError) as refused:
        exec(f"@theorem\ndef mine(S: SpanningTree, A: Nodes, v: Node): return {body}", dict(vars(L)))
    message = str(refused.value)
    assert (message.startswith("mine: "), advice in message, "\n" in message) == (True, True, False), message


def test_a_variable_cannot_leave_its_quantifier():
    kept = []

    def leaks(A: L.Nodes):
        return L.forall(lambda w: kept.append(w) or A(w)) & A(kept[0])

    with pytest.raises(InputError, match="w is not bound here"):
        L.theorem(leaks)


def test_a_parameter_needs_a_type_and_a_round_its_scheduler():
    def red(round: L.Round):
        return round.red(L.sink)

    def spanning(round: L.Round):
        return L.spans(round.after.routing)

    with pytest.raises(InputError, match="the parameter S needs a type"):
        L.theorem(lambda S: L.stable(S))
    with pytest.raises(InputError, match="pass scheduler=coordinate"):
        L.theorem(red)
    with pytest.raises(InputError, match='pass filters="not-me"'):
        L.theorem(scheduler=fair_stabilise)(spanning)
    assert L.theorem(scheduler=coordinate)(red).statement == "r ∈ R"


@L.theorem(filters="not-me")
def unique(S: L.SpanningTree, T: L.SpanningTree):
    return L.implies(L.stable(S) & L.stable(T), S == T)


def test_a_statement_is_judged_on_the_plain_model():
    network = Network("r", {"a": ["b", "r"], "b": ["a", "r"]}, "not-me")
    one, other, star = {"a": "r", "b": "a"}, {"a": "b", "b": "r"}, {"a": "r", "b": "r"}

    def judged(S, T):
        return unique.judge(Case(network, variant=unique.variant, trees={"S": S, "T": T}))

    assert judged(one, one).holds
    assert judged(one, other).clause == "It is false that S(a) = T(a)."
    assert judged(one, star) is None
    assert judged(one, {}) is None, "a saved case may be anything, so the types are part of the premise"


def test_a_changed_claim_is_no_longer_its_statement():
    assert statement_of(replace(unique, id="renamed", max_n=5))
    for change in ({"premise": lambda case: True}, {"conclusion": lambda case: True}, {"exists": True}):
        assert statement_of(replace(unique, **change)) is None


@L.theorem(filters="not-me")
def stays_spanning(round: L.Round):
    return round.keeps(lambda state: L.spans(state.routing))


@pytest.mark.parametrize("engine", ["lazy", "guided"])
def test_the_engines_that_call_the_predicate_take_it(engine, warm_session):
    with warm_session.using(Options(engine=engine, max_n=4)):
        results = [check_in(claim, warm_session) for claim in (unique, stays_spanning)]
    assert [(result.verdict, result.max_n) for result in results] == [("refuted", 3), ("refuted", 4)]
