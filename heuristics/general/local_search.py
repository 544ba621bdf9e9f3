"""`local-search`: a first schedule by a rule, then the search that suits the problem's structure.

A search that cannot reach every schedule returns early, and the annealing takes the time left.
"""

from makespan.heuristics.general import annealing, flexible, modes, orders
from makespan.heuristics.general.bound import lower_bound
from makespan.heuristics.general.dispatch import dispatch
from makespan.heuristics.general.drafts import best_draft
from makespan.heuristics.general.priorities import priorities_of
from makespan.heuristics.general.solutions import Task
from makespan.models.problems.general import General
from makespan.models.runs.run import Run


def solve(problem: General, run: Run) -> None:
    task = Task.of(problem, run)
    first = dispatch(task, priorities_of(problem, task.shop, task.network, "atc"))
    run.prove(lower_bound(problem, task.shop, task.network))
    if first is None or run.finished:
        return
    if orders.suits(problem):
        orders.solve(problem, run)
    elif modes.suits(problem):
        modes.solve(task, task.best_or(first))
    if not run.finished and flexible.suits(problem):
        flexible.solve(task, task.best_or(first))
    if not run.finished:
        annealing.solve(task, task.best_or(best_draft(task, first)))
