"""The paper as plain Python. The names below are the public ones."""

from .activation import activate, best_valid_choice, is_valid, real_paths
from .choices import Chooser, at_random, every_outcome, first
from .coordinate import Colouring, colour, coordinate, coordination_order, first_class_network
from .equilibria import equilibria, is_equilibrium, is_stable_tree
from .errors import InputError, RouteproofError, Undecided
from .network import Network, Node, Routing
from .packets import Packets
from .rounds import Round, State, play_round, start_state
from .schedulers import Scheduler, any_order, scheduler_from
from .stabilise import bfs, fair_stabilise, find_stable, reverse_bfs
from .stability import is_skeleton, is_stable, is_strongly_stable
from .trees import cycles, sink_component, spans, subtree
from .variant import ValidityRule, Variant

__all__ = [
    "Chooser",
    "Colouring",
    "InputError",
    "Network",
    "Node",
    "Packets",
    "Round",
    "RouteproofError",
    "Routing",
    "Scheduler",
    "State",
    "Undecided",
    "ValidityRule",
    "Variant",
    "activate",
    "any_order",
    "at_random",
    "best_valid_choice",
    "bfs",
    "colour",
    "coordinate",
    "coordination_order",
    "cycles",
    "equilibria",
    "every_outcome",
    "fair_stabilise",
    "find_stable",
    "first",
    "first_class_network",
    "is_equilibrium",
    "is_skeleton",
    "is_stable",
    "is_stable_tree",
    "is_strongly_stable",
    "is_valid",
    "play_round",
    "real_paths",
    "reverse_bfs",
    "scheduler_from",
    "sink_component",
    "spans",
    "start_state",
    "subtree",
]
