from routeproof.properties.logic import SpanningTree, equilibrium, implies, stable, theorem


@theorem(filters="not-me")
def stable_is_equilibrium(S: SpanningTree):
    """With Not-me filters, a stable spanning tree is an equilibrium."""
    return implies(stable(S), equilibrium(S))


@theorem(filters="not-me")
def stable_is_unique(S: SpanningTree, T: SpanningTree):
    """A network has only one stable spanning tree."""
    return implies(stable(S) & stable(T), S == T)
