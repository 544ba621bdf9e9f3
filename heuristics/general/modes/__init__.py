"""The search for projects with modes, renewables and budgets."""

from functools import partial

from makespan.heuristics.general.modes import walk
from makespan.heuristics.general.modes.project import Project, is_project, project_of, row_of
from makespan.heuristics.general.orders.annealing import Annealer, Style
from makespan.heuristics.general.records import Indices
from makespan.heuristics.general.solutions import Solution, Task
from makespan.heuristics.rng import new_rng
from makespan.models.problems.general import General
from makespan.models.results.schedule import Schedule
from makespan.models.runs.run import Run

_STYLE = Style(0.06, 0.015, swaps=0.85)
_PATIENCE = 20_000  # moves for each job with a choice, to meet the budgets

suits = is_project


def solve(task: Task, first: Solution) -> None:
    """Returns before the run ends if it finds no modes that keep the budgets."""
    if (project := project_of(task.problem)) is None:
        return
    menu, row = project.menu, row_of(project, first)
    if not _meet_budgets(project, row, task.run):
        return
    annealer = Annealer(task.run, partial(_schedule_of, task.problem, project))
    state = walk.new_desk(project, row).state
    annealer.offer(row, menu.makespan_weight * state[walk.SPAN] + state[walk.COST])
    annealer.cool_to_the_end(
        _STYLE, lambda row: partial(walk.advance, menu, walk.new_desk(project, row))
    )


def _meet_budgets(project: Project, row: Indices, run: Run) -> bool:
    desk, rng = walk.new_desk(project, row), new_rng(run.limits.seed)
    for _ in project.menu.choosers:
        if (desk.left >= 0).all() or run.finished:
            break
        walk.meet_budgets(project.menu, desk, row[len(project.order) :], rng, _PATIENCE)
    return bool((desk.left >= 0).all())


def _schedule_of(problem: General, project: Project, row: Indices) -> Schedule:
    desk, steps = walk.new_desk(project, row), problem.num_steps
    starts, modes = desk.profile.end - desk.jobs.duration, row[len(project.order) :]
    return problem.schedule(starts[:steps], project.menu.modes.origin[modes[:steps]])
