"""Pins concrete instances in the solver's encodings, so that they can be compared with the plain model."""

from itertools import combinations, permutations

from routeproof.model import InputError, Network, Variant, sink_component
from routeproof.model.trees import sink_tree


def random_network(random, n, filters):
    """Any network can come up. Most rank the sink low, since that is what makes cycles."""
    nodes = "abcdefghij"[: n - 1]
    while True:
        rankings = {}
        for node in nodes:
            others = [other for other in (*nodes, "r") if other != node]
            ranking = random.sample(others, random.randint(1, len(others)))
            rankings[node] = sorted(ranking, key="r".__eq__) if random.random() < 0.7 else ranking
        most = min(Variant(filters=filters).list_size, n - 1)
        lists = {node: random.sample(nodes, random.randint(0, most)) for node in nodes}
        if filters.startswith("per-neighbour"):
            lists = {v: {w: random.sample(nodes, random.randint(0, most)) for w in rankings[v]} for v in nodes}
        try:
            return Network("r", rankings, lists if ":" in filters else filters)
        except InputError:
            continue


def random_spanning_tree(random, network):
    tree = {}
    while arcs := [
        (node, hop)
        for node in network.nodes
        for hop in network.rankings[node]
        if node not in tree and (hop == "r" or hop in tree)
    ]:
        tree.update([random.choice(arcs)])
    return tree


def random_sink_tree(random, network, spanning=None):
    spanning = spanning or random_spanning_tree(random, network)
    tree = sink_tree(network, {node: hop for node, hop in spanning.items() if random.random() < 0.85})
    assert len(sink_component(network, tree)) == len(tree) + 1
    return tree


class Pins:
    """Literals that fix unknowns to concrete values, under one numbering of the concrete nodes."""

    def __init__(self, unknown, network, numbering=None):
        self.unknown, self.plain = unknown, network
        self.names = ("r", *(numbering or network.nodes))

    @classmethod
    def every_numbering(cls, unknown, network):
        return [cls(unknown, network, numbering) for numbering in permutations(network.nodes)]

    def nodes(self, literals, members):
        return [literal if name in members else -literal for name, literal in zip(self.names, literals, strict=True)]

    def routing(self, hop, routing):
        return [pin for name, row in zip(self.names, hop, strict=True) for pin in self.nodes(row, [routing.get(name)])]

    def order(self, before, order):
        return [before[u][v] for u, v in combinations(map(self.names.index, order), 2)]

    def network(self):
        pins = []
        for v, name in enumerate(self.names[1:], start=1):
            pins += self.nodes(self.unknown.arc[v], self.plain.rankings[name])
            pins += self.order(self.unknown.prefers[v], self.plain.rankings[name])
            pins += self.nodes(self.unknown.avoids[v], self.plain.filters.get(name, ()))
        for (v, w), listed in self.unknown.arc_avoids.items():
            pins += self.nodes(listed, self.plain.arc_filters.get((self.names[v], self.names[w]), ()))
        return pins

    def case(self, question, case):
        pins = self.network() + (self.routing(question.start, case.start) if question.start else [])
        pins += [pin for name, hop in question.trees.items() for pin in self.routing(hop, case.trees[name])]
        return pins + [pin for name, nodes in question.sets.items() for pin in self.nodes(nodes, case.sets[name])]

    def read_nodes(self, model, literals):
        return frozenset(name for name, literal in zip(self.names, literals, strict=True) if model[literal])

    def read_routing(self, model, hop):
        return frozenset((v, w) for v, row in zip(self.names, hop, strict=True) for w in self.read_nodes(model, row))

    def read_order(self, model, before):
        numbers = sorted(range(1, len(before)), key=lambda v: sum(model[row[v]] for row in before))
        return tuple(self.names[v] for v in numbers)


def forces(sat, pins, expected):
    """Whether the pins have a model, and the expected literals are true in every one."""
    return bool(sat.solve(pins)) and not sat.solve([*pins, -sat.cnf.all_of(expected)])


def every_model(sat, pins, watched):
    """One model for each way of setting the watched literals."""
    cnf, searching = sat.cnf, sat.cnf.fresh()
    while model := sat.solve([*pins, searching]):
        yield model
        cnf.add(-searching, *(-literal if model[literal] else literal for literal in watched))
    cnf.add(-searching)
