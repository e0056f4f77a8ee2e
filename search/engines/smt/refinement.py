"""Claims whose witnesses say "no schedule" or "no tree", by counterexample-guided refinement.

The solver proposes a case. If the plain model finds a schedule that delivers, or an equilibrium, the formula learns
that this very schedule or tree must fail, as it does for every true witness, and the solver proposes another.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import permutations

from ....model import Node, Routing, equilibria, real_paths
from ....model.rounds import nodes_of
from ....properties import Case
from ....properties.anything_goes import FIGURE_2_ORDER, delivers_without_v
from ....properties.runs import Can
from ...solvers.cnf import Lit
from .forests import SinkTree, some_spanning_tree
from .network import AnyNetwork
from .question import Question
from .relations import Nodes, column, complement, constant, known_order
from .rounds import Paths, control_phase, forward, nobody_moves, one_packet_each


class KnownRuns:
    """Runs from one unknown start in known orders. Those that begin alike share their rounds."""

    def __init__(self, start: SinkTree) -> None:
        self.network = start.whole.network
        self._after: dict[tuple[tuple[Node, ...], ...], tuple[Paths, Nodes]] = {
            (): (Paths.verified(start), one_packet_each(self.network))
        }

    def after(self, orders: Sequence[tuple[Node, ...]]) -> tuple[Paths, Nodes]:
        """The paths, and where undelivered packets may be."""
        network, key = self.network, tuple(orders)
        if key not in self._after:
            paths, packets = self.after(key[:-1])
            before = known_order(network.n, [network.names.index(name) for name in key[-1]])
            routing = control_phase(network, paths, before)
            self._after[key] = Paths.verified(routing), forward(routing, packets)
        return self._after[key]


def no_schedule(n: int, *, can: Can, filters: str, empty_start: bool = False, with_paths: bool = False) -> Question:
    """`can` is the plain model's search for a schedule that delivers."""
    network = AnyNetwork(n, filters)
    cnf, start = network.cnf, SinkTree(some_spanning_tree(network, numbered=True))
    runs = KnownRuns(start)
    if empty_start:
        cnf.add(cnf.all_of(complement(start.members[1:])))

    def refine(case: Case) -> bool:
        finding = can(case)
        if finding:
            orders = [tuple(node for step in played.order for node in nodes_of(step)) for played in finding.rounds]
            cnf.add(*runs.after(orders)[1])
        return finding.holds

    premise = cnf.all_of(_has_accepted_path(network, v) for v in network.nodes if with_paths)
    return Question(network=network, premise=premise, start=start.hop, refine=refine)


def no_equilibrium(n: int) -> Question:
    network = AnyNetwork(n, "empty")
    some_spanning_tree(network, numbered=True)
    return Question(network=network, refine=lambda case: _exclude_an_equilibrium(network, case))


def figure_2(n: int) -> Question:
    """The nodes have names, so none is numbered. "Never" grows by a round whenever a candidate lets v in."""
    network = AnyNetwork(n, "empty", sorted(FIGURE_2_ORDER))
    cnf, start = network.cnf, SinkTree(some_spanning_tree(network))
    runs, orders = KnownRuns(start), [FIGURE_2_ORDER] * 2
    u, v, x = map(network.names.index, "uvx")
    above_x = column(network.prefers[u], x)
    second = cnf.both(network.arc[u][x], cnf.k_or_more(above_x, 1), -cnf.k_or_more(above_x, 2))
    left_out = [-runs.after(orders[:played])[0].clear[v] for played in range(3)]

    def refine(case: Case) -> bool:
        if _exclude_an_equilibrium(network, case):
            return True
        if delivers_without_v(case):
            return False
        orders.append(FIGURE_2_ORDER)
        cnf.add(-runs.after(orders)[0].clear[v])
        return True

    witness = cnf.both(second, *left_out, *complement(runs.after(orders)[1]))
    return Question(network=network, witness=witness, start=start.hop, refine=refine)


def is_equilibrium(network: AnyNetwork, case: Case, tree: Routing) -> Lit:
    """Whether a known tree, taken from the case's network, is an equilibrium of the unknown one."""
    real, names = real_paths(case.network, tree), network.names
    paths = Paths(
        [constant(name in real) for name in names],
        [[constant(name in real and other in real[name]) for other in names] for name in names],
    )
    return nobody_moves(network, [[constant(tree.get(name) == hop) for hop in names] for name in names], paths)


def _exclude_an_equilibrium(network: AnyNetwork, case: Case) -> bool:
    tree = next(equilibria(case.network, case.variant), None)
    if tree is not None:
        network.cnf.add(-is_equilibrium(network, case, tree))
    return tree is not None


def _has_accepted_path(network: AnyNetwork, node: int) -> Lit:
    """The path is the node's own in a spanning tree that the solver picks, so this may be required but not denied."""
    cnf, below = network.cnf, some_spanning_tree(network).below
    return -cnf.any_of(
        cnf.both(below[node][x], below[x][y], network.avoids[x][y]) for x, y in permutations(network.nodes, 2)
    )
