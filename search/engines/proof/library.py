"""The proved lemmas that the prover tries by itself, for the graphs, subtrees and sets of a statement."""

from __future__ import annotations

from itertools import combinations, permutations

from ....model import any_order
from ....properties.logic import Round, equilibrium, language
from ....properties.logic.facts import Fact, lemma
from ....properties.logic.graphs import (
    Graph,
    carries_over,
    connected,
    first_choices,
    no_stray_arcs,
    no_ties,
    only_neighbours,
    shortest,
    sink,
    strict_rankings,
)
from ....properties.logic.schemas import along_paths, empty_is_zero, larger_by, unfolding
from ....properties.logic.statements import Statement
from ....properties.logic.terms import (
    TRUE,
    Closure,
    Symbol,
    define,
    differ,
    exists,
    forall,
    iff,
    implies,
    same,
    size,
    u,
    v,
    w,
    x,
)
from ....properties.proofs.any_order import ANY_ORDER
from .symbols import Symbols
from .translation import Translation

_NOBODY = size(define("no-node", [v], ~TRUE))


def library(seen: Translation) -> list[Fact]:
    """The facts that seldom lead a solver astray come first."""
    graphs, subtrees = list(seen.graphs), seen.subtrees
    closures = [*(graph.leads for graph in graphs), *subtrees]
    sizes = [*seen.sizes.values(), _NOBODY] if seen.sizes else []
    return [
        *(no_stray_arcs, only_neighbours, no_ties, strict_rankings, first_choices),
        *(_agree(*pair) for pair in combinations(graphs, 2)),
        *seen.symbols.facts,
        *(fact for graph in graphs for fact in (graph.reflexive, graph.one_hop, graph.dead_end, graph.acyclic)),
        *(fact for part, (tree, _) in subtrees.items() for fact in _inside(part, tree)),
        *(_widens(one, other) for one, other in permutations(closures, 2)),
        *(fact for graph in graphs for fact in (graph.transitive, _no_forks(graph), graph.arrives_onwards)),
        *(fact for graph in graphs for fact in (graph.no_cycle_at_sink, graph.cycles_are_closed)),
        *map(empty_is_zero, sizes),
        *(larger_by(count, *pair) for count in range(4) for pair in permutations(sizes, 2)),
        *(fact for part, (tree, within) in subtrees.items() for fact in _pieces(part, tree, within)),
        *(carries_over(one, other) for one, other in permutations(closures, 2)),
        *(fact for graph in graphs for fact in (graph.every_path_ends, _last_hop(graph))),
        *(graph.unfolds for graph in graphs),
        *map(unfolding, subtrees),
        *(connected, shortest.acyclic, shortest.one_hop, shortest.transitive, _last_hop(shortest)),
    ]


def offers(statement: Statement, symbols: Symbols) -> list[Statement]:
    """Lemmas in the language itself, which the prover shows if it finds a use for them."""
    if symbols.setting.theory is not ANY_ORDER or all(part.op != "equilibrium" for part in statement.formula.parts()):
        return []
    played = Round(statement.scheduler or any_order)
    stays = language.implies(equilibrium(played.before.routing), played.after.routing == played.before.routing)
    own = tuple(each for each in statement.parameters if each.kind is not language.Node)
    return [Statement("at an equilibrium nobody moves", own, statement.scheduler, stays.expr)]


def _inside(part: Closure, tree: Graph) -> tuple[Fact, Fact]:
    descendants = along_paths(f"{part.name} holds only descendants", part, tree.leads(u, v), tree.unfolds)
    members = same(u, v) | part.may_leave(u, v)
    return descendants, lemma(
        f"{part.name} holds its root, and else only members", part(v, v) & implies(part(u, v), members), unfolding(part)
    )


def _pieces(part: Closure, tree: Graph, within: Symbol) -> list[Fact]:
    if len(within.takes) > 1:  # the set varies with the root
        return []
    top = within(x) & (same(tree(x), x) | ~within(tree(x)))
    claim = implies(tree.uses_arcs & within(u), exists([x], top & part(u, x)))
    name = f"each clear node of {within.name} is in a maximal subtree of {tree.name}"
    return [
        along_paths(f"paths of {part.name} join", part, implies(part(v, w), part(u, w)), unfolding(part)),
        along_paths(name, tree.leads, claim, unfolding(part), no_stray_arcs, to=sink),
    ]


def _widens(one: Closure, other: Closure) -> Fact:
    kept = other.may_leave(x, w) & same(other.hop(x), one.hop(x))
    takes_all = forall([x, w], implies(one.may_leave(x, w) & differ(one.hop(x), x), kept))
    name = f"paths of {one.name} are paths of {other.name}, if that has all their arcs"
    return along_paths(name, one, implies(takes_all, other(u, v)), unfolding(other))


def _agree(one: Graph, other: Graph) -> Fact:
    equal = forall([x], same(one(x), other(x)))
    name = f"if {one.name} and {other.name} are equal, so are their paths"
    both_ways = _widens(one.leads, other.leads), _widens(other.leads, one.leads)
    return lemma(name, implies(equal, forall([u, v], iff(one.leads(u, v), other.leads(u, v)))), *both_ways)


def _no_forks(graph: Graph) -> Fact:
    claim = implies(graph.leads(u, w), graph.leads(v, w) | graph.leads(w, v))
    return along_paths(f"paths of {graph.name} do not fork", graph.leads, claim, graph.unfolds)


def _last_hop(graph: Graph) -> Fact:
    claim = same(u, v) | exists([x], graph.leads(u, x) & differ(x, v) & same(graph(x), v))
    return along_paths(f"a path of {graph.name} has a last arc", graph.leads, claim, graph.unfolds)
