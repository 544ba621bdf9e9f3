"""Propagation with clause learning, for every problem that has a general form."""
