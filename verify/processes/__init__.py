"""Running methods in other processes, the user's own among them."""
