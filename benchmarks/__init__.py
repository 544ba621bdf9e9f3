"""Our methods against their peers. Each module but `protocol` has `ROWS`, a dict of functions."""
