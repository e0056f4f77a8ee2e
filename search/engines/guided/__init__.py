"""A hunt for witnesses on large networks, decided as they are read, that learns from the runs which come close."""
