"""Holding the evidence of a kernel, an encoding or a proof against the plain model. `verdict.audited` is the way in.

`cases` and `guided` give what is tried. `predicates` judges a claim there, `descriptions` evaluates a proof's axioms,
and `statements` compares its theorem with the predicate, on runs that `spoiling` has made go wrong.
"""
