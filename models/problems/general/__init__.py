"""The general problem: a shop or a project with the rules that real ones have."""

from makespan.models.problems.general.parts import (
    ANY,
    CHAIN,
    DUE_TERMS,
    FREE,
    NEVER,
    ORDERS,
    TERMS,
    Job,
    Lag,
    MachineSpec,
    Mode,
    ResourceSpec,
    Step,
)
from makespan.models.problems.general.problem import General

__all__ = [
    "ANY",
    "CHAIN",
    "DUE_TERMS",
    "FREE",
    "NEVER",
    "ORDERS",
    "TERMS",
    "General",
    "Job",
    "Lag",
    "MachineSpec",
    "Mode",
    "ResourceSpec",
    "Step",
]
