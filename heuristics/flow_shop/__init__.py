"""Methods for the permutation flow shop."""
