"""`carlier`, with CP-SAT's help on the rare small problem that resists it."""

from makespan.auto import use
from makespan.models.problems import SingleMachine
from makespan.models.run import Run

_CPSAT_JOBS = 300


def solve(problem: SingleMachine, run: Run) -> None:
    if run.limits.iterations is not None or problem.num_jobs > _CPSAT_JOBS:
        use("carlier", problem, run)
        return
    use("carlier", problem, run.phase(seconds=min(1.0, run.seconds_left / 4)))
    use("cpsat", problem, run.phase(seconds=min(10.0, run.seconds_left / 4)))
    use("carlier", problem, run.phase())
