from routeproof.model import Variant, scheduler_from
from routeproof.properties import DELIVERY, Claim, Must


def opaque_first(network, state):
    return sorted(network.nodes, key=lambda node: node in state.clear)


delivers = Claim(
    id="opaque-first-delivers",
    conclusion=Must(DELIVERY, scheduler_from(opaque_first)),
    variant=Variant(filters="not-me"),
)
