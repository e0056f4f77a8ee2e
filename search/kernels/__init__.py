"""Numba kernels over bitmasks: accelerators for the plain model, for networks of up to eight nodes.

Only worker processes import the compiled modules. `layout` is plain Python, and says how things are packed.
"""
