"""Section 3: the construction, its claims, and their engine."""

import json
from dataclasses import replace
from functools import reduce
from importlib import import_module
from itertools import permutations, product
from random import Random

import pytest

from routeproof.model import InputError, Network, Undecided, any_order, at_random, real_paths, start_state
from routeproof.model import reduction as construction
from routeproof.model.activation import is_valid
from routeproof.model.formats.dimacs import parse_dimacs
from routeproof.model.layered_trees import stable_trees
from routeproof.model.reduction import FAULTS, Formula, Reduction
from routeproof.properties import CATALOGUE, Finding, hardness
from routeproof.properties.catalogue import is_about_formulas
from routeproof.properties.logic.facts import assume, lemma
from routeproof.properties.logic.terms import TRUE
from routeproof.properties.proofs import reduction_trees
from routeproof.search.engines.reduction import engine as formulas
from routeproof.search.engines.reduction.formulas import random_formula, small_formulas
from routeproof.search.engines.reduction.padding_waits import moves_from_empty, padding_can_choose
from routeproof.search.engines.reduction.sweep import Scope
from routeproof.search.runtime.session import Options, Session
from routeproof.search.solvers.certificates import closed_by_cvc5
from routeproof.search.solvers.stable_trees import largest_stable_tree
from routeproof.search.witness.document import witness_document
from routeproof.search.witness.replay import NotAWitness, replay_witness

PRINTED, REPAIRED, PACKETS = (CATALOGUE[f"reduction{end}"] for end in ("-as-printed", "", "-packets"))
X, NOT_X = (1, 1, 1), (-1, -1, -1)
CONTRADICTION = Formula(1, (X, NOT_X))


class InProcess(Session):
    """Runs tasks here rather than in workers, so that what a test has patched is what they see."""

    def run(self, tasks):
        return ((position, task()) for position, task in enumerate(tasks))


@pytest.fixture
def check(monkeypatch):
    """The engine on a small scope."""
    monkeypatch.setattr(formulas, "scope_of", lambda options: Scope(2, 2, True, 3, range(4, 5)))
    return lambda claim, **options: formulas.check(claim, InProcess(Options(**options)))


@pytest.fixture(scope="module")
def results():
    with Session(Options(jobs=1, export=True)) as session:
        return {claim.id: formulas.check(claim, session) for claim in hardness.CLAIMS}


def test_the_construction_node_by_node():
    network = Reduction(Formula(2, ((1, -2, 2),)), padding=2).network
    assert {node: (" ".join(network.rankings[node]), *network.filters[node]) for node in network.nodes} == {
        "d0": ("r", "d0"),
        "b1": ("r", "b1"),
        "uT1": ("a1 b1", "uT1"),
        "uF1": ("a1 b1", "uF1"),
        "a1": ("uT1 uF1", "a1"),
        "b2": ("a1", "b2"),
        "uT2": ("a2 b2", "uT2"),
        "uF2": ("a2 b2", "uF2"),
        "a2": ("uT2 uF2", "a2"),
        "t1": ("a2", "d0"),
        "q1_1": ("t1 d0", "uF1"),
        "q2_1": ("t1 d0", "uT2"),
        "q3_1": ("t1 d0", "uF2"),
        "s1": ("q1_1 q2_1 q3_1", "d0"),
        "d1": ("s1", "d0"),
        "d2": ("s1", "d0"),
    }


def test_spanning_stable_trees_are_the_satisfying_assignments():
    for formula in small_formulas(2, 2):
        trees = stable_trees(Reduction(formula).network)
        variables = range(1, formula.variables + 1)
        read_off = [sorted(i if tree[f"a{i}"] == f"uT{i}" else -i for i in variables) for tree in trees]
        assert sorted(read_off) == sorted(sorted(true) for true in formula.assignments() if formula.satisfied_by(true))


@pytest.mark.parametrize("seed", range(6))
def test_the_solver_finds_the_size_that_the_formula_dictates(seed):
    """The line reaches the first clause that cannot be added; from there on s, the next t and the padding are out."""
    random = Random(seed)
    formula = random_formula(random, 8)
    reduction, count = Reduction(formula, padding=3), len(formula.clauses)
    fit = max(m for m in range(1, count + 1) if formulas.solver_satisfies(Formula(8, formula.clauses[:m])))
    assert (fit == count) == hardness.is_satisfiable(formula)
    expected = reduction.n if fit == count else reduction.unpadded - (2 * (count - fit) - 1)
    shuffled = dict(random.sample(list(reduction.rankings.items()), reduction.n - 1))
    assert len(largest_stable_tree(Network("r", shuffled, reduction.filters))) + 1 == expected


def test_with_the_sink_arc_as_printed_an_unsatisfiable_formula_lets_the_padding_in():
    assert "d1" in largest_stable_tree(Reduction(CONTRADICTION, faults=frozenset({"sink-arc"})).network)


def test_symmetry_keeps_one_formula_of_each_class():
    def least(formula):
        n = formula.variables
        renamings = product(permutations(range(1, n + 1)), product((1, -1), repeat=n))
        return n, *min(
            sorted(
                tuple(sorted(x // abs(x) * signs[abs(x) - 1] * names[abs(x) - 1] for x in c)) for c in formula.clauses
            )
            for names, signs in renamings
        )

    every = list(small_formulas(2, 2, symmetry=False))
    assert len(set(every)) == 8 + 8**2 + 64 + 64**2
    assert sorted(map(least, small_formulas(2, 2))) == sorted(set(map(least, every)))


def test_verdicts_and_scopes(results):
    assert {name: result.verdict for name, result in results.items()} == {
        "reduction-as-printed": "refuted",
        "reduction": "proved",
        "reduction-equilibrium": "proved",
        "reduction-delivers": "holds",
        "reduction-packets": "refuted",
        "reduction-packets-empty": "proved",
    }
    assert all(result.as_expected and 0 < len(result.scope) <= 32 for result in results.values())
    assert "1,247 formulas" in results["reduction"].note
    assert "sample of 10 random" in results["reduction"].note
    assert "for every schedule on the 32 " in results["reduction-packets-empty"].note


def test_a_proof_lists_the_description_that_it_trusts(results):
    for name in formulas.PROOFS:
        assert any(line.startswith("The construction: the rankings") for line in results[name].trusted)
        assert "description is true of the networks of" in results[name].audit


def test_cvc5_closes_every_obligation(results):
    scripts = {text for result in results.values() for name, text in result.exports.items() if name.endswith(".smt2")}
    assert len(scripts) > 150
    for text in scripts:
        closed_by_cvc5(text)


def test_each_printed_fault_has_its_own_smallest_witness(results):
    result = results["reduction-as-printed"]
    shown = [(witness.case.data["faults"], witness.case.data["clauses"]) for witness in result.witnesses]
    assert shown == [(["sink-arc"], [[1, 1, 1]]), (["clause-filter"], [[1, 1, 1], [-1, 1, 1]])]
    assert [parse_dimacs(text).clauses for text in result.exports.values()] == [(X,), (X, (-1, 1, 1))]


def documents(results):
    return [witness_document(witness) for result in results.values() for witness in result.witnesses]


def replayed(tmp_path, document):
    (tmp_path / "witness.json").write_text(json.dumps(document))
    return replay_witness(tmp_path / "witness.json")


def test_witnesses_replay(results, tmp_path):
    assert [replayed(tmp_path, document).verdict for document in documents(results)] == ["refuted"] * 3


TAMPERING = {
    "ranking": lambda document: document["rankings"]["s1"].reverse(),
    "filter": lambda document: document["filters"].update(d1=["a1"]),
    "claim": lambda document: document.update(claim="reduction"),
    "evidence": lambda document: document["evidence"].clear(),
    "variant": lambda document: document["variant"].update(validity="printed"),
    "start": lambda document: document.update(start={} if document["start"] else {"d0": "r"}),
    "no data": lambda document: document["case"].clear(),
}
WRONG_DATA = [
    {"clauses": [[-1, -1, -1]]},
    {"clauses": [[1, 1]]},
    {"clauses": 3},
    {"clauses": [["1", 1, 1]]},
    {"variables": 200_000},
    {"variables": True},
    {"padding": 2},
    {"faults": list(FAULTS)},
    {"faults": [1, "x"]},
    {"faults": [[]]},
    {"orders": [["d1"]]},
    {"orders": 5},
    {"other": 1},
]


@pytest.mark.parametrize("change", [*TAMPERING, *WRONG_DATA], ids=str)
def test_tampered_witnesses_are_rejected(results, tmp_path, change):
    for document in documents(results):
        document = json.loads(json.dumps(document))
        TAMPERING[change](document) if isinstance(change, str) else document["case"]["data"].update(change)
        with pytest.raises(NotAWitness):
            replayed(tmp_path, document)


def test_the_definitions_on_single_cases():
    satisfiable = Formula(1, (X,))
    assert REPAIRED.judge(hardness.case_of(Reduction(CONTRADICTION, padding=2)))
    assert REPAIRED.judge(hardness.case_of(Reduction(satisfiable)))
    assert PRINTED.judge(hardness.case_of(Reduction(satisfiable, faults=frozenset({"clause-filter"}))))
    assert PRINTED.judge(hardness.case_of(Reduction(satisfiable))) is None
    assert PACKETS.judge(hardness.case_of(Reduction(satisfiable))) is None
    with pytest.raises(Undecided, match="up to 12 variables"):
        REPAIRED.judge(hardness.case_of(Reduction(Formula(13, (X,)))))


def break_gadget(monkeypatch, builder, change):
    original = getattr(construction, builder)
    monkeypatch.setattr(construction, builder, lambda *given: change(original(*given)))


def relisted(initial, avoided):
    """Gives every node with this initial another list."""
    return lambda gadget: {v: (hops, avoided(v) if v[0] == initial else old) for v, (hops, old) in gadget.items()}


@pytest.mark.parametrize(
    ("builder", "change", "told"),
    [
        ("_clause_gadget", relisted("t", lambda v: "a1"), "no stable tree spans"),
        ("_clause_gadget", relisted("q", lambda v: "d1"), "is unsatisfiable, but T is stable"),
        ("_variable_gadget", relisted("a", lambda v: f"b{v[1:]}"), "are not the assignments"),
        ("_clause_gadget", lambda gadget: {"extra": (["r"], "d0"), **gadget}, "not 4N + 5M + L + 2"),
    ],
)
def test_a_broken_construction_is_refuted(check, monkeypatch, builder, change, told):
    break_gadget(monkeypatch, builder, change)
    result = check(REPAIRED)
    assert (result.verdict, result.as_expected) == ("refuted", False)
    assert told in result.witness.finding.clause


def reranked(initial):
    return lambda gadget: {v: (hops[::-1] if v[0] == initial else hops, old) for v, (hops, old) in gadget.items()}


@pytest.mark.parametrize("name", ["reduction", "reduction-packets-empty"])
@pytest.mark.parametrize(
    ("builder", "change", "told"),
    [
        ("_clause_gadget", reranked("q"), "the rankings of the construction"),
        ("_variable_gadget", reranked("a"), "the rankings of the construction"),
        ("_variable_gadget", relisted("b", lambda v: "d0"), "the filtering lists"),
        ("_clause_gadget", relisted("t", lambda v: "t1" if v == "t10" else "d0"), "the filtering lists"),
        ("_clause_gadget", lambda gadget: {"extra": (["r"], "d0"), **gadget}, "every node has one role"),
    ],
)
def test_no_proof_serves_a_construction_that_it_does_not_describe(check, monkeypatch, name, builder, change, told):
    break_gadget(monkeypatch, builder, change)
    result = check(CATALOGUE[name], engine="proof")
    assert result.verdict == "unknown"
    assert told in result.note


def test_a_harmless_change_that_no_search_notices_still_costs_the_proof(check, monkeypatch):
    break_gadget(monkeypatch, "_variable_gadget", relisted("b", lambda v: "d0"))
    assert (check(REPAIRED, engine="exhaustive").verdict, check(REPAIRED).verdict) == ("holds", "unknown")


@pytest.mark.parametrize(
    ("name", "target", "wrong", "told"),
    [
        ("reduction", "model.reduction.Reduction.tree_of", lambda self, true: {"d0": "r"}, "its tree"),
        ("reduction", "model.reduction.Formula.satisfied_by", lambda self, true: True, "what satisfies a formula"),
        ("reduction-equilibrium", "model.equilibria.is_tree", lambda network, tree: False, "what a stable tree is"),
        ("reduction-packets-empty", "model.network.Network.filters_out", lambda *given: False, "valid choice"),
    ],
)
def test_no_proof_serves_another_model(check, monkeypatch, name, target, wrong, told):
    module, _, rest = target.removeprefix("model.").partition(".")
    *owners, attribute = rest.split(".")
    monkeypatch.setattr(reduce(getattr, owners, import_module(f"routeproof.model.{module}")), attribute, wrong)
    assert told in check(CATALOGUE[name], engine="proof").note


@pytest.mark.parametrize("name", formulas.PROOFS)
@pytest.mark.parametrize(
    ("fact", "told"), [(lemma("nothing", TRUE), "says less than the claim"), (assume("all", ~TRUE), "not a listed")]
)
def test_no_other_theorem_stands_for_the_claim(check, monkeypatch, name, fact, told):
    module = import_module(f"routeproof.properties.proofs.{formulas.PROOFS[name]}")
    monkeypatch.setattr(module, name.replace("-", "_"), lambda: fact)
    assert told in check(CATALOGUE[name], engine="proof").note


@pytest.mark.parametrize("half", ["spanning", "small"])
def test_half_of_theorem_5_is_not_enough(check, monkeypatch, half):
    monkeypatch.setattr(reduction_trees, "reduction", lambda: getattr(reduction_trees, half))
    assert "says less than the claim" in check(REPAIRED, engine="proof").note


def test_no_proof_serves_a_predicate_that_is_false(check, monkeypatch):
    monkeypatch.setattr(hardness, "has_its_shape", lambda reduction: Finding(False, "Planted."))
    assert check(REPAIRED, engine="proof").note.endswith("Planted.")


def test_corollary_2_can_fail(check, monkeypatch):
    with monkeypatch.context() as patch:
        break_gadget(patch, "_clause_gadget", relisted("t", lambda v: "a1"))
        assert "leaves a packet undelivered" in check(CATALOGUE["reduction-delivers"]).witness.finding.clause
    break_gadget(monkeypatch, "_variable_gadget", lambda gadget: {v: (h, "d0") for v, (h, _) in gadget.items()})
    assert "has no equilibrium" in check(CATALOGUE["reduction-equilibrium"]).witness.finding.clause


def test_packets_from_each_kind_of_start(check):
    assert check(PACKETS.under(starts="empty"), engine="exhaustive").verdict == "holds"
    assert check(PACKETS.under(starts="empty", packets="n-hops"), engine="proof").verdict == "proved"
    for claim in (PACKETS.under(starts="spanning"), PACKETS.under(packets="n-hops")):
        result = check(claim)
        assert result.verdict == "refuted"
        assert claim.variant.admits(result.witness.case.network, result.witness.case.start)


def test_a_construction_that_leaks_from_the_empty_start_is_refuted(check, monkeypatch):
    break_gadget(monkeypatch, "_clause_gadget", relisted("q", lambda v: "d1"))
    result = check(PACKETS.under(starts="empty"))
    assert (result.verdict, result.witness.case.start) == ("refuted", {})


def test_the_argument_gives_up_on_a_gadget_that_is_not_steady():
    with pytest.raises(Undecided, match="change or lose"):
        padding_can_choose(Reduction(CONTRADICTION, faults=frozenset({"clause-filter"})))


def test_the_padding_can_choose_exactly_when_the_formula_is_satisfiable():
    for formula in small_formulas(2, 3):
        assert padding_can_choose(Reduction(formula)) == hardness.is_satisfiable(formula)


@pytest.mark.parametrize(("clauses", "chooses"), [((X, NOT_X), False), ((NOT_X,), True)])
def test_gadget_by_gadget_agrees_with_the_whole_network(clauses, chooses):
    reduction = Reduction(Formula(1, clauses))
    assert any("d1" in routing for _, (routing, _) in moves_from_empty(reduction.network)) == chooses
    assert padding_can_choose(reduction) == chooses


def test_random_rounds_from_the_empty_start_leave_the_padding_packet_where_it_is():
    network = Reduction(Formula(2, ((1, 2, 2), (-1, 2, 2), (-2, -2, -2)))).network
    choose = at_random(Random(0))
    for _ in range(20):
        state = start_state(network, packets=["d1"])
        for _ in range(25):
            state = any_order(network, state, choose=choose).after
        assert "t1" in state.clear
        assert state.packets.nodes == {"d1"}


def test_even_a_start_that_breaks_no_filter_can_deliver():
    """The gadget starts with both second choices, and changes its value after the first clause has used it."""
    reduction = Reduction(Formula(1, (NOT_X, X)))
    network = reduction.network
    start = {"b1": "r", "uT1": "b1", "uF1": "b1", "a1": "uF1", "t1": "a1", "q1_1": "t1", "s1": "q1_1", "t2": "s1"}
    assert all(is_valid(network, real_paths(network, start), node, hop) for node, hop in start.items())

    def ending_with(*last):
        return [*(node for node in network.nodes if node not in last), *last]

    orders = [ending_with("a1", "uT1", "uF1"), ending_with("q1_1", "q2_1", "q3_1")]
    finding = PACKETS.judge(hardness.case_of(reduction, PACKETS.variant, start, orders))
    assert (finding.holds, len(finding.rounds)) == (False, 2)


def test_the_engine_serves_definitions_and_not_ids():
    assert is_about_formulas(PACKETS.under(starts="empty"))
    assert not is_about_formulas(replace(REPAIRED, conclusion=lambda case: False))
    assert not is_about_formulas(CATALOGUE["union"])
    assert formulas.refusal(REPAIRED, Options(max_n=3)) is None
    assert "no proof of it" in formulas.refusal(PACKETS, Options(engine="proof"))
    assert "--engine sampled" in formulas.refusal(REPAIRED, Options(engine="sampled"))
    with pytest.raises(InputError, match="no meaning"):
        REPAIRED.under(validity="printed")


def test_a_timeout_is_unknown():
    with Session(Options(jobs=1, timeout=1e-9)) as session:
        assert [formulas.check(claim, session).verdict for claim in hardness.CLAIMS] == ["unknown"] * 6


def test_an_unfinished_check_says_how_far_it_got(check, monkeypatch):
    def give_up(network):
        raise Undecided("a limit was reached")

    monkeypatch.setattr(formulas, "largest_stable_tree", give_up)
    result = check(REPAIRED)
    small = len(list(small_formulas(2, 2)))
    assert result.verdict == "unknown"
    assert f"a limit was reached, after {small} of {small + 3} formulas" in result.note
