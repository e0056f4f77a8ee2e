"""Claims made of `Must`, `Can` and `AtMost`: each gate against the plain model, and verdicts against enumeration."""

from collections import Counter
from dataclasses import replace
from random import Random

import pytest

from routeproof.model import (
    Undecided,
    Variant,
    any_order,
    at_random,
    coordinate,
    fair_stabilise,
    scheduler_from,
    stabilise_pairs,
)
from routeproof.properties import (
    CATALOGUE,
    DELIVERY,
    EQUILIBRIUM,
    PROPERTIES,
    STABLE_SPANNING_TREE,
    AtMost,
    Can,
    CanAlways,
    Case,
    Claim,
    Goal,
    Must,
    Not,
    network_alone,
)
from routeproof.properties.anything_goes import wrong_sink_component
from routeproof.properties.not_me import broken_invariant, imperfect, too_little_growth
from routeproof.properties.pairs import growth_below_pairs
from routeproof.properties.searchable import loop, starts_without_a_loop
from routeproof.properties.size_one import everyone_has_an_accepted_path
from routeproof.properties.spaces import sink_components
from routeproof.search.engines import exhaustive
from routeproof.search.engines.smt import engine as bounded
from routeproof.search.engines.smt.conclusions import question
from routeproof.search.engines.smt.moments import FAULTS, GOALS
from routeproof.search.engines.smt.runs import SUPPORT, Runs
from routeproof.search.runtime.session import Options, Session
from routeproof.search.solvers.calls import Sat
from tests.support.pinning import Pins, forces, random_network, random_sink_tree

VARIANTS = [
    {"filters": "empty", "verify": 0},
    {"filters": "not-me", "verify": 2},
    {"filters": "size:2", "verify": 0},
    {"filters": "size:1", "verify": 3, "validity": "printed"},
    {"filters": "per-neighbour:1", "verify": 2},
    {"filters": "per-neighbour:2", "activation": "simultaneous"},
    {"filters": "not-me", "verify": 0, "activation": "simultaneous"},
]


def mine(conclusion, **changes):
    fields = {name: changes.pop(name) for name in ("exists", "premise", "cases", "min_n") if name in changes}
    fields = {"cases": sink_components, **fields}
    return Claim(id="mine", conclusion=conclusion, variant=Variant(**changes), symmetric=True, **fields)


@pytest.fixture(scope="module")
def session():
    with Session(Options(jobs=1)) as opened:
        yield opened


@pytest.mark.parametrize("changes", VARIANTS, ids=str)
def test_each_goal_and_fault_has_its_plain_value_after_each_round(changes):
    random, variant, seen = Random(0), Variant(**changes), Counter()
    for _ in range(3):
        runs = Runs(4, variant, numbered=False)
        network = random_network(random, 4, "empty")
        orders = [any_order(network, Case(network).state, variant, at_random(random)).order for _ in range(3)]
        gates = [[gate(after) for _, gate in (*GOALS, *FAULTS)] for after in runs.known(orders)[1:]]
        sat = Sat(runs.network.cnf, "cadical")
        for _ in range(60):
            network = random_network(random, 4, variant.filters)
            case, expected = Case(network, random_sink_tree(random, network), variant), []
            state, pins = case.state, Pins(runs.network, network)
            for order, literals in zip(orders, gates, strict=True):
                played = scheduler_from(lambda *_, order=order: order)(network, state, variant, None)
                state = played.after
                values = [goal.met(case, state) for goal, _ in GOALS] + [bool(f(case, played)) for f, _ in FAULTS]
                expected += [gate if value else -gate for gate, value in zip(literals, values, strict=True)]
                seen.update(enumerate(values))
            assert forces(sat, pins.network() + pins.routing(runs.start.hop, case.start), expected), case
    assert len(seen) == 2 * len((*GOALS, *FAULTS))


@pytest.mark.parametrize(
    "claim",
    [
        mine(Must(DELIVERY, within=2), filters="not-me", activation="fixed"),
        mine(Must(EQUILIBRIUM, within=2), filters="size:1", activation="simultaneous", verify=2),
        mine(Must(DELIVERY, coordinate, 2), filters="size:1", verify=0),
        mine(AtMost(wrong_sink_component, coordinate, 1, 3), filters="not-me", verify=2),
        mine(Must(EQUILIBRIUM, fair_stabilise, 2), filters="per-neighbour:1", verify=2),
        mine(AtMost(broken_invariant, fair_stabilise, 1, 3), filters="size:1"),
        mine(AtMost(too_little_growth, fair_stabilise, 0, 3), filters="empty", verify=0),
        mine(AtMost(growth_below_pairs, fair_stabilise, 0, 2), filters="not-me"),
        mine(AtMost(imperfect, stabilise_pairs, 1, 3), filters="size:2", verify=2),
    ],
    ids=lambda claim: str(claim.variant.differences(Variant())),
)
def test_a_case_has_a_deciding_run_just_when_the_plain_model_finds_one(claim):
    asked, random, seen = question(4, claim), Random(1), set()
    sat = Sat(asked.network.cnf, "cadical")
    for tried in range(400):
        network = random_network(random, 4, claim.variant.filters)
        case = Case(network, random_sink_tree(random, network), claim.variant)
        holds = claim.judge(case).holds
        if tried < 20 or holds not in seen:
            seen.add(holds)
            every = [pins.case(asked, case) for pins in Pins.every_numbering(asked.network, network)]
            assert any(map(sat.solve, every)), case
            assert any(sat.solve([*pins, asked.witness]) for pins in every) != holds, case
        elif len(seen) == 2:
            return
    pytest.fail("the cases all had one outcome")


@pytest.mark.parametrize(
    ("claim", "max_n", "verdict"),
    [
        (mine(Must(DELIVERY, within=1), starts="empty", filters="not-me"), 3, "refuted"),
        (mine(Must(DELIVERY, within=0)), 3, "refuted"),
        (mine(Must(DELIVERY, coordinate, 1), starts="empty"), 4, "holds"),
        (mine(Must(DELIVERY, coordinate, 1), cases=network_alone), 4, "holds"),
        (mine(Must(DELIVERY, coordinate, 1), starts="spanning"), 4, "refuted"),
        (mine(Must(DELIVERY, coordinate, 4), filters="not-me"), 4, "holds"),
        (mine(Must(DELIVERY, coordinate, 4), verify=0), 3, "refuted"),
        (mine(Must(DELIVERY, coordinate, 4), filters="per-neighbour:2"), 3, "refuted"),
        (mine(Must(EQUILIBRIUM, stabilise_pairs, 1), filters="not-me"), 4, "refuted"),
        (mine(Must(EQUILIBRIUM, fair_stabilise, lambda n: n), filters="not-me"), 4, "holds"),
        (mine(Must(STABLE_SPANNING_TREE, fair_stabilise, 3), filters="not-me", validity="printed"), 3, "refuted"),
        (mine(AtMost(loop, limit=1, within=3), filters="not-me", activation="simultaneous"), 3, "refuted"),
        (mine(AtMost(loop, within=2), filters="not-me", premise=starts_without_a_loop), 4, "refuted"),
        (mine(AtMost(loop, stabilise_pairs, lambda n: n / 3, 3), filters="not-me"), 3, "holds"),
        (mine(Can(DELIVERY, 1), filters="not-me", verify=0), 4, "holds"),
        (mine(Can(DELIVERY), filters="not-me", activation="fixed"), 3, "holds"),
        (mine(Can(DELIVERY, 2), filters="per-neighbour:1", premise=everyone_has_an_accepted_path), 3, "holds"),
        (mine(Can(EQUILIBRIUM, 2), verify=2), 3, "refuted"),
        (mine(Can(EQUILIBRIUM, 3), filters="size:2"), 3, "refuted"),
        (mine(CanAlways(EQUILIBRIUM), filters="not-me"), 3, "holds"),
        (mine(Not(Can(EQUILIBRIUM, 1)), min_n=3), 3, "refuted"),
        (mine(Must(EQUILIBRIUM, within=1), exists=True, min_n=3, starts="empty"), 3, "witnessed"),
        (mine(Not(Must(DELIVERY, coordinate, 1)), min_n=3, filters="size:1"), 3, "refuted"),
    ],
)
def test_verdicts_and_smallest_witnesses_agree_with_enumeration(claim, max_n, verdict, session):
    assert bounded.refusal(claim) is None
    with session.using(Options(max_n=max_n)):
        results = bounded.check(claim, session), exhaustive.check(claim, session)
    networks = [result.witness and result.witness.case.network for result in results]
    solved, enumerated = (
        (result.verdict, result.max_n, network and (network.arcs, network.filter_entries))
        for result, network in zip(results, networks, strict=True)
    )
    assert solved == enumerated
    assert solved[0] == verdict


def test_refinement_under_a_scheduler_rules_out_its_candidate_and_no_other_case():
    claim = mine(Must(DELIVERY, fair_stabilise, 1), exists=True, filters="not-me")
    asked = question(4, claim)
    cnf, random = asked.network.cnf, Random(0)
    sat = Sat(cnf, "cadical")
    # In this case of `third-rounds-stabilise`, some runs deliver in one round.
    failing = question(4, replace(claim, exists=False))
    case = failing.read(Sat(failing.network.cnf, "cadical").solve([failing.witness]), claim.variant)
    others = [Case(case.network, random_sink_tree(random, case.network)) for _ in range(20)]
    pins = [Pins(asked.network, case.network).case(asked, each) for each in (case, *others)]
    before = [bool(sat.solve(each)) for each in pins]
    assert before[0]
    assert asked.refine(case)
    assert [bool(sat.solve(each)) for each in pins] == [
        was and each != pins[0] for was, each in zip(before, pins, strict=True)
    ]


class Lenient(Must):
    pass


@pytest.mark.parametrize(
    ("claim", "reason"),
    [
        (mine(lambda case: True), "none of them"),
        (mine(Lenient(DELIVERY, within=1)), "none of them"),
        (mine(Must(Goal(lambda case, state: True), within=1)), "goal"),
        (mine(Must(replace(DELIVERY, needs_packets=False), within=1)), "goal"),
        (mine(Must(DELIVERY, scheduler_from(lambda network, state: network.nodes), 1)), "scheduler"),
        (mine(AtMost(lambda case, played: None, within=1)), "fault"),
        (mine(AtMost(broken_invariant, coordinate, within=1)), "fault"),
        (mine(Must(DELIVERY, within=1), premise=lambda case: True), "premise"),
        (mine(Must(DELIVERY, within=1), cases=lambda network, variant: []), "space"),
        (PROPERTIES["must-deliver"], "bound on the rounds"),
        (mine(Must(DELIVERY, within=10**6)), "100 at most"),
        (mine(Must(DELIVERY, coordinate, 1), activation="simultaneous"), "fair activation"),
        (mine(CanAlways(DELIVERY), verify=2), "CanAlways"),
        (CATALOGUE["cycling-packets"].under(verify=2), "no variant"),
    ],
)
def test_what_the_solver_cannot_read_is_refused_by_name(claim, reason):
    assert reason in bounded.refusal(claim)
    assert "--engine exhaustive" in bounded.refusal(claim)


@pytest.mark.parametrize(
    "changes",
    [
        {"activation": "unfair"},
        {"activation": "weakly-fair"},
        {"packets": "n-hops"},
        {"hops": 2},
        {"ttl": 3},
        {"forwarding": "during"},
        {"no_choice": "keep"},
        {"validity": lambda *arguments: True},
        {"policies": "paths"},
        {"assume": "no-dispute-wheel"},
        {"fail_links": 1},
    ],
    ids=lambda changes: next(iter(changes)),
)
def test_a_variant_that_is_not_encoded_is_refused(changes):
    [field] = changes
    assert f"--{field.replace('_', '-')}" in bounded.refusal(mine(Must(DELIVERY, within=1), **changes))


def test_no_supported_variant_lets_an_arc_outside_the_start_tree_matter():
    for field, values in SUPPORT.items():
        for value in (0, 2) if values is int else values:
            value = f"{value}:2" if value in ("size", "per-neighbour") else value
            assert not Variant(**{field: value}).old_arcs_matter


@pytest.mark.parametrize("within", [lambda n: n / 2, lambda n: -1, lambda n: None, lambda n: 101])
def test_a_bound_that_is_no_number_of_rounds_gives_no_verdict(within):
    with pytest.raises(Undecided, match="whole number of rounds"):
        question(3, mine(Must(DELIVERY, within=within)))
