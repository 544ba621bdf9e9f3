"""The checker, brute force, and the tools that hold solvers against each other."""

from makespan.verify.audit import Contradiction
from makespan.verify.checker import Check, Violation, check
from makespan.verify.crosschecking import Crosscheck
from makespan.verify.enumeration import brute_force

__all__ = ["Check", "Contradiction", "Crosscheck", "Violation", "brute_force", "check"]
