"""`Model.of` a PyJobShop model, against that package's own optimum."""

import random
from itertools import pairwise, permutations

import pytest

from makespan import InputError, Model
from makespan.verify import brute_force

pyjobshop = pytest.importorskip("pyjobshop")

TIMINGS = ["start_before_start", "end_before_end", "start_at_end", "end_at_start"]


def mixed(source):
    model = pyjobshop.Model()
    machines = [model.add_machine(name="m"), model.add_machine(breaks=[(2, 4)], name="m")]
    crew, money = model.add_renewable(2), model.add_consumable(3)
    tasks = [model.add_task(earliest_start=source.randint(0, 2))]
    for _ in range(2):
        job = model.add_job(
            source.randint(0, 2), source.randint(0, 2), due_date=source.randint(2, 8)
        )
        route = [model.add_task(job) for _ in range(source.randint(1, 2))]
        for pair in pairwise(route):
            source.choice([model.add_end_before_start, model.add_end_at_start, unordered])(*pair)
        tasks += route
    for task in tasks:
        for machine in source.sample(machines, source.randint(1, 2)):
            demands = [0, source.randint(1, 2), source.randint(0, 1)]
            model.add_mode(task, [machine, crew, money], source.randint(1, 3), demands)
    for first, second in permutations(tasks, 2):
        model.add_setup_time(machines[0], first, second, source.choice([0, 1, 4]))
    getattr(model, f"add_{source.choice(TIMINGS)}")(tasks[0], tasks[-1], source.randint(0, 3))
    weights = [source.randint(0, 2) for _ in range(6)]
    model.set_objective(1, *weights)
    return model


def unordered(*_):
    """Leaves two tasks of a job in any order."""


def test_the_optimum_is_the_same():
    source, solved = random.Random(0), 0
    for _ in range(15):
        model = mixed(source)
        theirs = model.solve(display=False, num_workers=1, time_limit=1)
        expected = round(theirs.objective) if theirs.status.name == "OPTIMAL" else None
        assert brute_force(Model.of(model)).objective == expected
        solved += expected is not None
    assert solved > 5


def test_a_flow_shop_keeps_its_one_order():
    model = pyjobshop.Model()
    machines = [model.add_machine() for _ in range(3)]
    for durations in ([1, 4, 2], [4, 1, 3]):
        job = model.add_job()
        tasks = [model.add_task(job) for _ in durations]
        for task, machine, duration in zip(tasks, machines, durations, strict=True):
            model.add_mode(task, machine, duration)
        for pair in pairwise(tasks):
            model.add_end_before_start(*pair)
    model.add_same_sequence(*machines[:2])
    with pytest.raises(InputError, match="same_sequence"):
        Model.of(model)
    model.add_same_sequence(*machines[1:])
    problem = Model.of(model.data()).problem()
    assert (problem.permutation, problem.lags, problem.jobs[0].order) == (True, (), "chain")


def test_every_feature_that_would_be_lost_is_named():
    model = pyjobshop.Model()
    machines = [model.add_machine(no_idle=True), model.add_machine(breaks=[(1, 2)])]
    tasks = [model.add_task(optional=True), model.add_task(allow_idle=True)]
    model.add_mode(tasks[0], machines, 1)
    model.add_mode(tasks[1], machines[1], 0)
    model.add_consecutive(*tasks)
    model.add_setup_time(machines[1], *tasks, 1)
    with pytest.raises(InputError) as refusal:
        Model.of(model)
    features = "no_idle", "optional", "allow_idle", "consecutive", "several machines", "duration 0"
    assert [
        word for word in (*features, "breaks (here a setup") if word not in str(refusal.value)
    ] == []
