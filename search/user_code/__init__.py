"""Loading users' claims, schedulers and validity rules."""
