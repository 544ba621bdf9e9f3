"""`lcg`: propagation with clause learning."""

from makespan.heuristics.learning.solving import solve

__all__ = ["solve"]
