"""What it costs to decide a formula through its hardness network, against Z3 on the formula itself.

    python benchmarks/hardness.py uf20-01.cnf uf50-01.cnf uuf50-01.cnf

It also checks the size of each tree against the one that the formula dictates, and exits with 1 on a mismatch.
"""

import sys
import time
from bisect import bisect_left

from routeproof.model.formats.dimacs import read_dimacs
from routeproof.model.reduction import Formula, Reduction
from routeproof.search.engines.reduction.engine import solver_satisfies
from routeproof.search.solvers.stable_trees import largest_stable_tree


def dictated_size(reduction):
    """The line ends at the first clause that cannot be added. Its s, every later s and t, and the padding are out."""
    variables, clauses = reduction.formula.variables, reduction.formula.clauses
    lengths = range(1, len(clauses) + 1)
    fit = bisect_left(lengths, True, key=lambda m: not solver_satisfies(Formula(variables, clauses[:m])))
    return reduction.n if fit == len(clauses) else reduction.unpadded - 2 * (len(clauses) - fit) + 1


def timed(function, *arguments):
    began = time.process_time()
    return function(*arguments), time.process_time() - began


def main(paths):
    solver_satisfies(Formula(1, ((1, 1, 1),)), "z3")  # so that no timing includes the import
    agree = True
    for path in paths:
        reduction = Reduction(read_dimacs(path))
        satisfiable, direct = timed(solver_satisfies, reduction.formula, "z3")
        tree, through_network = timed(largest_stable_tree, reduction.network)
        expected = dictated_size(reduction)
        agree &= len(tree) + 1 == expected
        print(
            f"{path}: {'satisfiable' if satisfiable else 'unsatisfiable'}; largest stable tree {len(tree) + 1} of "
            f"{reduction.n} nodes (expected {expected}); {through_network:.2f} s of CPU, "
            f"{through_network / direct:.0f} times Z3 on the formula"
        )
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]) if sys.argv[1:] else __doc__)
