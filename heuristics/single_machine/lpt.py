"""`lpt`: the longest tail first, that is, by rising due date (Mine and others 1974)."""

from makespan.heuristics.single_machine.jobs import jobs_of, offer_with_bound, order_by
from makespan.models.problems import SingleMachine
from makespan.models.runs.run import Run


def solve(problem: SingleMachine, run: Run) -> None:
    jobs = jobs_of(problem)
    offer_with_bound(problem, run, jobs, order_by(-jobs.tail))
