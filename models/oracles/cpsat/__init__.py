"""The CP-SAT oracle: one formulation a problem, each the class `Model` in its kind's module."""
