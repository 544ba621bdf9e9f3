"""The decoder, which turns a list of steps and their modes into a timetable."""

import random

import numpy as np

import makespan
from makespan.heuristics.general.solutions import Solution, Task
from makespan.heuristics.general.timetable import new_timetable
from makespan.models.runs.limits import Limits
from makespan.models.runs.run import Run
from tests.general.instances import tiny
from tests.support import seeded

PROBLEMS = [
    *seeded(tiny, 150, seed=7),
    *makespan.generate("general,n=5,count=40,features=renewables+modes+resumable+closed+setups"),
]


def test_a_list_without_excess_is_a_valid_schedule():
    source, valid = random.Random(0), 0
    for problem in PROBLEMS * 3:
        task = Task.of(problem, Run(Limits()))
        table, ranks = new_timetable(task.shop), np.array([source.random() for _ in problem.jobs])
        table.order[:] = np.argsort(ranks[problem.step_job], kind="stable")
        table.mode[:] = list(map(source.randrange, problem.first_mode, problem.first_mode[1:]))
        if not (solution := task.decode(table)).excess:
            assert makespan.check(problem, task.run.schedule).objective == solution.objective
            valid += 1
    assert valid > len(PROBLEMS)


def test_the_list_of_a_good_schedule_decodes_to_one_as_good():
    worse = []
    for problem in PROBLEMS:
        good = makespan.solve(problem, "lcg", 60, 1, iterations=50)
        if good.schedule is not None:
            task = Task.of(problem, Run(Limits()))
            task.run.offer(good.objective, lambda good=good: good.schedule)
            if task.best_or(Solution(1, 0, None, None, None)).rank > (0, good.objective):
                worse.append(problem.to_dict())
    assert not worse
