from routeproof.model import Variant, activate, best_valid_choice, scheduler_from, sink_component
from routeproof.properties import DELIVERY, Claim, Must


def safest_first(network, state):
    paths, arcs, waiting, order = dict(state.paths), {}, list(network.nodes), []

    def risk(node):
        hop = best_valid_choice(network, paths, node)
        return 0 if hop in sink_component(network, arcs) else 1 if hop else 2

    while waiting:
        node = next((node for node in waiting if risk(node) == 0), None) or min(waiting, key=risk)
        activate(network, arcs, paths, [node])
        waiting.remove(node)
        order.append(node)
    return order


two_rounds = Claim(
    id="safest-first",
    statement="With Not-me filters, safest-first delivers every packet within two rounds.",
    conclusion=Must(DELIVERY, scheduler_from(safest_first), within=2),
    variant=Variant(filters="not-me"),
)
