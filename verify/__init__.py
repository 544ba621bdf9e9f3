"""The checker, brute force, and the tools that hold solvers against each other.

`makespan.verify.strategies`, with Hypothesis strategies for small problems, is public too.
"""

from importlib import import_module
from types import ModuleType

from makespan.models.aliases import keep_former_names
from makespan.verify.certificates import Certification, certify
from makespan.verify.checker import Check, Violation, check
from makespan.verify.comparing.audit import Contradiction
from makespan.verify.comparing.crosschecking import Crosscheck
from makespan.verify.comparing.testing import assert_optimal
from makespan.verify.enumeration import brute_force
from makespan.verify.falsifying.falsification import Falsification
from makespan.verify.study.outcome import Study

__all__ = [
    "Certification",
    "Check",
    "Contradiction",
    "Crosscheck",
    "Falsification",
    "Study",
    "Violation",
    "assert_optimal",
    "brute_force",
    "certify",
    "check",
]

keep_former_names(
    ("makespan.verify.audit", Contradiction),
    ("makespan.verify.crosschecking", Crosscheck),
    ("makespan.verify.falsification", Falsification),
)


def __getattr__(name: str) -> ModuleType:
    if name != "strategies":  # imported late, as Hypothesis loads slowly
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f"{__name__}.{name}")
