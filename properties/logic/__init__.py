"""The first-order language."""
