"""Random cases of every size in turn."""
