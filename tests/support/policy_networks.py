"""Networks of ranked paths and of relationships: the literature's gadgets, and random ones."""

from itertools import combinations, permutations

from routeproof.model.errors import InputError
from routeproof.model.path_policies import GaoRexfordNetwork, PathNetwork
from routeproof.model.policies import Relation


def ranked(**paths):
    """`ranked(a="abr ar")`: one letter a node, and r is the sink."""
    return PathNetwork("r", {node: listed.split() for node, listed in paths.items()})


DISAGREE = ranked(a="abr ar", b="bar br")
BAD_GADGET_3 = ranked(a="abr ar", b="bcr br", c="car cr")
GOOD_GADGET = ranked(a="acr ar", b="bar br", c="cr", d="dcr dbr")
BAD_GADGET = ranked(a="acr ar", b="bar br", c="cdbr cr", d="dbr dcr")
NAUGHTY_GADGET = ranked(a="acr ar", b="bar br", c="cdbr cr", d="dcr dbr")
WEDGIE = ranked(b="bcdr br", c="cbr cdr", d="dr dcbr")


def simple_paths(node, nodes):
    others = [other for other in nodes if other != node]
    return [(node, *middle, "r") for length in range(len(nodes)) for middle in permutations(others, length)]


def random_paths(random, nodes="abc", most=4):
    while True:
        every = {node: simple_paths(node, nodes) for node in nodes}
        try:
            return PathNetwork("r", {v: random.sample(own, random.randint(1, most)) for v, own in every.items()})
        except InputError:
            continue


def random_relationships(random, nodes="abcd"):
    while True:
        relations = {node: {} for node in nodes}
        for node, other in combinations(nodes + "r", 2):
            if (relation := random.choice([None, *Relation])) is not None:
                relations[node][other] = relation
        try:
            return GaoRexfordNetwork("r", relations)
        except InputError:
            continue
