"""A pure kind's engines where they serve, and else the general search and the exact methods."""

from makespan.auto import use
from makespan.auto.cores import core_of
from makespan.auto.delegating import delegate
from makespan.models.problems import General
from makespan.models.runs.run import Run


def solve(problem: General, run: Run) -> None:
    if core := core_of(problem):
        delegate(problem, core, run)
    use("dispatch", problem, run)
    use("cpsat", problem, run)
