"""The paper as plain Python. The names below are the public ones."""

from importlib import import_module
from typing import TYPE_CHECKING

from .activation import activate, best_valid_choice, is_valid, real_paths
from .choices import Chooser, at_random, every_outcome, first
from .chosen_last import chosen_last
from .coordinate import Colouring, colour, coordinate, coordination_order, first_class_network
from .disputes import Pivot, dispute_wheel
from .equilibria import equilibria, is_equilibrium, is_stable_tree
from .errors import InputError, RouteproofError, Undecided
from .network import Network, Node, Routing
from .packets import Packets
from .path_policies import GaoRexfordNetwork, PathNetwork
from .policies import Relation
from .rounds import Round, State, play_round, start_state
from .schedulers import Scheduler, any_order, scheduler_from
from .stabilise import bfs, fair_stabilise, find_stable, reverse_bfs, stabilise_pairs
from .stability import is_skeleton, is_stable, is_strongly_stable
from .trees import cycles, sink_component, spans, subtree
from .variant import InOrder, ValidityRule, Variant

if TYPE_CHECKING:
    from .formats.files import read_network, write_network
    from .formats.graphs import from_networkx, to_networkx

__all__ = [
    "Chooser",
    "Colouring",
    "GaoRexfordNetwork",
    "InOrder",
    "InputError",
    "Network",
    "Node",
    "Packets",
    "PathNetwork",
    "Pivot",
    "Relation",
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
    "chosen_last",
    "colour",
    "coordinate",
    "coordination_order",
    "cycles",
    "dispute_wheel",
    "equilibria",
    "every_outcome",
    "fair_stabilise",
    "find_stable",
    "first",
    "first_class_network",
    "from_networkx",
    "is_equilibrium",
    "is_skeleton",
    "is_stable",
    "is_stable_tree",
    "is_strongly_stable",
    "is_valid",
    "play_round",
    "read_network",
    "real_paths",
    "reverse_bfs",
    "scheduler_from",
    "sink_component",
    "spans",
    "stabilise_pairs",
    "start_state",
    "subtree",
    "to_networkx",
    "write_network",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """The parsers load on first use, so that commands which read no file start quickly."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(".formats.graphs" if "networkx" in name else ".formats.files", __name__), name)
