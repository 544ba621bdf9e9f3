"""The MILP oracle: one PuLP formulation a problem, each the class `Model` in its kind's module."""
