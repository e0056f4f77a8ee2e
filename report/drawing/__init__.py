"""Networks, runs and plots as pictures."""
