"""Formulas have the plain model's values in its runs, and so every lemma that the solver closes is true there."""

from itertools import product

import pytest

from routeproof.model import Network, sink_component, subtree
from routeproof.properties import CATALOGUE, Case, Claim
from routeproof.properties.logic import graphs
from routeproof.properties.logic.meanings import NETWORK_READINGS, ByPass, Call
from routeproof.properties.logic.terms import LogicError, Symbol, differ, exists, iff, q, relation, same, size, u, v, w
from routeproof.properties.logic.worlds import Moment, Worlds, batches, can_read, rounds_ahead
from routeproof.properties.proofs.catalogue import THEOREMS, theorem_of
from routeproof.search.audit.cases import seeded_cases
from routeproof.search.audit.descriptions import seeded_calls

G, marked, plain = graphs.graph("G"), relation("marked"), relation("plain", 2)
NETWORK = Network("r", {"a": "bcr", "b": "ca", "c": "ar"})
ROUTINGS = [
    {node: hop for node, hop in zip("abc", hops, strict=True) if hop != "-"} for hops in product("bcr-", "ca-", "ar-")
]


def worlds(readings):
    moments = [Moment([Call(Case(NETWORK, start), None, {})]) for start in ROUTINGS]
    return Worlds(moments, {**NETWORK_READINGS, G.hop: lambda call: call.case.start, **readings})


def test_a_closure_is_the_models_subtree():
    found = worlds({marked: lambda _: "ab", plain: lambda call: lambda u, v: u in subtree(call.case.start, v, {*"ab"})})
    assert all(found.truth(iff(graphs.subtree(G, marked)(u, v), plain(u, v))))
    assert not all(found.truth(iff(G.leads(u, v), plain(u, v))))


def test_sizes_and_quantifiers():
    found = worlds({marked: lambda call: sink_component(NETWORK, call.case.start)})
    clear = [len(sink_component(NETWORK, start)) for start in ROUTINGS]
    assert found.truth(size(marked)() + 1 <= 3) == [count <= 2 for count in clear]
    assert found.truth(G.spans) == [count == 4 for count in clear]
    assert found.truth(exists([u, v, w], differ(u, v, w) & marked(u) & marked(v) & marked(w))) == [c > 2 for c in clear]


def test_rankings_and_orders():
    triple = relation("triple", 3)

    def prefers(node, one, other):
        ranking = NETWORK.rankings.get(node, ())
        return one in ranking and other in ranking[ranking.index(one) + 1 :]

    order = relation("order", 2)
    later = {"c": "abr", "a": "br", "b": "r"}
    found = worlds({triple: lambda _: prefers, order: lambda _: ["c", "a"], plain: lambda _: later})
    assert all(found.truth(iff(graphs.prefers(u, v, w), triple(u, v, w)) & iff(order(u, v), plain(u, v))))


def test_a_false_instance_names_its_nodes_and_pass():
    blue = Symbol("blue", ("Pass", "Node"))
    instance = worlds({blue: lambda _: ByPass(["", "b"])}).false_instance(~blue(q, v) | same(G(v), v))
    assert (instance.values, instance.moment.call().case.start) == ({"q": 2, "v": "b"}, ROUTINGS[0])


def test_a_symbol_with_no_reading_has_no_value():
    assert not can_read(marked.next(v), NETWORK_READINGS)
    with pytest.raises(LogicError, match="marked has no reading"):
        worlds({}).truth(marked(v))
    with pytest.raises(LogicError, match="a later call"):
        worlds({}).truth(G.spans.next)


@pytest.mark.parametrize("module", sorted({*THEOREMS.values()}))
def test_every_lemma_is_true_of_the_plain_model(module):
    """The audit evaluates only what is trusted. This would also show a schema or a script that is unsound."""
    claims = [CATALOGUE[name] for name in THEOREMS if THEOREMS[name] == module]
    for claim in claims if theorem_of(claims[0]).setting.scheduler is None else claims[-1:]:
        theorem = theorem_of(claim)
        setting = theorem.setting
        space = Claim(id="", conclusion=bool, variant=setting.variant) if setting.scheduler else claim
        facts = [fact for fact in theorem.fact.proof() if fact.goals]
        lots = {}
        for moment in seeded_calls(setting, seeded_cases(space, range(5, 8), 5, "lemmas")):
            lots.setdefault(len(moment.run) - moment.number, []).append(moment)
        evaluated = set()
        for left, moments in lots.items():
            for lot, fact in product(batches(moments, setting.readings), facts):
                if rounds_ahead(fact.statement) < left:
                    assert lot.false_instance(fact.statement) is None, fact.name
                    evaluated.add(fact)
        assert len(evaluated) > 0.9 * len(facts)
