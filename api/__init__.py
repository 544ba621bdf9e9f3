"""Machine and project scheduling that proves its answers.

Only what this module, `makespan.models` and `makespan.verify` export is public.
"""

from makespan import starting  # noqa: F401

# isort: split
from makespan import models, verify
from makespan.charts import gantt, gantt_page
from makespan.extending import check_users_models
from makespan.models import (
    FlowShop,
    General,
    InputError,
    JobShop,
    Model,
    PeriodicJit,
    Problem,
    Progress,
    Project,
    Resource,
    Result,
    Row,
    Schedule,
    SingleMachine,
    SolverError,
)
from makespan.models.formats.dates.working_time import WorkingTime
from makespan.models.formats.reading import read
from makespan.models.formats.schedules import read_schedule
from makespan.models.generators import generate
from makespan.planning.explaining import explain
from makespan.planning.replanning import replan
from makespan.solving import crosscheck, solve
from makespan.studying import falsify, study
from makespan.verify import assert_optimal, certify, check
from makespan.writing import write

__version__ = "0.1.0"

check_users_models()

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
    "WorkingTime",
    "assert_optimal",
    "certify",
    "check",
    "crosscheck",
    "explain",
    "falsify",
    "gantt",
    "gantt_page",
    "generate",
    "models",
    "read",
    "read_schedule",
    "replan",
    "solve",
    "study",
    "verify",
    "write",
]
