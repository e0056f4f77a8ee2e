"""The claims whose witnesses have no equilibrium, by counterexample-guided refinement.

The solver proposes a network. If the plain model finds an equilibrium, the formula learns that this very tree must be
none, as for every true witness, and the solver proposes another.
"""

from __future__ import annotations

from ....model import Routing, Variant, equilibria, real_paths
from ....properties import Case
from ....properties.anything_goes import FIGURE_2_ORDER, delivers_without_v
from ...solvers.cnf import Lit
from .forests import some_spanning_tree
from .network import AnyNetwork
from .question import Question
from .relations import column, constant
from .rounds import Paths, nobody_moves
from .runs import Runs


def no_equilibrium(n: int) -> Question:
    network = AnyNetwork(n, "empty")
    some_spanning_tree(network, numbered=True)
    return Question(network=network, refine=lambda case: _exclude_an_equilibrium(network, case))


def figure_2(n: int) -> Question:
    """The nodes have names, so none is numbered. "Never" grows by a round whenever a candidate lets v in."""
    runs, orders = Runs(n, Variant(), names=sorted(FIGURE_2_ORDER), numbered=False), [FIGURE_2_ORDER] * 2
    network, cnf = runs.network, runs.network.cnf
    u, v, x = map(network.names.index, "uvx")
    above_x = column(network.prefers[u], x)
    second = cnf.both(network.arc[u][x], cnf.k_or_more(above_x, 1), -cnf.k_or_more(above_x, 2))
    left_out = [moment.opaque[v] for moment in runs.known(orders)]

    def refine(case: Case) -> bool:
        if _exclude_an_equilibrium(network, case):
            return True
        if delivers_without_v(case):
            return False
        orders.append(FIGURE_2_ORDER)
        cnf.add(runs.known(orders)[-1].opaque[v])
        return True

    witness = cnf.both(second, *left_out, runs.known(orders)[-1].delivered)
    return Question(network=network, witness=witness, start=runs.start.hop, refine=refine)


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
