"""Proofs for every n."""
