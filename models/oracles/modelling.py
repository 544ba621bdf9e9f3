"""The oracles' models, for users to add their own constraints to."""

from typing import TYPE_CHECKING, Any

from makespan.models.problems import Problem

if TYPE_CHECKING:
    from makespan.models.oracles.cpsat.base import CpsatModel
    from makespan.models.oracles.milp.base import MilpModel


def cpsat_model(problem: Problem, horizon: int | None = None) -> "CpsatModel[Any]":
    """The CP-SAT model, which admits every schedule with an objective of at most `horizon`.

    The default is twice what the jobs need one after another, plus 1000.
    """
    from makespan.models.oracles.cpsat.base import CpsatModel

    return CpsatModel._for_user("makespan.models.oracles.cpsat", problem, horizon)


def milp_model(problem: Problem, horizon: int | None = None) -> "MilpModel[Any]":
    """The PuLP model. `horizon` is as in `cpsat_model`; a smaller one gives tighter big-Ms."""
    from makespan.models.oracles.milp.base import MilpModel

    return MilpModel._for_user("makespan.models.oracles.milp", problem, horizon)
