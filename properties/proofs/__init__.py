"""The paper's proofs, written in the first-order language."""
