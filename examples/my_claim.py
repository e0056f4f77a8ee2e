from routeproof.model import Variant, equilibria, spans
from routeproof.properties import DELIVERY, Can, Claim, network_alone


def all_span(case):
    partial = [tree for tree in equilibria(case.network) if not spans(case.network, tree)]
    return f"The equilibrium {partial[0]} leaves a node out." if partial else True


one_round = Claim(id="one-round", conclusion=Can(DELIVERY, within=1))

nobody_left_out = Claim(
    id="nobody-left-out", cases=network_alone, conclusion=all_span, variant=Variant(filters="not-me")
)
