"""The checker, brute force, and the tools that hold solvers against each other.

`makespan.verify.strategies`, with Hypothesis strategies for small problems, is public too.
"""

from importlib import import_module
from types import ModuleType

from makespan.verify.audit import Contradiction
from makespan.verify.checker import Check, Violation, check
from makespan.verify.crosschecking import Crosscheck
from makespan.verify.enumeration import brute_force
from makespan.verify.falsification import Falsification
from makespan.verify.study.outcome import Study
from makespan.verify.testing import assert_optimal

__all__ = [
    "Check",
    "Contradiction",
    "Crosscheck",
    "Falsification",
    "Study",
    "Violation",
    "assert_optimal",
    "brute_force",
    "check",
]


def __getattr__(name: str) -> ModuleType:
    if name != "strategies":  # imported late, as Hypothesis loads slowly
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f"{__name__}.{name}")
