"""Problems, schedules and results, and the CP-SAT and MILP models that users can extend."""

from makespan.models.errors import InputError, SolverError
from makespan.models.modelling import cpsat_model, milp_model
from makespan.models.problems import (
    FlowShop,
    JobShop,
    PeriodicJit,
    Problem,
    Project,
    Resource,
    SingleMachine,
)
from makespan.models.result import Result
from makespan.models.schedule import Row, Schedule
from makespan.models.supervisor import Progress

__all__ = [
    "FlowShop",
    "InputError",
    "JobShop",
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
