"""Generated statements of the first-order language, with cases to judge them on."""

from dataclasses import replace

from routeproof.model import any_order, at_random, coordinate, start_state
from routeproof.properties import Case
from routeproof.properties import logic as L
from routeproof.properties.logic.claims import statement_of
from routeproof.properties.logic.rounds import WITH_MEMORY
from tests.support.pinning import random_network, random_sink_tree, random_spanning_tree


class Writer:
    """Writes well-typed formulas that between them use the whole vocabulary."""

    def __init__(self, random, graphs, sets, round=None):
        self.random, self.graphs, self.sets, self.round = random, [*graphs, L.first_choices], sets, round
        self.nodes = []

    def one_of(self, *makers):
        return self.random.choice(makers)()

    def graph(self):
        return self.random.choice(self.graphs)

    def node(self):
        node = self.random.choice(self.nodes * 3 + [L.sink])
        return self.graph()(node) if self.random.random() < 0.3 else node

    def about(self, depth):
        def body(v):
            self.nodes.append(v)
            formula = self.formula(depth)
            self.nodes.pop()
            return formula

        return body

    def set(self, depth):
        if depth <= 0:
            return self.random.choice([*self.sets, *self.sets, L.everyone, L.nobody, self.graph().clear])
        node, graph, part = self.node, self.graph, lambda: self.set(depth - 1)
        return self.one_of(
            part,
            lambda: part() | part(),
            lambda: part() & part(),
            lambda: part() - part(),
            lambda: ~part(),
            lambda: L.nodes_where(self.about(depth - 1)),
            lambda: L.only(node(), node()),
            lambda: L.neighbours(node()),
            lambda: L.filters(node()),
            lambda: L.filters(node(), node()),
            lambda: L.valid_choices(graph(), node()),
            lambda: graph().path(node()),
            lambda: graph().subtree(node()),
            lambda: graph().subtree(node(), part()),
        )

    def number(self):
        size = L.size(self.set(1))
        return self.random.choice([size, size + 1, 2 * size, L.n - size, 3 - size, size + L.size(self.set(0))])

    def atom(self):
        node, graph, nodes = self.node, self.graph, lambda: self.set(1)
        of_a_round = [lambda: self.round.earlier(node(), node())] * 3 if self.round else []
        return self.one_of(
            *of_a_round,
            *[lambda: nodes()(node())] * 4,
            lambda: node() == node(),
            lambda: node() != node(),
            lambda: L.ranks(node(), node()),
            lambda: L.prefers(node(), node(), node()),
            lambda: L.is_best(node(), node(), nodes()),
            lambda: graph().leads(node(), node()),
            lambda: graph().has_arc(node()),
            lambda: graph().on_cycle(node()),
            lambda: self.compared(graph(), graph(), "le", "eq", "ne"),
            lambda: self.compared(nodes(), nodes(), "le", "eq", "ne"),
            lambda: self.compared(self.number(), self.number(), "le", "lt", "ge", "gt", "eq", "ne"),
            lambda: L.spans(graph()),
            lambda: L.is_tree(graph()),
            lambda: L.stable(graph()),
            lambda: L.equilibrium(graph()),
            lambda: L.strongly_stable(graph(), nodes()),
            lambda: L.skeleton(graph(), graph(), nodes()),
        )

    def compared(self, one, other, *ways):
        return getattr(one, f"__{self.random.choice(ways)}__")(other)

    def formula(self, depth):
        if depth <= 0:
            return self.atom()
        part = lambda: self.formula(depth - 1)  # noqa: E731
        return self.one_of(
            lambda: ~part(),
            lambda: part() & part(),
            lambda: part() | part(),
            lambda: L.implies(part(), part()),
            lambda: L.iff(part(), part()),
            *[lambda: L.forall(self.about(depth - 1)), lambda: L.exists(self.about(depth - 1))] * 2,
            lambda: L.forall(self.about(depth - 1), among=self.set(0)),
            lambda: L.exists(self.about(depth - 1), among=self.set(0)),
        )


def about_trees(random, filters, depth=2):
    @L.theorem(filters=filters)
    def generated(R: L.RoutingGraph, S: L.SpanningTree, T: L.Tree, A: L.Nodes, U: L.Extension):
        return Writer(random, [R, R, S, T, U], [A]).formula(depth)

    return generated


def about_a_round(random, filters, scheduler, depth=2):
    @L.theorem(filters=filters, scheduler=scheduler)
    def generated(round: L.Round):
        states = (round.before, round.after, round.after)
        graphs, sets = [state.routing for state in states], [state.packets for state in states]
        if scheduler in WITH_MEMORY:
            graphs, sets = graphs + [state.tree for state in states], sets + [state.held for state in states]
        return Writer(random, graphs, sets + ([round.red] if scheduler is coordinate else []), round).formula(depth)

    return generated


def random_case(random, claim, n):
    """A case that has the claim's types. Fair-Stabilise's is a state from one of its runs."""
    statement, network = statement_of(claim), random_network(random, n, claim.variant.filters)

    def routing():
        return {node: random.choice(network.rankings[node]) for node in network.nodes if random.random() < 0.85}

    makers = {
        L.RoutingGraph: routing,
        L.Tree: lambda: random_sink_tree(random, network),
        L.SpanningTree: lambda: random_spanning_tree(random, network),
    }
    trees = {name: makers[part.kind]() for name, part in statement.stored.items() if part.kind in makers}
    sets = {
        name: frozenset(node for node in (*network.nodes, "r") if random.random() < 0.5)
        for name in statement.stored
        if name not in trees
    }
    case = Case(network, routing() if statement.scheduler else {}, claim.variant, trees, sets)
    if statement.has_packets:
        sets["packets"] -= {"r"}
    if statement.scheduler in (None, any_order, coordinate):
        return case
    state, sets["held"] = start_state(network, case.start), frozenset()
    for _ in range(random.randrange(3)):
        played = statement.scheduler(network, state, claim.variant, at_random(random))
        state, trees["S"], sets["held"] = played.after, played.tree, played.sets["held"]
    return replace(case, start=state.routing)
