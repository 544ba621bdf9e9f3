"""Holding answers against the checker and against each other."""
