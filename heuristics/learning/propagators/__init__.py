"""Reasoning about time. Each inference is a nogood that a rule of the certificates checks."""
