"""A general problem as variables and constraints, named as in its certificates."""
