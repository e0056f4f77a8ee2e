"""What the proofs assume is true of the plain model, and what they conclude is what the catalogue claims."""

from dataclasses import replace
from functools import cache
from random import Random

import pytest

from routeproof.model import (
    Colouring,
    Network,
    Round,
    at_random,
    colour,
    coordinate,
    every_outcome,
    fair_stabilise,
    find_stable,
    play_round,
    sink_component,
    start_state,
)
from routeproof.model.stabilise import Memory
from routeproof.model.trees import arcs_leaving, sink_trees, spanning_trees
from routeproof.properties import CATALOGUE, Case, anything_goes, not_me
from routeproof.properties.goals import DELIVERY
from routeproof.properties.logic.facts import Trust
from routeproof.properties.logic.terms import implies
from routeproof.properties.proofs import coordinate_order, stabilise_run
from routeproof.properties.runs import AtMost, CanAlways, Must, resolve
from routeproof.search.engines.exhaustive import networks
from routeproof.search.engines.proof.engine import THEOREMS, theorem
from tests.support.proof_worlds import (
    NOT_ME,
    World,
    as_hop,
    as_set,
    colouring_meanings,
    coordinate_world,
    printed_passes,
    random_network,
    random_routing,
    random_set,
    random_tree,
    run_find_stable,
    stabilise_world,
    tree_meanings,
)

TREE_CLAIMS = ("union", "skeleton", "strong-implies-stable", "find-stable")
COLOURING_CLAIMS = ("coordination", "monotone-repaired")
COORDINATE_CLAIMS = tuple(name for name, module in THEOREMS.items() if module == "coordinate_rounds")
STABILISE_CLAIMS = tuple(name for name, module in THEOREMS.items() if module.startswith("stabilise"))

SLOW_GROWTH = Network("r", {"w": "a", "a": "vr", "v": "wr", "x": "r", "y": "r"}, "not-me"), dict.fromkeys("avxy", "r")
"""A network and start on which 𝕆 can grow by only 2 after an imperfect round."""

BY_CONTRADICTION = {"a cycle through an opaque node holds only opaque nodes"}
"""Its premise is what the next lemma shows to be impossible."""

theorem = cache(theorem)


def instances(count, filters="empty", sizes=(2, 3, 4, 4, 5, 5, 6)):
    for seed in range(count):
        random = Random(seed)
        yield random, random_network(random, sizes[seed % len(sizes)], filters)


def reached_states(count, filters):
    """Where a round or two in random orders lead, if some packet is still on its way."""
    for random, network in instances(count, filters, sizes=(4, 5, 6)):
        state = start_state(network, random_routing(random, network))
        for _ in range(random.randint(1, 2)):
            state = play_round(network, state, random.sample(network.nodes, network.n - 1)).after
        if not state.packets.delivered:
            yield random, network, state


def tree_case(random, network):
    """Often a stable tree and a part of it, since arbitrary ones seldom meet a premise."""
    spanning = random_tree(random, network)
    if random.random() < 0.5:
        spanning = find_stable(network, {}, spanning)
    tree = random_tree(random, network, spanning=False)
    if random.random() < 0.3:
        tree = arcs_leaving(spanning, sink_component(network, arcs_leaving(spanning, set(tree))))
    sets = {name: random_set(random, network.everyone) for name in ("A", "B", "held")}
    return Case(network, variant=NOT_ME, trees={"S": spanning, "T": tree}, sets=sets)


def tree_worlds():
    for random, network in instances(150, "not-me"):
        case = tree_case(random, network)
        found, loop = run_find_stable(network, case.trees["T"], case.trees["S"], at_random(random))
        extension = random.choice((found, random_tree(random, network) | case.trees["T"]))
        yield World(network, tree_meanings(case) | loop | {"extension": as_hop(extension)}), range(1)


def colouring_worlds():
    """Two calls with unrelated clear sets."""
    for random, network in instances(100):
        clear_sets = [sink_component(network, random_tree(random, network, spanning=False)) for _ in range(2)]
        yield World(network, *(colouring_meanings(network, clear, random) for clear in clear_sets)), range(1)


def coordinate_worlds():
    # The first takes three passes, and the second three rounds.
    rare = [
        (Network("r", {"a": "d", "b": "cr", "c": "db", "d": "ab"}), {"c": "b", "b": "r"}),
        (Network("r", {"a": "b", "b": "acr", "c": "dr", "d": "cr"}), {"a": "b", "b": "r"}),
    ]
    for network, start in rare:
        yield coordinate_world(network, start, Random(0)), range(2)
    for random, network in instances(100):
        yield coordinate_world(network, random_tree(random, network, spanning=False), random), range(2)
    for random, network, state in reached_states(60, "empty"):
        yield coordinate_world(network, state.routing, random, packets=state.packets.nodes), range(1)


def stabilise_worlds():
    for seed in range(4):
        yield stabilise_world(*SLOW_GROWTH, Random(seed), 5), range(2)
    for random, network in instances(70, "not-me"):
        start = random.choice((random_routing(random, network), random_tree(random, network)))
        yield stabilise_world(network, start, random, network.n + 3), range(network.n)
    for random, network, state in reached_states(60, "not-me"):
        yield stabilise_world(network, state.routing, random, network.n + 3, state.packets.nodes), range(network.n)


@pytest.mark.parametrize(
    ("claims", "worlds"),
    [
        (TREE_CLAIMS, tree_worlds),
        (COLOURING_CLAIMS, colouring_worlds),
        (COORDINATE_CLAIMS, coordinate_worlds),
        (STABILISE_CLAIMS, stabilise_worlds),
    ],
)
def test_every_axiom_description_and_lemma_is_true_of_the_plain_model(claims, worlds):
    """So each set of assumptions has a model, and no lemma holds only because nothing meets its premise."""
    facts = list(dict.fromkeys(fact for name in claims for fact in theorem(name).proof()))
    unmet = {fact for fact in facts if fact.statement.head == "=>" and fact.trusts != Trust.ANY_ROUND}
    for world, rounds in worlds():
        for fact, number in ((fact, number) for fact in facts for number in rounds):
            assert world.value(fact.statement, number), (fact.name, world.network, number)
            if fact in unmet and any(world.values(fact.statement.args[0], number)):
                unmet.remove(fact)
    assert {fact.name for fact in unmet} <= BY_CONTRADICTION


def test_those_groups_are_all_the_claims():
    assert sorted(TREE_CLAIMS + COLOURING_CLAIMS + COORDINATE_CLAIMS + STABILISE_CLAIMS) == sorted(THEOREMS)


def test_the_passes_that_are_described_end_in_the_models_colouring():
    """The model skips work that the printed procedure repeats, and the proofs describe the printed one."""
    small = [
        (network, tree) for network in networks(4, replace(NOT_ME, filters="empty")) for tree in sink_trees(network)
    ]
    larger = [(network, random_tree(random, network, False)) for random, network in instances(600, sizes=(6, 7, 9))]
    most_passes = 0
    for network, tree in small + larger:
        clear = sink_component(network, tree)
        passes = printed_passes(network, clear, Random(0))
        assert colour(network, clear) == Colouring(frozenset(passes[-1][1]), passes[-1][0])
        most_passes = max(most_passes, len(passes))
    assert most_passes >= 3


@pytest.mark.parametrize("filters", ["empty", "not-me"])
def test_a_reachable_state_is_a_start_with_other_packets(filters):
    reached = list(reached_states(300, filters))
    assert any(state.packets.nodes != set(network.nodes) for _, network, state in reached)
    for _, network, state in reached:
        restart = start_state(network, state.routing, packets=state.packets.nodes)
        assert (restart.routing, restart.packets, restart.memory) == (state.routing, state.packets, state.memory)
        assert set(map(tuple, restart.paths.values())) == set(map(tuple, state.paths.values()))


def test_a_wrong_description_is_noticed():
    wrong = implies(coordinate_order.greedy_blue(coordinate_order.v), coordinate_order.clear(coordinate_order.v))
    assert not all(world.value(wrong) for world, _ in coordinate_worlds())


def test_the_growth_by_3_that_the_paper_claims_is_false_in_these_terms_too():
    count = stabilise_run.held_count
    by_three = stabilise_run.T.spans | stabilise_run.all_held.next | (count() + 3 <= count.next())
    assert not all(stabilise_world(*SLOW_GROWTH, Random(seed), 3).value(by_three, 1) for seed in range(20))


# Each theorem against its claim. Real runs never fail a true claim, so the rounds below are made up.


def agree(pairs):
    """The formula and the plain predicate give the same answers, and those are not all alike."""
    answers = {(formula, bool(plain)) for formula, plain in pairs}
    assert answers == {(True, True), (False, False)}


def cases_of(name):
    wanted = {"union": "AB", "strong-implies-stable": ()}.get(name, ["held"])
    for random, network in instances(200, "not-me", sizes=(3, 4, 5)):
        case = tree_case(random, network)
        yield replace(case, sets={key: case.sets[key] for key in wanted})


@pytest.mark.parametrize("name", ["union", "strong-implies-stable"])
def test_a_lemma_about_one_tree_is_its_claim(name):
    claim, (premise, conclusion) = CATALOGUE[name], theorem(name).statement.args
    worlds = [(case, World(case.network, tree_meanings(case))) for case in cases_of(name)]
    agree((world.value(premise), claim.premise(case)) for case, world in worlds)
    agree((world.value(conclusion), claim.conclusion(case)) for case, world in worlds)


def test_skeleton_is_its_claim():
    claim, (premise, conclusion) = CATALOGUE["skeleton"], theorem("skeleton").statement.args
    premises, conclusions = [], []
    for case in cases_of("skeleton"):
        extensions = []
        for number, tree in enumerate(spanning_trees(case.network)):
            extends = case.trees["T"].items() <= tree.items()
            if number > 2 and not extends:
                continue
            world = World(case.network, tree_meanings(case) | {"extension": as_hop(tree)})
            premises.append((world.value(premise), extends and claim.premise(case)))
            extensions += [world] * extends
        conclusions.append((all(world.value(conclusion) for world in extensions), claim.conclusion(case)))
    agree(premises)
    agree(conclusions)


def test_find_stable_is_its_claim():
    claim, (premise, conclusion) = CATALOGUE["find-stable"], theorem("find-stable").statement.args
    premises, conclusions = [], []
    for case in cases_of("find-stable"):
        given = (case.network, case.trees["T"], case.trees["S"])
        runs = every_outcome(lambda choose, given=given: run_find_stable(*given, choose))
        worlds = [World(case.network, tree_meanings(case) | loop) for _, loop in runs]
        premises.append((worlds[0].value(premise), claim.premise(case)))
        conclusions.append((all(world.value(conclusion) for world in worlds), claim.conclusion(case)))
    agree(premises)
    agree(conclusions)


def test_coordination_is_its_claim(monkeypatch):
    pairs = []
    for random, network in instances(300):
        case = Case(network, random_tree(random, network, spanning=False))
        other = colour(network, sink_component(network, random_tree(random, network, spanning=False)))
        red = random.choice((other.red, random_set(random, network.everyone)))
        monkeypatch.setattr(anything_goes, "colour", lambda net, _, red=red: Colouring(red, net.everyone - red))
        meanings = {
            "clear": as_set(case.state.clear),
            "last-pass": int,
            "red-in": lambda _, node, red=red: node in red,
            "blue-in": lambda _, node, red=red: node not in red,
        }
        formula = World(network, meanings).value(theorem("coordination").statement)
        pairs.append((formula, CATALOGUE["coordination"].conclusion(case)))
    agree(pairs)


def test_monotone_repaired_is_its_claim():
    claim, (premise, conclusion) = CATALOGUE["monotone-repaired"], theorem("monotone-repaired").statement.args
    premises, conclusions = [], []
    for random, network in instances(200):
        trees = [random_tree(random, network, spanning=False) for _ in range(2)]
        case = Case(network, trees[1], trees={"other start": trees[0]})
        world = World(network, *(colouring_meanings(network, sink_component(network, tree), random) for tree in trees))
        premises.append((world.value(premise), claim.premise(case)))
        conclusions.append((world.value(conclusion), claim.conclusion(case)))
    agree(premises)
    agree(conclusions)


def test_forms_components_is_its_claim():
    pairs = []
    for random, network in instances(100):
        case = Case(network, random_tree(random, network, spanning=False))
        played, routing = coordinate(network, case.state), random_routing(random, network)
        meanings = coordinate_world(network, case.start, random, 1).rounds[0] | {"routing": as_hop(routing)}
        fault = anything_goes.wrong_sink_component(case, replace(played, after=start_state(network, routing)))
        pairs.append((World(network, meanings).value(theorem("forms-components").statement), not fault))
    assert CATALOGUE["forms-components"].conclusion is anything_goes.forms_components
    agree(pairs)


def test_cycling_packets_is_its_claim():
    claim, (premise, conclusion) = CATALOGUE["cycling-packets"], theorem("cycling-packets").statement.args
    premises, conclusions = [], []
    for random, network in instances(200):
        case = Case(network, random_tree(random, network, spanning=False))
        packets = random_set(random, network.nodes)
        played = Round(case.state, (), start_state(network, packets=packets), frozenset())
        world = World(network, {"clear": as_set(case.state.clear)}, {"packet": as_set(packets)})
        premises.append((world.value(premise), claim.premise(case)))
        conclusions.append((world.value(conclusion), not anything_goes.packet_outside_clear_set(case, played)))
    assert claim.conclusion is anything_goes.packets_end_in_clear_set
    agree(premises)
    agree(conclusions)


@pytest.mark.parametrize(("name", "rounds"), [("three-rounds", 3), ("four-rounds", 4)])
def test_delivery_by_coordinate_is_its_claim(name, rounds):
    assert CATALOGUE[name].conclusion == Must(DELIVERY, coordinate, within=rounds)
    network = Network("r", {"a": "r"})
    for delivered_in in range(1, 7):
        world = World(network, *({"packet": as_set("a" * (number < delivered_in))} for number in range(7)))
        assert world.value(theorem(name).statement) == (delivered_in <= rounds)


def made_up_rounds():
    """A round of Fair-Stabilise that is right only by luck, as a `Round` and as a world."""
    for random, network in instances(400, "not-me"):
        number = random.randrange(network.n)
        held = random_set(random, network.nodes) if number else frozenset()
        held_after = held | random_set(random, network.nodes)
        stable = find_stable(network, {}, random_tree(random, network))
        old, new, tree = (random.choice((stable, stable, random_routing(random, network))) for _ in range(3))
        before = replace(start_state(network, old), memory=Memory(held, frozenset()) if number else None)
        played = Round(before, (), start_state(network, new), frozenset(), {"held": held_after}, tree)
        now = {"T": as_hop(old), "held": as_set(held), "rounds-played": lambda number=number: number}
        world = World(network, now, {"T": as_hop(new), "S": as_hop(tree), "held": as_set(held_after)})
        yield Case(network, variant=NOT_ME), number + 1, played, world


@pytest.mark.parametrize("name", ["stabilise-invariant", "growth-by-two"])
def test_a_theorem_about_every_round_is_its_claim(name):
    claimed = CATALOGUE[name].conclusion
    assert claimed == AtMost(claimed.fault, fair_stabilise, within=not_me.n_rounds)
    statement = theorem(name).statement
    agree((world.value(statement), not claimed.fault(case, played)) for case, _, played, world in made_up_rounds())


def test_stable_in_n_is_its_claim():
    claimed, (premise, conclusion) = CATALOGUE["stable-in-n"].conclusion, theorem("stable-in-n").statement.args
    assert claimed == Must(claimed.goal, fair_stabilise, claimed.within)
    rounds = list(made_up_rounds())
    agree((world.value(premise), number >= claimed.within(case.network.n)) for case, number, _, world in rounds)
    agree((world.value(conclusion), claimed.goal.met(case, played.after)) for case, _, played, world in rounds)


@pytest.mark.parametrize("n", range(2, 10))
def test_the_two_halves_are_their_claims(n):
    imperfect, delivery = CATALOGUE["imperfect-half"].conclusion, CATALOGUE["half-rounds"].conclusion
    assert imperfect == AtMost(not_me.imperfect, fair_stabilise, imperfect.limit, not_me.n_rounds)
    assert delivery == Must(DELIVERY, fair_stabilise, delivery.within)
    assert resolve(delivery.within, n) >= 1
    network = random_network(Random(0), n, "not-me")
    for count in range(n):
        after = {"imperfect-rounds": lambda count=count: count, "packet": as_set("a")}
        world = World(network, {"rounds-played": lambda count=count: count}, after)
        assert world.value(theorem("imperfect-half").statement) == (count <= resolve(imperfect.limit, n))
        assert world.value(theorem("half-rounds").statement) == (count + 1 < resolve(delivery.within, n))


def test_almost_surely_empty_asks_for_orders_that_exist_and_deliver():
    assert CATALOGUE["almost-surely-empty"].conclusion == CanAlways(DELIVERY)
    network, statement = Network("r", {"a": "b", "b": "ar"}), theorem("almost-surely-empty").statement
    rounds = coordinate_world(network, {}, Random(0), 4).rounds
    assert World(network, *rounds).value(statement)
    assert not World(network, *(meanings | {"packet": as_set("a")} for meanings in rounds)).value(statement)
    unlisted = {"clear": as_set("r"), "listed-as-blue": as_set(""), "listed-as-red": as_set("")}
    for stuck in range(3):
        assert not World(network, *rounds[:stuck], rounds[stuck] | unlisted, *rounds[stuck + 1 :]).value(statement)


def test_almost_surely_not_me_asks_for_orders_that_exist_and_deliver():
    assert CATALOGUE["almost-surely-not-me"].conclusion == CanAlways(DELIVERY)
    network, statement = Network("r", {"a": "b", "b": "ar"}, "not-me"), theorem("almost-surely-not-me").statement
    last, then = stabilise_world(network, {}, Random(0), network.n + 1).rounds[-2:]
    assert World(network, last, then).value(statement)
    assert not World(network, last, then | {"packet": as_set("a")}).value(statement)
    assert not World(network, last | {"before": lambda one, other: False}, then).value(statement)
