"""The search for projects with modes."""

import random

import pytest

import makespan
from makespan.heuristics.general import modes
from makespan.heuristics.general.dispatch import dispatch
from makespan.heuristics.general.priorities import priorities_of
from makespan.heuristics.general.solutions import Task
from makespan.models.runs.limits import Limits
from makespan.models.runs.run import Run
from tests.general.instances import tiny
from tests.support import halfway, optimum, seeded


def project(random, size):
    """Its budgets are just enough for some choice of modes."""

    def mode():
        return {
            "duration": random.choice([0, 1, 2, 2, 3, 5]),
            "machine": random.choice([None, None, None, 0]),
            "demands": [random.randint(0, 4) for _ in range(4)],
            "cost": random.randint(0, 3),
        }

    steps = [[mode() for _ in range(random.randint(1, 3))] for _ in range(size)]
    budgets = [{"budget": sum(step[-1]["demands"][k] for step in steps)} for k in (2, 3)]
    pairs = {tuple(sorted(random.sample(range(size), 2))) for _ in range(size // 2)}
    return makespan.General(
        [{"steps": [{"modes": step}], "release": random.choice([0, 0, 3])} for step in steps],
        [{}],
        [{"capacity": 4}, {"capacity": 6}, *budgets],
        [{"from": [b, 0], "to": [a, 0], "min": random.choice([0, 0, 2])} for a, b in sorted(pairs)],
        objective=random.choice(["makespan", {"makespan": 3, "cost": 2}]),
    )


def dispatched(task):
    return dispatch(task, priorities_of(task.problem, task.shop, task.network, "atc"))


def searched(problem, **limits):
    """A run whose objective the checker has confirmed."""
    run = Run(Limits(**{"seconds": 60, "iterations": 2000, **limits}))
    first = dispatched(Task.of(problem, Run(Limits(seconds=60))))
    assert modes.suits(problem)
    modes.solve(Task.of(problem, run), first)
    if run.schedule is not None:
        assert makespan.check(problem, run.schedule).objective == run.objective, problem.to_dict()
    return run


def test_tiny_projects_get_their_optimum():
    for problem in filter(modes.suits, seeded(lambda r: project(r, r.randint(2, 4)), 50)):
        assert searched(problem).objective == optimum(problem), problem.to_dict()


def test_whatever_suits_gets_its_optimum_or_no_schedule():
    features = ("modes", "renewables", "budgets", "releases", "orders")
    problems = seeded(lambda r: tiny(r, share=0.25), 400)
    problems += seeded(lambda r: tiny(r, features, share=0.8), 60)
    suited = [problem for problem in problems if modes.suits(problem)]
    assert len(suited) > 15
    for problem in suited:
        assert searched(problem).objective == optimum(problem), problem.to_dict()


def test_a_longer_project_improves_and_repeats():
    problem = project(random.Random(1), 60)
    first, second, hasty = searched(problem), searched(problem), searched(problem, iterations=1)
    assert first.schedule == second.schedule
    assert first.objective < hasty.objective
    target = halfway(first.objective, hasty.objective)
    assert searched(problem, workers=2, iterations=None, target=target).objective <= target


def test_the_search_goes_on_from_the_initial_schedule():
    problem = project(random.Random(2), 100)
    good, task = searched(problem), Task.of(problem, Run(Limits(seconds=60)))
    first = dispatched(task)
    task.run.offer(good.objective, lambda: good.schedule)
    fresh = task._replace(run=Run(Limits(seconds=0)))
    modes.solve(fresh, task.best_or(first))
    assert fresh.run.objective <= good.objective < first.objective


@pytest.mark.parametrize(
    "change",
    [
        lambda d: d["jobs"][0].update(deadline=90),
        lambda d: d["lags"][0].update(max=50),
        lambda d: d["lags"][0].update(type="start-start"),
        lambda d: d["resources"][0].update(closed=[[1, 2]]),
        lambda d: d["machines"][0].update(setups=1),
        lambda d: d.update(objective="flow-time"),
    ],
)
def test_other_rules_do_not_suit(change):
    document = project(random.Random(0), 12).to_dict()
    assert modes.suits(makespan.General.from_dict(document))
    change(document)
    assert not modes.suits(makespan.General.from_dict(document))
