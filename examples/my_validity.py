from routeproof.model import Variant
from routeproof.properties import DELIVERY, Can, Claim


def short_paths(network, node, neighbour, path):
    return node not in path and len(path) <= 2


delivers = Claim(id="short-paths-deliver", conclusion=Can(DELIVERY), variant=Variant(validity=short_paths))
