"""`johnson`: the two-machine rule, on release and duration + tail (Mine and others 1974)."""

import numpy as np

from makespan.heuristics.single_machine.jobs import jobs_of, offer_with_bound
from makespan.models.problems import SingleMachine
from makespan.models.runs.run import Run


def solve(problem: SingleMachine, run: Run) -> None:
    jobs = jobs_of(problem)
    # The rule compares tails with release times, so due dates count back from the latest.
    rest = jobs.duration + jobs.tail + (0 if problem.due is None else problem.due.max())
    goes_late = rest < jobs.release
    order = np.lexsort((np.where(goes_late, -rest, jobs.release), goes_late))
    offer_with_bound(problem, run, jobs, order)
