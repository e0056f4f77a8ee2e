"""The stable trees of a network of ranked paths as the models of a formula, with a variable for each path."""

from __future__ import annotations

from ...model import Node, PathNetwork
from ...model.path_policies import Route
from .calls import Sat
from .cnf import FALSE, TRUE, Cnf, Lit
from .tree_formula import TreeFormula


class PathFormula(TreeFormula):
    """A node holds a path only if its next hop holds the rest, so no model has a cycle."""

    def __init__(self, network: PathNetwork) -> None:
        self.cnf = cnf = Cnf()
        self.sat = Sat(cnf)
        self.hops = network.rankings
        self._setbacks = 0
        self.member = {node: cnf.fresh() for node in network.nodes}
        self.arc: dict[tuple[Node, Node], Lit] = {}
        self.has_choice: dict[Node, Lit] = {}
        holds: dict[Route, Lit] = {route: cnf.fresh() for routes in network.paths.values() for route in routes}
        holds[network.sink,] = TRUE
        for node, routes in network.paths.items():
            member, none_yet = self.member[node], TRUE
            through: dict[Node, list[Lit]] = {}
            for route in routes:
                on_offer = holds.get(route[1:], FALSE)
                cnf.require((member, none_yet, on_offer), holds[route])
                for needed in (member, none_yet, on_offer):
                    cnf.require([holds[route]], needed)
                none_yet = cnf.both(none_yet, -on_offer)
                through.setdefault(route[1], []).append(holds[route])
            cnf.require([member], -none_yet)
            self.has_choice[node] = -none_yet
            self.arc |= {(node, hop): cnf.any_of(literals) for hop, literals in through.items()}
