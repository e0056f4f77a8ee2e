"""Clauses, the calls to solvers, and the solver for the stable trees of one network."""
