"""Every network of each size in turn, by a SAT solver."""
