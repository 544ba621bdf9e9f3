"""Steps do not wait for nothing."""

import makespan
from makespan.planning.causes import Causes
from makespan.planning.kinds import timetable_of
from makespan.planning.tightening import tightened
from makespan.verify import brute_force
from tests.general.instances import tiny
from tests.support import seeded


def result_of(problem, starts):
    schedule = problem.schedule(starts)
    objective = makespan.check(problem, schedule).objective
    return makespan.Result(problem=problem, schedule=schedule, objective=objective)


def shop(objective="tardiness"):
    model = makespan.Model()
    press, oven = model.machine("press", setups=2), model.machine("oven", closed=[(4, 6)])
    crew = model.resource("crew", capacity=1)
    for name in "AB":
        job = model.job(name, due=40, family=name)
        job.step(press, 3)
        job.step(oven, 2, resumable=name == "A", demands={crew: 1})
    model.job("C", release=1).step(2, demands={crew: 1})
    return model.problem().with_objective(objective)


LOOSE = [5, 9, 13, 20, 30]


def test_gaps_close_up_to_setups_closed_time_and_the_crew():
    result = tightened(result_of(shop(), LOOSE))
    assert [row[3:] for row in result.schedule] == [
        (0, 3), (3, 4), (6, 7), (5, 8), (8, 10), (10, 12)
    ]  # fmt: skip
    assert result.terms["makespan"] == 12


def test_steps_stay_where_asked_and_where_waiting_pays():
    assert tightened(result_of(shop(), LOOSE), {(1, 0)}).schedule.starts()[-3:] == [13, 16, 18]
    early = result_of(shop("earliness"), LOOSE)
    assert tightened(early) is early


def test_optimal_schedules_stay_optimal():
    for problem in seeded(tiny, 40, seed=5):
        best = brute_force(problem)
        result = tightened(best)
        assert (result.status, result.objective) == (best.status, best.objective)


def test_a_new_job_starts_when_it_can():
    problem = shop()
    old = makespan.solve(problem, "cpsat", workers=1)
    model = makespan.Model.of(problem)
    model.job("new", due=900).step(4)
    assert makespan.replan(model, old, 2, "cpsat", workers=1)["new", 0].start == 2


def test_every_step_of_auto_waits_for_something():
    problem = shop()
    timetable = timetable_of(problem, makespan.solve(problem, workers=1).schedule)
    assert all(map(Causes(timetable).binding, timetable.tasks))
