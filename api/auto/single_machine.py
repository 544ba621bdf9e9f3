"""`carlier` alone: where it stalls, CP-SAT is further still from a proof."""

from makespan.heuristics.single_machine import carlier
from makespan.models.problems import SingleMachine
from makespan.models.runs.run import Run


def solve(problem: SingleMachine, run: Run) -> None:
    carlier.solve(problem, run)
