"""Plain networks and states as the kernels see them."""

import numpy as np

from routeproof.search.kernels.packing import mask, pack


class Packed:
    def __init__(self, network):
        self.network = network
        self.names = (network.sink, *network.nodes)
        self.number = self.names.index
        self.net = np.zeros((network.n, 3), np.int64)
        for node, ranking in network.rankings.items():
            lists = pack(self.mask(network.avoids(node, hop)) for hop in (*self.names, *[None] * 8)[:8])
            self.net[self.number(node)] = pack(self.mask([hop]) for hop in ranking), self.mask(ranking), lists

    def mask(self, nodes):
        return mask(map(self.number, nodes))

    def hops(self, routing):
        return pack([*(self.number(routing.get(node, node)) for node in self.names), *range(len(self.names), 8)])

    def paths(self, paths):
        watched = self.network.watched | {self.network.sink}
        return pack(self.mask(watched.intersection(paths.get(node, ()))) for node in self.names)

    def packets(self, packets):
        oldest = (max((age + 1 for at, age in packets.places if at == node), default=0) for node in self.network.nodes)
        return 1 if packets.lost else pack([0, *oldest])

    def order(self, order):
        return pack(self.mask([step] if isinstance(step, str) else step) for step in order)
