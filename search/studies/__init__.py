"""Tables that many checks fill: the bounds, and the variants."""
