"""What the proofs' symbols mean in concrete runs of the plain model, and the value of a formula there."""

from functools import cache
from itertools import product
from unittest.mock import patch

from routeproof.model import (
    Network,
    Variant,
    at_random,
    colour,
    coordinate,
    fair_stabilise,
    find_stable,
    sink_component,
    spans,
    stabilise,
    start_state,
    subtree,
)
from routeproof.model.coordinate import first_blues, first_class_network, seeded_components, sink_class
from routeproof.model.rounds import control_phase
from routeproof.properties.logic.terms import Closure, Defined, Size, Symbol, Variable

NOT_ME = Variant(filters="not-me")

_INFIX = {"and": "and", "or": "or", "=": "==", "+": "+", "*": "*", "<=": "<="}


class World:
    """A network, and for each round in turn the meanings of the symbols that change."""

    def __init__(self, network, *rounds):
        self.network, self.rounds = network, rounds
        self.fixed = network_meanings(network)
        passes = max(meanings.get("last-pass", int)() for meanings in rounds)
        self.domains = {"Node": sorted(network.everyone), "Pass": range(passes + 2)}
        self._meanings = {}

    def value(self, formula, round=0):
        """Whether the formula is true for all values of its free variables."""
        return all(self.values(formula, round))

    def values(self, formula, round=0):
        variables, function = self._function(formula, round)
        return (function(*values) for values in product(*(self.domains[variable.sort] for variable in variables)))

    def _function(self, formula, round, parameters=None):
        variables, symbols, code = _compiled(formula, parameters)
        names = {f"s{id(symbol)}": self._meaning(symbol, round) for symbol in symbols}
        return variables, eval(code, {**names, **self.domains})

    def _meaning(self, symbol, round):
        if (symbol, round) not in self._meanings:
            self._meanings[symbol, round] = cache(self._interpret(symbol, round))
        return self._meanings[symbol, round]

    def _interpret(self, symbol, round):
        nodes = self.domains["Node"]
        if isinstance(symbol, Defined):
            return self._function(symbol.body, round, symbol.parameters)[1]
        if isinstance(symbol, Size):
            return lambda: sum(map(self._meaning(symbol.of, round), nodes))
        if isinstance(symbol, Closure):
            hop = self._meaning(symbol.hop, round)
            arcs = {node: hop(node) for node in nodes if hop(node) != node}
            below = {root: subtree(arcs, root, self._within(symbol.within, root, round)) for root in nodes}
            return lambda node, root: node in below[root]
        meanings = self.fixed if symbol.fixed else self.rounds[round + symbol.name.count("'")]
        return meanings[symbol.name.rstrip("'")]

    def _within(self, symbol, root, round):
        if symbol is None:
            return self.network.everyone
        member = self._meaning(symbol, round)
        return {node for node in self.network.everyone if member(*(node, root)[: len(symbol.takes)])}


@cache
def _compiled(formula, parameters):
    variables = formula.free() if parameters is None else parameters
    source = f"lambda {', '.join(map(_source, variables))}: {_source(formula)}"
    return variables, set(formula.symbols()), compile(source, "formula", "eval")


def _source(term):
    if isinstance(term, Variable):
        return f"v{id(term)}"
    args = [_source(arg) for arg in term.args]
    if isinstance(term.head, Symbol):
        return f"s{id(term.head)}({', '.join(args)})"
    if term.head in _INFIX:
        return f"({f' {_INFIX[term.head]} '.join(args)})"
    match term.head:
        case "forall" | "exists":
            loops = " ".join(f"for {_source(variable)} in {variable.sort}" for variable in term.args[:-1])
            return f"{'all' if term.head == 'forall' else 'any'}({args[-1]} {loops})"
        case "not":
            return f"(not {args[0]})"
        case "=>":
            return f"(not {args[0]} or {args[1]})"
        case "ite":
            return f"({args[1]} if {args[0]} else {args[2]})"
        case "distinct":
            return f"(len({{{', '.join(args)}}}) == {len(args)})"
    return "True" if term.head == "true" else str(int(term.head))


def as_hop(routing):
    return lambda node: routing.get(node, node)


def as_set(nodes):
    return frozenset(nodes).__contains__


def as_order(network, listed):
    """A linear order of all nodes that begins with those listed."""
    order = [*listed, *sorted(network.everyone - set(listed))]
    return lambda one, other: order.index(one) < order.index(other)


def network_meanings(network):
    def prefers(node, one, other):
        ranking = network.rankings.get(node, ())
        return one in ranking and other in ranking[ranking.index(one) + 1 :]

    return {
        "sink": lambda: network.sink,
        "ranks": lambda node, neighbour: neighbour in network.rankings.get(node, ()),
        "prefers": prefers,
        "first-choice": as_hop(first_class_network(network)),
        "shortest": as_hop(network.shortest_tree),
        "first-pass": lambda: 0,
        "pass-after": lambda number: number + 1,
    }


def printed_passes(network, clear, random):
    """Procedure 3 as the paper prints it: each pass's blues, and its reds in the order that they joined."""
    passes, blue = [], first_blues(network, clear)
    while not passes or blue != passes[-1][0]:
        red = [network.sink]
        while ready := [node for node in network.nodes if _can_join(network, node, red, blue, clear)]:
            red.append(random.choice(ready))
        passes.append((blue, red))
        blue = network.everyone - set(red)
    return passes


def _can_join(network, node, red, blue, clear):
    decisive = (hop for hop in network.rankings[node] if hop in red or hop in blue or hop in clear)
    return node not in red and node not in blue and next(decisive, None) in red


def colouring_meanings(network, clear, random):
    passes = printed_passes(network, clear, random)
    last = len(passes) - 1
    colouring = colour(network, clear)
    assert (colouring.blue, colouring.red) == (passes[last][0], set(passes[last][1]))
    return {
        "clear": as_set(clear),
        "last-pass": lambda: last,
        "blue-in": lambda number, node: node in passes[min(number, last)][0],
        "red-in": lambda number, node: node in passes[min(number, last)][1],
        "joins-sooner": lambda number, one, other: as_order(network, passes[min(number, last)][1])(one, other),
    }


def coordinate_world(network, start, random, rounds=6, packets=None):
    state, meanings = start_state(network, start, packets=packets), []
    for _ in range(rounds):
        played = coordinate(network, state, Variant(), at_random(random))
        seeded = seeded_components(network, state.clear)
        meanings.append(
            colouring_meanings(network, state.clear, random)
            | {
                "before": as_order(network, played.order),
                "routing": as_hop(played.after.routing),
                "packet": as_set(state.packets.nodes),
                "anchor": as_set(max(component.nodes, key=played.order.index) for component in seeded),
                "listed-as-blue": as_set(played.sets["blue"] - first_blues(network, state.clear)),
                "listed-as-red": as_set(played.sets["red"] - sink_class(network)),
            }
        )
        state = played.after
    return World(network, *meanings)


def run_find_stable(network, tree, spanning, choose):
    """FindStable's result, and the meanings that tell how it got there."""
    leaves = []

    def watch(options):
        position = choose(options)
        leaves.append(options[position])
        return position

    found = find_stable(network, tree, spanning, watch)
    return found, {"found": as_hop(found), "processed": as_set(leaves), "processed-sooner": as_order(network, leaves)}


def tree_meanings(case):
    trees = {name: as_hop(tree) for name, tree in case.trees.items()}
    return trees | {name: as_set(nodes) for name, nodes in case.sets.items()}


def stabilise_world(network, start, random, rounds, packets=None):
    state = start_state(network, start, packets=packets)
    spanning, held, imperfect, meanings = None, frozenset(), 0, []
    for number in range(rounds):
        played, given, found, loop = _watched_round(network, state, random)
        *_, unverified = control_phase(network, state, played.order, set(), NOT_ME)
        paths = {node: set(path) for node, path in unverified.paths.items()}
        inward = [node for node in played.order if node not in held and node in sink_component(network, state.routing)]
        meanings.append(
            loop
            | {
                "T": as_hop(state.routing),
                "S": as_hop(spanning or given),
                "held": as_set(held),
                "before": as_order(network, played.order),
                "on-new-path": lambda node, other, paths=paths: other in paths.get(node, ()),
                "updated": as_hop(found | {node: played.after.routing[node] for node in inward[:1]}),
                "packet": as_set(state.packets.nodes),
                "rounds-played": lambda number=number: number,
                "imperfect-rounds": lambda imperfect=imperfect: imperfect,
            }
        )
        state, spanning, held = played.after, played.tree, played.sets["held"]
        imperfect += not spans(network, state.routing)
    return World(network, *meanings)


def _watched_round(network, state, random):
    calls = []

    def watched(network, tree, spanning, choose):
        calls.append((spanning, *run_find_stable(network, tree, spanning, choose)))
        return calls[-1][1]

    with patch.object(stabilise, "find_stable", watched):
        played = fair_stabilise(network, state, NOT_ME, at_random(random))
    return played, *calls[0]


def random_network(random, n, filters="empty"):
    """Half of them rank the sink last, which is where cycles come from."""
    nodes = random.sample("abcdefgh"[: n - 1], n - 1)
    sink_last, density, rankings = random.random() < 0.5, random.choice((0.3, 0.6, 1)), {}
    for position, node in enumerate(nodes):
        way_out = random.choice(["r", *nodes[:position]])
        hops = [hop for hop in ("r", *nodes) if hop == way_out or (hop != node and random.random() < density)]
        random.shuffle(hops)
        rankings[node] = sorted(hops, key="r".__eq__) if sink_last else hops
    return Network("r", rankings, filters)


def random_tree(random, network, spanning=True):
    tree = {}
    while spanning or random.random() < 0.85:
        reached = {network.sink, *tree}
        arcs = [(node, hop) for node in network.nodes for hop in network.rankings[node] if hop in reached]
        arcs = [arc for arc in arcs if arc[0] not in reached]
        if not arcs:
            break
        tree.update([random.choice(arcs)])
    return tree


def random_routing(random, network):
    return {node: random.choice(network.rankings[node]) for node in network.nodes if random.random() < 0.9}


def random_set(random, nodes):
    share = random.choice((0.2, 0.5, 0.9))
    return frozenset(node for node in sorted(nodes) if random.random() < share)
