"""Problems, schedules and results, and the CP-SAT and MILP models that users can extend."""

from makespan.models.aliases import keep_former_names
from makespan.models.errors import InputError, SolverError
from makespan.models.oracles.modelling import cpsat_model, milp_model
from makespan.models.problems import (
    FlowShop,
    General,
    JobShop,
    Model,
    PeriodicJit,
    Problem,
    Project,
    Resource,
    SingleMachine,
)
from makespan.models.results.plan import Plan
from makespan.models.results.result import Result
from makespan.models.results.schedule import Row, Schedule
from makespan.models.runs.supervisor import Progress

__all__ = [
    "FlowShop",
    "General",
    "InputError",
    "JobShop",
    "Model",
    "PeriodicJit",
    "Problem",
    "Progress",
    "Project",
    "Resource",
    "Result",
    "Row",
    "Schedule",
    "SingleMachine",
    "SolverError",
    "cpsat_model",
    "milp_model",
]

keep_former_names(
    ("makespan.models.plan", Plan),
    ("makespan.models.result", Result),
    ("makespan.models.schedule", Schedule),
    ("makespan.models.supervisor", Progress),
)
