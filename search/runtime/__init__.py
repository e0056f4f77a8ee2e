"""What every engine runs on: options, worker processes, a cluster and time limits."""
