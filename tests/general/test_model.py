import pickle

import pytest

import makespan
from makespan import InputError, Model
from makespan.verify import brute_force
from tests.flow_shop import instances as flow_shops
from tests.general.instances import tiny
from tests.job_shop import instances as job_shops
from tests.project import instances as projects
from tests.single_machine import instances as one_machine
from tests.support import optimum, seeded


def test_a_small_shop_takes_a_few_lines():
    model = Model()
    press, spare = model.machine("press", setups={("white", "red"): 2}), model.machine("spare")
    crew = model.resource("crew", capacity=1)
    order = model.job("A", due=2, weight=2, family="red")
    form = order.step({press: 3, spare: 5}, demands={crew: 1}, name="form")
    model.lag(form, model.job("B", family="white").step(press, 4), min=1)
    model.minimize(tardiness=10, makespan=1)
    result = brute_force(model)
    assert (result.objective, result[form]) == (28, (0, 0, "press", 0, 3))
    assert result["A", "form"].mode == 0
    assert result["B", 0].start == 4
    assert model.problem().machines[0].setups.tolist() == [[0, 2], [0, 0]]
    assert pickle.loads(pickle.dumps(model)).problem() == model.problem()


def test_the_ways_to_give_a_step_agree():
    def built(add):
        model = Model()
        add(model.job(), model.machine("a"), model.machine("b"))
        return model.problem()

    expected = built(lambda job, a, b: job.step({a: 3, b: 3}, cost=1))
    assert built(lambda job, a, b: job.step([a, "b"], 3, cost=1)) == expected
    modes = [{"machine": "a", "duration": 3}, {"machine": 1, "duration": 3, "cost": 1}]
    assert built(lambda job, a, b: job.step(modes=modes, cost=1)) == expected
    assert built(lambda job, a, b: job.step(3)).jobs[0].steps[0].modes == ((None, 3, (), 0),)


def test_a_job_in_a_lag_stands_for_the_end_of_its_chain():
    model = Model()
    first, second = model.job(), model.job()
    for job in (first, first, second, second):
        job.step(1)
    model.lag(first, second)
    model.lag(first, second, "start-end", max=9)
    assert [lag[:2] for lag in model.problem().lags] == [((0, 1), (1, 0)), ((0, 0), (1, 1))]


def test_a_model_of_a_general_problem_is_that_problem():
    for problem in seeded(tiny, 60):
        assert Model.of(problem).problem() == problem


@pytest.mark.parametrize(
    "make", [job_shops.tiny, flow_shops.tiny, projects.plain, one_machine.tiny]
)
def test_a_pure_problem_keeps_its_optimum(make):
    compared = 0
    for problem in seeded(make, 40):
        model = Model.of(problem)
        if model.objective and sum(len(job.steps) for job in model.jobs) <= 6:
            assert brute_force(model).objective == optimum(problem), problem.to_dict()
            compared += 1
    assert compared >= 5


def test_one_rule_is_added_to_a_job_shop_whose_schedules_still_fit():
    shop = makespan.JobShop([[(1, 1.5), ("saw", 2)], [(3, 1)]], job_names=["A", "B"])
    model = Model.of(shop)
    assert makespan.check(model, brute_force(shop).schedule).objective == 35
    model.jobs["B"].release = 4
    assert brute_force(model).to_dict()["objective"] == 5
    with pytest.raises(AttributeError):
        model.jobs["B"].relaese = 4


def test_due_times_carry_over_and_want_an_objective():
    model = Model.of(makespan.SingleMachine(duration=[2, 3], due=[1, 9]))
    with pytest.raises(InputError, match="name an objective"):
        model.problem()
    model.minimize("max-tardiness")
    assert brute_force(model).objective == 1


def test_what_has_no_general_form_is_refused_by_name():
    with pytest.raises(InputError, match="free splitting"):
        Model.of(makespan.Project([2], splittable=True))
    with pytest.raises(InputError, match="periodic just-in-time"):
        Model.of(makespan.generate("chiba,n=3")[0])


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda m: m.job().step(Model().machine("x"), 1), "x is no machine of this model"),
        (lambda m: m.job().step(m.resource("x", 1), 1), "x is no machine of this model"),
        (lambda m: m.lag(m.job().step(1), Model().job().step(1)), "belongs to another model"),
        (lambda m: m.job().step(m.machine()), "needs a duration"),
        (lambda m: m.job(), r"jobs\[0\].steps: a job needs at least one step"),
        (lambda m: m.minimize(tardyness=1), "did you mean 'tardiness'"),
        (lambda m: m.job(family="a").step(m.machine(setups=[[0]]), 1), "families' order"),
    ],
)
def test_a_mistake_is_named(mistake, message):
    def build():
        mistake(model := Model())
        model.problem()

    with pytest.raises(InputError, match=message):
        build()
