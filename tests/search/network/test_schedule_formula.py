"""The solver's shortest schedules against the plain model, and the Not-me network that needs three rounds."""

from pathlib import Path
from random import Random

import pytest

from routeproof.model import Network, Undecided, Variant, play_round
from routeproof.model.formats.document import network_from_document, read_document
from routeproof.properties import DELIVERY, Can, Case
from routeproof.search.network.fewest_rounds import fewest_rounds
from routeproof.search.network.schedule_formula import _Rounds, schedule_within
from routeproof.search.solvers.calls import Sat

NOT_ME = Variant(filters="not-me")
EXAMPLE = Path(__file__).parents[3] / "examples" / "not-me-three-rounds.json"
TRAP = {"a": "bcd", "b": "acd", "c": "dab", "d": "cab"}


class Builder:
    """The construction of docs/open-problems.md."""

    def __init__(self):
        self.rankings, self.start = {}, {}

    def node(self, name, wants, parent):
        self.rankings[name], self.start[name] = list(dict.fromkeys([*wants, parent])), parent

    def switch(self, name, parent, way_out):
        for own, other in ("01", "10"):
            self.node(name + own, [name + other, way_out], parent)

    def knot(self, name, host, bait=lambda node: [node]):
        self.switch(f"{name}z", f"{name}x1", host)
        baits = []
        for i in "01":
            x, z, wanted = f"{name}x{i}", f"{name}z{i}", []
            self.switch(f"{name}h{i}", f"{name}y{i}1", x)
            for j in "01":
                y = f"{name}y{i}{j}"
                self.node(y, [*bait(f"{name}h{i}{j}"), z], z if j == "0" else f"{name}y{i}0")
                wanted += bait(y)
                baits.append(y)
            self.node(x, wanted, host if i == "0" else f"{name}x0")
            baits.append(x)
        return baits

    def trap(self, name, host):
        for node, wants in TRAP.items():
            self.node(name + node, [name + other for other in wants], host)

    @property
    def case(self):
        return Case(Network("r", self.rankings, "not-me"), self.start, NOT_ME)


def three_rounds():
    built = Builder()
    built.knot("", "r", bait=lambda node: built.knot(f"{node}_", node))
    for i in "01":
        built.trap(f"t{i}", f"x{i}")
    return built.case


def delivers(case, orders):
    state = case.state
    for order in orders:
        state = play_round(case.network, state, order, NOT_ME).after
    return state.packets.delivered


def near_a_trap(random):
    """Random networks almost all deliver in one round, so these are the trap with a few changes."""
    names = "abcde"[: random.randint(4, 5)]
    rankings = {node: [*TRAP.get(node, random.sample("abcd", 2)), "r"] for node in names}
    start = dict.fromkeys(names, "r")
    for node in random.choices(names, k=random.randint(0, 3)):
        hop = random.choice(names.replace(node, ""))
        rankings[node] = [other for other in rankings[node] if other != hop]
        rankings[node].insert(random.randint(0, len(rankings[node])), hop)
        if random.random() < 0.4:
            start[node] = hop
    return Case(Network("r", rankings, "not-me"), start, NOT_ME)


def test_the_fewest_rounds_are_the_plain_models():
    lengths = set()
    for seed in range(60):
        case = near_a_trap(Random(seed))
        orders = schedule_within(case, 2)
        assert len(orders) == len(Can(DELIVERY)(case).rounds)
        assert delivers(case, orders)
        lengths.add(len(orders))
    assert lengths == {1, 2}


@pytest.mark.parametrize("seed", range(12))
def test_the_formula_admits_a_given_schedule_exactly_if_it_delivers(seed):
    """A formula that lost schedules would make up lower bounds. Random orders often fail for rounds on end."""
    random = Random(seed)
    built = Builder()
    built.knot("", "r")
    built.trap("t", "x1")
    names = list(built.rankings)
    for node in random.sample(names, 10):
        built.node(
            node, [random.choice([name for name in names if name != node]), *built.rankings[node]], built.start[node]
        )
    case = built.case
    formula = _Rounds(case)
    solver, state, fixed = Sat(formula.cnf, "cadical"), case.state, []
    for _ in range(3):
        formula.add_round()
        order = random.sample(names, len(names))
        state = play_round(case.network, state, order, NOT_ME).after
        place = {formula.names.index(name): at for at, name in enumerate(order)}
        fixed += [first for (one, other), first in formula.orders[-1].items() if place[one] < place[other]]
        empty = {formula.names[node] for node, packet in formula.packets.items() if solver.solve([*fixed, -packet])}
        assert empty == set(names) - state.packets.nodes
        assert solver.solve(
            [*fixed, *(-packet for node, packet in formula.packets.items() if formula.names[node] in empty)]
        )


def test_the_example_needs_three_rounds():
    case = three_rounds()
    assert (*network_from_document(read_document(EXAMPLE)), case.network.n) == (case.network, case.start, 117)
    assert len(fewest_rounds(case.network, case.start, NOT_ME).rounds) == 3


@pytest.mark.parametrize(
    ("rankings", "filters", "variant", "why"),
    [
        ({"a": "r"}, "empty", Variant(), "only Not-me"),
        ({"a": "r"}, "not-me", Variant(filters="not-me", verify=2), "does not take --verify"),
        ({f"v{number}": ["r"] for number in range(150)}, "not-me", NOT_ME, "only up to 150 nodes"),
    ],
)
def test_what_it_does_not_know_it_refuses(rankings, filters, variant, why):
    with pytest.raises(Undecided, match=why):
        schedule_within(Case(Network("r", rankings, filters), {}, variant), 1)
