"""The claims and the searchable properties, and the parts for stating new ones. These names are the public ones."""

from .catalogue import CATALOGUE
from .claim import Case, Claim, Finding, every_start
from .goals import DELIVERY, EQUILIBRIUM, STABLE_SPANNING_TREE, Goal
from .runs import AtMost, Can, CanAlways, Must, Not
from .searchable import PROPERTIES, searchable
from .spaces import network_alone

__all__ = [
    "CATALOGUE",
    "DELIVERY",
    "EQUILIBRIUM",
    "PROPERTIES",
    "STABLE_SPANNING_TREE",
    "AtMost",
    "Can",
    "CanAlways",
    "Case",
    "Claim",
    "Finding",
    "Goal",
    "Must",
    "Not",
    "every_start",
    "network_alone",
    "searchable",
]
