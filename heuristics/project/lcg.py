"""`lcg`: propagation with clause learning, on the general form."""

from makespan.heuristics.learning.pure import solve

__all__ = ["solve"]
