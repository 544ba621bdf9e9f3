"""`carlier` alone: where it stalls, CP-SAT is further still from a proof."""

from makespan.auto import use
from makespan.models.problems import SingleMachine
from makespan.models.run import Run


def solve(problem: SingleMachine, run: Run) -> None:
    use("carlier", problem, run)
