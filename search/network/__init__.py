"""One given network: playing it, and analysing it."""
