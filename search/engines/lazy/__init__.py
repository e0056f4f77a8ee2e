"""Every network up to a size, on the plain model, decided only as the claim's code reads it."""
